/** @import { Catalogue, Field, Message } from "./types.js" */

/**
 * @param {Record<string, string>} units by the field's name
 * @returns {Field[]}
 */
const withUnits = (units) => Object.entries(units).map(([name, unit]) => ({ name, unit }));

/** FIX and SKY are made by the broker, and so are not in its catalogue of what receivers send. */
const NAV = [
  ...withUnits({
    lat: "deg",
    lon: "deg",
    height: "m",
    h_acc: "m",
    v_acc: "m",
    speed: "m/s",
    course: "deg",
    correction_age: "s",
  }),
  {
    name: "satellites",
    fields: [
      ...withUnits({ elevation: "deg", azimuth: "deg" }),
      { name: "signals", fields: withUnits({ cn0: "dB-Hz" }) },
    ],
  },
];

/** Looks up the units, scales and meanings of a message's fields. */
export class Dictionary {
  #types;
  #configKeys;

  /** @param {Catalogue} catalogue */
  constructor(catalogue) {
    this.#types = new Map(catalogue.messages.map((type) => [`${type.protocol} ${type.type}`, type]));
    this.#configKeys = catalogue.ubx_config_keys;
  }

  /** @param {Message} message */
  title({ protocol, type }) {
    return this.#types.get(`${protocol} ${type}`)?.title;
  }

  /**
   * Returns the layout that fits a message best. Its JSON does not name the one that it was read by.
   *
   * @param {Message} message
   * @returns {Field[]}
   */
  fields({ protocol, type, fields = {} }) {
    const known = this.#types.get(`${protocol} ${type}`);
    if (!known) {
      return protocol === "nav" ? NAV : [];
    }
    const misfit = (/** @type {Field[]} */ layout) =>
      layout.length - 2 * layout.filter(({ name }) => Object.hasOwn(fields, name)).length;
    return [known, ...(known.layouts ?? [])].map((layout) => layout.fields).sort((a, b) => misfit(a) - misfit(b))[0];
  }

  /**
   * @param {Field[] | undefined} fields
   * @param {string} name
   */
  field(fields, name) {
    return (name.startsWith("CFG_") ? this.#configKeys : fields)?.find((field) => field.name === name);
  }
}

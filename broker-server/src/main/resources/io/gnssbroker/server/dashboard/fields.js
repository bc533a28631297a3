import { count, UNKNOWN } from "./format.js";
import { html, nothing } from "./lit-html/lit-html.js";

/** @import { Dictionary } from "./dictionary.js" */
/** @import { Field, Message } from "./types.js" */
/** @typedef {{ path: string, value: unknown, field: Field | undefined }} Leaf */

const MAX_ITEMS = 128;
const MAX_SUMMARY = 120;

/**
 * Returns the start of a message on one line.
 *
 * @param {Message} message
 * @param {Dictionary} dictionary
 */
export function summary(message, dictionary) {
  const { sentence, fields, error, payload } = message;
  const pairs = leaves(fields ?? {}, dictionary.fields(message), dictionary).map(
    (leaf) => `${leaf.path} ${Array.isArray(leaf.value) ? `[${leaf.value.length}]` : withUnit(leaf, dictionary)}`,
  );
  return (sentence ?? error ?? (fields ? pairs.join(", ") : (payload ?? ""))).slice(0, MAX_SUMMARY);
}

/**
 * Shows every field, scaled to its unit and with what its value means. A repeated group is a table of its own.
 *
 * @param {Message} message
 * @param {Dictionary} dictionary
 */
export function fieldTable(message, dictionary) {
  const { topic, time, peer, fields, values, sentence, payload, error } = message;
  const all = leaves({ ...fields, values, sentence, payload, error }, dictionary.fields(message), dictionary);
  const isGroup = (/** @type {Leaf} */ { value }) => Array.isArray(value) && isRecord(value[0]);
  return html`<h3><code>${topic}</code></h3>
    <p class="note">${[dictionary.title(message), time, peer].filter(Boolean).join(" · ")}</p>
    <table class="fields">
      <tbody>
        ${all
          .filter((leaf) => !isGroup(leaf))
          .map(
            (leaf) =>
              html`<tr>
                <th scope="row">${leaf.path}</th>
                <td>
                  ${withUnit(leaf, dictionary)}
                  <span class="note">${meaning(leaf)}</span>
                </td>
              </tr>`,
          )}
      </tbody>
    </table>
    ${all.filter(isGroup).map((leaf) => groupTable(leaf, dictionary))}`;
}

/**
 * @param {Leaf} group
 * @param {Dictionary} dictionary
 */
function groupTable({ path, value, field }, dictionary) {
  const items = /** @type {Record<string, unknown>[]} */ (value);
  const rows = items.slice(0, MAX_ITEMS).map((item) => leaves(item, field?.fields, dictionary));
  const columns = [...new Map(rows.flat().map((leaf) => [leaf.path, leaf.field?.unit]))];
  const cell = (/** @type {Leaf | undefined} */ leaf) =>
    html`<td title=${(leaf && meaning(leaf)) || nothing}>
      ${leaf && (leaf.field?.values?.[String(leaf.value)] ?? text(leaf, dictionary))}
    </td>`;
  return html`<table class="group">
    <caption>
      ${path}
      <span class="note">${rows.length < items.length ? `first ${rows.length} of ` : ""}${count(items.length)}</span>
    </caption>
    <thead>
      <tr>
        ${columns.map(([name, unit]) => html`<th>${name} <span class="note">${unit}</span></th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (row) =>
          html`<tr>
            ${columns.map(([name]) => cell(row.find((leaf) => leaf.path === name)))}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

/**
 * Flattens nested records; arrays stay whole.
 *
 * @param {Record<string, unknown>} record
 * @param {Field[] | undefined} fields
 * @param {Dictionary} dictionary
 * @returns {Leaf[]}
 */
function leaves(record, fields, dictionary, prefix = "") {
  return Object.entries(record).flatMap(([name, value]) => {
    const field = dictionary.field(fields, name);
    if (isRecord(value)) {
      return leaves(value, field?.fields, dictionary, `${prefix}${name}.`);
    }
    return value === undefined ? [] : { path: prefix + name, value, field };
  });
}

/**
 * @param {Leaf} leaf
 * @param {Dictionary} dictionary
 * @returns {string}
 */
function text({ path, value, field }, dictionary) {
  if (Array.isArray(value)) {
    const items = value.slice(0, MAX_ITEMS).map((item) => text({ path, value: item, field }, dictionary));
    return items.join(", ") + (value.length > MAX_ITEMS ? `, and ${count(value.length - MAX_ITEMS)} more` : "");
  }
  if (isRecord(value)) {
    const members = leaves(value, field?.fields, dictionary);
    return members.map((leaf) => withUnit(leaf, dictionary)).join(" ");
  }
  if (value !== null && (field?.scale || field?.offset)) {
    // Fifteen digits leave out the noise of the multiplication.
    return String(Number((Number(value) * (field.scale ?? 1) + (field.offset ?? 0)).toPrecision(15)));
  }
  return value === null ? UNKNOWN : String(value).trimEnd();
}

/**
 * @param {Leaf} leaf
 * @param {Dictionary} dictionary
 */
function withUnit(leaf, dictionary) {
  return [text(leaf, dictionary), leaf.value !== null && leaf.field?.unit].filter(Boolean).join(" ");
}

/** @param {Leaf} leaf */
function meaning({ value, field }) {
  if (!field || Array.isArray(value) || !/^-?\d+$/.test(String(value))) {
    return "";
  }
  const ranges = (field.bits ?? []).map(({ name, from, to, values }) => {
    const part = BigInt.asUintN(to - from + 1, BigInt(String(value)) >> BigInt(from));
    return `${name}: ${values?.[String(part)] ?? part}`;
  });
  return field.values?.[String(value)] ?? ranges.join(", ");
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
function isRecord(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

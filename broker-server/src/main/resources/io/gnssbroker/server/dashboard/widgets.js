import { count } from "./format.js";
import { html, nothing } from "./lit-html/lit-html.js";

/** @typedef {"good" | "warn" | "bad" | "idle"} Tone each has a colour and a shape of its own */

const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5";
const ICONS = {
  good: `${RING}M5.2 8.2l2 2 3.6-4`,
  warn: "M8 2 14.5 13.5h-13zM8 6.5v3M8 11.6v.1",
  bad: "M5.4 1.75h5.2l3.65 3.65v5.2l-3.65 3.65H5.4L1.75 10.6V5.4zM5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4",
  idle: `${RING}M8 7.25a.75.75 0 1 0 0 1.5.75.75 0 0 0 0-1.5`,
  theme: "M13.5 9.6A6 6 0 0 1 6.4 2.5a6 6 0 1 0 7.1 7.1z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  play: "M5 3v10l8-5z",
  previous: "M10 3.5 5.5 8l4.5 4.5",
  next: "M6 3.5 10.5 8 6 12.5",
};

/** @type {Record<string, [Tone, string]>} */
const MODES = {
  fixed: ["good", "RTK fixed"],
  float: ["warn", "RTK float"],
  dgnss: ["idle", "DGNSS"],
  sbas: ["idle", "SBAS"],
  single: ["idle", "Single"],
  "dead-reckoning": ["warn", "Dead reckoning"],
  none: ["bad", "No fix"],
};

/** @param {keyof typeof ICONS} name */
export function icon(name) {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${ICONS[name]} /></svg>`;
}

/**
 * @param {Tone} tone
 * @param {string} text
 */
export function badge(tone, text) {
  return html`<span class="badge ${tone}">${icon(tone)}${text}</span>`;
}

/**
 * @param {string | null} mode of a fix
 * @param {boolean} rover whether the receiver takes corrections, so that anything short of RTK is a fault
 */
export function modeBadge(mode, rover) {
  const [tone, text] = MODES[mode ?? ""] ?? ["idle", mode ?? "Mode unknown"];
  return badge(rover && mode && tone === "idle" ? "warn" : tone, text);
}

/** @param {import("./types.js").Link | undefined} link */
export function simulatedTag(link) {
  return link?.simulated ? html`<span class="tag">simulated</span>` : nothing;
}

/**
 * @param {string} label
 * @param {(text: string) => void} onInput
 */
export function searchBox(label, onInput) {
  const typed = (/** @type {Event} */ event) =>
    onInput(/** @type {HTMLInputElement} */ (event.target).value.trim().toLowerCase());
  return html`<input type="search" aria-label=${label} placeholder=${label} autocapitalize="off" @input=${typed} />`;
}

/** Shows a long list a page at a time, so that the size of the page does not grow with that of the broker. */
export class Pager {
  offset = 0;

  #what;
  #onTurn;

  /**
   * @param {string} what the things listed
   * @param {number} size of a page
   * @param {() => void} onTurn
   */
  constructor(what, size, onTurn) {
    this.size = size;
    this.#what = what;
    this.#onTurn = onTurn;
  }

  /** @param {number} total how many there are now, which may leave the page beyond the end */
  fit(total) {
    this.offset = Math.min(this.offset, this.size * Math.max(0, Math.ceil(total / this.size) - 1));
  }

  /**
   * @template T
   * @param {T[]} all
   */
  page(all) {
    this.fit(all.length);
    return all.slice(this.offset, this.offset + this.size);
  }

  /** @param {number} total */
  view(total) {
    if (total <= this.size) {
      return nothing;
    }
    const end = Math.min(total, this.offset + this.size);
    return html`<div class="pager">
      ${count(this.offset + 1)}–${count(end)} of ${count(total)}
      ${this.#button("previous", this.offset > 0, -this.size)}${this.#button("next", end < total, this.size)}
    </div>`;
  }

  /**
   * @param {"previous" | "next"} way
   * @param {boolean} possible
   * @param {number} step
   */
  #button(way, possible, step) {
    const turn = () => {
      this.offset += possible ? step : 0;
      this.#onTurn();
    };
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    return html`<button aria-label="${way} ${this.#what}" aria-disabled=${!possible} @click=${turn}>
      ${icon(way)}
    </button>`;
  }
}

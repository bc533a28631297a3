import { count, counted, duration, rate, some } from "./format.js";
import { html, nothing } from "./lit-html/lit-html.js";
import { Panel } from "./panel.js";
import { icon, Pager } from "./widgets.js";

/** @import { Network } from "./network.js" */
/** @import { Tone } from "./widgets.js" */
/** @typedef {{ tone: Tone, title: string, detail: string }} Verdict */

/**
 * Sums up a broker that answers. It is good only while every source delivers, since a finding takes a while to rise.
 *
 * @param {Network} network
 * @returns {Verdict}
 */
export function verdictOn({ findings, byName }) {
  const sources = [...byName.values()];
  const stopped = sources.filter(({ link }) => link.state !== "up").map(({ link }) => link.name);
  const delivering = `${count(sources.length - stopped.length)} of ${counted(sources.length, "source")} delivering`;
  if (findings.length > 0) {
    return { tone: findings[0].tone, title: counted(findings.length, "finding"), detail: delivering };
  }
  if (sources.length === 0) {
    return { tone: "idle", title: "No sources", detail: "None is configured, has connected, or is yours to read." };
  }
  if (stopped.length > 0) {
    return { tone: "warn", title: "Waiting for data", detail: `No valid frames from ${some(stopped)}.` };
  }
  const total = sources.reduce((sum, { meter }) => sum + (meter.rate ?? 0), 0);
  return {
    tone: "good",
    title: "No findings",
    detail: total > 0 ? `${delivering}, ${rate(total)} in all` : delivering,
  };
}

/**
 * @param {string} cause
 * @param {number | undefined} seconds since the last answer, if there was one
 * @returns {Verdict}
 */
export function noContact(cause, seconds) {
  const stale = seconds === undefined ? "" : ` What is shown below is ${duration(seconds)} old.`;
  return { tone: "bad", title: "No contact", detail: `${cause} Trying again.${stale}` };
}

/** The top of the page: the verdict, and each finding with what to do about it. */
export class Findings {
  #network;
  #onLink;
  #panel = new Panel("findings", () => this.#view());
  #pager = new Pager("findings", 4, () => this.#panel.draw());
  /** @type {unknown} */
  #heading;
  #listed = false;
  #code = "";

  /**
   * @param {Network} network
   * @param {(name: string) => void} onLink called when the user asks to see a link
   */
  constructor(network, onLink) {
    this.#network = network;
    this.#onLink = onLink;
  }

  /**
   * @param {Verdict} verdict
   * @param {boolean} listed whether the network's findings are current
   */
  show({ tone, title, detail }, listed) {
    this.#heading = html`<div class="verdict ${tone}">
      ${icon(tone)}
      <h2>${title}</h2>
      <p>${detail}</p>
    </div>`;
    this.#listed = listed;
    this.#panel.draw();
  }

  #view() {
    const all = this.#listed ? this.#network.findings : [];
    if (all.length === 0) {
      return html`<div class="card">${this.#heading}</div>`;
    }
    /** @type {Map<string, number>} */
    const codes = new Map();
    all.forEach(({ code }) => codes.set(code, (codes.get(code) ?? 0) + 1));
    const many = all.length > this.#pager.size;
    const shown = many && codes.has(this.#code) ? all.filter(({ code }) => code === this.#code) : all;
    return html`<div class="card">
      ${this.#heading}
      <ul class="findings">
        ${this.#pager.page(shown).map(
          ({ tone, link, code, message }) =>
            html`<li class=${tone}>
              ${icon(tone)}
              <div>
                <button class="link" @click=${() => this.#onLink(link)}>${link}</button>
                <code class="tag">${code}</code>
              </div>
              <p>${message}</p>
            </li>`,
        )}
      </ul>
      ${
        many
          ? html`<div class="bar">
              ${[...codes].map(([code, number]) => this.#chip(code, number))} ${this.#pager.view(shown.length)}
            </div>`
          : nothing
      }
    </div>`;
  }

  /**
   * @param {string} code
   * @param {number} number
   */
  #chip(code, number) {
    const toggle = () => {
      this.#code = this.#code === code ? "" : code;
      this.#pager.offset = 0;
      this.#panel.draw();
    };
    return html`<button aria-pressed=${this.#code === code} @click=${toggle}>${code} <b>${count(number)}</b></button>`;
  }
}

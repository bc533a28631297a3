import { request } from "./api.js";
import { Dictionary } from "./dictionary.js";
import { fieldTable, summary } from "./fields.js";
import { count } from "./format.js";
import { repeat } from "./lit-html/directives/repeat.js";
import { html, nothing } from "./lit-html/lit-html.js";
import { Panel } from "./panel.js";
import { choose, chosen } from "./preferences.js";
import { Stream } from "./stream.js";
import { badge, icon } from "./widgets.js";

/** @import { Message } from "./types.js" */

/** The most topics, and the most messages in order of arrival, that are kept. */
const MAX_ROWS = 100;

/**
 * @typedef {object} Row
 * @property {number} id
 * @property {string} topic
 * @property {number} heard how many messages its topic has had
 * @property {string} json
 * @property {Message} [message] parsed once it is shown
 */

/** The live message viewer. While paused or off screen it is subscribed to nothing. */
export class Messages {
  /** @type {Panel} */
  panel = new Panel(
    "messages",
    () => this.#view(),
    () => this.#subscribe(),
  );

  #stream = new Stream(
    (json) => this.#hear(json),
    () => this.panel.changed(),
  );
  #dictionary = new Dictionary({ messages: [], ubx_config_keys: [] });
  #dictionaryAsked = false;

  /** Until the user writes a filter, it follows the receiver that is shown. */
  #written = chosen("topics");
  #filter = this.#written;
  #paused = false;
  #inOrder = false;

  /** @type {Map<string, Row>} */
  #latest = new Map();
  /** @type {Row[]} newest first */
  #log = [];
  #received = 0;
  #overflowed = false;
  /** @type {Row | undefined} */
  #selected;

  /** @param {string} source */
  follow(source) {
    if (!this.#written && source && source !== this.#filter) {
      this.#restart(source);
    }
  }

  /** @param {string} filter */
  #restart(filter) {
    this.#filter = filter;
    this.#latest.clear();
    this.#log = [];
    this.#received = 0;
    this.#overflowed = this.#paused = false;
    this.#selected = undefined;
    this.#subscribe();
  }

  #subscribe() {
    const { watched } = this.panel;
    this.#stream.want(watched && !this.#paused ? this.#filter.split(/[\s,]+/).filter(Boolean) : []);
    if (watched && !this.#dictionaryAsked) {
      void this.#loadDictionary();
    }
    this.panel.changed();
  }

  async #loadDictionary() {
    this.#dictionaryAsked = true;
    try {
      this.#dictionary = new Dictionary(await request("api/v1/messages"));
      this.panel.changed();
    } catch {
      // Fields show without units until the next try.
      this.#dictionaryAsked = false;
    }
  }

  /** @param {string} json */
  #hear(json) {
    const topic = /^\{"topic":"([^"\\]*)"/.exec(json)?.[1] ?? JSON.parse(json).topic;
    const earlier = this.#latest.get(topic);
    const row = { id: ++this.#received, topic, heard: (earlier?.heard ?? 0) + 1, json };
    if (earlier || this.#latest.size < MAX_ROWS) {
      this.#latest.set(topic, row);
    } else {
      this.#overflowed = true;
    }
    this.#log.unshift(row);
    this.#log.splice(MAX_ROWS);
    this.panel.changed();
  }

  /** @param {boolean} paused */
  #pause(paused) {
    this.#paused = paused;
    this.#subscribe();
    this.panel.draw();
  }

  /** @param {SubmitEvent} event */
  #submit(event) {
    event.preventDefault();
    this.#written = String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("topics")).trim() || "*";
    choose("topics", this.#written);
    this.#restart(this.#written);
  }

  #view() {
    const rows = this.#inOrder ? this.#log : [...this.#latest.values()].sort((a, b) => (a.topic < b.topic ? -1 : 1));
    const chosenRow = this.#inOrder
      ? rows.find((row) => row === this.#selected)
      : this.#latest.get(this.#selected?.topic ?? "");
    const shown = chosenRow ?? rows.at(0);
    const { live, error } = this.#stream;
    const arrange = (/** @type {boolean} */ inOrder, /** @type {string} */ name) => {
      const click = () => {
        this.#inOrder = inOrder;
        this.panel.draw();
      };
      return html`<button aria-pressed=${this.#inOrder === inOrder} @click=${click}>${name}</button>`;
    };
    return html`<header>
        <h2>Messages</h2>
        ${live ? badge("good", "Live") : badge("idle", this.#paused ? "Paused" : "Not subscribed")}
        <span class="note" id="received">${count(this.#received)} received</span>
      </header>
      <div class="card">
        <div class="bar">
          <form @submit=${(/** @type {SubmitEvent} */ event) => this.#submit(event)}>
            <input
              name="topics"
              aria-label="Topic filters"
              placeholder="source/protocol/sender/message"
              autocapitalize="off"
              spellcheck="false"
              .value=${this.#filter}
            />
            <button>Filter</button>
          </form>
          <div class="choice" role="group" aria-label="Arrangement">
            ${arrange(false, "By topic")}${arrange(true, "In order")}
          </div>
          <button id="pause" @click=${() => this.#pause(!this.#paused)}>
            ${icon(this.#paused ? "play" : "pause")}${this.#paused ? "Resume" : "Pause"}
          </button>
        </div>
        ${error ? html`<p class="refusal bad" role="alert">${icon("bad")}${error}</p>` : nothing}
        <div class="viewer">
          <ul class="rows" @keydown=${moveByArrows}>
            ${repeat(
              rows,
              (row, i) => (this.#inOrder ? i : row.topic),
              (row) => this.#row(row, row === shown),
            )}
            ${this.#overflowed && !this.#inOrder ? html`<li class="empty">Only the first ${MAX_ROWS} topics are listed.</li>` : nothing}
            ${
              rows.length === 0
                ? html`<li class="empty">
                    Nothing yet. A filter reads <code>source/protocol/sender/message</code>, where <code>*</code> or a
                    missing level is any.
                  </li>`
                : nothing
            }
          </ul>
          <div class="detail" tabindex="0" role="group" aria-label="Fields">
            ${shown ? fieldTable(parsed(shown), this.#dictionary) : nothing}
          </div>
        </div>
      </div>`;
  }

  /**
   * @param {Row} row
   * @param {boolean} current
   */
  #row(row, current) {
    const message = parsed(row);
    const select = () => {
      this.#selected = row;
      // A message picked from the running list would be gone in a moment.
      this.#pause(this.#paused || this.#inOrder);
    };
    return html`<li>
      <button aria-current=${current} tabindex=${current ? 0 : -1} @click=${select}>
        <code>${row.topic}</code>
        <span class="note">${this.#inOrder ? message.time.slice(11, 23) : count(row.heard)}</span>
        <span class="note summary">${summary(message, this.#dictionary)}</span>
      </button>
    </li>`;
  }
}

/** @param {Row} row */
function parsed(row) {
  return (row.message ??= /** @type {Message} */ (JSON.parse(row.json)));
}

/**
 * The list is one stop for the Tab key, however long it is.
 *
 * @param {KeyboardEvent} event
 */
function moveByArrows(event) {
  const item = /** @type {HTMLElement} */ (event.target).closest("li");
  const next = { ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling }[event.key];
  const button = next?.querySelector("button");
  if (button) {
    event.preventDefault();
    button.focus();
    button.click();
  }
}

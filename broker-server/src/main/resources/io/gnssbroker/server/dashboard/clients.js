import { Poll, request } from "./api.js";
import { bytes, count, counted, distance, duration, some, UNKNOWN } from "./format.js";
import { html, nothing } from "./lit-html/lit-html.js";
import { Panel } from "./panel.js";
import { badge, modeBadge, Pager, searchBox } from "./widgets.js";

/** @import { Client, Clients as Page } from "./types.js" */

/** Older corrections than this cost a rover accuracy, and soon its fix. */
const STALE_SECONDS = 10;

/** The connections that the broker sends to. It does the searching and paging, since there may be many thousands. */
export class Clients {
  #poll = new Poll(() => this.#load());
  /** @type {Panel} */
  panel = new Panel(
    "clients",
    () => this.#view(),
    () => this.#poll.want(this.panel.watched),
  );
  #pager = new Pager("clients", 8, () => this.#poll.now());
  /** @type {Page} */
  #page = { total: 0, clients: [] };
  #search = "";
  #searchable = false;
  #failed = false;

  async #load() {
    const { offset, size } = this.#pager;
    const query = new URLSearchParams({
      receiving: "true",
      match: this.#search,
      offset: `${offset}`,
      limit: `${size}`,
    });
    try {
      this.#page = await request(`api/v1/clients?${query}`);
      this.#failed = false;
      this.#searchable ||= this.#page.total > size;
      this.#pager.fit(this.#page.total);
    } catch {
      this.#failed = true;
    }
    this.panel.draw();
  }

  /** @param {string} text */
  #find(text) {
    this.#search = text;
    this.#pager.offset = 0;
    this.#poll.now();
  }

  #view() {
    const { total, clients } = this.#page;
    return html`<header>
        <h2>Clients</h2>
        <span class="note">${count(total)} ${this.#search ? "found" : "connected"}</span>
        ${this.#failed ? badge("warn", "Not up to date") : nothing}
        ${this.#searchable ? searchBox("Find a client", (text) => this.#find(text)) : nothing}
      </header>
      <div class="card">
        <table class="clients">
          <thead>
            <tr>
              <th>Client</th>
              <th>Link</th>
              <th>Base or topics</th>
              <th>Fix</th>
              <th class="number">Correction age</th>
              <th class="number">Dropped</th>
              <th class="number">Sent</th>
              <th class="number">Connected</th>
            </tr>
          </thead>
          <tbody>
            ${clients.map(row)}
          </tbody>
        </table>
        ${total === 0 ? html`<p class="empty">No clients</p>` : nothing}
      </div>
      ${this.#pager.view(total)}`;
  }
}

/** @param {Client} client */
function row(client) {
  const { peer, user, agent, base, base_distance: far, correction_age: age, mode } = client;
  const rover = client.epochs_dropped !== undefined;
  const who = [user, agent].filter(Boolean).join(" · ");
  const topics = some(client.topics ?? []) || UNKNOWN;
  const dropped = [
    client.epochs_dropped && counted(client.epochs_dropped, "epoch"),
    client.frames_dropped && counted(client.frames_dropped, "frame"),
  ].filter(Boolean);
  return html`<tr class=${rover ? "rover" : ""}>
    <th scope="row" title=${who || nothing}>${peer} <span class="note">${who}</span></th>
    <td data-label="Link">${client.link}</td>
    <td data-label=${rover ? "Base" : "Topics"}>
      ${rover ? (base === null ? badge("warn", "None") : (base ?? UNKNOWN)) : html`<code title=${topics}>${topics}</code>`}
      <span class="note">${far == null ? "" : distance(far)}</span>
    </td>
    <td data-label="Fix" class="of-rover">${mode ? modeBadge(mode, true) : UNKNOWN}</td>
    <td data-label="Correction age" class="number of-rover">
      ${age != null && age > STALE_SECONDS ? badge("warn", duration(age)) : duration(age)}
    </td>
    <td data-label="Dropped" class="number">${dropped.join(", ") || 0}</td>
    <td data-label="Sent" class="number minor">${bytes(client.bytes_sent)}</td>
    <td data-label="Connected" class="number minor">${duration(client.connected_seconds)}</td>
  </tr>`;
}

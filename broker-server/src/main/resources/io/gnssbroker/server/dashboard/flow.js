import { count, counted, duration, rate, some } from "./format.js";
import { repeat } from "./lit-html/directives/repeat.js";
import { html, nothing, svg } from "./lit-html/lit-html.js";
import { HISTORY_SECONDS, takes } from "./network.js";
import { Panel } from "./panel.js";
import { badge, Pager, searchBox, simulatedTag } from "./widgets.js";

/** @import { End, Meter, Network } from "./network.js" */

const PAGE = 6;

const LEGEND = html`<p class="legend" aria-hidden="true">
  ${[
    ["corrections heavy", "corrections"],
    ["topics", "topics"],
    ["standby", "idle"],
    ["cut heavy", "broken"],
  ].map(
    ([kind, name]) =>
      html`<span
        ><svg viewBox="0 0 20 8"><path class="wire ${kind}" d="M0,4h20" /></svg>${name}</span
      >`,
  )}
</p>`;

/** The sources on one side, whatever they feed on the other, and wires between. */
export class Flow {
  #network;
  #onSource;
  #panel = new Panel("flow", () => this.#view());
  #sources = new Pager("sources", PAGE, () => this.#panel.draw());
  #sinks = new Pager("outputs", PAGE, () => this.#panel.draw());
  #search = "";

  /**
   * @param {Network} network
   * @param {(name: string) => void} onSource called when the user picks a source
   */
  constructor(network, onSource) {
    this.#network = network;
    this.#onSource = onSource;
  }

  update() {
    this.#panel.draw();
  }

  /** @param {string} name of a link to bring into view */
  reveal(name) {
    if (this.#isLong()) {
      /** @type {HTMLInputElement} */ (document.querySelector("#flow input")).value = name;
      this.#find(name.toLowerCase());
    }
    this.#panel.reveal();
  }

  #isLong() {
    return this.#search !== "" || Math.max(this.#network.sources.length, this.#network.sinks.length) > PAGE;
  }

  /** @param {string} text */
  #find(text) {
    this.#search = text;
    this.#sources.offset = this.#sinks.offset = 0;
    this.#panel.draw();
  }

  /** Returns the ends that match the search or, on a side where none does, those wired to the other side's. */
  #found() {
    const { sources, sinks } = this.#network;
    const matches = (/** @type {End} */ { link }) => `${link.name} ${link.url}`.toLowerCase().includes(this.#search);
    const [left, right] = [sources.filter(matches), sinks.filter(matches)];
    const wired = (/** @type {End} */ source, /** @type {End} */ sink) => takes(sink.link, source.link.name);
    return [
      left.length > 0 ? left : sources.filter((source) => right.slice(0, PAGE).some((sink) => wired(source, sink))),
      right.length > 0 ? right : sinks.filter((sink) => left.slice(0, PAGE).some((source) => wired(source, sink))),
    ];
  }

  #view() {
    const [sources, sinks] = this.#found();
    const [left, right] = [this.#sources.page(sources), this.#sinks.page(sinks)];
    return html`<header>
        <h2>Flow</h2>
        ${LEGEND} ${this.#isLong() ? searchBox("Find a link", (text) => this.#find(text)) : nothing}
      </header>
      <div class="flow">
        ${this.#side("Sources", sources, left, this.#sources)} ${wires(left, right)}
        ${this.#side("Rovers and outputs", sinks, right, this.#sinks)}
      </div>`;
  }

  /**
   * @param {string} title
   * @param {End[]} all
   * @param {End[]} shown
   * @param {Pager} pager
   */
  #side(title, all, shown, pager) {
    const troubled = all.filter(({ tone }) => tone === "bad" || tone === "warn").length;
    return html`<div class="side">
      <h3>${title}${all.length > PAGE && troubled > 0 ? ` · ${count(troubled)} in trouble, shown first` : ""}</h3>
      <ul>
        ${repeat(
          shown,
          ({ link }) => link.name,
          (end) => this.#node(end),
        )}
      </ul>
      ${all.length === 0 ? html`<p class="empty">None</p>` : pager.view(all.length)}
    </div>`;
  }

  /** @param {End} end */
  #node(end) {
    const { link, kind, meter, tone, state, findings } = end;
    const name = this.#network.byName.has(link.name)
      ? html`<button class="link" title="Show this receiver" @click=${() => this.#onSource(link.name)}>
          ${link.name}
        </button>`
      : html`<b>${link.name}</b>`;
    const about = (kind === "source" ? aboutSource(end) : aboutSink(end)).filter(Boolean).join(" · ");
    return html`<li class="card node ${tone}" data-end="${kind} ${link.name}">
      <div class="name">
        ${name}${badge(tone, findings > 0 ? `${state}, ${counted(findings, "finding")}` : state)}${simulatedTag(link)}
      </div>
      <span class="rate">${rate(meter.rate)}</span>
      <p title="${about}">${about}</p>
      ${sparkline(meter)}
    </li>`;
  }
}

/** @param {End} source */
function aboutSource({ link }) {
  const age = link.last_frame_age_seconds;
  return [
    link.state !== "up" && !link.adds_sources && (age == null ? "no frame yet" : `last frame ${duration(age)} ago`),
    link.connections > 1 && counted(link.connections, "receiver"),
    where(link),
  ];
}

/** @param {End} sink */
function aboutSink({ link, kind }) {
  const dropped = link.frames_dropped + (link.corrections_dropped ?? 0);
  const bases = link.corrections.map((name) => ({ nearest: "the nearest base", "*": "any base" })[name] ?? name);
  return [
    kind === "stream" && "WebSocket",
    bases.length > 0 && `corrections from ${some(bases)}`,
    kind !== "stream" && some(link.topics.map((filter) => (filter === "*" ? "everything" : filter))),
    (link.address || kind === "stream") && link.connections > 0 && counted(link.connections, "client"),
    dropped > 0 && `${counted(dropped, "frame")} dropped`,
    kind === "output" && where(link),
  ];
}

/** @param {import("./types.js").Link} link whose URL may ask for any free port */
function where({ url, address }) {
  return address ? url.replace(/:0(?=\/|$)/, address.slice(address.lastIndexOf(":"))) : url;
}

/** @param {Meter} meter */
function sparkline({ samples }) {
  const now = samples.at(-1)?.time ?? 0;
  const known = samples.flatMap(({ time, rate }) => (rate === undefined ? [] : { x: time - now, rate }));
  const top = Math.max(1, ...known.map(({ rate }) => rate));
  const line = known.map(({ x, rate }) => `${x.toFixed(1)},${(-rate / top).toFixed(2)}`).join(" ");
  return html`<svg
    class="sparkline"
    viewBox="${-HISTORY_SECONDS} -1.1 ${HISTORY_SECONDS} 1.2"
    preserveAspectRatio="none"
    aria-hidden="true"
  >
    <path d="M${-HISTORY_SECONDS},0H0" />
    <polygon points="${known[0]?.x ?? 0},0 ${line} 0,0" />
    <polyline points=${line} />
  </svg>`;
}

/**
 * Every row is as high as any other, so the wires need no measuring. They repeat what each row says in words.
 *
 * @param {End[]} sources
 * @param {End[]} sinks
 */
function wires(sources, sinks) {
  const paths = sources.flatMap((source, from) =>
    sinks.flatMap((sink, to) => {
      const what = takes(sink.link, source.link.name);
      const cut = source.link.state !== "up" || sink.link.state === "down";
      // /stream offers every source and depends on none.
      if (!what || source.link.adds_sources || (cut && sink.kind === "stream")) {
        return [];
      }
      const [start, end] = [from + 0.5, to + 0.5];
      const kind = cut ? "cut" : sink.link.connections === 0 ? "standby" : what;
      return svg`<path class="wire ${kind} ${what === "topics" ? "" : "heavy"}" d="M0,${start}C.5,${start} .5,${end} 1,${end}" />`;
    }),
  );
  return html`<div class="wires" aria-hidden="true">
    <svg viewBox="0 0 1 ${PAGE}" preserveAspectRatio="none">${paths}</svg>
  </div>`;
}

/** @import { Finding, Link, Status } from "./types.js" */
/** @import { Tone } from "./widgets.js" */

/** Long enough that epochs at 1 Hz, counted once a second, give a steady figure. */
const RATE_SECONDS = 10;

export const HISTORY_SECONDS = 60;

const NAMES = new Intl.Collator("en", { numeric: true });

/** A byte counter over the last minute of the broker's uptime. */
export class Meter {
  /** @type {{ time: number, total: number, rate: number | undefined }[]} */
  samples = [];

  /** Bytes a second; undefined until there are two readings. */
  get rate() {
    return this.samples.at(-1)?.rate;
  }

  /**
   * @param {number} time
   * @param {number} total
   */
  read(time, total) {
    const last = this.samples.at(-1);
    const restarted = last !== undefined && (time <= last.time || total < last.total);
    this.samples = restarted ? [] : this.samples.filter((sample) => time - sample.time <= HISTORY_SECONDS);
    const from = this.samples.find((sample) => time - sample.time <= RATE_SECONDS) ?? this.samples.at(-1);
    this.samples.push({ time, total, rate: from && (total - from.total) / (time - from.time) });
  }
}

/**
 * One end of a link: what a source delivers, or what a link is sent. A rover has both.
 *
 * @typedef {object} End
 * @property {Link} link
 * @property {"source" | "rover" | "output" | "stream"} kind
 * @property {Meter} meter
 * @property {Tone} tone
 * @property {string} state in a word or two
 * @property {number} findings how many the link has
 */

/** The latest status, arranged for showing: with rates, and with whatever is in trouble first. */
export class Network {
  /** @type {End[]} */
  sources = [];
  /** @type {End[]} */
  sinks = [];
  /** @type {(Finding & { tone: Tone })[]} */
  findings = [];
  /** @type {Map<string, End>} the sources that have frames of their own, in the order of their names */
  byName = new Map();

  /** @type {Map<string, Meter>} */
  #meters = new Map();

  /** @param {Status} status */
  update(status) {
    const earlier = this.#meters;
    this.#meters = new Map();
    /** @type {Map<string, number>} */
    const findings = new Map();
    status.findings.forEach(({ link }) => findings.set(link, (findings.get(link) ?? 0) + 1));

    const end = (/** @type {End["kind"]} */ kind, /** @type {Link} */ link) => {
      const key = `${kind} ${link.name}`;
      const meter = earlier.get(key) ?? new Meter();
      meter.read(status.uptime_seconds, kind === "source" ? link.bytes_received : link.bytes_sent);
      this.#meters.set(key, meter);
      const found = findings.get(link.name) ?? 0;
      const [tone, state] = this.#judge(kind, link, meter);
      return { link, kind, meter, state, tone: found > 0 ? toneOfFindings(link) : tone, findings: found };
    };
    const sources = status.sources.map((link) => end("source", link)).sort(byName);
    this.byName = new Map(sources.filter(({ link }) => !link.adds_sources).map((source) => [source.link.name, source]));
    this.sources = troubleFirst(sources);
    this.sinks = troubleFirst([
      ...sources.filter(({ link }) => link.corrections.length > 0).map(({ link }) => end("rover", link)),
      ...status.outputs.map((link) => end("output", link)).sort(byName),
      ...(status.stream ? [end("stream", status.stream)] : []),
    ]);

    const links = new Map([...status.sources, ...status.outputs].map((link) => [link.name, link]));
    this.findings = troubleFirst(
      status.findings.map((finding) => ({ ...finding, tone: toneOfFindings(links.get(finding.link)) })),
    );
  }

  /**
   * An open socket is not enough to be called good: something has to go through it.
   *
   * @param {End["kind"]} kind
   * @param {Link} link
   * @param {Meter} meter
   * @returns {[Tone, string]}
   */
  #judge(kind, link, meter) {
    if (link.state === "down") {
      return ["bad", "Down"];
    }
    if (link.adds_sources || link.ended) {
      return ["idle", link.ended ? "Ended" : "Open for sources"];
    }
    if (kind === "source") {
      return link.state === "up" ? ["good", "Up"] : ["warn", "Waiting"];
    }
    if (link.connections === 0) {
      return ["idle", link.state === "up" ? (link.address || kind === "stream" ? "No clients" : "Up") : "Waiting"];
    }
    const bases = link.corrections.includes("nearest") ? Object.keys(link.active_base ?? {}) : link.corrections;
    const fed = bases.some((name) => name === "*" || this.byName.get(name)?.link.state === "up");
    if (link.corrections.length > 0 && !fed) {
      return ["warn", "No base"];
    }
    return meter.rate === 0 ? ["idle", "Nothing sent"] : ["good", "Up"];
  }
}

/**
 * Returns what a link takes from a source, if anything.
 *
 * @param {Link} link
 * @param {string} source
 * @returns {"corrections" | "standby" | "topics" | undefined}
 */
export function takes(link, source) {
  if (link.active_base?.[source]) {
    return "corrections";
  }
  if (link.topics.some((filter) => [source, "*"].includes(filter.split("/")[0]))) {
    return "topics";
  }
  return link.corrections.includes(source) ? "standby" : undefined;
}

/**
 * A finding is worse where nothing flows at all.
 *
 * @param {Link | undefined} link
 * @returns {Tone}
 */
function toneOfFindings(link) {
  return link && link.state !== "up" ? "bad" : "warn";
}

/**
 * @param {End} a
 * @param {End} b
 */
function byName(a, b) {
  return NAMES.compare(a.link.name, b.link.name);
}

/**
 * @template {{ tone: Tone }} T
 * @param {T[]} list
 */
function troubleFirst(list) {
  const rank = { bad: 0, warn: 1, good: 2, idle: 2 };
  return list.sort((a, b) => rank[a.tone] - rank[b.tone]);
}

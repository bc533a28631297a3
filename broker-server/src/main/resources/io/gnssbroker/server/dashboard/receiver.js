import { ageChart } from "./age.js";
import { distance, duration, measure, UNKNOWN } from "./format.js";
import { html, nothing } from "./lit-html/lit-html.js";
import { Panel } from "./panel.js";
import { choose, chosen } from "./preferences.js";
import { scatter } from "./scatter.js";
import { signalBars, skyPlot } from "./sky.js";
import { Stream } from "./stream.js";
import { now, Track } from "./track.js";
import { badge, modeBadge, simulatedTag } from "./widgets.js";

/** @import { Network } from "./network.js" */
/** @import { Link, NavMessage } from "./types.js" */

const MAX_RECEIVERS = 64;
const FIX_STALE_SECONDS = 5;

/** Some receivers list their satellites only every ten seconds. */
const SKY_STALE_SECONDS = 25;

/** One receiver's solution and sky. Only its source is subscribed to, and only while it is on screen. */
export class Receiver {
  /** The name of the source shown. */
  source = chosen("receiver");

  /** @type {Panel} */
  panel = new Panel(
    "receiver",
    () => this.#view(),
    () => this.#subscribe(),
  );

  #network;
  #onSource;
  #stream = new Stream(
    (json) => this.#hear(JSON.parse(json)),
    () => this.panel.changed(),
  );
  /** @type {Map<string, Track>} the source's receivers, of which a listener or a radio may have several */
  #tracks = new Map();
  #picked = "";
  /** Whether the user has picked one of the source's receivers. */
  #pinned = false;

  /**
   * @param {Network} network
   * @param {(name: string) => void} onSource called when another source is shown
   */
  constructor(network, onSource) {
    this.#network = network;
    this.#onSource = onSource;
  }

  /** Takes in a new status. Until the user chooses, it shows a rover, since that is where a fault shows. */
  update() {
    if (!this.source) {
      const links = [...this.#network.byName.values()].map(({ link }) => link);
      const up = links.filter(({ state }) => state === "up");
      this.source = (up.find(({ corrections }) => corrections.length > 0) ?? up[0] ?? links[0])?.name ?? "";
    }
    this.#subscribe();
    this.panel.draw();
  }

  /** @param {string} source */
  show(source) {
    if (source !== this.source) {
      this.source = source;
      this.#tracks.clear();
      this.#picked = "";
      this.#pinned = false;
    }
    choose("receiver", source);
    this.update();
  }

  #subscribe() {
    const known = this.#network.byName.has(this.source);
    this.#stream.want(this.panel.watched && known ? [`${this.source}/nav`] : []);
    this.#onSource(known ? this.source : "");
  }

  /** @param {NavMessage} message */
  #hear(message) {
    // SBP senders are receivers of their own, whereas NMEA's talkers are voices of one.
    const sender = message.topic.split("/")[2];
    const key = [message.peer, /^\d+$/.test(sender) && `sender ${sender}`].filter(Boolean).join(", ") || "receiver";
    const track = this.#tracks.get(key) ?? new Track();
    this.#tracks.delete(key);
    this.#tracks.set(key, track);
    if (message.name === "FIX") {
      track.add(message.fields);
    } else {
      track.sky = { at: now(), satellites: message.fields.satellites };
    }
    // A receiver that dials in again has another port, so the one shown by default gives way once it is silent.
    const shown = this.#tracks.get(this.#picked);
    if (!shown || (!shown.latest && track.latest) || (this.#silent(shown) && message.name === "FIX" && !this.#pinned)) {
      this.#picked = key;
    }
    if (this.#tracks.size > MAX_RECEIVERS) {
      this.#tracks.delete([...this.#tracks.keys()].find((each) => each !== this.#picked) ?? "");
    }
    if (key === this.#picked) {
      this.panel.changed();
    }
  }

  /** @param {Track} track */
  #silent({ latest }) {
    return !latest || now() - latest.at > FIX_STALE_SECONDS;
  }

  #view() {
    const link = this.#network.byName.get(this.source)?.link;
    const track = this.#tracks.get(this.#picked) ?? new Track();
    const satellites = track.sky && now() - track.sky.at < SKY_STALE_SECONDS ? track.sky.satellites : [];
    const sources = [...this.#network.byName.keys()];
    const pick = (/** @type {string} */ key) => {
      this.#picked = key;
      this.#pinned = true;
      this.panel.draw();
    };
    const clear = () => {
      track.clearedAt = now();
      this.panel.draw();
    };
    return html`<header>
        <h2>Receiver</h2>
        ${select("Source", link || !this.source ? sources : [this.source, ...sources], this.source, (name) => this.show(name))}
        ${this.#tracks.size > 1 ? select("Receiver of this source", [...this.#tracks.keys()].sort(), this.#picked, pick) : nothing}
        ${simulatedTag(link)}
      </header>
      <div class="receiver">
        <div class="card solution">${this.#solution(link, track)}</div>
        <div class="card">
          <h3>Sky</h3>
          ${skyPlot(satellites)}
        </div>
        <div class="card">
          <h3>Position, north up <button class="link" @click=${clear}>Clear</button></h3>
          ${scatter(track.history.filter(({ at }) => at > track.clearedAt).map(({ fix }) => fix))}
        </div>
        <div class="card signals">
          <h3>Signal strength, C/N₀ in dB-Hz</h3>
          ${signalBars(satellites)}
        </div>
        <div class="card age">
          <h3>Correction age</h3>
          ${ageChart(track.history)}
        </div>
      </div>`;
  }

  /**
   * @param {Link | undefined} link
   * @param {Track} track
   */
  #solution(link, track) {
    const { latest } = track;
    const fix = latest?.fix;
    const stale = this.#silent(track);
    const announced = latest ? undefined : link?.base_position;
    const place = announced ?? fix;
    let mode;
    if (fix && !stale) {
      mode = modeBadge(fix.mode, Boolean(link?.corrections.length));
    } else if (!link) {
      mode = badge("idle", "No such source");
    } else if (link.state !== "up") {
      mode = badge("bad", "No data");
    } else if (latest) {
      mode = badge(this.#stream.live ? "warn" : "idle", `Last heard ${duration(now() - latest.at)} ago`);
    } else {
      mode = badge("idle", announced ? "Base station" : "No position yet");
    }
    const rows = [
      ["Latitude", measure(place?.lat, 8, "°")],
      ["Longitude", measure(place?.lon, 8, "°")],
      ["Ellipsoid height", measure(place?.height, 3, " m")],
      ["Accuracy, H / V", `${distance(fix?.h_acc)} / ${distance(fix?.v_acc)}`],
      ["Satellites used", fix?.sats ?? UNKNOWN],
      ["Speed, course", `${measure(fix?.speed, 2, " m/s")}, ${measure(fix?.course, 0, "°")}`],
      ["Correction age", duration(fix?.correction_age)],
      ["Time, UTC", fix?.time?.slice(0, 19).replace("T", " ") ?? UNKNOWN],
    ];
    return html`<h3>${announced ? "Position that it announces" : "Solution"}</h3>
      <div class="mode">${mode}</div>
      <dl class=${latest && stale ? "stale" : ""}>
        ${rows.map(
          ([name, value]) =>
            html`<div>
              <dt>${name}</dt>
              <dd>${value}</dd>
            </div>`,
        )}
      </dl>`;
  }
}

/**
 * @param {string} label
 * @param {string[]} options
 * @param {string} current
 * @param {(option: string) => void} onChange
 */
function select(label, options, current, onChange) {
  const changed = (/** @type {Event} */ event) => onChange(/** @type {HTMLSelectElement} */ (event.target).value);
  return html`<select aria-label=${label} @change=${changed}>
    ${options.map((option) => html`<option value=${option} .selected=${option === current}>${option}</option>`)}
  </select>`;
}

import { measure } from "./format.js";
import { html, nothing, svg } from "./lit-html/lit-html.js";

/** @import { Satellite } from "./types.js" */

/** @type {Record<string, string>} the letters that RINEX gives the systems */
const LETTERS = { GPS: "G", GLONASS: "R", Galileo: "E", BeiDou: "C", QZSS: "J", SBAS: "S", NavIC: "I" };

const HORIZON = 108;
const FULL_CN0 = 55;

/** @param {Satellite} satellite */
function label({ system, number }) {
  const rinex = number === null ? "?" : number - (system === "QZSS" ? 192 : system === "SBAS" ? 100 : 0);
  return (LETTERS[system] ?? "?") + String(rinex).padStart(2, "0");
}

/** @param {Satellite} satellite */
function isUnused({ used, signals }) {
  return used === false || (used === null && signals.length === 0);
}

/** @param {Satellite} satellite */
function classes(satellite) {
  return `system-${LETTERS[satellite.system]} ${isUnused(satellite) ? "unused" : ""}`;
}

/** @param {Satellite} satellite */
function describe(satellite) {
  const { system, elevation, azimuth, used, signals } = satellite;
  return [
    `${system} ${label(satellite)}`,
    used === false && "not used",
    elevation !== null && `elevation ${measure(elevation, 0, "°")}`,
    azimuth !== null && `azimuth ${measure(azimuth, 0, "°")}`,
    ...signals.map(({ code, cn0 }) => `${code ?? "signal"} ${measure(cn0, 0, " dB-Hz")}`),
  ]
    .filter(Boolean)
    .join(", ");
}

/** @param {Satellite[]} satellites */
export function skyPlot(satellites) {
  // Where marks overlap, those of the solution lie on top.
  const marks = [...satellites.filter(isUnused), ...satellites.filter((each) => !isUnused(each))].flatMap(
    (satellite) => {
      const { elevation, azimuth } = satellite;
      if (elevation === null || azimuth === null || elevation < 0) {
        return [];
      }
      const radius = HORIZON * (1 - Math.min(90, elevation) / 90);
      const angle = (azimuth * Math.PI) / 180;
      return svg`<g class="satellite ${classes(satellite)}" transform="translate(${radius * Math.sin(angle)} ${-radius * Math.cos(angle)})">
      <title>${describe(satellite)}</title>
      <rect x="-11.5" y="-7" width="23" height="14" rx="7" />
      <text>${label(satellite)}</text>
    </g>`;
    },
  );
  const systems = [...new Set(satellites.map(({ system }) => system))];
  return html`<svg
      class="plot sky"
      viewBox="-125 -125 250 250"
      role="img"
      aria-label="Sky plot of ${marks.length} satellites"
    >
      <circle class="field" r=${HORIZON} />
      <g class="grid">
        <circle r=${(HORIZON * 2) / 3} />
        <circle r=${HORIZON / 3} />
        <path d="M${-HORIZON},0H${HORIZON}M0,${-HORIZON}V${HORIZON}" />
      </g>
      <text y="-118">N</text>
      <text x="118">E</text>
      <text y="118">S</text>
      <text x="-118">W</text>
      <text x="11" y=${-HORIZON / 3 - 6}>60°</text>
      <text x="11" y=${(-HORIZON * 2) / 3 - 6}>30°</text>
      ${marks}
    </svg>
    <p class="legend">
      ${systems.map((system) => html`<span><b class="system-${LETTERS[system]}">${LETTERS[system]}</b> ${system}</span>`)}
      ${satellites.some(isUnused) ? html`<span>hollow: not used</span>` : nothing}
      ${marks.length === 0 ? html`<span>No satellite directions reported</span>` : nothing}
    </p>`;
}

/**
 * One cell a satellite, headed by its strongest signal. The cells wrap, so fifty satellites fit a phone.
 *
 * @param {Satellite[]} satellites
 */
export function signalBars(satellites) {
  const tracked = satellites.filter(({ signals }) => signals.length > 0);
  if (tracked.length === 0) {
    return html`<p class="empty">No signals reported</p>`;
  }
  return html`<ul class="bars">
    ${tracked.map((satellite) => {
      const { signals } = satellite;
      const best = Math.max(...signals.map(({ cn0 }) => cn0));
      const percent = (/** @type {number} */ cn0) => 88 * Math.min(1, Math.max(0, cn0 / FULL_CN0));
      const width = 80 / Math.max(2, signals.length);
      const left = 52.5 - (width * signals.length) / 2;
      return html`<li class=${classes(satellite)}>
        <svg role="img" aria-label=${describe(satellite)}>
          <title>${describe(satellite)}</title>
          ${signals.map(
            ({ cn0 }, i) =>
              svg`<rect x="${left + i * width}%" width="${width - 5}%" y="${100 - percent(cn0)}%" height="${percent(cn0)}%" rx="2" />`,
          )}
          <text x="50%" y="${100 - percent(best)}%" dy="-4">${best.toFixed(0)}</text>
        </svg>
        ${label(satellite)}
      </li>`;
    })}
  </ul>`;
}

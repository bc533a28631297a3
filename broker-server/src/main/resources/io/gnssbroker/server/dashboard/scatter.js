import { distance, roundUp } from "./format.js";
import { html, nothing, svg } from "./lit-html/lit-html.js";

/** @import { Fix } from "./types.js" */

/** WGS 84. */
const EQUATORIAL_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;

const HALF = 114;
const CELLS = 3;
const LEAST_CELL_METRES = 0.005;

/** Each kind of solution has a shape as well as a colour. The best is drawn last. */
const MARKS = [
  { kind: "other", name: "no RTK", shape: "m-2,-2l4,4m0,-4l-4,4" },
  { kind: "float", name: "float", shape: "m0,-2.5l2.5,4.5h-5z" },
  { kind: "fixed", name: "fixed", shape: "h0" },
];

/**
 * Returns metres east and north of the last position, on the plane that touches the ellipsoid there.
 *
 * @param {Fix[]} fixes
 */
function project(fixes) {
  const placed = fixes.flatMap(({ lat, lon, mode }) => (lat === null || lon === null ? [] : { lat, lon, mode }));
  const origin = placed.at(-1) ?? { lat: 0, lon: 0 };
  const latitude = (origin.lat * Math.PI) / 180;
  const w = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2;
  const degree = ((EQUATORIAL_RADIUS / Math.sqrt(w)) * Math.PI) / 180;
  return placed.map(({ lat, lon, mode }) => ({
    east: (((lon - origin.lon + 540) % 360) - 180) * degree * Math.cos(latitude),
    north: ((lat - origin.lat) * degree * (1 - ECCENTRICITY_SQUARED)) / w,
    kind: mode === "fixed" || mode === "float" ? mode : "other",
  }));
}

/** @param {number[]} values which hold 0, the last position, unless there are none */
function range(values) {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  return { middle: (least + most) / 2, reach: (most - least) / 2 };
}

/** @param {Fix[]} fixes oldest first */
export function scatter(fixes) {
  const points = project(fixes);
  const [across, along] = [range(points.map(({ east }) => east)), range(points.map(({ north }) => north))];
  const metres = roundUp(Math.max(LEAST_CELL_METRES, (1.1 * Math.max(across.reach, along.reach)) / CELLS));
  const cell = HALF / CELLS;
  const x = (/** @type {number} */ east) => (((east - across.middle) / metres) * cell).toFixed(1);
  const y = (/** @type {number} */ north) => (((along.middle - north) / metres) * cell).toFixed(1);
  const lines = [-2, -1, 0, 1, 2].map((i) => `M${i * cell},${-HALF}V${HALF}M${-HALF},${i * cell}H${HALF}`);
  const label = `Scatter of ${points.length} positions on a grid of ${distance(metres)}`;
  return html`<svg class="plot scatter" viewBox="-125 -118 250 250" role="img" aria-label=${label}>
      <rect class="field" x=${-HALF} y=${-HALF} width=${2 * HALF} height=${2 * HALF} rx="6" />
      <path class="grid" d=${lines.join("")} />
      ${MARKS.map(({ kind, shape }) => {
        const marks = points.filter((point) => point.kind === kind).map((p) => `M${x(p.east)},${y(p.north)}${shape}`);
        return svg`<path class="mark ${kind}" d=${marks.join("")} />`;
      })}
      ${
        points.length === 0
          ? nothing
          : svg`<circle class="latest" cx=${x(0)} cy=${y(0)} r="5.5" />
            <path class="scale" d="M${-HALF},${HALF + 7}v5h${cell}v-5" />
            <text class="scale" x=${cell - HALF + 6} y=${HALF + 10}>${distance(metres)}</text>`
      }
    </svg>
    <p class="legend">
      ${
        points.length === 0
          ? html`<span>No positions reported</span>`
          : [...MARKS].reverse().map(
              ({ kind, name, shape }) =>
                html`<span
                  ><svg viewBox="-4 -4 8 8" aria-hidden="true"><path class="mark ${kind}" d="M0,0${shape}" /></svg
                  >${name}</span
                >`,
            )
      }
    </p>`;
}

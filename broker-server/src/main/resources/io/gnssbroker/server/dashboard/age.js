import { duration, roundUp } from "./format.js";
import { html, nothing } from "./lit-html/lit-html.js";
import { now, TRACK_SECONDS } from "./track.js";

/** @import { Fix } from "./types.js" */

/** Reports further apart than this are not joined by a line. */
const GAP_SECONDS = 5;

/**
 * Draws the age of the corrections as the receiver reports it, with a band wherever it reports none.
 *
 * @param {{ at: number, fix: Fix }[]} history
 */
export function ageChart(history) {
  const end = now();
  const recent = history.filter(({ at }) => end - at <= TRACK_SECONDS);
  const ages = recent.flatMap(({ fix }) => fix.correction_age ?? []);
  if (ages.length === 0) {
    return html`<p class="empty">No corrections reported</p>`;
  }
  const span = [60, 120].find((seconds) => end - recent[0].at <= seconds) ?? TRACK_SECONDS;
  const top = roundUp(Math.max(2, ...ages));
  let line = "";
  let without = "";
  recent.forEach(({ at, fix: { correction_age: age } }, i) => {
    const before = i > 0 && at - recent[i - 1].at < GAP_SECONDS ? recent[i - 1] : undefined;
    const x = (at - end).toFixed(2);
    if (age !== null) {
      line += `${before?.fix.correction_age == null ? "M" : "L"}${x},${(-age).toFixed(2)}h0`;
    } else if (before) {
      without += `M${(before.at - end).toFixed(2)},0H${x}V${-top}H${(before.at - end).toFixed(2)}z`;
    }
  });
  const label = `Correction age over the last ${duration(span)}: at most ${duration(Math.max(...ages))}`;
  return html`<div class="chart">
    <div class="y"><span>${top} s</span><span>${top / 2} s</span><span>0</span></div>
    <svg viewBox="${-span} ${-top} ${span} ${top}" preserveAspectRatio="none" role="img" aria-label=${label}>
      <path class="without" d=${without} />
      <path class="grid" d="M${-span},0H0M${-span},${-top / 2}H0M${-span},${-top}H0" />
      <path class="line" d=${line} />
    </svg>
    <div class="x">
      <span>${duration(span)} ago</span>${without ? html`<span>shaded: no corrections</span>` : nothing}<span>now</span>
    </div>
  </div>`;
}

/** @import { Fix, Satellite } from "./types.js" */

export const TRACK_SECONDS = 300;

/** A receiver at 50 Hz draws no better a picture than one at 5 Hz. */
const LEAST_SECONDS_BETWEEN_POINTS = 0.15;

/** Seconds on the browser's monotonic clock: neither its date nor the broker's need be right. */
export function now() {
  return performance.now() / 1000;
}

/** What one receiver has reported in the last five minutes. */
export class Track {
  /** @type {{ at: number, fix: Fix } | undefined} */
  latest;
  /** @type {{ at: number, satellites: Satellite[] } | undefined} */
  sky;
  /** @type {{ at: number, fix: Fix }[]} */
  history = [];
  /** The scatter starts here. */
  clearedAt = 0;

  /** @param {Fix} fix */
  add(fix) {
    const at = now();
    this.latest = { at, fix };
    if (at - (this.history.at(-1)?.at ?? -Infinity) >= LEAST_SECONDS_BETWEEN_POINTS) {
      this.history.push(this.latest);
      this.history.splice(
        0,
        this.history.findIndex((point) => at - point.at <= TRACK_SECONDS),
      );
    }
  }
}

/** Numbers as text. Whatever is unknown reads as a dash. */

export const UNKNOWN = "–";

const WHOLE = new Intl.NumberFormat("en");

/** @param {number} value */
export function count(value) {
  return WHOLE.format(value);
}

/**
 * @param {number} value
 * @param {string} noun
 */
export function counted(value, noun) {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/**
 * @param {number | null | undefined} value
 * @param {number} decimals
 * @param {string} unit with the space before it, if it takes one
 */
export function measure(value, decimals, unit) {
  return value == null ? UNKNOWN : value.toFixed(decimals) + unit;
}

/** @param {number | null | undefined} value */
export function bytes(value) {
  if (value == null) {
    return UNKNOWN;
  }
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, value * 1.0005)) / 3));
  const scaled = value / 1000 ** power;
  return `${scaled.toFixed(power > 0 && scaled < 99.95 ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

/** @param {number | null | undefined} bytesPerSecond */
export function rate(bytesPerSecond) {
  return bytesPerSecond == null ? UNKNOWN : `${bytes(bytesPerSecond)}/s`;
}

/** @param {number | null | undefined} seconds */
export function duration(seconds) {
  if (seconds == null || seconds < 10) {
    return measure(seconds, 1, " s");
  }
  if (seconds < 120) {
    return `${Math.floor(seconds)} s`;
  }
  if (seconds < 7200) {
    return `${Math.floor(seconds / 60)} min`;
  }
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

/** @param {number | null | undefined} metres */
export function distance(metres) {
  if (metres == null) {
    return UNKNOWN;
  }
  const [size, unit] =
    metres >= 1000 ? [1000, "km"] : metres >= 1 ? [1, "m"] : metres >= 0.01 ? [0.01, "cm"] : [0.001, "mm"];
  return `${Number((metres / size).toPrecision(3))} ${unit}`;
}

/**
 * Returns the least of 1, 2, 5, 10, 20 and so on, or their tenths, that is no less than a positive value.
 *
 * @param {number} value
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/**
 * @param {string[]} names
 * @returns {string} the first few
 */
export function some(names) {
  return names.length > 3 ? `${names.slice(0, 2).join(", ")} and ${count(names.length - 2)} more` : names.join(", ");
}

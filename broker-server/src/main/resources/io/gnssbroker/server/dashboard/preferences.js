/** What the user has chosen. The view is kept in the address, so that it can be bookmarked; the theme in the browser. */

/** @param {"receiver" | "topics"} name */
export function chosen(name) {
  return new URLSearchParams(location.search).get(name) ?? "";
}

/**
 * @param {"receiver" | "topics"} name
 * @param {string} value
 */
export function choose(name, value) {
  const query = new URLSearchParams(location.search);
  query.set(name, value);
  history.replaceState(null, "", `?${query}`);
}

export function restoreTheme() {
  document.documentElement.dataset.theme = storage()?.getItem("theme") ?? "";
}

/** Switches between light and dark. Going back to the system's theme means following it again. */
export function toggleTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const { dataset } = document.documentElement;
  const next = (dataset.theme || system) === "dark" ? "light" : "dark";
  dataset.theme = next === system ? "" : next;
  storage()?.setItem("theme", dataset.theme);
}

/** A browser that blocks cookies throws at the mere mention of its storage. */
function storage() {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

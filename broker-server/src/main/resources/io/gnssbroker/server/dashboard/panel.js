import { render } from "./lit-html/lit-html.js";

const LEAST_MS_BETWEEN_DRAWS = 200;

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** A section of the page, which knows whether anyone can see it and is drawn at most five times a second. */
export class Panel {
  #root;
  #view;
  #onChange;
  #near = false;
  #enabled = false;
  #timer = 0;

  /**
   * @param {string} id of its element
   * @param {() => unknown} view gives its template
   * @param {() => void} [onChange] called when `watched` may have changed
   */
  constructor(id, view, onChange = () => {}) {
    this.#root = element(id);
    this.#view = view;
    this.#onChange = onChange;
    const seen = (/** @type {IntersectionObserverEntry[]} */ entries) => {
      this.#near = entries[entries.length - 1].isIntersecting;
      onChange();
    };
    new IntersectionObserver(seen, { rootMargin: "100px" }).observe(this.#root);
  }

  /** Whether it is worth the broker's while to send data for it. */
  get watched() {
    return this.#near && this.#enabled;
  }

  /** @param {boolean} enabled whether the tab is in front and the broker answers */
  enable(enabled) {
    this.#enabled = enabled;
    this.#onChange();
  }

  /** Draws soon, for new data. */
  changed() {
    this.#timer ||= setTimeout(() => this.draw(), LEAST_MS_BETWEEN_DRAWS);
  }

  /** Draws at once, for something the user did. */
  draw() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    render(this.#view(), this.#root);
  }

  /** Scrolls to it, and takes the keyboard's focus along. */
  reveal() {
    this.#root.tabIndex = -1;
    this.#root.focus({ preventScroll: true });
    this.#root.scrollIntoView();
  }
}

/** Requests to the broker. Paths are relative, so that the page also works under a proxy's prefix. */

const TIMEOUT_MS = 8000;

/** The broker's refusal of a request. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Returns a route's JSON.
 *
 * @template T
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<T>}
 */
export async function request(path, options) {
  // Not fetch(path): that is refused on a page whose address holds a login.
  const response = await fetch(locate(path), { signal: AbortSignal.timeout(TIMEOUT_MS), ...options });
  if (!response.ok) {
    const body = await response.json().catch(() => ({}));
    throw new Refusal(response.status, body.error ?? `HTTP status ${response.status}`);
  }
  return response.json();
}

/** @param {string} path */
export function locate(path) {
  return new URL(path, location.origin + location.pathname);
}

/** Repeats a task while it is wanted, one run at a time, and less often the longer it takes. */
export class Poll {
  static #LEAST_MS = 1000;
  static #MOST_MS = 5000;

  #task;
  #wanted = false;
  #running = false;
  #again = false;
  #timer = 0;

  /** @param {() => Promise<void>} task which deals with its own failures */
  constructor(task) {
    this.#task = task;
  }

  /** @param {boolean} wanted */
  want(wanted) {
    if (wanted !== this.#wanted) {
      this.#wanted = wanted;
      this.now();
    }
  }

  /** Runs the task without waiting for its turn. */
  now() {
    clearTimeout(this.#timer);
    this.#again = this.#running;
    if (this.#wanted && !this.#running) {
      void this.#run();
    }
  }

  async #run() {
    const start = performance.now();
    this.#running = true;
    try {
      await this.#task();
    } finally {
      this.#running = false;
      // A big broker on a small machine should spend its time on corrections, not on this page.
      const pause = Math.min(Poll.#MOST_MS, Math.max(Poll.#LEAST_MS, 10 * (performance.now() - start)));
      this.#timer = setTimeout(() => this.now(), this.#again ? 0 : pause);
    }
  }
}

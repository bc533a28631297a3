import { locate, request } from "./api.js";

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 5000;

/** A subscription to /stream that reconnects by itself, and holds no socket while it wants nothing. */
export class Stream {
  /** Whether the broker has confirmed the filters. */
  live = false;

  /** Why the broker refused the filters, or nothing. */
  error = "";

  #onMessage;
  #onChange;
  /** @type {string[]} */
  #filters = [];
  /** @type {WebSocket | undefined} */
  #socket;
  #retryMs = FIRST_RETRY_MS;
  #timer = 0;
  /** Calls off the socket that is about to be opened. */
  #attempt = new AbortController();

  /**
   * @param {(json: string) => void} onMessage gets the text, since most messages are never shown and need no parsing
   * @param {() => void} onChange called when `live` or `error` has changed
   */
  constructor(onMessage, onChange) {
    this.#onMessage = onMessage;
    this.#onChange = onChange;
  }

  /** @param {string[]} filters */
  want(filters) {
    if (filters.join() !== this.#filters.join()) {
      this.#filters = filters;
      this.error = "";
      this.#retryMs = FIRST_RETRY_MS;
      this.#close();
      if (filters.length > 0) {
        void this.#open();
      }
    }
  }

  async #open() {
    const { signal } = (this.#attempt = new AbortController());
    // Not every browser sends its login with a WebSocket.
    /** @type {{ ticket: string } | undefined} */
    const pass = await request("api/v1/tickets", { method: "POST" }).catch(() => undefined);
    if (signal.aborted) {
      return;
    }
    if (!pass) {
      this.#retry();
      return;
    }
    // The filters go in a message: a browser does not tell a page why a URL was refused.
    const socket = new WebSocket(locate(`stream?topic=&ticket=${pass.ticket}`).href.replace(/^http/, "ws"));
    socket.onopen = () => socket.send(JSON.stringify({ subscribe: this.#filters }));
    socket.onmessage = ({ data }) => (data.startsWith('{"event"') ? this.#notice(data) : this.#onMessage(data));
    socket.onclose = () => this.#retry();
    this.#socket = socket;
  }

  #retry() {
    this.#close();
    this.#timer = setTimeout(() => this.#open(), this.#retryMs);
    this.#retryMs = Math.min(LAST_RETRY_MS, 2 * this.#retryMs);
  }

  /** @param {string} json */
  #notice(json) {
    const { event, message } = JSON.parse(json);
    if (event === "subscribed") {
      this.live = true;
      this.#retryMs = FIRST_RETRY_MS;
    } else if (event === "error") {
      this.error = message;
    }
    this.#onChange();
  }

  #close() {
    clearTimeout(this.#timer);
    this.#attempt.abort();
    const socket = this.#socket;
    this.#socket = undefined;
    if (socket) {
      socket.onmessage = socket.onclose = null;
      // To close one in mid-handshake would show in the console as a failure.
      socket.onopen = () => socket.close();
      if (socket.readyState === WebSocket.OPEN) {
        socket.close();
      }
    }
    this.live = false;
    this.#onChange();
  }
}

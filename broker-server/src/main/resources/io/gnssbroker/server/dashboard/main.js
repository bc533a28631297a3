import { Poll, Refusal, request } from "./api.js";
import { Clients } from "./clients.js";
import { Findings, noContact, verdictOn } from "./findings.js";
import { Flow } from "./flow.js";
import { duration } from "./format.js";
import { html, nothing, render } from "./lit-html/lit-html.js";
import { Messages } from "./messages.js";
import { Network } from "./network.js";
import { element } from "./panel.js";
import { restoreTheme, toggleTheme } from "./preferences.js";
import { Receiver } from "./receiver.js";
import { now } from "./track.js";
import { badge, icon } from "./widgets.js";

/** @import { Verdict } from "./findings.js" */
/** @import { Status, User } from "./types.js" */

const network = new Network();
const messages = new Messages();
const receiver = new Receiver(network, (source) => messages.follow(source));
const clients = new Clients();
const flow = new Flow(network, (source) => {
  receiver.show(source);
  receiver.panel.reveal();
});
const findings = new Findings(network, (link) => flow.reveal(link));
const poll = new Poll(refresh);

/** @type {number | undefined} */
let lastAnswer;
let contact = false;
let refused = false;
let loggedIn = false;

async function refresh() {
  /** @type {Status} */
  let status;
  try {
    status = await request("api/v1/status");
  } catch (error) {
    // Asking again with a wrong password would get this address locked out.
    refused = error instanceof Refusal && error.status === 401;
    if (refused) {
      showUser({ user: null, can_log_in: true });
      announce(
        { tone: "bad", title: "Not logged in", detail: "The broker wants a login, or no longer takes this one." },
        false,
      );
    } else {
      announce(noContact(causeOf(error), lastAnswer && now() - lastAnswer), false);
    }
    return;
  }
  if (!contact) {
    request("api/v1/user").then(showUser, () => {});
  }
  lastAnswer = now();
  network.update(status);
  element("panels").hidden = false;
  element("about").textContent = `Version ${status.version}, up for ${duration(status.uptime_seconds)}`;
  flow.update();
  receiver.update();
  announce(verdictOn(network), true);
}

/** @param {unknown} error */
function causeOf(error) {
  if (error instanceof Refusal) {
    return `The broker says: ${error.message}.`;
  }
  // A browser holds a request while it asks for a new password, and the page cannot tell that from silence.
  const maybeAsking = loggedIn && error instanceof DOMException && error.name === "TimeoutError";
  return `The broker does not answer${maybeAsking ? ", or wants a new login (reload to give one)" : ""}.`;
}

/** @param {User} user */
function showUser({ user, can_log_in: possible }) {
  loggedIn = user !== null;
  const offer = possible ? html`<a href="login">Log in</a>` : nothing;
  render(user === null ? offer : html`<span class="note" title="Logged in">${user}</span>`, element("user"));
}

/**
 * @param {Verdict} verdict
 * @param {boolean} answered
 */
function announce(verdict, answered) {
  contact = answered;
  findings.show(verdict, answered);
  render(badge(verdict.tone, verdict.title), element("verdict"));
  document.title = verdict.tone === "good" ? "gnss-broker" : `${verdict.title} · gnss-broker`;
  element("panels").classList.toggle("stale", !answered);
  follow();
}

/** Sockets are closed while the broker does not answer: after a power cut they would stay open, and mute, for ever. */
function follow() {
  poll.want(!document.hidden && !refused);
  for (const { panel } of [clients, receiver, messages]) {
    panel.enable(contact && !document.hidden);
  }
}

restoreTheme();
render(
  html`<button aria-label="Switch between light and dark" @click=${toggleTheme}>${icon("theme")}</button>`,
  element("tools"),
);
clients.panel.draw();
document.addEventListener("visibilitychange", () => {
  if (document.hidden) {
    // Nothing is asked while hidden, so the tab must not go on vouching for the broker.
    document.title = "gnss-broker";
  }
  follow();
});
follow();

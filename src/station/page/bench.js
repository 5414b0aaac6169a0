// The bench: its devices, what its receivers show, and what they decode.

import { attempt, call } from "./api.js";
import { badge, fill, find, make, offer, part, table, update } from "./dom.js";
import { Scope } from "./scope.js";

/** @type {Map<number, Scope>} */
const scopes = new Map();
/** @type {Map<number, number>} */
const shownMs = new Map();
const LONGEST_PAUSE_MS = 2000;
const channel = find("channel", HTMLSelectElement);

export function listen() {
  const rig = find("rig", HTMLSelectElement).value;
  scopes.clear();
  fill(part("scopes"));
  return attempt(() => call("listen", { rig, channel: channel.value || null }));
}

part("listen").onclick = listen;
channel.onchange = listen;

/**
 * @param {{receiver: number, glance: import("./types.js").LiveSpectrum}} news
 * @param {import("./types.js").State} state
 */
export function showSpectrum({ receiver, glance }, state) {
  const scope = scopes.get(receiver) ?? new Scope(state.devices[receiver]?.name ?? "Receiver");
  if (!scopes.has(receiver)) {
    scopes.set(receiver, scope);
    fill(part("scopes"), ...[...scopes].sort(([a], [b]) => a - b).map(([, each]) => each.element));
  }
  scope.show(glance);
  shownMs.set(receiver, performance.now());
}

/**
 * Takes away the picture of a receiver that has fallen silent, as one does that the new channel has no use for.
 * @param {import("./types.js").State} state
 */
export function dropStale({ problem }) {
  for (const [receiver, scope] of scopes) {
    const isStale = performance.now() - (shownMs.get(receiver) ?? 0) > LONGEST_PAUSE_MS;
    scope.element.classList.toggle("stale", isStale);
    if (isStale && !problem) {
      scope.element.remove();
      scopes.delete(receiver);
    }
  }
}

/** @param {import("./types.js").Device} device */
function deviceRow({ name, detail, is_well, note }) {
  const health = is_well === null ? badge("not-run", "not opened") : is_well ? badge("pass", "working") : badge("fail", "failed");
  return make("li", {}, health, make("div", { className: "grow" }, make("strong", {}, name), make("small", {}, detail), note));
}

/** @param {import("./types.js").Heard} heard */
function heardRow({ time, channel, headline, count, details }) {
  const summary = make("summary", {}, `${time} UTC, ${channel}: `, make("strong", {}, headline), count > 1 && ` × ${count}`);
  return make("details", {}, summary, table([], details));
}

/**
 * @param {import("./types.js").State} state
 * @param {Partial<import("./types.js").State>} news
 */
export function show(state, news) {
  if (news.channels) offer(channel, [["", "The unit's own"], ...state.channels.map((name) => /** @type {[string, string]} */ ([name, name]))]);
  if (news.bench || state.status === "idle") {
    // A picture that has stopped moving must not pass for a live one, but a clipped one explains why it stopped.
    if (news.bench || !state.problem) {
      scopes.clear();
      fill(part("scopes"));
    }
  }
  find("listen", HTMLButtonElement).disabled = channel.disabled = state.running;
  update(part("devices"), state.devices, deviceRow);
  update(part("heard"), state.heard, heardRow);
}

// Talking to the station.

import { make, say, sentence } from "./dom.js";

const token = new URLSearchParams(location.search).get("token") ?? "";
/** An action that has just been done is not done again within this time. */
const REPEAT_MS = 500;

export const events = () => new EventSource(`/api/events?page=true&token=${token}`);

/**
 * Gets a route, or posts to it if there is a body. It throws the station's own words for a refusal.
 * @param {string} route
 * @param {object | Blob} [body]
 */
export async function call(route, body) {
  const response = await fetch(`/api/${route}`, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${token}` },
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error("The station cannot be reached. If a unit may be on, make it safe by hand.");
  });
  if (response.ok) return response.json();
  if (response.status === 413) throw new Error("That file is over the limit.");
  throw new Error((await response.json().catch(() => ({}))).error ?? response.statusText);
}

/**
 * Does something for the user, and shows why if it could not be done.
 * @param {() => Promise<unknown>} action
 * @param {string} place The id of the element that shows it.
 */
export async function attempt(action, place = "problem") {
  try {
    say(place, null);
    await action();
  } catch (error) {
    say(place, sentence(error instanceof Error ? error.message : String(error)));
    document.getElementById(place)?.scrollIntoView({ block: "nearest" });
  }
}

/**
 * The same, as an action that does nothing while it is still under way, so that a double click does it once.
 * @template {unknown[]} Given
 * @param {HTMLElement} form It takes no click meanwhile.
 * @param {(...given: Given) => Promise<unknown>} action
 * @param {string} [place]
 */
export function singly(form, action, place) {
  return async (/** @type {Given} */ ...given) => {
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    let restMs = 0;
    await attempt(() => action(...given).then(() => (restMs = REPEAT_MS)), place);
    setTimeout(() => (form.ariaBusy = null), restMs);
  };
}

/**
 * @param {string} name
 * @param {boolean} samples
 */
export function archiveLink(name, samples) {
  const href = `/api/archive?${new URLSearchParams({ name, samples: String(samples), token })}`;
  return make("a", { href, download: "" }, samples ? "ZIP with samples" : "ZIP");
}

/**
 * @param {string} folder
 * @param {string} file
 * @param {string} text
 */
export function reportLink(folder, file, text) {
  const path = folder.split("/").map(encodeURIComponent).join("/");
  return make("a", { href: `/t/${token}/reports/${path}/${file}`, target: "_blank", rel: "noopener" }, text);
}

/**
 * @param {string} campaign
 * @param {string} file
 * @param {string} text
 */
export function campaignLink(campaign, file, text) {
  return make("a", { href: `/t/${token}/campaigns/${encodeURIComponent(campaign)}/${file}`, target: "_blank", rel: "noopener" }, text);
}

// Talking to the station.

import { make, say } from "./dom.js";

const token = new URLSearchParams(location.search).get("token") ?? "";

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
    say(place, error instanceof Error ? error.message : String(error));
    document.getElementById(place)?.scrollIntoView({ block: "nearest" });
  }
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

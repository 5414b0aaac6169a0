// A type approval: its grid, starting a sitting, and its reports.

import { attempt, call, campaignLink, singly } from "./api.js";
import { badge, duration, fill, find, make, offer, part, say, table } from "./dom.js";

const chosen = find("campaign-name", HTMLSelectElement);
const sample = find("campaign-sample", HTMLSelectElement);
const rig = find("rig", HTMLSelectElement);
const contained = find("campaign-contained", HTMLInputElement);
const endurance = find("campaign-endurance", HTMLInputElement);
const form = find("campaign-form", HTMLFormElement);
/** @type {import("./types.js").CampaignView | undefined} */
let view;

/** @param {import("./types.js").Verdict} verdict */
const mark = (verdict) => badge(verdict, verdict === "not-run" ? "open" : verdict);

/** @param {import("./types.js").CampaignStatus} status */
function showSample({ samples, grid, tests }) {
  const own = samples.find(({ id }) => id === sample.value);
  if (!own) return;
  const leftS = own.seconds_left - (endurance.checked ? 0 : own.endurance_seconds_left);
  part("campaign-left").textContent = `Sample ${own.id} is in state ${own.modification}. Open tests: ${own.open_tests}. Bench time left${endurance.checked ? "" : " without the endurance runs"}: about ${duration(leftS)}.`;
  const places = grid.columns.flatMap((column, place) => (column.sample === own.id ? [place] : []));
  const rows = grid.rows.filter(({ cells }) => places.some((place) => cells[place]));
  /** @param {import("./types.js").GridRow} row */
  const line = ({ id, title, cells }) => {
    const name = make("label", { className: "check" }, make("input", { type: "checkbox", value: id }), make("span", {}, id, make("small", {}, title)));
    const tested = places.flatMap((place) => {
      const verdict = cells[place];
      return verdict ? [make("span", {}, make("small", {}, grid.columns[place]?.condition ?? ""), mark(verdict))] : [];
    });
    return [name, make("div", { className: "row" }, ...tested)];
  };
  fill(part("campaign-grid"), table(["Requirement", "Under each condition"], rows.map(line)));
  const short = tests.filter((test) => test.sample === own.id && test.sitting && test.verdict !== "pass" && !test.superseded && !test.set_aside);
  fill(part("campaign-shortfalls"), ...short.map(({ verdict, requirements, temperature_c, reason }) => make("li", {}, badge(verdict), make("span", { className: "grow" }, `${requirements.join(", ")}${temperature_c === null ? "" : ` at ${temperature_c} °C`}: ${reason}`))));
}

export async function look() {
  const before = view?.name;
  view = /** @type {import("./types.js").CampaignView} */ (await call(`campaigns?${new URLSearchParams({ name: chosen.value })}`));
  const { names, name = "", status, problem, like, has_draft } = view;
  offer(chosen, names.map((one) => [one, one]));
  part("campaign-none").hidden = names.length > 0;
  part("campaign-choice").hidden = names.length === 0;
  say("campaign-problem", problem ?? null);
  form.hidden = !status;
  fill(part("campaign-summary"));
  if (!status) return;
  if (name !== before && like && !rig.disabled && [...rig.options].some(({ value }) => value === like)) rig.value = like;
  offer(sample, status.samples.map(({ id }) => [id, id]));
  const issues = Array.from({ length: status.issues }, (_, place) => campaignLink(name, `issued/${place + 1}/report.pdf`, `Issue ${place + 1}`));
  const draft = has_draft ? [campaignLink(name, "report.html", "Open the draft"), campaignLink(name, "report.pdf", "Draft as PDF")] : [];
  const title = make("h2", {}, mark(status.verdict), ` ${status.title}${status.simulated ? " (simulated)" : ""}`);
  fill(part("campaign-summary"), make("div", { className: "panel" }, title, make("p", {}, `${status.tally}. ${status.standing}`), make("p", { className: "row" }, ...draft, ...issues)));
  showSample(status);
}

/** @param {import("./types.js").State} state */
export function show({ running, is_campaign, bench, rigs }) {
  part("campaign-held").hidden = !running || is_campaign;
  find("campaign-start", HTMLButtonElement).disabled = running;
  part("campaign-containment").hidden = bench.containment === "none" || rigs.length > 1;
  part("campaign-containment-text").textContent = bench.containment === "screened" ? "The unit is inside the screened enclosure, and that is shut." : "The unit is on its dummy load, with no antenna.";
}

const start = singly(form, async () => {
  const req = [...part("campaign-grid").querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
  await call("sittings", { campaign: chosen.value, rig: rig.value, sample: sample.value, req, endurance: endurance.checked, contained: contained.checked });
  contained.checked = false;
  scrollTo(0, 0);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  start();
});
chosen.onchange = () => attempt(look);
sample.onchange = endurance.onchange = () => view?.status && showSample(view.status);

// Starting a survey, and what stands around its form and its checklist.

import { call, singly } from "./api.js";
import * as checklist from "./checklist.js";
import { button, find, make, offer, part, sentence, update } from "./dom.js";
import * as ship from "./ship.js";

const from = find("survey-from", HTMLSelectElement);
const shipFile = find("ship-file", HTMLInputElement);

const start = singly(part("survey-form"), async (/** @type {object} */ request, /** @type {File | undefined} */ file = undefined) => {
  if (file) await call("ship", file);
  await call("surveys", request);
  // The next survey may be another ship's.
  from.value = shipFile.value = "";
  scrollTo(0, 0);
});

part("survey-example").onclick = () => start({ ship: "example", from: from.value || null });
part("survey-form").onsubmit = (event) => {
  event.preventDefault();
  const [file] = shipFile.files ?? [];
  start({ ship: file ? "uploaded" : null, from: from.value || null }, file);
};

/** @param {import("./types.js").Report} survey */
function surveyRow({ name, subject, started, is_unfinished, is_reopened }) {
  const state = is_reopened ? "Reopened. Its record stands until this is finished" : is_unfinished ? "Not finished" : `Finished. ${started}`;
  const about = make("div", { className: "grow" }, subject || "A ship with no name yet", make("small", {}, `${state}. ${name}`));
  return make("li", {}, about, button(is_unfinished || is_reopened ? "Resume" : "Reopen", () => start({ resume: name })));
}

/** @param {import("./types.js").Report[]} reports */
export function offerSurveys(reports) {
  const surveys = reports.filter((report) => report.is_survey);
  const recorded = surveys.filter((survey) => survey.verdict).map(({ name, subject, started }) => /** @type {[string, string]} */ ([name, `${subject}, ${started}`]));
  offer(from, [["", "None"], ...recorded]);
  // Only the latest that is unfinished stands above Start, so that both are in view.
  const latest = surveys.filter((survey) => survey.is_unfinished || survey.is_reopened).slice(0, 1);
  update(part("unfinished-surveys"), latest, surveyRow);
  update(part("surveys"), surveys.filter((survey) => !latest.includes(survey)), surveyRow);
}

/** @param {import("./types.js").Survey} survey */
function lastSurvey({ last_survey, last_due, items }) {
  const lists = { Deficiencies: last_survey?.deficiencies ?? [], "Put right": last_survey?.put_right ?? [], Due: last_due };
  const listed = Object.entries(lists).flatMap(([title, lines]) => [
    make("h3", {}, lines.length > 0 ? title : `${title}: none`),
    make("ul", {}, ...lines.map((line) => make("li", {}, line))),
  ]);
  const summary = make("summary", {}, make("strong", {}, "Her last survey"), last_survey?.date ? `, on ${last_survey.date}` : "");
  return make("details", { open: items.length === 0 }, summary, ...listed);
}

/** @param {import("./types.js").State} state */
export function show(state) {
  const { running, is_survey, survey, notes, bench } = state;
  part("survey-held").hidden = !running || is_survey;
  part("survey-form").hidden = running;
  part("survey-example").hidden = !bench.simulated;
  // Between items, the checklist has each result as it stands.
  part("survey-results").classList.toggle("unshown", !running || Boolean(state.prompt?.is_choice));
  const warnings = survey ? [...survey.warnings, ...(survey.closure ? [survey.closure] : [])] : [];
  update(part("survey-warnings"), warnings, (text) => make("p", { className: "problem" }, sentence(text)));
  update(part("last-survey"), survey?.last_survey ? [survey.items.length === 0] : [], () => (survey ? lastSurvey(survey) : make("div")));
  update(part("notes"), running && is_survey ? notes.filter((text) => !warnings.includes(text)) : [], (text) => make("li", {}, text));
  ship.show(state);
  checklist.show(state);
}

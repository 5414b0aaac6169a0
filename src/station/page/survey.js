// Starting a survey, and its checklist.

import { attempt, call } from "./api.js";
import { badge, button, fill, find, make, offer, part, update } from "./dom.js";
import { answer } from "./prompt.js";

const from = find("survey-from", HTMLSelectElement);
const shipFile = find("ship-file", HTMLInputElement);
const items = make("ul", { className: "list" });
const finish = button("Finish, and write the record", () => answer("done"), { className: "primary" });
fill(part("checklist"), make("h2", {}, "Her equipment"), items, make("p", {}, finish, " What is still to do is recorded as skipped."));

/** @param {object} request */
const start = (request) => attempt(() => call("surveys", request));

part("survey-example").onclick = () => start({ ship: "example" });
part("survey-form").onsubmit = (event) => {
  event.preventDefault();
  const [file] = shipFile.files ?? [];
  attempt(async () => {
    if (file) await call("ship", file);
    await call("surveys", { ship: file ? "uploaded" : null, from: from.value || null });
  });
};

/** @param {import("./types.js").Report[]} reports */
export function offerSurveys(reports) {
  const surveys = reports.filter((report) => report.is_survey);
  const finished = surveys.filter((survey) => survey.verdict).map(({ name, subject, started }) => /** @type {[string, string]} */ ([name, `${subject}, ${started}`]));
  offer(from, [["", "None"], ...finished]);
  update(part("surveys"), surveys, ({ name, subject, is_unfinished }) => {
    const about = make("div", { className: "grow" }, subject, make("small", {}, name));
    return make("li", {}, about, button(is_unfinished ? "Resume" : "Reopen", () => start({ resume: name })));
  });
}

/** @param {import("./types.js").Item} item */
function itemRow({ id, title, about, verdict, is_skipped }) {
  const action = verdict ? "Repeat" : "Test";
  return make(
    "li",
    {},
    verdict ? badge(verdict) : badge("not-run", is_skipped ? "skipped" : "to do"),
    make("div", { className: "grow" }, make("strong", {}, title), make("small", {}, about)),
    button(action, () => answer(id), { ariaLabel: `${action} ${title}` }),
    !verdict && !is_skipped && button("Skip", () => answer(`skip ${id}`), { ariaLabel: `Skip ${title}` }),
  );
}

/** @param {import("./types.js").State} state */
export function show({ running, is_survey, checklist, prompt, notes, bench }) {
  part("survey-form").hidden = running;
  part("survey-example").hidden = !bench.simulated;
  part("checklist").hidden = !prompt?.is_choice;
  update(items, checklist, itemRow);
  update(part("notes"), running && is_survey ? notes : [], (text) => make("li", {}, text));
}

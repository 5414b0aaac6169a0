// A survey's items, each with its result and its answers, and what she should carry.

import { attempt } from "./api.js";
import { badge, button, make, part, sentence, table, update } from "./dom.js";
import { choose, putAside } from "./prompt.js";
import * as ship from "./ship.js";

/** The items whose answers are shown. A row is built again whenever it changes. */
const unfolded = new Set();

/**
 * @param {string} context
 * @param {import("./types.js").Asked} asked
 */
function change(context, { key, text, kind, answer }) {
  const was = answer ? `${context}. The answer is now: ${answer.value}` : context;
  putAside({ context: was, text, kind, value: answer?.value ?? "", words: (said) => `set ${key} ${said ?? "skip"}` });
}

/**
 * @param {string} title
 * @param {import("./types.js").Asked} asked
 * @param {boolean} isOpen
 */
function answerRow(title, asked, isOpen) {
  const { text, answer } = asked;
  const remarks = [answer?.note, answer?.attachment && "With a photo"].filter(Boolean).join(". ");
  const words = make("div", { className: "grow" }, `${text} `, make("strong", {}, answer?.value ?? "Not answered"), make("small", {}, remarks));
  return make("li", {}, words, isOpen && button("Change", () => change(title, asked), { ariaLabel: `Change: ${text}` }));
}

/** @param {import("./types.js").Item & {isClosed: boolean}} item */
function itemRow({ id, title, about, verdict, is_skipped, is_done, is_condemned, reasons, put_right, answers, isClosed }) {
  const [action, isOpen] = [is_done ? "Repeat" : "Test", !isClosed && !is_condemned];
  const explain = () => putAside({ context: title, text: "Why is it skipped?", kind: null, value: "", words: () => `skip ${id}` });
  const fold = make(
    "details",
    { className: "whole", open: unfolded.has(id), ontoggle: () => (fold.open ? unfolded.add(id) : unfolded.delete(id)) },
    make("summary", { ariaLabel: `Answers for ${title}` }, `Answers (${answers.length})`),
    make("ul", { className: "list" }, ...answers.map((asked) => answerRow(title, asked, isOpen))),
  );
  const state = verdict ? badge(verdict) : badge("not-run", is_skipped ? "skipped" : "to do");
  const said = [...new Set(reasons), ...put_right.map((reason) => `Put right: ${reason}`)];
  return make(
    "li",
    {},
    make("div", { className: "grow" }, state, " ", make("strong", {}, title), make("small", {}, about)),
    isOpen && button(action, () => choose(id), { ariaLabel: `${action} ${title}` }),
    !is_done && !is_skipped && button("Skip", () => choose(`skip ${id}`), { ariaLabel: `Skip ${title}` }),
    !is_done && is_skipped && button("Say why", explain, { ariaLabel: `Say why ${title} is skipped` }),
    ...said.map((text) => make("small", { className: "whole" }, sentence(text))),
    answers.length > 0 && fold,
  );
}

/** @param {import("./types.js").Gap} gap */
function gapRow({ key, text, is_deficiency, note }) {
  const answer = is_deficiency === null ? null : { value: is_deficiency ? "yes" : "no", note, attachment: null };
  const question = `${text}. Is that a deficiency? If she is exempt, answer no, and note why.`;
  const state = answer ? badge(is_deficiency ? "fail" : "pass", is_deficiency ? "deficiency" : "no deficiency") : badge("inconclusive", "to confirm");
  const confirm = button(answer ? "Change" : "Confirm", () => change("What she should carry", { key, text: question, kind: "YesOrNo", answer }), { ariaLabel: `Confirm: ${text}` });
  return make("li", {}, make("div", { className: "grow" }, state, ` ${text}`, make("small", {}, note)), confirm);
}

part("finish").onclick = () =>
  attempt(async () => {
    if (!ship.hasChanges()) return choose("done");
    ship.bringIntoView();
    throw new Error("Save the form, or undo its changes, before you finish");
  }, "ship-problem");

// The list is away while something is asked, and comes back where it was.
let placeY = 0;
part("checklist").addEventListener("click", () => (placeY = scrollY), { capture: true });
new ResizeObserver(([{ contentRect }]) => {
  if (contentRect.height === 0 || placeY === 0) return;
  scrollTo(0, placeY);
  placeY = 0;
}).observe(part("checklist"));

/** @param {import("./types.js").State} state */
export function show({ survey, prompt }) {
  part("checklist").hidden = !prompt?.is_choice || !survey?.items.length;
  if (!survey) {
    placeY = 0;
    return;
  }
  update(part("items"), survey.items.map((item) => ({ ...item, isClosed: Boolean(survey.closure) })), itemRow);
  update(part("carriage"), survey.carriage ? [survey.carriage] : [], ({ basis, gaps }) =>
    make("div", {}, make("h2", {}, "What she should carry"), make("small", {}, basis), make("ul", { className: "list" }, ...gaps.map(gapRow))),
  );
  update(part("corrections"), survey.corrections.length > 0 ? [survey.corrections] : [], (corrections) =>
    make("div", {}, make("h2", {}, "Corrections"), table(["What", "Was", "Now"], corrections.map(({ what, was, now }) => [what, was || "none", now || "none"]))),
  );
}

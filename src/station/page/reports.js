// Listing, opening and comparing reports.

import { attempt, call, reportLink } from "./api.js";
import { badge, fill, make, part, table, update } from "./dom.js";

/** @param {import("./types.js").Report} report */
function reportRow({ name, subject, started, verdict, simulated, is_survey, is_unfinished, has_pages }) {
  const facts = [started, name, simulated && "simulated", is_unfinished && "unfinished"].filter(Boolean).join(", ");
  const words = make("span", {}, make("strong", {}, `${is_survey ? "Survey of " : ""}${subject}`), make("small", {}, facts));
  const box = make("input", { type: "checkbox", value: name, disabled: !verdict });
  const label = make("label", { className: "check grow" }, box, words);
  return make(
    "li",
    {},
    label,
    verdict ? badge(verdict) : null,
    has_pages && reportLink(name, "report.html", "Open"),
    has_pages && reportLink(name, "report.pdf", "PDF"),
  );
}

/** @param {import("./types.js").Report[]} reports */
export function show(reports) {
  update(part("report-list"), reports, reportRow);
  if (reports.length === 0) fill(part("report-list"), make("li", {}, "There are none yet."));
}

async function compare() {
  const ticked = [...part("report-list").querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
  if (ticked.length !== 2) throw new Error("Tick two reports.");
  /** @type {import("./types.js").Comparison} */
  const { regression, warnings, verdicts, measurements } = await call(`compare?${new URLSearchParams({ new: ticked[0], old: ticked[1] })}`);
  /** @param {?import("./types.js").Verdict} verdict */
  const shown = (verdict) => (verdict ? badge(verdict) : "absent");
  fill(
    part("comparison"),
    make("h2", {}, regression ? badge("fail", "regression") : badge("pass", "no regression"), ` from ${ticked[1]} to ${ticked[0]}`),
    ...warnings.map((warning) => make("p", { className: "problem" }, warning)),
    make("p", {}, `Verdicts changed: ${verdicts.length}. Measurements that moved by more than their uncertainty: ${measurements.length}.`),
    table(["Scenario", "Was", "Is"], verdicts.map((one) => [make("span", {}, one.scenario, make("small", {}, one.reason)), shown(one.old), shown(one.new)])),
    table(["Quantity", "Was", "Is", "Limit"], measurements.map((one) => [make("span", {}, one.label, make("small", {}, one.scenario)), one.old, one.new, one.limit])),
  );
  part("comparison").focus();
}

part("compare").onclick = () => attempt(compare);

// A run or a survey as it goes, and how it ended.

import { reportLink } from "./api.js";
import { badge, duration, fill, make, table, update } from "./dom.js";

export const URGENCY = ["fail", "error", "inconclusive", "not-run", "pass"];

/**
 * The screen that shows the latest job.
 * @param {import("./types.js").State} state
 */
export const screenOf = ({ is_survey, is_campaign }) => (is_survey ? "survey" : is_campaign ? "campaign" : "run");

/** @param {import("./types.js").Measurement[]} measurements */
function measured(measurements) {
  const rows = measurements.map(({ label, value, limit, verdict }) => [label, make("span", {}, value, make("small", {}, `Limit: ${limit}`)), badge(verdict)]);
  return table(["Quantity", "Value", "Verdict"], rows);
}

/** @param {import("./types.js").Result} result */
function resultRow({ part, name, requirements, verdict, reason, measurements }) {
  const summary = make("summary", {}, badge(verdict), ` ${part && `${part}: `}${name}`);
  const more = [reason && make("p", {}, reason), measured(measurements), make("small", {}, requirements.join(", "))];
  return make("details", { open: verdict === "fail" }, summary, ...more);
}

/**
 * @param {import("./types.js").Outcome} outcome
 * @param {boolean} isSurvey
 */
function outcomePanel({ verdict, summary, remarks, folder, is_unfinished, was_stopped }, isSurvey) {
  const printable = isSurvey ? `Print the record ${is_unfinished ? "so far" : "to sign"}` : "PDF";
  const links = [reportLink(folder, "report.html", isSurvey ? "Open the record" : "Open the report"), reportLink(folder, "report.pdf", printable)];
  const notes = remarks.map((remark) => make("p", {}, remark));
  return make(
    "div",
    { className: "panel" },
    make("h2", {}, was_stopped ? badge("not-run", "stopped") : badge(verdict), is_unfinished ? " It did not finish" : " It has finished"),
    !was_stopped && make("p", {}, summary),
    folder !== "" && make("p", { className: "row" }, ...links),
    notes.length > 0 && make("details", { open: is_unfinished && !isSurvey }, make("summary", {}, `Remarks (${notes.length})`), ...notes),
  );
}

export class JobView {
  /**
   * @param {HTMLElement} element
   * @param {HTMLElement} results
   * @param {string} screen
   */
  constructor(element, results, screen) {
    this.element = element;
    this.screen = screen;
    this.outcome = make("div");
    this.panel = make("div", { className: "panel" });
    this.left = make("p");
    this.results = results;
    fill(element, this.outcome, this.panel);
  }

  /** @param {import("./types.js").State} state */
  show(state) {
    this.element.hidden = this.results.hidden = screenOf(state) !== this.screen;
    if (this.element.hidden) return;
    update(this.outcome, state.outcome ? [state.outcome] : [], (outcome) => outcomePanel(outcome, state.is_survey));
    const results = state.results.filter(({ verdict }) => !state.outcome?.was_stopped || !["error", "not-run"].includes(verdict));
    update(this.results, results.toReversed().toSorted((a, b) => URGENCY.indexOf(a.verdict) - URGENCY.indexOf(b.verdict)), resultRow);
    const { part, scenario, step, done, total, measurements } = state.progress;
    this.panel.hidden = !state.running || !(scenario || step);
    const switches = Object.entries(state.switches).map(([role, on]) => make("span", { className: `badge ${on ? "on" : ""}` }, `${on ? "●" : "○"} ${role} ${on ? "ON" : "off"}`));
    const [latest] = state.heard;
    fill(
      this.panel,
      make("h2", {}, [part, scenario].filter(Boolean).join(": ") || "Before the first scenario"),
      make("p", {}, make("strong", {}, step)),
      make("progress", { max: total || 1, value: done, ariaLabel: "Scenarios done" }),
      this.left,
      make("div", { className: "row" }, ...switches),
      latest ? make("p", {}, `Last heard, on ${latest.channel}: ${latest.headline}`) : null,
      measured(measurements),
    );
  }

  /**
   * @param {import("./types.js").Progress} progress
   * @param {number} nowMs On the station's clock.
   */
  tick({ scenario, done, total, scenario_ends_ms, wait_ends_ms, later_s }, nowMs) {
    const waitS = Math.max(0, ((wait_ends_ms ?? 0) - nowMs) / 1000);
    const leftS = Math.max(0, (scenario_ends_ms - nowMs) / 1000) + later_s;
    const wait = waitS > 1 ? ` This wait: at most ${duration(waitS)}.` : "";
    this.left.textContent = scenario ? `Scenario ${done + 1} of ${total}. About ${duration(leftS)} of bench time left.${wait}` : wait;
  }
}

// Listing, opening and comparing reports.

import { archiveLink, attempt, call, reportLink } from "./api.js";
import { badge, button, fill, find, make, part, table, update } from "./dom.js";
import { URGENCY } from "./job.js";
import { resumeButton } from "./run.js";

/** @typedef {import("./types.js").Report} Report */

/** @type {Record<string, (report: Report) => string>} What each column is sorted by. */
const COLUMNS = {
  Unit: ({ subject }) => subject,
  Serial: ({ serial }) => serial,
  Date: ({ started }) => started,
  Verdict: ({ verdict }) => String(URGENCY.indexOf(verdict ?? "")),
};
const search = find("report-search", HTMLInputElement);
/** @type {Report[]} */
let all = [];
let order = { column: "Date", sense: -1 };
/** @type {Set<string>} */
const ticked = new Set();
/** @type {Map<string, ?string>} For each report that has been checked, how it differs from its manifest. */
const mismatches = new Map();
let isChecking = false;

/** @param {Report} report */
const flags = ({ simulated, is_unfinished, is_reopened, is_replaced, damage }) =>
  [simulated && "simulated", is_unfinished && "unfinished", is_reopened && "reopened", is_replaced && "replaced", damage && "damaged"].filter(Boolean);

/** @param {Report} report */
const hasManifest = ({ verdict, is_unfinished }) => verdict !== null && !is_unfinished;

/** @param {Report & {mismatch?: ?string}} report */
function reportRow(report) {
  const { name, subject, serial, started, verdict, is_survey, has_pages, damage, mismatch, resumes_on } = report;
  const box = make("input", { type: "checkbox", value: name, disabled: !verdict, checked: ticked.has(name) });
  box.onchange = () => (box.checked ? ticked.add(name) : ticked.delete(name));
  const title = make("strong", {}, `${is_survey ? "Survey of " : ""}${subject || "Not known"}`);
  const unit = make("label", { className: "check" }, box, make("span", {}, title, make("small", {}, [name, ...flags(report)].join(", "))));
  const judged = verdict ? badge(verdict) : badge(damage ? "error" : "not-run", damage ? "damaged" : "no record");
  const doubt = damage ?? mismatch ?? (hasManifest(report) && mismatch === undefined ? "Its files are being checked" : null);
  const links = [
    has_pages && reportLink(name, "report.html", "Open"),
    has_pages && reportLink(name, "report.pdf", "PDF"),
    verdict && archiveLink(name, false),
    verdict && archiveLink(name, true),
    resumes_on ? resumeButton(report) : null,
  ];
  const cells = [unit, serial, started, make("div", {}, mismatch ? badge("error", "does not verify") : judged, make("small", {}, doubt))];
  return make("tr", {}, ...[...cells, make("div", { className: "row" }, ...links)].map((cell) => make("td", {}, cell)));
}

function shown() {
  const words = search.value.toLowerCase().split(/\s+/);
  const text = (/** @type {Report} */ one) => [one.name, one.subject, one.serial, one.started, one.verdict, ...flags(one)].join(" ").toLowerCase();
  const key = COLUMNS[order.column];
  const found = all.filter((report) => words.every((word) => text(report).includes(word)));
  return found.sort((a, b) => order.sense * key(a).localeCompare(key(b), undefined, { numeric: true }));
}

/** @param {string} column */
function columnHead(column) {
  const sort = () => {
    order = { column, sense: order.column === column ? -order.sense : 1 };
    draw();
  };
  const sense = order.column === column ? (order.sense > 0 ? "ascending" : "descending") : null;
  return make("th", { ariaSort: sense }, button(column, sort));
}

function draw() {
  const reports = shown();
  update(part("report-columns"), [...Object.keys(COLUMNS), ""].map((column) => ({ column, sense: order.column === column && order.sense })), ({ column }) =>
    column ? columnHead(column) : make("td"),
  );
  update(part("report-list"), reports.map((report) => ({ ...report, mismatch: mismatches.get(report.name) })), reportRow);
  part("report-table").hidden = all.length === 0;
  part("report-count").textContent = all.length === 0 ? "There are none yet." : `${reports.length} of ${all.length} reports.`;
  if (!isChecking) attempt(check, "report-problem");
}

/** Each file is hashed, so the reports are checked a few at a time, from the top of the list. */
async function check() {
  const unchecked = () => shown().filter((report) => hasManifest(report) && !mismatches.has(report.name)).slice(0, 10);
  isChecking = true;
  try {
    while (!part("reports").hidden && unchecked().length > 0) {
      for (const { name } of unchecked()) mismatches.set(name, (await call(`verify?${new URLSearchParams({ name })}`)).mismatch);
      draw();
    }
  } finally {
    isChecking = false;
  }
}

/** @param {Report[]} reports */
export function show(reports) {
  all = reports;
  mismatches.clear();
  for (const name of ticked) if (!all.some((report) => report.name === name)) ticked.delete(name);
  draw();
}

async function compare() {
  fill(part("comparison"));
  if (ticked.size !== 2) throw new Error(`Tick two reports. ${ticked.size} are ticked.`);
  const [first, second] = ticked;
  /** @type {import("./types.js").Comparison} */
  const { old, new: newer, regression, warnings, verdicts, measurements } = await call(`compare?${new URLSearchParams({ old: first, new: second })}`);
  /** @param {?import("./types.js").Verdict} verdict */
  const judged = (verdict) => (verdict ? badge(verdict) : "absent");
  fill(
    part("comparison"),
    make("h2", {}, regression ? badge("fail", "regression") : badge("pass", "no regression"), ` from ${old} to ${newer}`),
    ...warnings.map((warning) => make("p", { className: "problem" }, warning)),
    make("p", {}, `Verdicts changed: ${verdicts.length}. Measurements that moved by more than their uncertainty: ${measurements.length}.`),
    table(["Scenario", "Was", "Is"], verdicts.map((one) => [make("span", {}, one.scenario, make("small", {}, one.reason)), judged(one.old), judged(one.new)])),
    table(["Quantity", "Was", "Is"], measurements.map((one) => [make("span", {}, one.label, make("small", {}, `${one.scenario}. Limit: ${one.limit}`)), one.old, one.new])),
  );
  part("comparison").focus();
}

search.oninput = draw;
part("compare").onclick = () => attempt(compare);

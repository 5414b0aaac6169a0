// Choosing requirements, confirming the containment, and starting a run.

import { attempt, call } from "./api.js";
import { button, duration, fill, find, make, offer, part } from "./dom.js";

/** @type {Record<string, string>} */
const PLACES = {
  screened: "shut in a screened enclosure",
  "dummy-load": "on a dummy load, with every antenna disconnected",
};
const contained = find("contained", HTMLInputElement);
const fault = find("fault", HTMLSelectElement);
let listedRig = "";
let asked = 0;

const rig = () => find("rig", HTMLSelectElement).value;
const ticked = () => [...part("requirements").querySelectorAll("input")].filter((box) => box.checked && box.value).map((box) => box.value);

/** @param {import("./types.js").Requirement} requirement */
function requirementRow({ id, title, cost, needs_person, obstacle }) {
  const takes = cost.seconds < 2 ? "No bench time" : `About ${duration(cost.seconds)}`;
  const about = obstacle ? `✗ Cannot run whole: ${obstacle}` : `${takes}${needs_person ? ", with you" : ""}`;
  const words = make("span", {}, make("strong", {}, id), ` ${title}`, make("small", {}, about));
  return make("label", { className: "check" }, make("input", { type: "checkbox", value: id }), words);
}

/**
 * @param {string} document
 * @param {import("./types.js").Requirement[]} requirements
 */
function group(document, requirements) {
  const rows = requirements.map(requirementRow);
  const all = make("input", { type: "checkbox", value: "" });
  all.oninput = () => rows.forEach((row) => row.querySelectorAll("input").forEach((box) => (box.checked = all.checked)));
  const summary = make("summary", {}, make("strong", {}, document), ` (${requirements.length})`);
  return make("details", {}, summary, make("label", { className: "check" }, all, `All of ${document}`), ...rows);
}

/** Asks the station what the ticked requirements would take. */
export async function look() {
  const [chosen, turn] = [rig(), ++asked];
  const isNewRig = chosen !== listedRig;
  /** @type {import("./types.js").Outlook} */
  const outlook = await call("outlook", { rig: chosen, req: isNewRig ? [] : ticked() });
  if (turn !== asked) return;
  if (isNewRig) {
    const documents = Map.groupBy(outlook.requirements, ({ id }) => id.split("-")[0]);
    fill(part("requirements"), ...[...documents].map(([document, requirements]) => group(document, requirements)));
    offer(fault, [["", "None"], ...Object.entries(outlook.faults)]);
    listedRig = chosen;
  }
  const blocked = outlook.blocked ? ` ${outlook.blocked} cannot run whole on this bench.` : "";
  const pace = outlook.is_virtual ? " A virtual unit takes only seconds." : "";
  part("outlook").textContent = `Scenarios: ${outlook.scenarios}, which take ${outlook.cost}.${blocked}${pace}`;
  part("fault-choice").hidden = !outlook.is_virtual;
  part("containment").hidden = outlook.is_virtual || !PLACES[outlook.containment];
  part("containment-text").textContent = `This run may start real alerts. I confirm that the unit is ${PLACES[outlook.containment]}. Without this, only tests that start no alert are run.`;
}

/** @param {object} request */
async function start(request) {
  await call("runs", { rig: rig(), contained: contained.checked, ...request });
  // Each run needs a confirmation of its own.
  contained.checked = false;
  scrollTo(0, 0);
}

/** @param {import("./types.js").Report[]} reports */
export function offerResuming(reports) {
  const latest = reports.filter((report) => report.is_unfinished && !report.is_survey).slice(0, 3);
  const buttons = latest.map(({ name, subject }) => button(`Resume ${name}, ${subject}`, () => attempt(() => start({ resume: name }))));
  fill(part("resumable"), ...buttons);
}

part("requirements").onchange = () => attempt(look);
part("run-form").onsubmit = (event) => {
  event.preventDefault();
  attempt(() => start({ req: ticked(), fault: fault.value || null }));
};

/** @param {import("./types.js").State} state */
export function show({ running }) {
  part("run-form").hidden = running;
}

// Choosing requirements, confirming the containment, and starting a run.

import { attempt, call, singly } from "./api.js";
import { button, duration, fill, find, make, offer, part, update } from "./dom.js";

/** @type {Record<string, string>} */
const PLACES = {
  screened: "shut in a screened enclosure",
  "dummy-load": "on a dummy load, with every antenna disconnected",
};
const OTHER_JOBS = "Other jobs, such as a survey";
const contained = find("contained", HTMLInputElement);
const fault = find("fault", HTMLSelectElement);
let listedRig = "";
let asked = 0;
/** @type {{rig?: string, req?: string[], fault?: string}} What was chosen before a reload. */
const recalled = JSON.parse(sessionStorage.getItem("run") ?? "{}");

const rig = () => find("rig", HTMLSelectElement).value;
const ticked = () => [...part("requirements").querySelectorAll("input")].filter((box) => box.checked && box.value).map((box) => box.value);

const remember = () => sessionStorage.setItem("run", JSON.stringify({ rig: rig(), req: ticked(), fault: fault.value }));

export function recallRig() {
  const select = find("rig", HTMLSelectElement);
  if ([...select.options].some(({ value }) => value === recalled.rig)) select.value = recalled.rig ?? "";
}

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
  const isRecalled = (/** @type {Element} */ row) => rig() === recalled.rig && recalled.req?.includes(row.querySelector("input")?.value ?? "");
  const chosen = rows.filter(isRecalled);
  chosen.forEach((row) => row.querySelectorAll("input").forEach((box) => (box.checked = true)));
  all.oninput = () => rows.forEach((row) => row.querySelectorAll("input").forEach((box) => (box.checked = all.checked)));
  const summary = make("summary", {}, make("strong", {}, document), ` (${requirements.length})`);
  return make("details", { open: chosen.length > 0 }, summary, make("label", { className: "check" }, all, "All of these"), ...rows);
}

/** Asks the station what the ticked requirements would take. */
export async function look() {
  const [chosen, turn] = [rig(), ++asked];
  const isNewRig = chosen !== listedRig;
  // Until the list is there, nothing is ticked, and that would mean every test.
  find("run-start", HTMLButtonElement).disabled = isNewRig;
  /** @type {import("./types.js").Outlook} */
  const outlook = await call("outlook", { rig: chosen, req: isNewRig ? (chosen === recalled.rig ? recalled.req : []) : ticked() });
  if (turn !== asked) return;
  if (isNewRig) {
    const documents = Map.groupBy(outlook.requirements, ({ id, applies }) => (applies ? id.split("-")[0] : OTHER_JOBS));
    const applicable = outlook.requirements.filter(({ applies }) => applies).length;
    part("applicable").textContent = `${applicable} apply to this unit. With none ticked, it runs all of those but the endurance tests.`;
    fill(part("requirements"), ...[...documents].sort(([a], [b]) => Number(a === OTHER_JOBS) - Number(b === OTHER_JOBS)).map(([document, requirements]) => group(document, requirements)));
    offer(fault, [["", "None"], ...Object.entries(outlook.faults)]);
    fault.value = chosen === recalled.rig ? (recalled.fault ?? "") : "";
    listedRig = chosen;
  }
  find("run-start", HTMLButtonElement).disabled = false;
  const blocked = outlook.blocked ? ` ${outlook.blocked} cannot run whole on this bench.` : "";
  const pace = outlook.is_virtual ? " A virtual unit takes only seconds." : "";
  part("outlook").textContent = `Scenarios: ${outlook.scenarios}, which take ${outlook.cost}.${blocked}${pace}`;
  part("fault-choice").hidden = !outlook.is_virtual;
  part("containment").hidden = outlook.is_virtual || !PLACES[outlook.containment];
  part("containment-text").textContent = `This run may start real alerts. I confirm that the unit is ${PLACES[outlook.containment]}. Without this, only tests that start no alert are run.`;
}

const start = singly(part("run-form"), async (/** @type {object} */ request) => {
  await call("runs", request);
  // Each run needs a confirmation of its own.
  contained.checked = false;
  location.hash = "run";
  scrollTo(0, 0);
});

/**
 * Asks first for the containment, which may have been opened since.
 * @param {import("./types.js").Report} report
 */
async function resume({ name, resumes_on }) {
  /** @type {import("./types.js").Outlook} */
  const { containment, is_virtual } = await call("outlook", { rig: resumes_on });
  const request = { rig: resumes_on, resume: name };
  if (is_virtual || !PLACES[containment]) return start(request);
  const dialog = find("resuming", HTMLDialogElement);
  part("resuming-text").textContent = `This run may start real alerts. Is the unit ${PLACES[containment]}?`;
  dialog.returnValue = "";
  dialog.onclose = () => dialog.returnValue && start({ ...request, contained: dialog.returnValue === "contained" });
  // It is not modal, so that Stop can still be pressed.
  dialog.show();
}

/** @param {import("./types.js").Report} report */
export const resumeButton = (report) => button("Resume", () => attempt(() => resume(report)), { ariaLabel: `Resume ${report.name}` });

/** @param {import("./types.js").Report[]} reports */
export function offerResuming(reports) {
  update(part("resumable"), reports.filter((report) => report.resumes_on === rig()).slice(0, 3), (report) => {
    const about = make("div", { className: "grow" }, `The run of ${report.started} left tests undecided`, make("small", {}, report.subject));
    return make("li", {}, about, resumeButton(report));
  });
}

part("requirements").onchange = () => attempt(look);
part("run-form").onchange = remember;
part("run-form").onsubmit = (event) => {
  event.preventDefault();
  start({ rig: rig(), contained: contained.checked, req: ticked(), fault: fault.value || null });
};

/** @param {import("./types.js").State} state */
export function show({ running, is_survey, is_campaign }) {
  part("run-held").hidden = !running || !(is_survey || is_campaign);
  part("run-form").hidden = running;
}

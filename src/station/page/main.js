// Following the station's state, and showing one screen of it.

import { attempt, call, events } from "./api.js";
import * as bench from "./bench.js";
import * as campaign from "./campaign.js";
import { badge, find, make, offer, part, say, update } from "./dom.js";
import { JobView, screenOf } from "./job.js";
import * as prompt from "./prompt.js";
import * as reports from "./reports.js";
import * as run from "./run.js";
import { chime } from "./sound.js";
import * as survey from "./survey.js";

const SCREENS = ["bench", "run", "campaign", "survey", "reports"];
const STATUS = { idle: "Idle", listening: "Listening", running: "Running", surveying: "Surveying", stopping: "Making the bench safe" };
const rig = find("rig", HTMLSelectElement);
const jobs = ["run", "campaign", "survey"].map((name) => new JobView(part(`${name}-job`), part(`${name}-results`), name));
/** @type {import("./types.js").State | undefined} */
let state;
let aheadMs = 0;

function screen() {
  const usual = state?.running || state?.outcome ? screenOf(state) : "bench";
  return SCREENS.find((name) => location.hash === `#${name}`) ?? usual;
}

async function refresh() {
  if (screen() === "bench") return;
  if (screen() === "campaign") return campaign.look();
  if (screen() === "run") await run.look();
  /** @type {import("./types.js").Report[]} */
  const listed = await call("reports");
  reports.show(listed);
  run.offerResuming(listed);
  survey.offerSurveys(listed);
}

function showScreen() {
  for (const name of SCREENS) part(name).hidden = name !== screen();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${screen()}` ? "page" : null;
  }
  part("rig-choice").hidden = rig.length < 2 || !["bench", "run", "campaign"].includes(screen());
}

function enterScreen() {
  showScreen();
  if (screen() === "bench" && state?.status === "idle") bench.listen();
  else refresh().catch((error) => say("problem", error.message));
}

/** @param {?string} alarm */
function showAlarm(alarm) {
  part("alarm-text").textContent = alarm;
  part("alarm").hidden = !alarm;
  for (const covered of document.querySelectorAll("main, nav")) covered.toggleAttribute("inert", Boolean(alarm));
  if (!alarm) return;
  part("alarm").focus();
  chime([1320, 880, 1320, 880, 1320, 880]);
}

/** @param {Record<string, boolean>} readBack */
function stoppedPanel(readBack) {
  const roles = Object.entries(readBack);
  const isConfirmed = roles.every(([, isOff]) => isOff);
  const allOff = roles.length > 0 ? "Stopped. Every switch that the rig works is off." : "Stopped. This rig works no switch, so see to the unit yourself.";
  const title = isConfirmed ? allOff : "Stopped. Every switch was set to off. Some cannot be read back, so look at the unit.";
  const rows = roles.map(([role, isOff]) => (isOff ? badge("pass", `${role} read back as off`) : badge("not-run", `${role} set to off`)));
  return make("details", { open: !isConfirmed }, make("summary", {}, make("strong", {}, title)), make("p", { className: "row" }, ...rows));
}

/** @param {import("./types.js").State} state */
function showStatus({ status, switches, bench, prompt, stopped }) {
  update(part("stopped"), stopped ? [stopped] : [], stoppedPanel);
  const on = Object.keys(switches).filter((role) => switches[role]);
  const words = [`${stopped && status === "idle" ? "Stopped" : STATUS[status]}${bench.simulated ? " (simulated)" : ""}`, on.length > 0 && `ON: ${on.join(", ")}`];
  const text = words.filter(Boolean).join(". ");
  if (part("status").textContent !== text) part("status").textContent = text;
  document.title = `${prompt ? "● Waiting for you" : STATUS[status]}: gmdss-rig station`;
}

function tick() {
  for (const job of jobs) if (state) job.tick(state.progress, Date.now() + aheadMs);
  if (state) bench.dropStale(state);
}

/** @param {Partial<import("./types.js").State>} news The whole state at first, and then what has changed. */
function follow(news) {
  const isFirst = !state;
  state = /** @type {import("./types.js").State} */ ({ ...state, ...news });
  aheadMs = state.now_ms - Date.now();
  if (news.rigs) offer(rig, state.rigs.map((name) => [name, name]));
  if (news.bench && state.rigs.includes(state.bench.rig)) rig.value = state.bench.rig;
  if (isFirst && !state.running && screen() === "run") run.recallRig();
  rig.disabled = state.running;
  if ("problem" in news || news.outcome) say("problem", state.problem);
  if ("alarm" in news) showAlarm(state.alarm);
  showStatus(state);
  bench.show(state, news);
  for (const view of [run, campaign, prompt, survey, ...jobs]) view.show(state);
  tick();
  if (isFirst) enterScreen();
  else if (news.running === false) refresh().catch((error) => say("problem", error.message));
  showScreen();
}

part("stop").onclick = () => attempt(() => call("stop", {}));
part("alarm-read").onclick = () => attempt(() => call("alarm/read", {}));
rig.onchange = () => (screen() === "bench" ? bench.listen() : attempt(refresh));
addEventListener("hashchange", () => {
  enterScreen();
  scrollTo(0, 0);
});
setInterval(tick, 1000);

/** The station sends something at least every 2 s. A phone that sleeps or changes its network loses that with no sign. */
const LONGEST_SILENCE_MS = 7000;
/** @type {EventSource | undefined} */
let stream;
let heardMs = 0;

/** @param {boolean} isLost */
function showLink(isLost) {
  part("lost").hidden = !isLost;
  if (isLost) part("status").textContent = "NOT CONNECTED";
}

function connect() {
  stream?.close();
  stream = events();
  heardMs = Date.now();
  for (const kind of ["message", "spectrum", "beat"]) stream.addEventListener(kind, () => (heardMs = Date.now()));
  stream.addEventListener("message", (message) => {
    showLink(false);
    follow(JSON.parse(message.data));
  });
  stream.addEventListener("spectrum", (message) => state && !document.hidden && bench.showSpectrum(JSON.parse(message.data), state));
  stream.onerror = () => showLink(true);
}

connect();
setInterval(() => {
  if (Date.now() - heardMs < LONGEST_SILENCE_MS) return;
  showLink(true);
  connect();
}, 1000);

// The ship and her equipment as a form. What is typed outlasts a reload.

import { attempt, call, singly } from "./api.js";
import { button, fill, find, make, offer, part, say, sentence } from "./dom.js";
import { upload } from "./photo.js";
import { EXAMPLES } from "./prompt.js";

/**
 * @typedef {Record<string, {value: string, photo?: ?string}>} Entries
 * @typedef {{kind: string, part: ?string, entries: Entries}} Unit
 * @typedef {{revision: string, ship: Entries, units: Unit[]}} Draft
 */

const fold = find("ship", HTMLDetailsElement);
const kindToAdd = find("ship-kind", HTMLSelectElement);
/** @type {?import("./types.js").Survey} */
let survey = null;
/** @type {Draft} */
let draft = { revision: "", ship: {}, units: [] };
/** The draft as it was last handed in, or as the station has it. */
let saved = "";
let isWaiting = false;
/** @type {Promise<unknown>} */
let uploading = Promise.resolve();

export const hasChanges = () => survey !== null && JSON.stringify(draft) !== saved;

function showState() {
  const changed = hasChanges() && survey?.items.length ? "The form has changes that are not saved." : null;
  say("ship-state", changed ?? (isWaiting ? "The form is saved. It takes effect when this item ends." : null));
}

function keep() {
  sessionStorage.setItem("ship", JSON.stringify(draft));
  showState();
}

/** @param {Record<string, import("./types.js").Answer>} answers */
const entriesOf = (answers) => Object.fromEntries(Object.entries(answers).map(([name, { value }]) => [name, { value: value === "skip" ? "" : value }]));

/**
 * @param {import("./types.js").Field} field
 * @param {Entries} entries
 * @param {boolean} hasPhoto
 */
function fieldRows({ name, label, kind, is_note }, entries, hasPhoto) {
  const choices = [new Option("Not stated", ""), new Option("No", "no"), new Option("Yes", "yes")];
  const input = kind === "YesOrNo" ? make("select", {}, ...choices) : make("input", { autocomplete: "off", maxLength: 500, placeholder: EXAMPLES[kind] ?? "" });
  input.name = name;
  input.value = entries[name]?.value ?? "";
  input.oninput = () => {
    entries[name] = { ...entries[name], value: input.value };
    keep();
  };
  const row = make("div", {}, make("label", {}, label, input), make("p", { className: "problem", hidden: true }));
  if (!is_note) return [row];
  const attached = make("strong", { hidden: !hasPhoto && !entries[name]?.photo }, "✓ Photo attached");
  const photo = make("input", { type: "file", accept: "image/*" });
  photo.onchange = () => {
    uploading = upload(photo).then((uploaded) => {
      entries[name] = { value: input.value, photo: uploaded };
      attached.hidden = !uploaded;
      keep();
    });
    attempt(() => uploading.finally(() => (uploading = Promise.resolve())), "ship-problem");
  };
  return [row, make("div", {}, make("label", {}, "Photo", photo), attached)];
}

/**
 * @param {import("./types.js").Field[]} fields
 * @param {Entries} entries
 * @param {Record<string, import("./types.js").Answer>} stored
 */
const rows = (fields, entries, stored = {}) => fields.flatMap((field) => fieldRows(field, entries, Boolean(stored[field.name]?.attachment)));

/**
 * @param {Unit} unit
 * @param {number} place
 */
function unitFold(unit, place) {
  const { title = unit.kind, fields = [] } = survey?.kinds.find(({ kind }) => kind === unit.kind) ?? {};
  const number = draft.units.slice(0, place + 1).filter(({ kind }) => kind === unit.kind).length;
  const name = number === 1 ? title : `${title} ${number}`;
  const about = ["model", "serial"].map((field) => unit.entries[field]?.value).filter(Boolean).join(", ");
  const remove = () => {
    draft.units.splice(place, 1);
    keep();
    buildUnits();
  };
  return make(
    "details",
    {},
    make("summary", {}, make("strong", {}, name), about && `: ${about}`),
    make("div", { className: "fields" }, ...rows(fields, unit.entries, survey?.form.units.find((stored) => stored.part === unit.part)?.entries)),
    make("p", {}, button(`Remove ${name}`, remove)),
  );
}

const buildUnits = () => fill(part("ship-units"), ...draft.units.map(unitFold));

/** @param {?Draft} kept What was typed before a reload. */
function build(kept) {
  if (!survey) return;
  const { revision, form, ship_fields, kinds } = survey;
  draft = { revision, ship: entriesOf(form.ship), units: form.units.map((unit) => ({ ...unit, entries: entriesOf(unit.entries) })) };
  saved = JSON.stringify(draft);
  if (kept?.revision === revision) draft = kept;
  offer(kindToAdd, kinds.map(({ kind, title }) => [kind, title]));
  fill(part("ship-fields"), ...rows(ship_fields, draft.ship, form.ship));
  buildUnits();
  say("ship-problem", null);
  keep();
}

/**
 * Each stands under its field, which keeps what was typed.
 * @param {{unit: ?number, field: string, text: string}[]} problems
 */
function showProblems(problems) {
  for (const input of part("ship-form").querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  for (const shown of part("ship-form").querySelectorAll(".fields .problem")) shown.toggleAttribute("hidden", true);
  const general = [];
  for (const { unit, field, text } of problems) {
    const group = unit === null ? part("ship-fields") : part("ship-units").children[unit];
    const input = group.querySelector(`[name="${field}"]`);
    const shown = input?.closest("div")?.querySelector(".problem");
    if (!(input instanceof HTMLElement && shown instanceof HTMLElement)) {
      general.push(text);
      continue;
    }
    group.toggleAttribute("open", unit !== null);
    input.ariaInvalid = "true";
    shown.textContent = sentence(text);
    shown.hidden = false;
  }
  const first = part("ship-form").querySelector("[aria-invalid]");
  if (first instanceof HTMLElement) first.focus({ preventScroll: true });
  first?.closest("div")?.scrollIntoView({ block: "start" });
  const counted = `Not saved: ${problems.length === 1 ? "one entry is" : `${problems.length} entries are`} to be mended`;
  say("ship-problem", problems.length > 0 ? sentence(general[0] ?? counted) : null);
}

const save = singly(part("ship-form"), async () => {
  await uploading;
  const sent = JSON.stringify(draft);
  const { problems } = await call("form", draft);
  showProblems(problems);
  if (problems.length > 0) return;
  if (JSON.parse(sent).revision === draft.revision) saved = sent;
  fold.open = false;
  showState();
  scrollTo(0, 0);
}, "ship-problem");

part("ship-form").onsubmit = (event) => {
  event.preventDefault();
  save();
};
part("ship-undo").onclick = () => build(null);
part("ship-add").onclick = () => {
  draft.units.push({ kind: kindToAdd.value, part: null, entries: {} });
  keep();
  const added = unitFold(draft.units[draft.units.length - 1], draft.units.length - 1);
  added.open = true;
  part("ship-units").append(added);
  added.scrollIntoView({ block: "start" });
};

export function bringIntoView() {
  fold.open = true;
  part("ship-save").scrollIntoView({ block: "nearest" });
}

/** @param {import("./types.js").State} state */
export function show(state) {
  const isNew = state.survey?.revision !== survey?.revision;
  survey = state.survey;
  isWaiting = state.has_form_waiting && Boolean(state.progress.part);
  fold.hidden = !survey;
  if (isNew) {
    build(JSON.parse(sessionStorage.getItem("ship") ?? "null"));
    fold.open = survey?.items.length === 0 || hasChanges();
  }
  showState();
}

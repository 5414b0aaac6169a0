// What the rig asks of the person, and what the person asks to change. A draft outlasts a reload.

import { attempt, call } from "./api.js";
import { button, fill, find, make, part, say, settle } from "./dom.js";
import { upload } from "./photo.js";
import { chime } from "./sound.js";

/**
 * A question that the page itself puts, at the checklist.
 * @typedef {object} Aside
 * @property {string} context
 * @property {string} text
 * @property {?string} kind Nothing if it takes only a note and a photo.
 * @property {string} value
 * @property {(said: ?string) => string} words What the checklist is then told.
 */

/** @type {Record<string, string>} */
export const EXAMPLES = { Number: "12.5", Date: "2027-03-14 or 03/2027", PastDate: "14 Mar 2025", Position: "49 30.0 N 006 15.0 W", Mmsi: "Nine digits" };
const value = find("prompt-value", HTMLInputElement);
const note = find("prompt-note", HTMLInputElement);
const photoInput = find("prompt-photo", HTMLInputElement);
/** @type {?import("./types.js").Prompt} */
let open = null;
/** @type {?Aside} */
let aside = null;
/** @type {?string} */
let photo = null;
/** @type {Promise<unknown>} */
let uploading = Promise.resolve();
/** The id of the prompt that this page has answered. */
let answered = 0;

/**
 * @param {() => Promise<object>} said
 * @param {string} place Where a refusal is shown.
 */
function send(said, place) {
  const id = open?.id;
  if (!id || id === answered) return;
  answered = id;
  const post = async () => call(`prompts/${id}`, await said());
  const allowAnother = (/** @type {unknown} */ error) => {
    answered = 0;
    throw error;
  };
  attempt(() => post().catch(allowAnother), place);
}

/**
 * Tells the checklist what to do.
 * @param {string} words
 */
export const choose = (words) => open?.is_choice && send(async () => ({ value: words }), "problem");

/** @param {?string} said Nothing skips it. */
function answer(said) {
  const words = aside ? aside.words(said) : said;
  send(() => uploading.then(() => ({ value: words, note: note.value, photo })), "prompt-problem");
}

/**
 * @param {string} text
 * @param {?string} kind
 */
function choices(text, kind) {
  const others = aside ? [button("Cancel", () => putAside(null))] : [button("Skip", () => answer(null))];
  if (kind === null) return [button(aside ? "Save" : "Done", () => answer("done"), { className: "primary" }), ...others];
  if (aside?.value) others.unshift(button("Take it back", () => answer(null)));
  if (kind !== "YesOrNo") return [make("button", { className: "primary" }, "Enter"), ...others];
  const absent = text.includes("not fitted") ? [button("Not fitted", () => answer("not fitted"))] : [];
  return [button("Yes", () => answer("yes")), button("No", () => answer("no")), ...absent, ...others];
}

/**
 * @param {string} text
 * @param {?string} kind
 * @param {{value?: string, note?: string, photo?: ?string}} draft
 */
function present(text, kind, draft) {
  value.value = draft.value ?? "";
  note.value = draft.note ?? "";
  photo = draft.photo ?? null;
  photoInput.value = "";
  value.hidden = kind === null || kind === "YesOrNo";
  value.placeholder = EXAMPLES[kind ?? ""] ?? "";
  part("prompt-extras").hidden = kind === null && !aside;
  part("prompt-attached").hidden = !photo;
  part("prompt-text").textContent = text;
  say("prompt-problem", null);
  const buttons = choices(text, kind);
  buttons.filter((one) => one.type === "button").forEach(settle);
  fill(part("prompt-buttons"), ...buttons);
  // No button takes the focus, so that a key that was meant for the last prompt cannot answer this one.
  (value.hidden ? part("prompt-text") : value).focus({ preventScroll: true });
  scrollTo(0, 0);
}

function arrange() {
  const checklist = find("checklist", HTMLFieldSetElement);
  const isChoosing = Boolean(open?.is_choice) && !aside;
  part("prompt").hidden = !open || isChoosing;
  if (isChoosing) settle(checklist);
  checklist.classList.toggle("unshown", Boolean(aside));
}

/** @param {?Aside} question Nothing closes it. */
export function putAside(question) {
  aside = question;
  arrange();
  if (!question) return;
  say("prompt-context", question.context);
  present(question.text, question.kind, { value: question.value });
}

const draftId = () => `${location.search} ${open?.id}`;

function keepDraft() {
  sessionStorage.setItem("draft", JSON.stringify({ id: draftId(), value: value.value, note: note.value, photo }));
}

/** @param {import("./types.js").State} state */
export function show({ prompt, progress }) {
  const isNew = prompt?.id !== open?.id;
  open = prompt;
  document.body.dataset.prompt = String(prompt?.id ?? "");
  if (isNew) putAside(null);
  if (!aside) say("prompt-context", [progress.part, progress.scenario].filter(Boolean).join(": "));
  if (!prompt || !isNew || prompt.is_choice) return;
  const draft = JSON.parse(sessionStorage.getItem("draft") ?? "{}");
  present(prompt.text, prompt.kind, draft.id === draftId() ? draft : {});
  chime([880, 1175]);
}

part("prompt").oninput = keepDraft;
part("prompt").onsubmit = (event) => {
  event.preventDefault();
  if (!value.hidden) answer(value.value);
};
photoInput.onchange = () => {
  // An answer that waits for a photo which fails is not sent without it.
  uploading = upload(photoInput).then((name) => {
    photo = name;
    part("prompt-attached").hidden = !photo;
    keepDraft();
  });
  attempt(() => uploading.finally(() => (uploading = Promise.resolve())), "prompt-problem");
};

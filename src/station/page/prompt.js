// What the rig asks of the person. A draft outlasts a reload.

import { attempt, call } from "./api.js";
import { button, fill, find, make, part, say } from "./dom.js";

/** @type {Record<string, string>} */
const EXAMPLES = { Number: "12.5", Date: "2027-03-14 or 03/2027", PastDate: "14 Mar 2025", Position: "49 30.0 N 006 15.0 W", Mmsi: "Nine digits" };
const value = find("prompt-value", HTMLInputElement);
const note = find("prompt-note", HTMLInputElement);
const photo = find("prompt-photo", HTMLInputElement);
/** @type {?import("./types.js").Prompt} */
let open = null;
/** @type {Promise<unknown>} */
let uploading = Promise.resolve();
/** @type {AudioContext | undefined} */
let speaker;

/** @param {number[]} pitchesHz */
export function chime(pitchesHz) {
  // A browser is mute until the page has been touched.
  if (!navigator.userActivation.hasBeenActive) return;
  speaker ??= new AudioContext();
  for (const [place, frequency] of pitchesHz.entries()) {
    const [tone, volume] = [new OscillatorNode(speaker, { frequency }), new GainNode(speaker)];
    const startS = speaker.currentTime + 0.18 * place;
    volume.gain.setValueAtTime(0.4, startS).exponentialRampToValueAtTime(0.001, startS + 0.5);
    tone.connect(volume).connect(speaker.destination);
    tone.onended = () => volume.disconnect();
    tone.start(startS);
    tone.stop(startS + 0.5);
  }
}

/** @param {?string} said Nothing skips it. */
export function answer(said) {
  const prompt = open;
  if (!prompt) return;
  const send = async () => {
    await uploading;
    await call(`prompts/${prompt.id}`, { value: said, note: note.value });
  };
  attempt(send, prompt.is_choice ? "problem" : "prompt-problem");
}

/** @param {?string} kind */
function choices(kind) {
  const skip = button("Skip", () => answer(null));
  if (kind === null) return [button("Done", () => answer("done"), { className: "primary" }), skip];
  if (kind !== "YesOrNo") return [make("button", { className: "primary" }, "Enter"), skip];
  const absent = open?.text.includes("not fitted") ? [button("Not fitted", () => answer("not fitted"))] : [];
  return [button("Yes", () => answer("yes")), button("No", () => answer("no")), ...absent, skip];
}

/** @param {import("./types.js").Prompt} prompt */
function present({ id, text, kind }) {
  const draft = JSON.parse(sessionStorage.getItem("draft") ?? "{}");
  const isOwn = draft.id === `${location.search} ${id}`;
  value.value = isOwn ? draft.value : "";
  note.value = isOwn ? draft.note : "";
  photo.value = "";
  value.hidden = kind === null || kind === "YesOrNo";
  value.placeholder = EXAMPLES[kind ?? ""] ?? "";
  part("prompt-extras").hidden = kind === null;
  part("prompt-text").textContent = text;
  say("prompt-problem", null);
  fill(part("prompt-buttons"), ...choices(kind));
  // No button takes the focus, so that a key that was meant for the last prompt cannot answer this one.
  (value.hidden ? part("prompt-text") : value).focus({ preventScroll: true });
  scrollTo(0, 0);
  chime([880, 1175]);
}

/** @param {import("./types.js").State} state */
export function show({ prompt, progress }) {
  const isNew = prompt?.id !== open?.id;
  open = prompt;
  part("prompt").hidden = !prompt || prompt.is_choice;
  part("prompt-attached").hidden = !prompt?.has_photo;
  say("prompt-context", [progress.part, progress.scenario].filter(Boolean).join(": "));
  if (prompt && isNew && !prompt.is_choice) present(prompt);
}

part("prompt").oninput = () => {
  sessionStorage.setItem("draft", JSON.stringify({ id: `${location.search} ${open?.id}`, value: value.value, note: note.value }));
};
part("prompt").onsubmit = (event) => {
  event.preventDefault();
  if (!value.hidden) answer(value.value);
};
photo.onchange = () => {
  const [file] = photo.files ?? [];
  if (file && open) uploading = attempt(() => call(`prompts/${open?.id}/photo`, file), "prompt-problem");
};

// Building the page. Text only ever becomes a text node, so nobody's words can be markup.

/** @typedef {Node | string | null | false} Child */

const MARKS = { pass: "✓", fail: "✗", inconclusive: "?", "not-run": "–", error: "!" };

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`The page has no ${id}`);
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * Shows an element with a text, or hides it if there is none.
 * @param {string} id
 * @param {?string} text
 */
export function say(id, text) {
  part(id).textContent = text;
  part(id).hidden = !text;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} properties
 */
export const button = (text, onclick, properties = {}) => make("button", { type: "button", onclick, ...properties }, text);

/**
 * A verdict is always a mark and a word, and not only a colour.
 * @param {import("./types.js").Verdict} verdict
 * @param {string} word
 */
export const badge = (verdict, word = verdict) => make("span", { className: `badge ${verdict}` }, `${MARKS[verdict]} ${word}`);

/**
 * @param {string[]} heading
 * @param {Child[][]} rows
 */
export function table(heading, rows) {
  const head = heading.length > 0 && make("tr", {}, ...heading.map((name) => make("th", {}, name)));
  const body = rows.map((row) => make("tr", {}, ...row.map((cell) => make("td", {}, cell))));
  return rows.length > 0 && make("table", {}, head, ...body);
}

/**
 * Keeps what was chosen, if it is still there.
 * @param {HTMLSelectElement} select
 * @param {[string, string][]} options Each value, with its text.
 */
export function offer(select, options) {
  const chosen = select.value;
  fill(select, ...options.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

/**
 * Shows a list that changes while it is being read. Rows that stay keep their focus, and stay open.
 * @template T
 * @param {HTMLElement} list
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} build
 */
export function update(list, items, build) {
  const keyed = new Map(items.map((item) => [JSON.stringify(item), item]));
  for (const row of [...list.children]) {
    if (!keyed.has(row.getAttribute("data-key") ?? "")) row.remove();
  }
  [...keyed].forEach(([key, item], place) => {
    if (list.children[place]?.getAttribute("data-key") === key) return;
    const row = build(item);
    row.dataset.key = key;
    list.insertBefore(row, list.children[place] ?? null);
  });
  while (list.children.length > keyed.size) list.lastElementChild?.remove();
}

/** The second tap of a double tap comes sooner than this. */
const SETTLING_MS = 700;
/** @type {WeakMap<Element, number>} */
const settling = new WeakMap();

/**
 * Keeps a control that has just appeared from taking a tap that was meant for the one before it.
 * @param {HTMLButtonElement | HTMLFieldSetElement} control
 */
export function settle(control) {
  clearTimeout(settling.get(control));
  control.disabled = true;
  settling.set(control, setTimeout(() => (control.disabled = false), SETTLING_MS));
}

/** @param {string} text */
export const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

// The shapes of what the server sends. This file is only read by the type checker.

/**
 * @typedef {"pass" | "fail" | "inconclusive" | "not-run" | "error"} Verdict
 * @typedef {{label: string, value: string, limit: string, verdict: Verdict}} Measurement
 * @typedef {{part: string, name: string, requirements: string[], verdict: Verdict, reason: ?string,
 *   measurements: Measurement[]}} Result
 * @typedef {{part: string, scenario: string, step: string, done: number, total: number, scenario_ends_ms: number,
 *   wait_ends_ms: ?number, later_s: number, measurements: Measurement[]}} Progress
 * @typedef {{id: number, text: string, kind: ?string, is_choice: boolean, has_photo: boolean}} Prompt
 * @typedef {{id: string, title: string, about: string, verdict: ?Verdict, is_skipped: boolean}} Item
 * @typedef {{verdict: Verdict, summary: string, remarks: string[], folder: string, is_unfinished: boolean}} Outcome
 * @typedef {{name: string, detail: string, is_well: ?boolean, note: string}} Device
 * @typedef {{time: string, channel: string, headline: string, count: number, details: [string, string][]}} Heard
 *
 * @typedef {object} State
 * @property {"idle" | "listening" | "running" | "surveying" | "stopping"} status
 * @property {boolean} running
 * @property {boolean} is_survey
 * @property {string[]} rigs
 * @property {string[]} channels
 * @property {{rig: string, unit: string, simulated: boolean}} bench
 * @property {Device[]} devices
 * @property {Record<string, boolean>} switches
 * @property {Heard[]} heard
 * @property {Progress} progress
 * @property {Result[]} results
 * @property {Item[]} checklist
 * @property {?Prompt} prompt
 * @property {string[]} notes
 * @property {?string} alarm
 * @property {?string} problem
 * @property {?Outcome} outcome
 * @property {number} now_ms
 */

/**
 * @typedef {{centre_hz: number, rate_hz: number, channels: [string, number, number][], spectrum_dbfs: number[],
 *   level_dbfs: number, peak_dbfs: number, is_clipped: boolean, advice: string}} LiveSpectrum
 * @typedef {{id: string, title: string, cost: {seconds: number, activations: number}, needs_person: boolean,
 *   obstacle: ?string}} Requirement
 * @typedef {{requirements: Requirement[], scenarios: number, blocked: number, cost: string, containment: string,
 *   is_virtual: boolean, faults: Record<string, string>}} Outlook
 * @typedef {{name: string, subject: string, started: string, verdict: ?Verdict, simulated: boolean,
 *   is_survey: boolean, is_unfinished: boolean, has_pages: boolean}} Report
 * @typedef {{regression: boolean, warnings: string[],
 *   verdicts: {scenario: string, old: ?Verdict, new: ?Verdict, reason: ?string}[],
 *   measurements: {scenario: string, label: string, old: string, new: string, limit: string}[]}} Comparison
 */

export {};

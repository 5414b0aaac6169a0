// The shapes of what the server sends. This file is only read by the type checker.

/**
 * @typedef {"pass" | "fail" | "inconclusive" | "not-run" | "error"} Verdict
 * @typedef {{label: string, value: string, limit: string, verdict: Verdict}} Measurement
 * @typedef {{part: string, name: string, requirements: string[], verdict: Verdict, reason: ?string,
 *   measurements: Measurement[]}} Result
 * @typedef {{part: string, scenario: string, step: string, done: number, total: number, scenario_ends_ms: number,
 *   wait_ends_ms: ?number, later_s: number, measurements: Measurement[]}} Progress
 * @typedef {{id: number, text: string, kind: ?string, is_choice: boolean, has_photo: boolean}} Prompt
 * @typedef {{verdict: Verdict, summary: string, remarks: string[], folder: string, is_unfinished: boolean,
 *   was_stopped: boolean}} Outcome
 * @typedef {{name: string, detail: string, is_well: ?boolean, note: string}} Device
 * @typedef {{time: string, channel: string, headline: string, count: number, details: [string, string][]}} Heard
 *
 * @typedef {object} State
 * @property {"idle" | "listening" | "running" | "surveying" | "stopping"} status
 * @property {boolean} running
 * @property {boolean} is_survey
 * @property {boolean} is_campaign
 * @property {string[]} rigs
 * @property {string[]} channels
 * @property {{rig: string, unit: string, containment: string, simulated: boolean}} bench
 * @property {Device[]} devices
 * @property {Record<string, boolean>} switches
 * @property {?Record<string, boolean>} stopped
 * @property {Heard[]} heard
 * @property {Progress} progress
 * @property {Result[]} results
 * @property {?Survey} survey
 * @property {boolean} has_form_waiting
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
 * @typedef {{id: string, title: string, applies: boolean, cost: {seconds: number, activations: number}, needs_person: boolean,
 *   obstacle: ?string}} Requirement
 * @typedef {{requirements: Requirement[], scenarios: number, blocked: number, cost: string, containment: string,
 *   is_virtual: boolean, faults: Record<string, string>}} Outlook
 * @typedef {{name: string, subject: string, serial: string, started: string, verdict: ?Verdict, simulated: boolean,
 *   is_survey: boolean, is_unfinished: boolean, is_reopened: boolean, is_replaced: boolean, damage: ?string,
 *   resumes_on: ?string, has_pages: boolean}} Report
 * @typedef {{old: string, new: string, regression: boolean, warnings: string[],
 *   verdicts: {scenario: string, old: ?Verdict, new: ?Verdict, reason: ?string}[],
 *   measurements: {scenario: string, label: string, old: string, new: string, limit: string}[]}} Comparison
 */

/**
 * @typedef {{value: string, note: ?string, attachment: ?string}} Answer
 * @typedef {{name: string, label: string, kind: string, is_note: boolean}} Field
 * @typedef {{key: string, text: string, kind: string, answer: ?Answer}} Asked
 * @typedef {{id: string, title: string, about: string, verdict: ?Verdict, is_skipped: boolean, is_done: boolean,
 *   is_condemned: boolean, reasons: string[], put_right: string[], answers: Asked[]}} Item
 * @typedef {{key: string, text: string, is_deficiency: ?boolean, note: ?string}} Gap
 *
 * @typedef {object} Survey
 * @property {{ship: Record<string, Answer>, units: {kind: string, part: ?string, entries: Record<string, Answer>}[]}} form
 * @property {string} revision
 * @property {Field[]} ship_fields
 * @property {{kind: string, title: string, fields: Field[]}[]} kinds
 * @property {Item[]} items
 * @property {?{basis: string, gaps: Gap[]}} carriage
 * @property {{what: string, was: string, now: string}[]} corrections
 * @property {?{date: ?string, deficiencies: string[], put_right: string[]}} last_survey
 * @property {string[]} last_due
 * @property {string[]} warnings
 * @property {?string} closure
 */

/**
 * @typedef {{id: string, title: string, cells: (?Verdict)[]}} GridRow
 * @typedef {{names: string[], name?: string, status?: CampaignStatus, problem?: string, like?: string,
 *   has_draft?: boolean}} CampaignView
 *
 * @typedef {object} CampaignStatus
 * @property {string} title
 * @property {Verdict} verdict
 * @property {boolean} simulated
 * @property {string} tally
 * @property {string} standing
 * @property {number} issues
 * @property {{id: string, modification: number, open_tests: number, seconds_left: number, endurance_seconds_left: number}[]} samples
 * @property {{requirements: string[], sample: string, temperature_c: ?number, verdict: Verdict, reason: ?string,
 *   superseded: boolean, set_aside: boolean, sitting: ?number}[]} tests
 * @property {{columns: {sample: string, condition: string}[], rows: GridRow[]}} grid
 */

export {};

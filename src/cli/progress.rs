//! Showing how much of a long wait is left: a bar at a terminal, or a line each minute in a log.

use std::io::IsTerminal;

use indicatif::{ProgressBar, ProgressStyle};

use super::say;

const SHORTEST_SHOWN_S: f64 = 10.0;
const LOG_PERIOD_S: f64 = 60.0;

#[derive(Default)]
pub(super) struct Progress {
    /// The start and end of the wait that is being shown.
    span_s: (f64, f64),
    next_log_s: f64,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn show(&mut self, now_s: f64, until_s: f64) {
        if self.span_s.1 != until_s {
            self.span_s = (now_s, until_s);
        }
        let (length_s, left_s) = (until_s - self.span_s.0, until_s - now_s);
        let left = || {
            let whole = left_s.max(0.0).ceil() as u64;
            format!("at most {}:{:02}:{:02} left", whole / 3600, whole / 60 % 60, whole % 60)
        };
        if length_s >= SHORTEST_SHOWN_S && std::io::stderr().is_terminal() {
            let style = || {
                ProgressStyle::with_template("      [{bar:30}] {msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
                    .progress_chars("=> ")
            };
            let bar = self.bar.get_or_insert_with(|| ProgressBar::new(1000).with_style(style()));
            bar.set_position((1000.0 * (1.0 - left_s / length_s)) as u64);
            bar.set_message(left());
        } else if length_s >= SHORTEST_SHOWN_S && now_s >= self.next_log_s {
            self.next_log_s = now_s + LOG_PERIOD_S.max(length_s / 100.0);
            say(&format!("      waiting, {}", left()));
        }
    }

    /// Takes the bar off the screen, so that other text can be written.
    pub fn hide(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    pub fn clear(&mut self) {
        self.hide();
        self.next_log_s = 0.0;
    }
}

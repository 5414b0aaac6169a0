//! The released ways to judge a measurement. Each is now [`Trial::judge`] of one [`Measurand`].

use super::{Measurand, Trial};
use crate::bench::{Heard, Stop};
use crate::signal::Estimate;
use crate::verdict::{Measurement, Verdict};

impl Trial {
    #[deprecated = "use `judge(Measurand::new(..))`"]
    pub fn measure(&mut self, key: &str, estimate: Estimate, heard: &Heard) -> Result<Verdict, Stop> {
        Ok(Verdict::worst(self.judge(Measurand::new(key, estimate, heard))?.iter().map(|one| one.verdict)))
    }

    #[deprecated = "use `judge(Measurand::of_bench(..))`"]
    pub fn measure_time(&mut self, key: &str, estimate: Estimate) -> Result<(), Stop> {
        self.judge(Measurand::of_bench(key, estimate)).map(drop)
    }

    #[deprecated = "use `judge(Measurand::reading(..))`"]
    pub fn measure_reading(&mut self, key: &str, name: &str, heard: &Heard) -> Result<(), Stop> {
        self.judge(Measurand::reading(key, name, heard)).map(drop)
    }

    #[deprecated = "use `judge(Measurand::reading(..).labelled(..))`"]
    pub fn measure_as(&mut self, key: &str, detail: &str, name: &str, heard: &Heard) -> Result<String, Stop> {
        let judged = self.judge(Measurand::reading(key, name, heard).labelled(detail))?;
        Ok(judged.first().map_or("not measured".into(), Measurement::in_words))
    }

    #[deprecated = "use `judge(Measurand::entered(..))`"]
    pub fn measure_entered(&mut self, key: &str, label: &str, value: f64) -> Result<(), Stop> {
        self.judge(Measurand::entered(key, label, value)).map(drop)
    }

    #[deprecated = "use `judge(Measurand::signal(..))`"]
    pub fn measure_signal(&mut self, heard: &Heard, required: &[&str]) {
        // It names no limit, so it cannot stop the scenario.
        let _ = self.judge(Measurand::signal(heard, required));
    }

    #[deprecated = "use `judge(Measurand::channel(..))`"]
    pub fn measure_channel(&mut self, heard: &Heard) {
        let _ = self.judge(Measurand::channel(heard));
    }
}

//! `manual`

use std::path::Path;

use super::{Exit, Failure, print};
use crate::manual::{FIRST_PAGE, entries};
use crate::report::folder;

pub(super) fn manual(out: &Path) -> Exit {
    if let Some(taken) = entries().map(|entry| out.join(entry.path())).find(|path| path.exists()) {
        return Err(Failure::Usage(format!("{} exists already, and is left as it is", taken.display())));
    }
    for entry in entries() {
        folder::write(&out.join(entry.path()), entry.content())?;
    }
    print(format!("Wrote the manual. Open {} in a browser.", out.join(FIRST_PAGE).display()));
    Ok(0)
}

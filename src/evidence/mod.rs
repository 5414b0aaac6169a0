//! What a run keeps, so that its verdicts can be derived again. Both parts stand at the seam, as `Equipment`.

pub(crate) mod journal;
pub(crate) mod replay;
pub(crate) mod retrial;

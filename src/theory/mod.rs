//! A generator in, a typed result out. The sentences about the results live in `report`.

pub(crate) mod merit;

use std::time::Duration;

/// The budget for one question, unless the user sets another.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

//! `Debug` for the public types that hold a reader, a closure, a thread or a million values.

use std::fmt::{Debug, Formatter, Result};

/// Shows a type's name and the fields that are listed.
macro_rules! debug {
    ($module:ident :: $name:ident $(<$lifetime:lifetime>)? { $($field:ident),* }) => {
        impl Debug for crate::$module::$name $(<$lifetime>)? {
            fn fmt(&self, formatter: &mut Formatter<'_>) -> Result {
                formatter
                    .debug_struct(stringify!($name))
                    $(.field(stringify!($field), &self.$field))*
                    .finish_non_exhaustive()
            }
        }
    };
}

debug! { empirical::Battery { generator, repeats } }
debug! { empirical::Sample { name } }
debug! { parse::Distribution { text } }
debug! { parse::TextFile<'_> {} }
debug! { report::Listing {} }
debug! { report::Rows {} }
#[cfg(feature = "search")]
debug! { search::Search {} }

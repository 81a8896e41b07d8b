//! Results as text, JSON, CSV, Markdown, LaTeX, HTML and pictures.
//!
//! Every result that a command prints is a [`Report`]:
//!
//! ```
//! use lcgscope::Analyzer;
//! use lcgscope::report::{Format, Report};
//!
//! let analysis = Analyzer::new().analyze(&"randu".parse()?)?;
//! assert!(analysis.render(Format::Markdown)?.contains("15 planes"));
//! # Ok::<(), lcgscope::Error>(())
//! ```
//!
//! [`Rows`] and [`Listing`] write tables and sequences that are too long to keep.

mod analysis;
#[cfg(feature = "search")]
mod best;
mod catalogue;
mod code;
pub(crate) mod comparison;
mod distance;
mod document;
mod empirical;
mod explain;
pub(crate) mod findings;
mod gp;
mod histogram;
mod identify;
mod json;
mod jump;
mod listing;
mod lists;
mod markup;
#[cfg(feature = "search")]
mod moduli;
pub(crate) mod numbers;
mod phrases;
pub(crate) mod pictures;
pub(crate) mod plot;
pub(crate) mod render;
mod reportable;
mod rows;
#[cfg(feature = "scan")]
mod scan;
#[cfg(feature = "search")]
mod search;
mod sections;
mod seeds;
mod summary;
mod title;
pub(crate) mod verdict;
mod worked;

pub use crate::notation::printable;
pub use crate::stream::worked::WorkedTable;
pub use catalogue::Catalogue;
pub use code::Code;
pub use comparison::{Comparison, Order};
pub use histogram::Frequencies;
pub use listing::{Listing, ValueForm};
pub use pictures::{Illustrated, Picture, Pictures};
pub use render::Format;
pub use reportable::Report;
pub use rows::Rows;

//! Number theory. Nothing here knows what a generator is.

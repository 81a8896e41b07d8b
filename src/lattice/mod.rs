//! Exact shortest vectors. Nothing here knows what a generator is.

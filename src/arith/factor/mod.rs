//! Factoring within a budget, and the proofs of primality that rest on it.
//!
//! [`Factorer`] is the entry point. `progress` holds a half-done factorisation and runs its
//! actions, `piece` chooses them, and `memory` keeps the results. Each method has its own module:
//!
//! | module | wins on |
//! | --- | --- |
//! | `word` | numbers of up to 64 bits |
//! | `division`, `rho` | primes of up to about 10 and 20 bits |
//! | `algebraic`, `roots` | divisors of b^n ± 1, and perfect powers |
//! | `smooth` | primes of up to a quarter to a third of the number's digits |
//! | `quadratic_sieve` | the rest, up to 288 bits |

mod algebraic;
#[cfg(test)]
mod cancel_tests;
mod division;
mod factorer;
mod factorization;
mod memory;
mod piece;
mod progress;
mod proof;
mod quadratic_sieve;
mod rho;
mod roots;
mod smooth;
#[cfg(test)]
mod tests;
mod word;
mod work;

pub(crate) use factorer::Factorer;
pub(crate) use factorization::Factorization;
#[cfg(feature = "search")]
pub(crate) use word::word_primes;

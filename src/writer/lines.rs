//! The statements of a function, and exact sums modulo m by the quickest method that fits the type.

use std::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::dialect::{Dialect, Formula, Term, Word};
use crate::arith::divisors::{are_coprime, exponent_of_two};
use crate::arith::modular::residue;
use crate::program::Language;

/// A longer partial sum gets a line of its own.
const LONG_FORMULA: usize = 48;
/// A modulus of no more bits is a toy, for which the plain remainder is clearer.
const TOY_BITS: u64 = 16;

pub(super) struct Lines {
    pub(super) dialect: Dialect,
    written: Vec<String>,
    partial_sums: usize,
    /// Whether some product is too wide for the type, and goes through the template's `mul_add`.
    pub(super) has_wide_product: bool,
}

impl Lines {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            written: Vec::new(),
            partial_sums: 0,
            has_wide_product: false,
        }
    }

    pub(super) fn push(&mut self, line: String) {
        self.written.push(line);
    }

    /// The lines since the last call.
    pub(super) fn take(&mut self) -> Vec<String> {
        mem::take(&mut self.written)
    }

    pub(super) fn constant(&mut self, name: &str, value: Formula) -> Formula {
        self.push(self.dialect.declaration(name, &value, false));
        Formula::name(name, value.most)
    }

    /// A variable that starts at `value`, and stays below `m`.
    pub(super) fn variable(&mut self, name: &str, value: &Formula, m: &BigUint) -> Formula {
        self.push(self.dialect.declaration(name, value, true));
        Formula::name(name, m - 1u32)
    }

    /// Leaves out `x = x`, of which compilers warn.
    pub(super) fn assign(&mut self, target: &Formula, value: &Formula) {
        if target.to_string() != value.to_string() {
            self.push(self.dialect.statement(format!("{target} = {value}")));
        }
    }

    fn shortened(&mut self, sum: Formula) -> Formula {
        if sum.to_string().len() <= LONG_FORMULA {
            return sum;
        }
        self.partial_sums += 1;
        self.constant(&format!("sum{}", self.partial_sums), sum)
    }

    fn wide(&mut self, arguments: [&Formula; 3], m: &BigUint) -> Formula {
        self.has_wide_product = true;
        self.dialect.mul_add(arguments, m)
    }

    /// (ax + c) mod m, for variables below `m`.
    pub(super) fn affine(
        &mut self,
        (a, x, c): (&Formula, &Formula, Option<&Formula>),
        m: &BigUint,
    ) -> Formula {
        let dialect = self.dialect;
        let exact = c.into_iter().fold(a.times(x), |sum, c| sum.plus(c));
        if dialect.wraps_at(m) {
            dialect.remainder(&wrapping_affine(dialect, a, x, c), m)
        } else if dialect.holds(&exact.most) {
            dialect.remainder(&exact, m)
        } else {
            self.wide([a, x, c.unwrap_or(&dialect.number(&BigUint::zero()))], m)
        }
    }

    /// (Σ coefficient · value + `constant`) mod m. Each coefficient is smaller in size than `m`.
    pub(super) fn sum(
        &mut self,
        terms: impl IntoIterator<Item = (BigInt, Formula)>,
        constant: BigInt,
        m: &BigUint,
    ) -> Formula {
        let dialect = self.dialect;
        let mut terms = Vec::from_iter(terms.into_iter().filter(|(a, _)| !a.is_zero()));
        terms.sort_by_key(|(a, _)| a.is_negative());
        if terms.is_empty() {
            return dialect.number(&residue(&constant, m));
        }
        // Python's remainder is never negative.
        if !dialect.wraps_at(m) && dialect.language != Language::Python {
            return self.unsigned_sum(terms, constant, m);
        }
        if terms[0].0.is_negative() {
            terms[0].0 = residue(&terms[0].0, m).into();
        }
        let term = |(a, value): (BigInt, Formula)| Term {
            is_subtracted: a.is_negative(),
            factor: (!a.magnitude().is_one()).then(|| dialect.number(a.magnitude())),
            value,
        };
        let last = (constant.signum(), dialect.number(constant.magnitude()));
        terms.extend((!constant.is_zero()).then_some(last));
        let terms = Vec::from_iter(terms.into_iter().map(term));
        dialect.remainder(&dialect.wrapping_sum(&terms), m)
    }

    /// ax mod m without a division, if m = 2^k − 1 is large, a is a unit, and the product fits.
    pub(super) fn folded(&mut self, a: &BigUint, x: &Formula, m: &BigUint) -> Option<Formula> {
        let (dialect, size) = (self.dialect, m + 1u32);
        let product = dialect.number(a).times(x);
        let bits = exponent_of_two(&size).filter(|&bits| bits > TOY_BITS)?;
        let is_word = matches!(dialect.word, Word::Bits(_));
        (is_word && dialect.holds(&product.most) && are_coprime(a, m)).then_some(())?;
        self.push(format!(
            "// 2^{bits} is 1 modulo m, so the high bits are added to the low ones."
        ));
        let fold = |value: &Formula| {
            dialect
                .remainder(value, &size)
                .plus(&dialect.divided(value, &size))
        };
        let product = self.constant("product", product);
        // Two folds give at most m, and m itself only for a multiple of m, which no unit makes of a state.
        Some(fold(&self.constant("folded", fold(&product))))
    }

    /// [`Self::sum`] with no negative number and no overflow on the way.
    fn unsigned_sum(
        &mut self,
        terms: Vec<(BigInt, Formula)>,
        mut constant: BigInt,
        m: &BigUint,
    ) -> Formula {
        let dialect = self.dialect;
        let (mut addends, mut wide_terms) = (Vec::new(), Vec::new());
        for (a, value) in terms {
            let value = dialect.reduced(&value, m);
            let positive = match a.is_negative() {
                // −x − 1 is (m − 1) − x.
                true if a.magnitude().is_one() && constant == a => {
                    constant.set_zero();
                    dialect.number(&(m - 1u32)).minus(&value)
                }
                true => dialect.number(m).minus(&value),
                false => value.clone(),
            };
            match product(dialect, a.magnitude(), positive, m) {
                Some(product) => addends.push(product),
                None => wide_terms.push((residue(&a, m), value)),
            }
        }
        let constant = residue(&constant, m);
        addends.extend((!constant.is_zero()).then(|| dialect.number(&constant)));
        let add = |sum, addend| self.added(sum, addend, m);
        let sum = addends.into_iter().reduce(add);
        let mut sum = dialect.reduced(&sum.unwrap_or(dialect.number(&BigUint::zero())), m);
        for (a, value) in wide_terms {
            sum = self.shortened(sum);
            sum = self.wide([&dialect.number(&a), &value, &sum], m);
        }
        sum
    }

    /// A formula that is `sum` + `addend` modulo m, and fits the type.
    fn added(&mut self, sum: Formula, addend: Formula, m: &BigUint) -> Formula {
        let (dialect, sum) = (self.dialect, self.shortened(sum));
        let (small_sum, small_addend) = (dialect.reduced(&sum, m), dialect.reduced(&addend, m));
        let ways = [
            sum.plus(&addend),
            small_sum.plus(&addend),
            small_sum.plus(&small_addend),
        ];
        let fitting = ways.into_iter().find(|way| dialect.holds(&way.most));
        let one = dialect.number(&BigUint::one());
        fitting.unwrap_or_else(|| self.wide([&one, &small_addend, &small_sum], m))
    }
}

/// ax + c, right only in its low bits.
pub(super) fn wrapping_affine(
    dialect: Dialect,
    a: &Formula,
    x: &Formula,
    c: Option<&Formula>,
) -> Formula {
    let term = |factor: Option<&Formula>, value: &Formula| Term {
        is_subtracted: false,
        factor: factor.cloned(),
        value: value.clone(),
    };
    let terms = [term(Some(a), x)]
        .into_iter()
        .chain(c.map(|c| term(None, c)));
    dialect.wrapping_sum(&Vec::from_iter(terms))
}

/// A formula that is a·`value` modulo m and fits the type, by Schrage's method if need be. `value` is at most `m`.
fn product(dialect: Dialect, a: &BigUint, value: Formula, m: &BigUint) -> Option<Formula> {
    let plain = scaled(dialect, a, &value);
    if dialect.holds(&plain.most) {
        return Some(plain);
    }
    let (q, r) = m.div_rem(a);
    let high = scaled(dialect, &r, &dialect.divided(&value, &q));
    let negated = dialect.number(m).minus(&high);
    let schrage = match q.is_one() {
        true => negated,
        false => (dialect.number(a).times(&dialect.remainder(&value, &q))).plus(&negated),
    };
    (high.most <= *m && dialect.holds(&schrage.most)).then_some(schrage)
}

/// a·`value`, without a factor of 1.
pub(super) fn scaled(dialect: Dialect, a: &BigUint, value: &Formula) -> Formula {
    match a.is_one() {
        true => value.clone(),
        false => dialect.number(a).times(value),
    }
}

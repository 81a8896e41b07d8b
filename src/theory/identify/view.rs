//! What a value shows of a generator's state, in both directions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::observations::{Form, Observed, power_of_ten};
use crate::arith::divisors::exponent_of_two;
use crate::arith::modular::inverse;
use crate::error::{Error, Result};
use crate::generator::{self, Congruential, Generator, Lcg, Part, Structure};

/// From this many places, a fraction may show the errors of the doubles that computed it.
const FINE_PLACES: u32 = 10;
/// A double's rounding error in a fraction is below 2^-N, for this N.
const DOUBLE_BITS: u32 = 50;

/// Both ends are included. It is empty if they are the wrong way round.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: BigInt,
    pub(crate) high: BigInt,
}

impl Interval {
    pub(super) fn size(&self) -> BigUint {
        BigUint::try_from(&self.high - &self.low + 1).unwrap_or_default()
    }

    pub(super) fn contains(&self, x: &BigInt) -> bool {
        self.low <= *x && *x <= self.high
    }

    /// The x for which ⌊x·`to`/`from`⌋ is in this interval.
    fn before_scaling(&self, from: &BigInt, to: &BigInt) -> Self {
        Self {
            low: Integer::div_ceil(&(&self.low * from), to),
            high: Integer::div_ceil(&((&self.high + 1) * from), to) - 1,
        }
    }
}

/// A generator whose state x gives the output ⌊x·`size`/m⌋, for the m of `visible`.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub(super) generator: Generator,
    pub(super) lcg: Lcg,
    /// `lcg` modulo the divisor of m that the values depend on.
    pub(super) visible: Lcg,
    pub(super) size: BigUint,
    pub(super) form: Form,
}

impl View {
    pub(super) fn new(generator: &Generator, form: &Form) -> Result<Self> {
        let (lcg, size) = as_lcg(generator, form)?;
        let mut view = Self {
            generator: generator.clone(),
            visible: lcg.visible(),
            lcg,
            size,
            form: form.clone(),
        };
        if let Form::Remainder(n) = form {
            let n = n.magnitude();
            if !view.visible.m.is_multiple_of(&view.size) {
                return Err(Error::not_applicable(
                    "a carry generator's state cannot be found from remainders of its digits",
                ));
            } else if view.size.is_multiple_of(n) {
                view.visible = view.lcg.modulo(&(view.dropped() * n));
                (view.size, view.form) = (n.clone(), Form::Plain);
            } else if *n > view.size {
                view.form = Form::Plain;
            }
        }
        Ok(view)
    }

    /// How many visible states give each output.
    pub(super) fn dropped(&self) -> BigUint {
        &self.visible.m / &self.size
    }

    /// How many states agree in all that can ever show.
    pub(super) fn hidden(&self) -> BigUint {
        &self.lcg.m / &self.visible.m
    }

    pub(super) fn output(&self, state: &BigUint) -> BigUint {
        match self.size == self.visible.m {
            true => state.clone(),
            false => state * &self.size / &self.visible.m,
        }
    }

    /// A state of `lcg` as the generator takes it for a seed, if it can.
    pub(super) fn seed(&self, state: &BigUint) -> Vec<BigUint> {
        let own = |part: &Part<Lcg>| {
            let m = &part.generator.m;
            let x = state * inverse(&(&self.lcg.m / m % m), m).unwrap_or_default() % m;
            if part.is_subtracted { (m - x) % m } else { x }
        };
        match self.generator.structure() {
            Structure::Lcg(Congruential::Sum(sum)) => sum.parts.iter().map(own).collect(),
            Structure::Lcg(Congruential::Digit(_)) => Vec::new(),
            _ => vec![state.clone()],
        }
    }

    /// Signed values are read modulo this.
    fn wrap(&self) -> BigInt {
        BigInt::one() << (&self.size - 1u32).bits()
    }

    /// The least and the greatest integer value.
    pub(super) fn range(&self) -> Interval {
        let (low, count) = match &self.form {
            Form::Signed => (-self.wrap() / 2, self.wrap()),
            Form::Scaled(n) | Form::Remainder(n) => (BigInt::zero(), n.clone()),
            Form::Plain | Form::Fraction(_) => (BigInt::zero(), self.size.clone().into()),
        };
        let high = &low + count - 1;
        Interval { low, high }
    }

    pub(super) fn admits(&self, value: &Observed) -> bool {
        matches!(self.form, Form::Fraction(_)) || self.range().contains(&value.digits)
    }

    /// The visible states that give `value`. For a remainder they are only those of its least output.
    pub(super) fn states(&self, value: &Observed) -> Interval {
        let size = BigInt::from(self.size.clone());
        let only = |x: BigInt| Interval {
            low: x.clone(),
            high: x,
        };
        let outputs = match &self.form {
            Form::Plain | Form::Remainder(_) => only(value.digits.clone()),
            Form::Signed => only(value.digits.mod_floor(&self.wrap())),
            Form::Scaled(n) => only(value.digits.clone()).before_scaling(&size, n),
            Form::Fraction(_) => {
                let fits_a_double = exponent_of_two(&self.size).is_some_and(|bits| bits <= 53);
                let is_blurred = !fits_a_double && value.places >= FINE_PLACES;
                // In halves of the last place: from one below, if rounded, to two above, if cut.
                let (halves, whole): (BigInt, BigInt) = (2 * &value.digits, 2 * value.scale());
                let blur = &whole * u32::from(is_blurred);
                let fine = Interval {
                    low: ((&halves - 1) << DOUBLE_BITS) - &blur,
                    high: ((halves + 2) << DOUBLE_BITS) + blur - 1,
                };
                fine.before_scaling(&size, &(whole << DOUBLE_BITS))
            }
        };
        let outputs = Interval {
            low: outputs.low.max(BigInt::zero()),
            high: outputs.high.min(&size - 1),
        };
        outputs.before_scaling(&self.visible.m.clone().into(), &size)
    }

    /// The value that a visible state gives. A fraction is rounded, unless `is_cut`.
    pub(super) fn shown(&self, state: &BigUint, is_cut: bool) -> Observed {
        let (output, size) = (self.output(state), &self.size);
        let (digits, places) = match &self.form {
            Form::Plain => (output.into(), 0),
            Form::Signed => {
                let (output, wrap) = (BigInt::from(output), self.wrap());
                let is_negative = 2 * &output >= wrap;
                (if is_negative { output - wrap } else { output }, 0)
            }
            Form::Scaled(n) => ((output * n.magnitude() / size).into(), 0),
            Form::Remainder(n) => ((output % n.magnitude()).into(), 0),
            &Form::Fraction(places) => {
                let halves = 2u32 * output * power_of_ten(places) / size;
                (((halves + u32::from(!is_cut)) / 2u32).into(), places)
            }
        };
        Observed { digits, places }
    }

    pub(super) fn gives(&self, state: &BigUint, value: &Observed) -> bool {
        match self.form {
            Form::Fraction(_) => self.states(value).contains(&state.clone().into()),
            _ => self.shown(state, false) == *value,
        }
    }

    /// Whether `value`, which this state gives, was not rounded up where it could have been.
    pub(super) fn was_cut(&self, state: &BigUint, value: &Observed) -> bool {
        matches!(self.form, Form::Fraction(_)) && {
            let halves = 2u32 * self.output(state) * power_of_ten(value.places);
            value.places <= 14 && halves > (2u32 * value.digits.magnitude() + 1u32) * &self.size
        }
    }
}

/// The LCG whose states give this generator's outputs exactly, and how many outputs there are.
fn as_lcg(generator: &Generator, form: &Form) -> Result<(Lcg, BigUint)> {
    let refuse = |cause: &str| Err(Error::not_applicable(cause));
    generator.refuse_overflow("state to find")?;
    let lcg = match generator.structure() {
        _ if generator.provenance.is_part => {
            return Err(Error::not_applicable(
                "this generator scrambles its state before it outputs it, and that stage is not undone here",
            )
            .hint(format!("if the values are its raw states, give the generator as '{generator}'")));
        }
        Structure::Lcg(Congruential::Own(lcg)) => lcg.clone(),
        Structure::Lcg(Congruential::Digit(carry)) => {
            return Ok((carry.equivalent()?, carry.b.clone()));
        }
        Structure::Lcg(Congruential::Sum(sum)) if sum.form == generator::Form::Fraction => {
            match (sum.equivalent(), form) {
                (Some(lcg), Form::Fraction(_) | Form::Scaled(_)) => lcg,
                (Some(_), _) => {
                    return refuse(
                        "this combination outputs fractions, so the values must be fractions or scaled",
                    );
                }
                (None, _) => {
                    return refuse("this combination is no LCG, because its moduli share a factor");
                }
            }
        }
        Structure::Lcg(Congruential::Sum(_)) => {
            return refuse(
                "a sum of integers is only close to an LCG, so its state cannot be found exactly",
            );
        }
        Structure::Recurrences(_) | Structure::Matrix(_) | Structure::Opaque => {
            return refuse(&format!(
                "states are found for LCGs, `frac` combinations and carry generators, and this generator is of the kind `{}`",
                generator.kind()
            ));
        }
    };
    let size = lcg.window.map_or_else(|| lcg.m.clone(), |bits| bits.size());
    Ok((lcg, size))
}

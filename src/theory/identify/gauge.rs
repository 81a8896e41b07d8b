//! How a value that the user saw stands to the number that was drawn, in both directions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::observations::{Form, Observed, power_of_ten};
use crate::arith::divisors::exponent_of_two;
use crate::program::{Interval, Number};

/// From this many places, a fraction may show the errors of the doubles that computed it.
const FINE_PLACES: u32 = 10;
/// A double's rounding error in a fraction is below 2^-N, for this N.
const DOUBLE_BITS: u32 = 50;
/// With more places than these, a single or a double was printed in full.
const SURE_PLACES: [u32; 2] = [6, 14];

/// The numbers that give one value.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Target {
    /// The value was missed.
    Any,
    Within(Interval),
    Residue {
        n: BigInt,
        rest: BigInt,
    },
    /// Both ends are included.
    Real([f64; 2]),
}

impl Target {
    pub(super) fn accepts(&self, drawn: &Number) -> bool {
        match (self, drawn) {
            (Self::Any, _) => true,
            (Self::Real([low, high]), _) => (*low..=*high).contains(&drawn.real()),
            (Self::Within(interval), Number::Int(drawn)) => interval.holds(drawn),
            (Self::Residue { n, rest }, Number::Int(drawn)) => drawn % n == *rest,
            _ => drawn
                .whole()
                .is_some_and(|whole| self.accepts(&Number::Int(whole))),
        }
    }
}

/// The x for which ⌊x·`to`/`from`⌋ is in `interval`.
pub(super) fn before_scaling(interval: &Interval, from: &BigInt, to: &BigInt) -> Interval {
    Interval {
        low: Integer::div_ceil(&(&interval.low * from), to),
        high: Integer::div_ceil(&((&interval.high + 1) * from), to) - 1,
    }
}

/// A generator's own outputs, of which there are `size`, in a form.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub(super) size: BigUint,
    pub(super) form: Form,
}

impl Scale {
    /// Signed values are read modulo this.
    fn wrap(&self) -> BigInt {
        BigInt::one() << (&self.size - 1u32).bits()
    }

    /// The least and the greatest integer value.
    pub(super) fn range(&self) -> Interval {
        let (low, count) = match &self.form {
            Form::Signed => (-self.wrap() / 2, self.wrap()),
            Form::Scaled(n) => (BigInt::zero(), n.clone()),
            Form::Remainder(n) => (BigInt::zero(), n.clone().min(self.size.clone().into())),
            Form::Plain | Form::Fraction(_) => (BigInt::zero(), self.size.clone().into()),
        };
        let high = &low + count - 1;
        Interval { low, high }
    }

    /// The outputs that give `value`. For a remainder that is only the least of them.
    pub(super) fn outputs(&self, value: &Observed) -> Interval {
        let size = BigInt::from(self.size.clone());
        let only = |x: BigInt| Interval::new(x.clone(), x);
        let outputs = match &self.form {
            Form::Plain | Form::Remainder(_) => only(value.digits.clone()),
            Form::Signed => only(value.digits.mod_floor(&self.wrap())),
            Form::Scaled(n) => before_scaling(&only(value.digits.clone()), &size, n),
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
                before_scaling(&fine, &size, &(whole << DOUBLE_BITS))
            }
        };
        outputs.meet(&Interval::new(0, size - 1))
    }

    fn shown(&self, output: BigInt, is_cut: bool) -> Observed {
        let size = BigInt::from(self.size.clone());
        let digits = match &self.form {
            Form::Signed if 2 * &output >= self.wrap() => output - self.wrap(),
            Form::Plain | Form::Signed => output,
            Form::Scaled(n) => output * n / size,
            Form::Remainder(n) => output % n,
            &Form::Fraction(places) => {
                return decimal(&BigRational::new_raw(output, size), places, is_cut);
            }
        };
        Observed { digits, places: 0 }
    }
}

/// `value` to so many places: rounded, unless it `is_cut`.
fn decimal(value: &BigRational, places: u32, is_cut: bool) -> Observed {
    let halves =
        (2u32 * value.numer() * BigInt::from(power_of_ten(places))).div_floor(value.denom());
    let digits = (halves + u32::from(!is_cut)) >> 1;
    Observed { digits, places }
}

/// What the drawn numbers are.
#[derive(Clone, Debug)]
pub(super) enum Gauge {
    Output(Scale),
    /// Integers that a call returns.
    Whole,
    /// Floats that a call returns, which are mostly given to this many places.
    Real {
        is_single: bool,
        places: u32,
    },
}

impl Gauge {
    pub(super) fn target(&self, value: Option<&Observed>) -> Target {
        let Some(value) = value else {
            return Target::Any;
        };
        match self {
            Self::Output(Scale {
                form: Form::Remainder(n),
                ..
            }) => Target::Residue {
                n: n.clone(),
                rest: value.digits.clone(),
            },
            Self::Output(scale) => Target::Within(scale.outputs(value)),
            Self::Whole => {
                Target::Within(Interval::new(value.digits.clone(), value.digits.clone()))
            }
            &Self::Real { is_single, .. } => {
                // A negative value is cut towards 0.
                let [below, above] = if value.digits < BigInt::ZERO {
                    [-2, 1]
                } else {
                    [-1, 2]
                };
                let [low, middle, high] = [below, 0, above].map(|halves| {
                    let end = BigRational::new_raw(2 * &value.digits + halves, 2 * value.scale());
                    end.to_f64().unwrap_or(f64::NAN)
                });
                // The shortest digits that tell a single from the others need not be its rounding.
                let single = f64::from(middle as f32);
                let is_near = is_single && (single - middle).abs() <= high - low;
                let nearest = if is_near { single } else { middle };
                Target::Real([low.min(nearest), high.max(nearest)])
            }
        }
    }

    /// What a drawn number is printed from, if that is a fraction, and the most places at which it may be cut.
    pub(super) fn fraction(&self, drawn: &Number) -> Option<(BigRational, u32)> {
        match self {
            Self::Output(Scale {
                size,
                form: Form::Fraction(_),
            }) => Some((
                BigRational::new_raw(drawn.whole()?, size.clone().into()),
                SURE_PLACES[1],
            )),
            Self::Real { is_single, .. } => Some((
                BigRational::from_float(drawn.real())?,
                SURE_PLACES[usize::from(!is_single)],
            )),
            Self::Output(_) | Self::Whole => None,
        }
    }

    /// Whether `value`, which `drawn` gives, was not rounded up where it could have been.
    pub(super) fn was_cut(&self, drawn: &Number, value: &Observed) -> bool {
        self.fraction(drawn).is_some_and(|(exact, most)| {
            let halves = 2 * exact.numer() * value.scale();
            value.places <= most && halves > (2 * &value.digits + 1) * exact.denom()
        })
    }

    /// The value that `drawn` gives. A fraction is rounded, unless `is_cut`.
    pub(super) fn shown(&self, drawn: &Number, is_cut: bool) -> String {
        match (self, self.fraction(drawn)) {
            (Self::Output(scale), _) => scale
                .shown(drawn.whole().unwrap_or_default(), is_cut)
                .to_string(),
            (&Self::Real { places, .. }, Some((exact, most))) if places <= most => {
                decimal(&exact, places, is_cut && drawn.real() > 0.0).to_string()
            }
            (
                Self::Real {
                    is_single: true, ..
                },
                _,
            ) => format!("{:?}", drawn.real() as f32),
            (Self::Real { .. }, _) => format!("{:?}", drawn.real()),
            (Self::Whole, _) => drawn.to_string(),
        }
    }
}

//! One stream's values, in the form that was asked for.

use std::io::{self, BufWriter, Write};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use crate::error::{Error, Result};
use crate::generator::{Calls, Generator, Returned, unfollowed};
use crate::stream::Stream;
use crate::stream::histogram::Histogram;
use crate::stream::variate::Variates;

pub(super) type Output<'a> = BufWriter<&'a mut dyn Write>;

/// How each value is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueForm {
    /// A fraction in [0, 1), or x/m where the state can be negative.
    #[default]
    Uniform,
    /// The generator's own integer.
    Int,
    /// The integer in hexadecimal, padded to the output's width.
    Hex,
    /// The integer as two's complement of the output's width.
    Signed,
    /// The integers' top bits, packed into 32-bit little-endian words.
    Raw,
    /// The words of `Raw`, big-endian.
    RawBe,
}

impl ValueForm {
    /// Whether this form is written as bytes, and not as text.
    pub fn is_raw(self) -> bool {
        matches!(self, Self::Raw | Self::RawBe)
    }
}

pub(super) enum Values {
    Uniform(Stream),
    Integers(Integers),
    Variates(Variates),
    /// What a user's function returns.
    Returned(Calls, Stream),
    /// One variable of a user's code, with its width in bits.
    Variable {
        calls: Calls,
        stream: Stream,
        variable: usize,
        width: u64,
        form: ValueForm,
    },
}

/// A stream's integers as its code would hold them.
pub(super) struct Integers {
    stream: Stream,
    is_hex: bool,
    /// How many bits an output has.
    width: u64,
    /// Whether the output's top bit is read as a sign.
    has_sign_bit: bool,
    is_biased: bool,
}

impl Integers {
    fn next(&mut self) -> BigInt {
        let value = BigInt::from(self.stream.next_integer());
        if self.has_sign_bit && value.bit(self.width - 1) {
            value - (BigInt::one() << self.width)
        } else {
            value - BigInt::from(self.stream.bias().clone())
        }
    }

    #[inline]
    fn write_next(&mut self, output: &mut Output) -> io::Result<()> {
        let digits = self.width.div_ceil(4) as usize;
        if !self.is_biased
            && let Some(value) = self.stream.next_narrow()
        {
            let unused = u64::from(u128::BITS) - self.width;
            let mut decimal = itoa::Buffer::new();
            return match (self.is_hex, self.has_sign_bit) {
                (true, _) => output.write_all(format!("0x{value:0digits$x}").as_bytes()),
                (_, true) => {
                    let signed = (value << unused) as i128 >> unused;
                    output.write_all(decimal.format(signed).as_bytes())
                }
                // Digits come far quicker from 64 bits than from 128.
                _ if self.width <= 64 => output.write_all(decimal.format(value as u64).as_bytes()),
                _ => output.write_all(decimal.format(value).as_bytes()),
            };
        }
        let value = self.next();
        let text = if self.is_hex {
            let bits = value & ((BigInt::one() << self.width) - 1);
            format!("0x{bits:0digits$x}")
        } else {
            value.to_string()
        };
        output.write_all(text.as_bytes())
    }

    /// The least value, and the one after the greatest.
    fn span(&self) -> Option<(f64, f64)> {
        let count = self.stream.range().denominator.to_f64();
        let count = count.filter(|count| *count < 1e300)?;
        Some(if self.has_sign_bit {
            let half = 2f64.powi(self.width as i32 - 1);
            (-half, half)
        } else {
            let bias = self.stream.bias().to_f64()?;
            (0.0 - bias, count - bias)
        })
    }
}

/// x/m as the code would give it: negative where its state is.
#[inline]
fn fraction(stream: &mut Stream) -> f64 {
    if stream.bias().is_zero() {
        return stream.next_uniform();
    }
    let bias = BigInt::from(stream.bias().clone());
    let value = BigInt::from(stream.next_integer()) - &bias;
    BigRational::new_raw(value, bias + 1)
        .to_f64()
        .unwrap_or_default()
}

impl Values {
    pub(super) fn new(generator: &Generator, stream: Stream, form: ValueForm) -> Result<Self> {
        if let Some((routine, calls)) = generator
            .routine()
            .zip(stream.calls())
            .filter(|_| !form.is_raw())
        {
            let variable = routine.newest();
            // A word that is run as unsigned is printed as the code declares it.
            let is_restated = routine.as_written().variables[variable].kind
                != routine.program.variables[variable].kind;
            let width = routine.program.variables[variable]
                .kind
                .bits()
                .map_or_else(|| routine.ranges()[variable].bits(), u64::from);
            return match generator
                .reading()
                .and_then(|reading| reading.unfollowed.as_ref())
            {
                _ if form != ValueForm::Uniform && routine.parts().len() > 1 => Err(
                    Error::not_applicable("the state of this code is several numbers")
                        .hint("leave out the option `form`, for the values that it returns"),
                ),
                _ if form != ValueForm::Uniform => Ok(Self::Variable {
                    calls,
                    stream,
                    variable,
                    width,
                    form: if is_restated && form == ValueForm::Int {
                        ValueForm::Signed
                    } else {
                        form
                    },
                }),
                Some(cause) => Err(unfollowed(cause)),
                None if routine.output.is_some() => Ok(Self::Returned(calls, stream)),
                None => Ok(Self::Uniform(stream)),
            };
        } else if form == ValueForm::Uniform || form.is_raw() {
            return Ok(Self::Uniform(stream));
        }
        let is_biased = !stream.bias().is_zero();
        let needed = (&stream.range().denominator - 1u32).bits().max(1);
        let width = match generator.family.coded() {
            // A negative state fills its type.
            Some(coded) if is_biased => needed.max(coded.arithmetic.bits().into()),
            _ => needed,
        };
        Ok(Self::Integers(Integers {
            is_hex: form == ValueForm::Hex,
            width,
            // A biased stream's values have their signs already.
            has_sign_bit: form == ValueForm::Signed && !is_biased,
            is_biased,
            stream,
        }))
    }

    /// Whether JSON has the values as strings, which keeps large integers exact.
    pub(super) fn are_integers(&self) -> bool {
        match self {
            Self::Integers(_) | Self::Variable { .. } => true,
            Self::Returned(calls, _) => calls.is_whole,
            Self::Uniform(_) | Self::Variates(_) => false,
        }
    }

    pub(super) fn stream(&mut self) -> &mut Stream {
        match self {
            Self::Uniform(stream)
            | Self::Integers(Integers { stream, .. })
            | Self::Returned(_, stream)
            | Self::Variable { stream, .. } => stream,
            Self::Variates(variates) => &mut variates.stream,
        }
    }

    #[inline]
    pub(super) fn write_next(&mut self, output: &mut Output) -> io::Result<()> {
        let real = |value: f64, output: &mut Output| {
            output.write_all(zmij::Buffer::new().format_finite(value).as_bytes())
        };
        let draw = |variates: &mut Variates| {
            variates
                .draw()
                .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))
        };
        match self {
            Self::Uniform(stream) => real(fraction(stream), output),
            Self::Variates(variates) if !variates.is_whole() => real(draw(variates)?, output),
            Self::Variates(variates) => output.write_all(
                itoa::Buffer::new()
                    .format(draw(variates)? as u64)
                    .as_bytes(),
            ),
            Self::Integers(integers) => integers.write_next(output),
            Self::Returned(calls, _) => match calls.next() {
                Some(Returned::Float(value)) if value.is_finite() => real(value, output),
                Some(Returned::Integer(value)) => write!(output, "{value}"),
                _ => Err(io::Error::new(
                    io::ErrorKind::InvalidData,
                    Error::invalid("the code returns a value that is no finite number"),
                )),
            },
            Self::Variable {
                calls,
                variable,
                width,
                form,
                ..
            } => {
                calls.advance();
                let (value, span) = (
                    calls.state().swap_remove(*variable),
                    BigInt::one() << *width,
                );
                match form {
                    ValueForm::Hex => write!(
                        output,
                        "0x{:01$x}",
                        value & (span - 1),
                        width.div_ceil(4) as usize
                    ),
                    ValueForm::Signed if value >= &span / 2 => write!(output, "{}", value - span),
                    _ => write!(output, "{value}"),
                }
            }
        }
    }

    pub(super) fn histogram(&mut self, count: u64, bins: usize) -> Result<Histogram> {
        let (span, is_whole) = match &self {
            Self::Uniform(stream) if !stream.bias().is_zero() => (Some((-1.0, 1.0)), false),
            Self::Uniform(_) => (Some((0.0, 1.0)), false),
            Self::Integers(integers) => {
                let span = integers.span().ok_or_else(|| {
                    Error::invalid("these integers are too large for a histogram")
                        .hint("count them as fractions")
                })?;
                (Some(span), true)
            }
            Self::Variates(variates) => (None, variates.is_whole()),
            Self::Returned(calls, _) => (None, calls.is_whole),
            Self::Variable { .. } => (None, true),
        };
        let values = (0..count).map(|_| match self {
            Self::Uniform(stream) => Ok(fraction(stream)),
            Self::Integers(integers) => Ok(integers.next().to_f64().unwrap_or_default()),
            Self::Variates(variates) => variates.draw(),
            Self::Returned(calls, _) => {
                calls.advance();
                calls
                    .output()
                    .map(|value| value.real())
                    .filter(|value| value.is_finite())
                    .ok_or_else(|| {
                        Error::invalid("the code returns a value that is no finite number")
                    })
            }
            Self::Variable {
                calls, variable, ..
            } => {
                calls.advance();
                Ok(calls.machine.state()[*variable].real())
            }
        });
        Histogram::count(values, span, is_whole, bins)
    }
}

//! The value and the type that a language gives to a literal, or to a name such as `INT_MAX`.

use num_bigint::BigInt;
use num_traits::{Num, ToPrimitive};

use super::rules::{Grammar, Promotion, Rules};
use crate::input::number::named_limit;
use crate::program::{Kind, Language, Number};

/// 65,536 bits take under this many digits.
const LONGEST: usize = 20_000;

pub(super) struct Literal {
    pub(super) kind: Kind,
    pub(super) value: Number,
    /// The integer that the digits spell, if they spell one.
    pub(super) written: Option<BigInt>,
}

impl Literal {
    pub(super) fn of_integer(written: BigInt, kind: Kind) -> Self {
        Self {
            kind,
            value: kind.fit(written.clone()),
            written: Some(written),
        }
    }
}

/// The base that `text` states, and the rest of the text.
fn base<'t>(text: &'t str, rules: &Rules) -> Option<(u32, &'t str)> {
    Some(match text.as_bytes() {
        [b'0', b'x', ..] => (16, &text[2..]),
        [b'0', b'o', ..] => (8, &text[2..]),
        [b'0', b'b', ..] => (2, &text[2..]),
        [b'$', ..] => (16, &text[1..]),
        [b'z', ..] => (16, text[1..].trim_matches(['\'', '"'])),
        _ if text.contains('#') => {
            let (radix, digits) = text.split_once('#')?;
            (
                radix
                    .parse()
                    .ok()
                    .filter(|radix| (2..=36).contains(radix))?,
                digits,
            )
        }
        [b'0', b'0'..=b'9', ..] if rules.has_octal && !text.contains(['.', 'e']) => (8, text),
        _ => (10, text),
    })
}

/// `None` if the language has no such literal. Fortran's kind has been cut off.
pub(super) fn read(text: &str, rules: &Rules) -> Option<Literal> {
    read_as(text, None, rules)
}

/// [`read`], with the type that Fortran's kind gives to an integer and to a float.
pub(super) fn read_as(text: &str, given: Option<[Kind; 2]>, rules: &Rules) -> Option<Literal> {
    let mut text = Some(text)
        .filter(|text| text.len() <= LONGEST)?
        .to_ascii_lowercase();
    let is_bits = text.starts_with('z');
    text.retain(|mark| is_bits || mark != '_' && mark != '\'');
    let (radix, rest) = base(&text, rules)?;
    let (mantissa, rest) = rest.split_at(
        rest.find(|mark: char| !mark.is_digit(radix) && mark != '.')
            .unwrap_or(rest.len()),
    );
    let marks: &[char] = match (radix, rules.grammar) {
        (16, _) => &['p'],
        (10, Grammar::Fortran) => &['e', 'd'],
        (10, _) => &['e'],
        _ => &[],
    };
    let (exponent, suffix) = match rest.strip_prefix(marks) {
        Some(signed) => {
            let end = signed
                .find(|mark: char| mark.is_ascii_alphabetic())
                .unwrap_or(signed.len());
            (
                Some(
                    signed[..end]
                        .parse::<i32>()
                        .ok()
                        .filter(|exponent| exponent.abs() < 5000)?,
                ),
                &signed[end..],
            )
        }
        None => (None, rest),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = BigInt::from_str_radix(&format!("{whole}{fraction}"), radix).ok()?;
    let has_float_suffixes =
        rules.is_static && !rules.is(Language::Rust) && !rules.is(Language::Go);
    let float = match suffix {
        "f32" | "f64" if rules.is(Language::Rust) => rules.named_type(suffix),
        "f" if has_float_suffixes => Some(Kind::F32),
        "d" | "lf" if has_float_suffixes => Some(Kind::F64),
        "" | "l" if rest.starts_with('d') => Some(Kind::F64),
        "" | "l" if exponent.is_some() || mantissa.contains('.') => {
            Some(given.map_or(rules.float, |[_, float]| float))
        }
        _ => None,
    };
    let Some(kind) = float else {
        let kind = given
            .map(|[integer, _]| integer)
            .or(is_bits.then_some(Kind::Big));
        let kind = kind.or_else(|| integer_type(&digits, radix == 10, suffix, rules))?;
        return (exponent.is_none() && !mantissa.contains('.'))
            .then(|| Literal::of_integer(digits, kind));
    };
    let exponent = exponent.unwrap_or(0) - fraction.len() as i32 * if radix == 16 { 4 } else { 1 };
    let value = match (radix, kind) {
        (16, _) => kind.round(digits.to_f64()? * 2f64.powi(exponent)),
        (_, Kind::F32) => format!("{digits}e{exponent}").parse::<f32>().ok()?.into(),
        _ => format!("{digits}e{exponent}").parse().ok()?,
    };
    let scale = BigInt::from(if radix == 16 { 2 } else { 10 }).pow(exponent.unsigned_abs());
    let written = match exponent {
        0.. => Some(digits * scale),
        _ => (&digits % &scale == BigInt::ZERO).then(|| digits / scale),
    };
    Some(Literal {
        kind,
        value: Number::Float(value),
        written,
    })
}

pub(super) fn integer_type(
    value: &BigInt,
    is_decimal: bool,
    suffix: &str,
    rules: &Rules,
) -> Option<Kind> {
    let is_strict = rules.promotion == Promotion::Strict;
    let (is_unsigned, longs) = (suffix.contains('u'), suffix.matches('l').count());
    let is_c_suffix =
        rules.is_static && !is_strict && suffix.len() == longs + usize::from(is_unsigned);
    let types = match suffix {
        "" => rules.literals[usize::from(!is_decimal)].to_vec(),
        "n" if rules.is_script() => vec![Kind::Big],
        "l" if rules.is(Language::Python) => vec![Kind::Big],
        "u" if rules.is(Language::Wgsl) => vec![Kind::U32],
        "i" if rules.is(Language::Wgsl) => vec![Kind::I32],
        "ll" | "ull" if rules.is(Language::LuaJit) => {
            vec![if is_unsigned { Kind::U64 } else { Kind::I64 }]
        }
        "l" if rules.wraps_hexadecimal || rules.is(Language::Kotlin) => vec![Kind::I64],
        _ if rules.is(Language::Java) => return None,
        _ if is_c_suffix => {
            let least = [Kind::I32, rules.long, Kind::I64].get(longs)?.bits();
            let may_be_unsigned = is_unsigned || !is_decimal || rules.is(Language::CSharp);
            let fits = |kind: &Kind| {
                kind.bits() >= least
                    && if kind.is_unsigned() {
                        may_be_unsigned
                    } else {
                        !is_unsigned
                    }
            };
            let last = if may_be_unsigned {
                Kind::U64
            } else {
                Kind::signed(128)
            };
            [Kind::I32, Kind::U32, Kind::I64, Kind::U64]
                .into_iter()
                .filter(fits)
                .chain([last])
                .collect()
        }
        "usize" | "isize" => vec![rules.named_type(suffix)?],
        _ => vec![Kind::sized(suffix).filter(|_| rules.is_static)?],
    };
    let last = *types.last()?;
    let may_wrap = rules.wraps_hexadecimal
        && (!is_decimal || rules.is(Language::Glsl) || rules.is(Language::Shell));
    // The least integer is written as the negative of one more than the greatest.
    let wraps = last.bits().is_some_and(|bits| {
        value.bits() == u64::from(bits)
            && (may_wrap || value.magnitude().count_ones() == 1 && rules.is(Language::Java))
    });
    types
        .into_iter()
        .find(|kind| kind.is_float() || kind.holds(value))
        .or(wraps.then_some(last))
}

/// The type and the value of a name such as `INT_MAX`, `u32::MAX` or `math.MaxInt32`.
pub(super) fn limit(path: &str, rules: &Rules) -> Option<(Kind, Number)> {
    let value = match path {
        "maxint" | "maxlongint" if rules.is(Language::Pascal) => i32::MAX.into(),
        "sys.maxsize" | "math.maxinteger" | "PHP_INT_MAX" | "math.MaxInt" => i64::MAX.into(),
        "PHP_INT_SIZE" => 8.into(),
        "LONG_MAX" => rules.long.limits()?[1].clone(),
        "ULONG_MAX" => Kind::unsigned(rules.long.bits()?).limits()?[1].clone(),
        _ => named_limit(path)?,
    };
    let kind = match rules.language {
        Some(Language::Rust) => {
            Kind::sized(path.split("::").find(|part| Kind::sized(part).is_some())?)?
        }
        _ if rules.is_static && rules.promotion != Promotion::Strict => {
            [Kind::I32, Kind::U32, Kind::I64, Kind::U64]
                .into_iter()
                .find(|kind| kind.holds(&value))?
        }
        _ => rules.literals[0][0],
    };
    Some((kind, kind.fit(value)))
}

/// Whether the decimal `text`, which rounds to the double `value`, is a single-precision number to 19 digits.
pub(super) fn is_exact_single(text: &str, value: f64) -> bool {
    let digits = |text: &str| {
        let mantissa = text.chars().take_while(|mark| !"eE".contains(*mark));
        let digits = mantissa
            .filter(char::is_ascii_digit)
            .skip_while(|digit| *digit == '0');
        String::from_iter(digits.take(19))
            .trim_end_matches('0')
            .to_owned()
    };
    Kind::F32.round(value) == value && digits(text) == digits(&format!("{value:.40e}"))
}

//! Each family run by its definition, with none of the theory or the engines, to test them against.

use std::fmt::Debug;
use std::iter::Sum;
use std::ops::BitXor;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::{Arithmetic, Carry, CarryForm, Family, Form, MatrixForm, NonlinearForm, Window};

/// `i128` where it is enough, and else `BigInt`.
pub(crate) trait Int:
    Integer
    + Signed
    + Clone
    + Sum
    + BitXor<Output = Self>
    + ToPrimitive
    + TryFrom<BigInt, Error: Debug>
    + 'static
{
}

impl Int for i128 {}
impl Int for BigInt {}

/// Moves a state one step on, and returns that step's outputs.
type Advance<T> = Box<dyn Fn(&mut [T]) -> Vec<T>>;

fn int<T: Int>(n: &(impl Into<BigInt> + Clone)) -> T {
    T::try_from(n.clone().into()).unwrap()
}

fn ints<T: Int>(all: &[impl Into<BigInt> + Clone]) -> Vec<T> {
    all.iter().map(int).collect()
}

/// One step as a program in this type takes it.
pub(crate) fn coded_step(arithmetic: Arithmetic, [a, c, m]: [i128; 3], x: i128) -> i128 {
    let sum = match arithmetic {
        Arithmetic::U16 => (a * x + c) as u16 as i128,
        Arithmetic::I16 => (a * x + c) as i16 as i128,
        Arithmetic::U32 => (a * x + c) as u32 as i128,
        Arithmetic::I32 => (a * x + c) as i32 as i128,
        Arithmetic::U64 => (a * x + c) as u64 as i128,
        Arithmetic::I64 => (a * x + c) as i64 as i128,
        Arithmetic::F32 => (a as f32 * x as f32 + c as f32) as i128,
        Arithmetic::F64 => (a as f64 * x as f64 + c as f64) as i128,
    };
    if m.count_ones() == 1 {
        sum & (m - 1)
    } else {
        sum % m
    }
}

/// A generator whose state is its last values, oldest first. `next` gives the one after them.
fn shifting<T: Int>(window: Option<Window>, next: impl Fn(&[T]) -> T + 'static) -> Advance<T> {
    let power = |exponent| int::<T>(&(BigInt::from(1) << exponent));
    let bounds = window.map(|window| (power(window.high + 1), power(window.low)));
    Box::new(move |state| {
        let x = next(state);
        state.rotate_left(1);
        state[state.len() - 1] = x.clone();
        vec![
            bounds
                .clone()
                .map_or(x.clone(), |(above, low)| x % above / low),
        ]
    })
}

/// The first state and the step. `None` for the generators that outside values check.
pub(crate) fn of<T: Int>(family: &Family) -> Option<(Vec<T>, Advance<T>)> {
    Some(match family.clone() {
        Family::Lcg(lcg) => {
            let [a, c, m]: [T; 3] = [&lcg.a, &lcg.c, &lcg.m].map(int);
            let next = move |x: &[T]| (a.clone() * x[0].clone() + c.clone()).mod_floor(&m);
            (vec![int(&lcg.seed)], shifting(lcg.window, next))
        }
        Family::Coded(coded) => {
            let operands = [int(&coded.a), int(&coded.c), int(&coded.ideal.m)];
            let next = move |x: &[T]| {
                int(&coded_step(
                    coded.arithmetic,
                    operands,
                    x[0].to_i128().unwrap(),
                ))
            };
            (vec![int(&coded.seed)], shifting(coded.ideal.window, next))
        }
        Family::Mrg(mrg) => {
            let taps = Vec::from_iter(mrg.taps.iter().map(|(lag, a)| (*lag, int::<T>(a))));
            let m = int(&mrg.m);
            let next = move |x: &[T]| {
                let terms = taps
                    .iter()
                    .map(|(lag, a)| a.clone() * x[x.len() - lag].clone());
                terms.sum::<T>().mod_floor(&m)
            };
            (ints(&mrg.seed), shifting(mrg.window, next))
        }
        Family::Gfsr(gfsr) => {
            let next = move |x: &[T]| x[0].clone() ^ x[gfsr.q].clone();
            (ints(&gfsr.words), shifting(None, next))
        }
        Family::Nonlinear(nonlinear) => {
            let [m, root]: [T; 2] = [&nonlinear.m, &nonlinear.m.sqrt()].map(int);
            let next = move |x: &[T]| {
                let product = x[0].clone() * x[x.len() - 1].clone();
                let unreduced = match nonlinear.form {
                    NonlinearForm::MultiplicativeFibonacci => product,
                    NonlinearForm::MiddleSquare { .. } => product / root.clone(),
                    NonlinearForm::Quadratic => product + x[0].clone(),
                };
                unreduced.mod_floor(&m)
            };
            (ints(&nonlinear.seed), shifting(None, next))
        }
        Family::Matrix(matrix) => {
            let entry = |i: usize, j: usize| match &matrix.form {
                MatrixForm::Rows(rows) => rows[i - 1][j - 1].clone(),
                MatrixForm::Mixmax { .. } if j == 1 || j > i => 1u32.into(),
                MatrixForm::Mixmax { s, c } => c * (i - j) + 2u32 + s * u32::from((i, j) == (3, 2)),
            };
            let (k, m) = (matrix.order(), int(&matrix.m));
            let row = |i| Vec::from_iter((1..=k).map(|j| int(&entry(i, j))));
            let rows = Vec::from_iter((1..=k).map(row));
            let advance = move |x: &mut [T]| {
                let next = Vec::from_iter(rows.iter().map(|row| dot(row, &*x).mod_floor(&m)));
                x.clone_from_slice(&next);
                next
            };
            (ints(&matrix.seed), Box::new(advance))
        }
        Family::Carry(carry) => of_carry(carry),
        Family::Combination(sum) if sum.form == Form::Fraction => {
            let common = sum.lcgs().fold(1u32.into(), |all, lcg| lcg.m.lcm(&all));
            of_sum(family, int(&common), false, |part| {
                int(&(&common / &sum.parts[part].generator.m))
            })
        }
        Family::Combination(sum) => of_sum(
            family,
            int(&(&sum.parts[0].generator.m - 1u32)),
            true,
            |_| T::one(),
        ),
        Family::CombinedMrg(sum) => {
            of_sum(family, int(&sum.parts[0].generator.m), true, |_| T::one())
        }
        Family::CombinedCarry(sum) => {
            of_sum(family, int(&sum.parts[0].generator.b), false, |_| T::one())
        }
        Family::Published(_) | Family::Routine(_) => return None,
    })
}

fn dot<'a, T: Int>(a: &[T], x: impl IntoIterator<Item = &'a T>) -> T {
    a.iter().zip(x).map(|(a, x)| a.clone() * x.clone()).sum()
}

/// The state is the digits, and then the carry.
fn of_carry<T: Int>(generator: Carry) -> (Vec<T>, Advance<T>) {
    let start = [ints(&generator.digits), vec![int(&generator.carry)]].concat();
    let (r, base) = (generator.lag(), BigInt::from(generator.b));
    let advance = move |x: &mut [T]| {
        let (b, oldest, carry): (T, _, _) = (int(&base), x[0].clone(), x[r].clone());
        let (high, low) = match &generator.form {
            CarryForm::Multiply { a } => (int::<T>(a) * oldest + carry).div_mod_floor(&b),
            CarryForm::Complementary { a } => {
                let (high, low) = (int::<T>(a) * oldest + carry).div_mod_floor(&b);
                (high, b - T::one() - low)
            }
            CarryForm::Add { s } => (x[r - s].clone() + oldest + carry).div_mod_floor(&b),
            CarryForm::Subtract { s } => {
                let (high, low) = (x[r - s].clone() - oldest - carry).div_mod_floor(&b);
                (-high, low)
            }
            CarryForm::General { a } => {
                let sum = dot(&ints(&a[1..]), x[..r].iter().rev()) + carry;
                let low = (-sum.clone() * int(&a[0].modinv(&base).unwrap())).mod_floor(&b);
                ((sum + low.clone() * int(&a[0])) / b, low)
            }
        };
        x.rotate_left(1);
        (x[r - 1], x[r]) = (low.clone(), high);
        vec![low]
    };
    (start, Box::new(advance))
}

/// The parts side by side. If `skips_zero`, a sum of 0 is read as `modulus`.
fn of_sum<T: Int>(
    family: &Family,
    modulus: T,
    skips_zero: bool,
    weight: impl Fn(usize) -> T,
) -> (Vec<T>, Advance<T>) {
    let (mut start, mut parts) = (Vec::new(), Vec::new());
    for (index, part) in family.parts().iter().enumerate() {
        let (own, advance) = of::<T>(&part.generator).unwrap();
        let sign = int::<T>(&if part.is_subtracted { -1 } else { 1 });
        parts.push((
            start.len()..start.len() + own.len(),
            advance,
            sign * weight(index),
        ));
        start.extend(own);
    }
    let advance = move |x: &mut [T]| {
        let terms = parts
            .iter()
            .map(|(own, advance, weight)| advance(&mut x[own.clone()]).remove(0) * weight.clone());
        match terms.sum::<T>().mod_floor(&modulus) {
            sum if sum.is_zero() && skips_zero => vec![modulus.clone()],
            sum => vec![sum],
        }
    };
    (start, Box::new(advance))
}

//! One double for each of several candidates.
//!
//! Everything here is inlined, so that it is compiled with the caller's instruction set. Callers
//! get theirs from `vectorized!`, and stay out of line, which keeps the code small.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;

/// A reduction step is a chain of about 30 cycles. Four independent registers fill the wait.
const REGISTERS: usize = 4;

/// The widest pack, which is that of AVX-512.
pub(super) const MAX_LANES: usize = REGISTERS * 8;

/// 0, 1, 2, … for the widest pack.
pub(super) const COUNTING: [f64; MAX_LANES] = {
    let mut values = [0.0; MAX_LANES];
    let mut lane = 0;
    while lane < MAX_LANES {
        values[lane] = lane as f64;
        lane += 1;
    }
    values
};

/// An array of `$value` for each of the `R` registers. It is written out, because a loop or
/// `array::from_fn` is not always unrolled or inlined.
macro_rules! each_register {
    ($i:ident => $value:expr) => {
        each_register!($i => $value; 1 2 3)
    };
    ($i:ident => $value:expr; $($index:literal)*) => {{
        let $i: usize = 0;
        let mut values = [$value; R];
        $(if $index < R {
            let $i: usize = $index;
            values[$i] = $value;
        })*
        values
    }};
}

/// Compiles `$body` for the instruction set of `$simd`. Given the side of a matrix, it also makes
/// unrolled copies for the low dimensions, where most of the time goes.
macro_rules! vectorized {
    ($simd:expr, $body:block) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
    ($simd:expr, $side:ident, $body:block) => {
        vectorized!($simd, $side, $body, 2 3 4)
    };
    ($simd:expr, $side:ident, $body:block, $($fixed:literal)*) => {
        match $side {
            $($fixed => vectorized!($simd, {
                let $side: usize = $fixed;
                $body
            }),)*
            _ => vectorized!($simd, $body),
        }
    };
}
pub(super) use vectorized;

#[derive(Clone, Copy)]
pub(super) struct Pack<S: Simd, const R: usize = REGISTERS>([S::f64s; R]);

/// A yes or no for each lane of a [`Pack`].
#[derive(Clone, Copy)]
pub(super) struct Mask<S: Simd, const R: usize = REGISTERS>([S::mask64s; R]);

impl<S: Simd, const R: usize> Pack<S, R> {
    const WIDTH: usize = <S::f64s as SimdBase<S>>::LEN;
    pub(super) const LANES: usize = R * Self::WIDTH;

    #[inline(always)]
    pub(super) fn splat(simd: S, value: f64) -> Self {
        Self([S::f64s::splat(simd, value); R])
    }

    /// The first [`Self::LANES`] of `values`.
    #[inline(always)]
    pub(super) fn load(simd: S, values: &[f64]) -> Self {
        let (values, width) = (&values[..Self::LANES], Self::WIDTH);
        Self(each_register!(i => S::f64s::from_slice(simd, &values[i * width..][..width])))
    }

    /// Writes the chosen lanes side by side, and anything after them up to [`Self::LANES`].
    #[inline(always)]
    pub(super) fn store_chosen(self, chosen: Mask<S, R>, values: &mut [f64]) {
        let mut next = 0;
        each_register!(i => {
            self.0[i].compress(chosen.0[i]).store_slice(&mut values[next..][..Self::WIDTH]);
            next += chosen.0[i].to_bitmask().count_ones() as usize;
        });
        debug_assert_eq!(next, chosen.count());
    }

    /// Appends the chosen lanes, which hold positions, to `positions`.
    #[inline(always)]
    pub(super) fn append_chosen(self, chosen: Mask<S, R>, positions: &mut Vec<usize>) {
        let count = chosen.count();
        if count > 0 {
            let mut values = [0.0; MAX_LANES];
            self.store_chosen(chosen, &mut values);
            positions.extend(values[..count].iter().map(|&position| position as usize));
        }
    }

    /// `self * factor + addend`, fused only where the processor can do it.
    #[inline(always)]
    pub(super) fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(each_register!(i => self.0[i].mul_add(factor.0[i], addend.0[i])))
    }

    /// `self - left * right`.
    #[inline(always)]
    pub(super) fn minus_product(self, left: Self, right: Self) -> Self {
        (-left).mul_add(right, self)
    }

    #[inline(always)]
    pub(super) fn round(self) -> Self {
        Self(each_register!(i => self.0[i].round_ties_even()))
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        Self(each_register!(i => self.0[i].sqrt()))
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self(each_register!(i => self.0[i].abs()))
    }

    /// Either side, where one is not a number.
    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        Self(each_register!(i => self.0[i].max(other.0[i])))
    }

    /// 1/x to at least 8 bits, which is enough to propose a quotient.
    #[inline(always)]
    pub(super) fn rough_inverse(self) -> Self {
        Self(each_register!(i => self.0[i].approximate_recip()))
    }

    /// One lane at a time, because no instruction does it.
    #[inline(always)]
    pub(super) fn log2(self, simd: S) -> Self {
        let mut values = [1.0; MAX_LANES];
        each_register!(i => self.0[i].store_slice(&mut values[i * Self::WIDTH..][..Self::WIDTH]));
        for value in &mut values[..Self::LANES] {
            *value = value.log2();
        }
        Self::load(simd, &values)
    }

    /// False where either side is not a number.
    #[inline(always)]
    pub(super) fn less_than(self, other: Self) -> Mask<S, R> {
        Mask(each_register!(i => self.0[i].simd_lt(other.0[i])))
    }
}

/// Unlike a slice's `fill`, this is sure to be inlined.
#[inline(always)]
pub(super) fn fill<S: Simd, const R: usize>(packs: &mut [Pack<S, R>], value: Pack<S, R>) {
    for pack in packs {
        *pack = value;
    }
}

/// The dot product of two rows.
#[inline(always)]
pub(super) fn dot<S: Simd, const R: usize>(
    left: &[Pack<S, R>],
    right: &[Pack<S, R>],
) -> Pack<S, R> {
    let mut sum = left[0] * right[0];
    for i in 1..left.len() {
        sum = left[i].mul_add(right[i], sum);
    }
    sum
}

macro_rules! operator {
    ($operator:ident, $method:ident) => {
        impl<S: Simd, const R: usize> $operator for Pack<S, R> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each_register!(i => self.0[i].$method(other.0[i])))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Simd, const R: usize> Neg for Pack<S, R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(each_register!(i => -self.0[i]))
    }
}

impl<S: Simd, const R: usize> Mask<S, R> {
    /// Yes for the first `count` lanes.
    #[inline(always)]
    pub(super) fn first(simd: S, count: usize) -> Self {
        let bits = (1u64 << count) - 1;
        Self(each_register!(i => S::mask64s::from_bitmask(simd, bits >> (i * Pack::<S, R>::WIDTH))))
    }

    #[inline(always)]
    pub(super) fn select(self, yes: Pack<S, R>, no: Pack<S, R>) -> Pack<S, R> {
        Pack(each_register!(i => self.0[i].select(yes.0[i], no.0[i])))
    }

    #[inline(always)]
    pub(super) fn and(self, other: Self) -> Self {
        Self(each_register!(i => self.0[i] & other.0[i]))
    }

    #[inline(always)]
    pub(super) fn or(self, other: Self) -> Self {
        Self(each_register!(i => self.0[i] | other.0[i]))
    }

    #[inline(always)]
    pub(super) fn unless(self, other: Self) -> Self {
        Self(each_register!(i => self.0[i] & !other.0[i]))
    }

    #[inline(always)]
    pub(super) fn all(self) -> bool {
        let mut all = self.0[0];
        each_register!(i => all &= self.0[i]);
        all.all_true()
    }

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        let mut bits = 0;
        each_register!(i => bits |= self.0[i].to_bitmask() << (i * Pack::<S, R>::WIDTH));
        bits.count_ones() as usize
    }
}

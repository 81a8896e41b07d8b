//! Knuth's Algorithm S for the spectral test, with its exhaustive search.
//!
//! It keeps a basis U of the dual lattice and V = m·U⁻ᵀ, shortens the rows of V against each other,
//! and then tries every combination of U's rows in a box that V bounds. All of it is in integers.
//! The box grows like 3^t, so this is for teaching and for checking the default engine. Names and
//! step numbers are those of the eleven-step form of the algorithm.

use std::collections::BTreeMap;
use std::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::short_vector::{Candidate, ShortVector};
use super::vector::{Vector, add_multiple, dot, rounded_quotient};
use crate::budget::{Budget, OutOfTime};

/// The highest dimension. Beyond it the exhaustive search takes too long to be of use.
pub(crate) const MAX_DIMENSION: usize = 12;

/// The most `Euclid` or `Transformed` steps traced in a dimension: enough for a classroom example.
const STEPS_KEPT_PER_DIMENSION: usize = 24;

/// The algorithm's state in dimension t = `u.len()`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Matrices {
    /// The rows of U are a basis of the dual lattice.
    pub(crate) u: Vec<Vec<BigInt>>,
    /// U_i · V_j is m when i = j, and otherwise 0.
    pub(crate) v: Vec<Vec<BigInt>>,
    /// The least squared length seen so far.
    pub(crate) s: BigInt,
}

/// A turn of step S2: what it starts from, and what it computes. Throughout, h ≡ ap mod m.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    /// h′, h, p′, p and s.
    pub(crate) before: [BigInt; 5],
    /// q = ⌊h′/h⌋, u = h′ − qh, v = p′ − qp and u² + v².
    pub(crate) found: [BigInt; 4],
}

/// One step of Algorithm S, as `--explain` shows it. Those "always kept" are never omitted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TraceStep {
    /// A turn of S2.
    Euclid(Box<Turn>),
    /// S3: the pair (u, v) that it tries unless h = 0, whether that `lowers` s, and the matrices
    /// for t = 2. Always kept.
    Plane {
        tried: Option<[BigInt; 2]>,
        lowers: bool,
        matrices: Matrices,
    },
    /// S4: r = a^(t−1) mod m, the quotient for each old row, and the larger matrices. Always kept.
    Extended {
        r: BigInt,
        quotients: Vec<BigInt>,
        matrices: Matrices,
    },
    /// S5 and S6: for each (i, q) of `quotients`, V_i lost q V_j and U_j gained q U_i. Rows are
    /// counted from 1.
    Transformed {
        j: usize,
        quotients: Vec<(usize, BigInt)>,
        matrices: Matrices,
    },
    /// S8: the final matrices for a t ≥ 3; the search tries |x_j| ≤ `bounds[j]`. Always kept.
    Search {
        matrices: Matrices,
        bounds: Vec<BigInt>,
    },
    /// The minimum in dimension `t`. Always kept.
    Minimum { t: usize, shortest: ShortVector },
}

/// The steps of one run, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Trace {
    pub(crate) steps: Vec<TraceStep>,
    /// For each dimension that was cut, how many of its last `Euclid` or `Transformed` steps are
    /// missing. They belong just before its `Plane` or `Search` step.
    pub(crate) omitted: BTreeMap<usize, u64>,
}

/// The minima for t = 2..=`max_t`; fewer if the budget ran out. The vectors are the ones that
/// [`Lattice`](super::Lattice) gives. `a` need not be coprime to `m`.
pub(crate) fn algorithm_s(
    a: &BigUint,
    m: &BigUint,
    max_t: usize,
    budget: &Budget,
    trace: Option<&mut Trace>,
) -> Vec<ShortVector> {
    let mut run = Run {
        a: (a % m).into(),
        m: m.clone().into(),
        budget,
        trace,
        steps_in_dimension: 0,
        minima: Vec::new(),
    };
    match run.up_to(max_t) {
        Ok(()) | Err(OutOfTime) => run.minima,
    }
}

struct Run<'a> {
    a: BigInt,
    m: BigInt,
    budget: &'a Budget,
    trace: Option<&'a mut Trace>,
    steps_in_dimension: usize,
    minima: Vec<ShortVector>,
}

impl Run<'_> {
    fn up_to(&mut self, max_t: usize) -> Result<(), OutOfTime> {
        if max_t < 2 {
            return Ok(());
        }
        let mut state = self.plane()?;
        let mut r = self.a.clone();
        for _ in 3..=max_t {
            r = r * &self.a % &self.m;
            self.extend(&mut state, &r);
            self.transform(&mut state)?;
            self.search(&mut state)?;
        }
        Ok(())
    }

    /// Steps S1 to S3: Euclid's algorithm, which settles t = 2.
    fn plane(&mut self) -> Result<Matrices, OutOfTime> {
        let (mut h, mut h_prime) = (self.a.clone(), self.m.clone());
        let (mut p, mut p_prime) = (BigInt::one(), BigInt::ZERO);
        let mut s: BigInt = &h * &h + 1;
        let (mut rivals, mut tried, mut lowers) = (Vec::new(), None, false);
        // Only a multiplier that shares a factor with m gets to h = 0, and (0, p) is then shortest.
        while !h.is_zero() {
            self.budget.check()?;
            let (q, u) = h_prime.div_rem(&h);
            let v = &p_prime - &q * &p;
            let length = &u * &u + &v * &v;
            self.record_if_room(2, || {
                TraceStep::Euclid(Box::new(Turn {
                    before: [&h_prime, &h, &p_prime, &p, &s].map(BigInt::clone),
                    found: [&q, &u, &v, &length].map(BigInt::clone),
                }))
            });
            if length >= s {
                // Any other vector as short as (h, p) is one of these.
                rivals.extend([-1, 0, 1].map(|n| vec![-&u - &h * n, &v + &p * n]));
                let (u, v) = (u - &h, v - &p);
                let length = &u * &u + &v * &v;
                (tried, lowers) = (Some([u.clone(), v.clone()]), length < s);
                if lowers {
                    (s, h_prime, p_prime) = (length, u, v);
                }
                break;
            }
            s = length;
            h_prime = mem::replace(&mut h, u);
            p_prime = mem::replace(&mut p, v);
        }
        let sign = if p_prime.is_positive() { -1 } else { 1 };
        let state = Matrices {
            v: vec![
                vec![&p_prime * sign, &h_prime * sign],
                vec![&p * -sign, &h * -sign],
            ],
            u: vec![vec![-h, p], vec![-h_prime, p_prime]],
            s,
        };
        self.record(|| TraceStep::Plane {
            tried,
            lowers,
            matrices: state.clone(),
        });
        let mut best = Candidate::new(state.u[0].clone());
        for rival in rivals {
            Candidate::new(rival).challenge(&mut best);
        }
        self.conclude(2, best);
        Ok(state)
    }

    /// Step S4: adds a row and a column to U and V, with r = a^(t−1) mod m.
    fn extend(&mut self, state: &mut Matrices, r: &BigInt) {
        let t = state.u.len() + 1;
        let mut new_u = vec![BigInt::ZERO; t];
        (new_u[0], new_u[t - 1]) = (-r, BigInt::one());
        let mut quotients = Vec::new();
        for (u, v) in state.u.iter_mut().zip(&mut state.v) {
            let product = &v[0] * r;
            let q = rounded_quotient(&product, &self.m);
            v.push(product - &q * &self.m);
            u.push(BigInt::ZERO);
            add_multiple(&mut new_u, &q, u);
            quotients.push(q);
        }
        let mut new_v = vec![BigInt::ZERO; t];
        new_v[t - 1] = self.m.clone();
        state.s = dot(&new_u, &new_u).min(mem::take(&mut state.s));
        state.u.push(new_u);
        state.v.push(new_v);
        self.record(|| TraceStep::Extended {
            r: r.clone(),
            quotients,
            matrices: state.clone(),
        });
    }

    /// Steps S5 to S7: shortens the rows of V against each other, until none changes.
    fn transform(&mut self, state: &mut Matrices) -> Result<(), OutOfTime> {
        let t = state.u.len();
        let (mut j, mut k) = (0, t - 1);
        loop {
            let (pivot, mut u_j) = (state.v[j].clone(), state.u[j].clone());
            let (length, mut quotients) = (dot(&pivot, &pivot), Vec::new());
            for i in (0..t).filter(|&i| i != j) {
                self.budget.check()?;
                let product = dot(&state.v[i], &pivot);
                if product.abs() * 2 > length {
                    let q = rounded_quotient(&product, &length);
                    add_multiple(&mut u_j, &q, &state.u[i]);
                    add_multiple(&mut state.v[i], &-&q, &pivot);
                    quotients.push((i + 1, q));
                    k = j;
                }
            }
            if k == j {
                state.s = dot(&u_j, &u_j).min(mem::take(&mut state.s));
                state.u[j] = u_j;
                self.record_if_room(t, || TraceStep::Transformed {
                    j: j + 1,
                    quotients,
                    matrices: state.clone(),
                });
            }
            j = (j + 1) % t;
            if j == k {
                return Ok(());
            }
        }
    }

    /// Steps S8 to S11: searches a box that holds every vector Y with Y·Y ≤ s, so all the shortest.
    fn search(&mut self, state: &mut Matrices) -> Result<(), OutOfTime> {
        let t = state.u.len();
        let m_squared = &self.m * &self.m;
        let mut z = Vector::new();
        for v in &state.v {
            self.budget.check()?;
            z.push((dot(v, v) * &state.s / &m_squared).sqrt());
        }
        self.record(|| TraceStep::Search {
            matrices: state.clone(),
            bounds: z.clone(),
        });
        let mut best = Candidate::new(state.u[0].clone());
        let (mut x, mut y) = (vec![BigInt::ZERO; t], vec![BigInt::ZERO; t]);
        while let Some(k) = (0..t).rev().find(|&k| x[k] != z[k]) {
            self.budget.check()?;
            x[k] += 1;
            y.iter_mut().zip(&state.u[k]).for_each(|(y, u)| *y += u);
            for later in (k + 1..t).filter(|&later| !z[later].is_zero()) {
                x[later] = -&z[later];
                add_multiple(&mut y, &(&x[later] * 2), &state.u[later]);
            }
            if dot(&y, &y) <= best.size {
                Candidate::new(y.clone()).challenge(&mut best);
            }
        }
        state.s = best.size.clone();
        self.conclude(t, best);
        Ok(())
    }

    fn conclude(&mut self, t: usize, best: Candidate<BigInt>) {
        let shortest = ShortVector::from(best);
        self.record(|| TraceStep::Minimum {
            t,
            shortest: shortest.clone(),
        });
        self.minima.push(shortest);
        self.steps_in_dimension = 0;
    }

    fn record(&mut self, step: impl FnOnce() -> TraceStep) {
        if let Some(trace) = &mut self.trace {
            trace.steps.push(step());
        }
    }

    fn record_if_room(&mut self, t: usize, step: impl FnOnce() -> TraceStep) {
        if self.steps_in_dimension < STEPS_KEPT_PER_DIMENSION {
            self.steps_in_dimension += 1;
            self.record(step);
        } else if let Some(trace) = &mut self.trace {
            *trace.omitted.entry(t).or_default() += 1;
        }
    }
}

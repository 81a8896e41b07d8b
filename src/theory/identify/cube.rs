//! Every point of a shifted lattice in a box.
//!
//! The lattice holds the y ≡ (r₀x, r₁x, ...) mod m. With a reduced dual basis u₀, u₁, ..., a point
//! has the integer levels k_i = u_i·y/m, which are fixed one after another. The levels so far give
//! the point's projection p on the span of their u_i. For a point of the cube of half-side 1 about
//! the origin, |p|² ≤ n and |p|² = p·y ≤ Σ|p_j|, which rules out most choices early.
//!
//! Floating point only discards what is outside by a margin, and integers check what is left.

use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::budget::{Activity, Budget, OutOfTime};
use crate::lattice::DualLattice;
use crate::program::Interval;

/// A level's offset is used only if it is this many times its rounding error. The errors of 48
/// such levels move |p|² and Σ|p_j| by under a tenth of [`SLACK`].
const RELIABLE: f64 = 1e6;
const SLACK: f64 = 0.01;
/// No search lasts long enough to go further than this from the centre of a level.
const FARTHEST: f64 = 1e13;
/// With more choices than this, the last level is cut to the box in integers.
const LONG_LINE: f64 = 4.0;
const NODES_PER_CHECK: u64 = 1 << 10;

type Row = Vec<BigInt>;

/// The points whose first coordinates are `first` + j·`step` for j below `count`.
pub(super) struct Line {
    pub(super) first: BigInt,
    pub(super) step: BigInt,
    pub(super) count: BigUint,
}

pub(super) type Flow = Result<ControlFlow<()>, OutOfTime>;

/// A lattice made ready for boxes whose sides have at most a given number of points.
pub(super) struct Cube {
    modulus: BigInt,
    dual: Vec<Row>,
    /// Row i has level i equal to 1, and the others 0.
    primal: Vec<Row>,
    levels: Vec<Level>,
}

struct Level {
    /// The Gram–Schmidt coefficients μ of u_i on the earlier rows.
    mu: Vec<f64>,
    /// The unit vector along u_i*.
    direction: Vec<f64>,
    /// How far the level moves over a half-side in that direction.
    reach: f64,
    /// A bound on the rounding error of its offset from the centre.
    error: f64,
}

impl Level {
    fn is_reliable(&self) -> bool {
        self.reach > RELIABLE * self.error
    }
}

fn dot(x: &[BigInt], y: &[BigInt]) -> BigInt {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// x/y to within two roundings, held below 2^500 and so within a double's range.
fn ratio(x: &BigInt, y: &BigInt) -> f64 {
    let leading = |n: &BigInt| {
        let shift = n.bits().saturating_sub(100);
        ((n >> shift).to_f64().unwrap_or_default(), shift as i64)
    };
    let ((x, up), (y, down)) = (leading(x), leading(y));
    x / y * 2f64.powi((up - down).clamp(-800, 400) as i32)
}

impl Cube {
    /// `residues` starts with a unit, and `side` is at least 1.
    pub(super) fn new(
        residues: &[BigUint],
        m: &BigUint,
        side: &BigUint,
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let n = residues.len();
        budget.announce(Activity::Enumerating { dimension: n });
        let dual = match residues {
            [_] => vec![vec![m.clone().into()]],
            [_, a, ..] if residues.windows(2).all(|pair| &pair[0] * a % m == pair[1]) => {
                DualLattice::of_multiplier(a, m).reduced_basis(n, budget)?
            }
            _ => {
                let columns = residues.iter().map(|r| vec![r.clone()]).collect();
                DualLattice::of_residues(columns, m).reduced_basis(n, budget)?
            }
        };
        // Gram–Schmidt in integers: star_i = d_i·u_i*, and lambda_ij = d_(j+1)·μ_ij.
        let (mut d, mut stars) = (vec![BigInt::one()], Vec::<Row>::new());
        let mut lambda = Vec::<Row>::new();
        for row in &dual {
            let (mut star, links) = (row.clone(), stars.iter().map(|star| dot(row, star)));
            let links = Row::from_iter(links);
            for (j, link) in links.iter().enumerate() {
                budget.check()?;
                for (entry, earlier) in star.iter_mut().zip(&stars[j]) {
                    *entry = (&*entry * &d[j + 1] - link * earlier) / &d[j];
                }
            }
            d.push(dot(row, &star));
            stars.push(star);
            lambda.push(links);
        }
        let modulus = BigInt::from(m.clone());
        let mut primal = vec![Row::new(); n];
        for i in (0..n).rev() {
            budget.check()?;
            let entry = |column: usize| {
                let later = (i + 1..n).map(|j| &lambda[j][i] * &primal[j][column]);
                (&modulus * &stars[i][column] - later.sum::<BigInt>()) / &d[i + 1]
            };
            primal[i] = (0..n).map(entry).collect();
        }
        let (side_squared, scale) = (BigInt::from(side * side), 4 * &modulus * &modulus);
        let mut levels = Vec::<Level>::new();
        for i in 0..n {
            let mu = Vec::from_iter((0..i).map(|j| ratio(&lambda[i][j], &d[j + 1])));
            let length_squared = &d[i] * &d[i + 1];
            let cosine = |x: &BigInt| {
                ratio(&(x * x), &length_squared)
                    .sqrt()
                    .copysign(ratio(x, &d[0]))
            };
            let reach = ratio(&(&side_squared * &d[i + 1]), &(&scale * &d[i])).sqrt();
            let widest = |reach: f64| (reach * (n as f64 + 1.0).sqrt()).min(FARTHEST) + 1.0;
            let earlier = || mu.iter().zip(&levels).map(|(mu, level)| (mu.abs(), level));
            let size: f64 = earlier().map(|(mu, level)| mu * widest(level.reach)).sum();
            let inherited: f64 = earlier().map(|(mu, level)| mu * level.error).sum();
            levels.push(Level {
                error: inherited + (size + widest(reach)) * (n + 8) as f64 * f64::EPSILON,
                direction: stars[i].iter().map(cosine).collect(),
                mu,
                reach,
            });
        }
        Ok(Self {
            modulus,
            dual,
            primal,
            levels,
        })
    }

    /// Roughly the base-2 logarithm of the most points that a box can hold.
    pub(super) fn crowding(&self) -> f64 {
        let bits = |level: &Level| (2.0 * level.reach).log2().max(0.0);
        self.levels.iter().map(bits).sum()
    }

    /// Passes on every lattice point in the box, each once.
    pub(super) fn search(
        &self,
        sides: &[Interval],
        budget: &Budget,
        visit: &mut dyn FnMut(Line) -> Flow,
    ) -> Flow {
        let doubled_centre = Row::from_iter(sides.iter().map(|side| &side.low + &side.high));
        let doubled = 2 * &self.modulus;
        let level = |row: &Row| dot(row, &doubled_centre).div_mod_floor(&doubled);
        let (floors, rests): (Row, Row) = self.dual.iter().map(level).unzip();
        let mut walk = Walk::new(self, LONG_LINE, budget);
        walk.fractions = rests.iter().map(|rest| ratio(rest, &doubled)).collect();
        let frame = Frame {
            cube: self,
            sides,
            floors,
        };
        walk.choose(0, 0.0, &mut |choices| {
            let line = match choices.len() < sides.len() {
                true => budget.check().map(|()| frame.line(choices))?,
                false => frame.point(choices),
            };
            line.map_or(Ok(ControlFlow::Continue(())), &mut *visit)
        })
    }
}

/// Searches many boxes in machine words, for a modulus that is a power of two up to 2^52.
pub(super) struct WordSearch<'a> {
    walk: Walk<'a>,
    dual: Vec<Vec<i64>>,
    /// The first coordinate of each primal row, and each level's floor, modulo 2^64.
    firsts: Vec<i64>,
    floors: Vec<i64>,
}

impl<'a> WordSearch<'a> {
    pub(super) fn new(cube: &'a Cube, budget: &'a Budget) -> Self {
        let word = |x: &BigInt| (x & BigInt::from(u64::MAX)).to_u64().unwrap_or_default() as i64;
        Self {
            walk: Walk::new(cube, f64::INFINITY, budget),
            dual: cube
                .dual
                .iter()
                .map(|row| row.iter().map(word).collect())
                .collect(),
            firsts: cube.primal.iter().map(|row| word(&row[0])).collect(),
            floors: vec![0; cube.dual.len()],
        }
    }

    /// Passes on the first coordinate of every point in the box with these `lows`, and of a few near it.
    pub(super) fn search(
        &mut self,
        lows: &[i64],
        side: i64,
        mut visit: impl FnMut(i64) -> Flow,
    ) -> Flow {
        let doubled_bits = self.walk.cube.modulus.bits();
        for (i, row) in self.dual.iter().enumerate() {
            let product = |(&u, &low): (&i64, &i64)| i128::from(u) * i128::from(2 * low + side - 1);
            let level: i128 = row.iter().zip(lows).map(product).sum();
            self.floors[i] = (level >> doubled_bits) as i64;
            let doubled = 1i64 << doubled_bits;
            self.walk.fractions[i] = (level as i64 & (doubled - 1)) as f64 / doubled as f64;
        }
        let (floors, firsts) = (&self.floors, &self.firsts);
        self.walk.choose(0, 0.0, &mut |choices| {
            let terms = choices.iter().zip(floors).zip(firsts);
            visit(terms.fold(0i64, |sum, ((k, floor), first)| {
                sum.wrapping_add(floor.wrapping_add(*k).wrapping_mul(*first))
            }))
        })
    }
}

/// The choices of levels, in floating point.
struct Walk<'a> {
    cube: &'a Cube,
    /// With more choices than this at the last level, the visitor gets only the earlier levels.
    longest_line: f64,
    /// The levels of the box's centre are some floors plus these.
    fractions: Vec<f64>,
    /// The levels of the point are those floors plus these.
    choices: Vec<i64>,
    /// u_i*·(point − centre)/m.
    offsets: Vec<f64>,
    /// Entry i is p after i levels, in half-sides. It leaves out the levels that are not reliable.
    projections: Vec<Vec<f64>>,
    /// Whether the last projection is the point itself.
    is_whole: bool,
    nodes: u64,
    budget: &'a Budget,
}

impl<'a> Walk<'a> {
    fn new(cube: &'a Cube, longest_line: f64, budget: &'a Budget) -> Self {
        let n = cube.levels.len();
        Self {
            cube,
            longest_line,
            fractions: vec![0.0; n],
            choices: vec![0; n],
            offsets: vec![0.0; n],
            projections: vec![vec![0.0; n]; n + 1],
            is_whole: cube.levels.iter().all(Level::is_reliable),
            nodes: 0,
            budget,
        }
    }

    /// Tries level `i` from the centre outwards. `squared` is |p|² so far.
    fn choose(&mut self, i: usize, squared: f64, visit: &mut dyn FnMut(&[i64]) -> Flow) -> Flow {
        let (n, level) = (self.choices.len(), &self.cube.levels[i]);
        // These loops use indices, because a zip is not inlined here.
        let mut shift = 0.0;
        for earlier in 0..i {
            shift += level.mu[earlier] * self.offsets[earlier];
        }
        let centre = self.fractions[i] + shift;
        let radius = level.reach * (n as f64 + SLACK - squared).max(0.0).sqrt() + level.error;
        if i + 1 == n && radius > self.longest_line {
            return visit(&self.choices[..i]);
        }
        let nearest = centre.round();
        let mut stride = 1f64.copysign(centre - nearest);
        let mut choice = nearest;
        while (choice - centre).abs() <= radius {
            self.nodes += 1;
            if self.nodes.is_multiple_of(NODES_PER_CHECK) {
                self.budget.check()?;
            }
            (self.choices[i], self.offsets[i]) = (choice as i64, choice - centre);
            let along = match level.is_reliable() {
                true => self.offsets[i] / level.reach,
                false => 0.0,
            };
            let (before, after) = self.projections.split_at_mut(i + 1);
            let (earlier, own, unit) = (&before[i][..n], &mut after[0][..n], &level.direction[..n]);
            let mut taxicab = 0.0;
            for j in 0..n {
                own[j] = earlier[j] + along * unit[j];
                taxicab += own[j].abs();
            }
            let squared = squared + along * along;
            if squared <= taxicab + SLACK {
                let flow = match i + 1 < n {
                    true => self.choose(i + 1, squared, visit)?,
                    false if self.is_outside() => ControlFlow::Continue(()),
                    false => visit(&self.choices)?,
                };
                if flow.is_break() {
                    return Ok(flow);
                }
            }
            choice += stride;
            stride = -stride - stride.signum();
        }
        Ok(ControlFlow::Continue(()))
    }

    fn is_outside(&self) -> bool {
        let point = &self.projections[self.choices.len()];
        self.is_whole && point.iter().any(|p| p.abs() > 1.0 + SLACK)
    }
}

/// A box, in integers.
struct Frame<'a> {
    cube: &'a Cube,
    sides: &'a [Interval],
    floors: Row,
}

impl Frame<'_> {
    /// A level without a choice is 0.
    fn coordinate(&self, choices: &[i64], column: usize) -> BigInt {
        let terms = self.floors.iter().zip(choices).zip(&self.cube.primal);
        terms
            .map(|((floor, k), row)| (floor + k) * &row[column])
            .sum()
    }

    fn point(&self, choices: &[i64]) -> Option<Line> {
        let is_inside = |column: usize| self.sides[column].holds(&self.coordinate(choices, column));
        (0..self.sides.len()).all(is_inside).then(|| Line {
            first: self.coordinate(choices, 0),
            step: BigInt::zero(),
            count: BigUint::one(),
        })
    }

    /// The points in the box that have `choices` for all levels but the last.
    fn line(&self, choices: &[i64]) -> Option<Line> {
        let (steps, mut range) = (&self.cube.primal[choices.len()], None::<Interval>);
        for (column, (side, step)) in self.sides.iter().zip(steps).enumerate() {
            let start = self.coordinate(choices, column);
            if step.is_zero() {
                side.holds(&start).then_some(())?;
                continue;
            }
            let mut ends = [&side.low - &start, &side.high - &start];
            if step.is_negative() {
                ends.reverse();
            }
            let own = Interval::new(Integer::div_ceil(&ends[0], step), ends[1].div_floor(step));
            let both = range.map_or(own.clone(), |range| range.meet(&own));
            range = Some((both.low <= both.high).then_some(both)?);
        }
        range.map(|range| Line {
            first: self.coordinate(choices, 0) + &steps[0] * &range.low,
            step: steps[0].clone(),
            count: range.size(),
        })
    }
}

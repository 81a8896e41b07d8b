//! The points of one lattice in each of very many boxes of one size.
//!
//! A remainder of a state's top bits gives one box for each value of its low bits, and searching
//! 2^17 boxes in turn takes minutes if a value shows under two bits. Instead, a lattice point is
//! found near each box's corner, in the first few coordinates, and the box is moved back by that
//! point. All boxes then lie in one slightly larger box, whose points are listed once. Tables of
//! bits hold each of those points against 512 boxes at a time, in the other coordinates.

use std::ops::ControlFlow::{Break, Continue};

use num_bigint::BigUint;

use super::cube::{Cube, Flow, WordSearch};
use crate::arith::scramble::scramble;
use crate::budget::{Budget, OutOfTime};
use crate::lattice::dispatch::vectorized;

/// The most coordinates in which the boxes are moved together.
const MOST_MOVED: usize = 14;
/// How many coordinates the tables cover, and in how many buckets. One table then fits the nearest cache.
const FILTERS: usize = 10;
const BUCKET_BITS: u32 = 5;
const BLOCK: usize = 512;
/// How many points a corner's neighbourhood may hold on average, and how many corners test the choice.
const NEAR_POINTS: [f64; 6] = [6.0, 12.0, 24.0, 48.0, 200.0, 1000.0];
const PROBES: usize = 2048;
/// How many points are held against the tables at once.
const CHUNK: usize = 1 << 13;

type Bits = [u64; BLOCK / 64];
type Table = [[Bits; 1 << BUCKET_BITS]; FILTERS];

/// The q below 2^`bits` for which each (power i · q + offset i) mod 2^`bits` is below `width`.
pub(super) struct Join {
    bits: u32,
    width: u64,
    powers: Vec<u64>,
    /// How many coordinates the boxes are moved in, and the side of a corner's neighbourhood there.
    moved: usize,
    near: u64,
    cubes: [Cube; 2],
}

/// A box that was moved back by the point with this first coordinate.
struct Moved {
    index: usize,
    by: u64,
}

impl Join {
    /// `powers` starts with 1, and `bits` is at most 52. `None` if no join suits so many `boxes` of this width.
    pub(super) fn new(
        powers: &[u64],
        bits: u32,
        width: u64,
        boxes: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, OutOfTime> {
        let size = f64::from(bits).exp2();
        let near = |moved: usize, points: f64| {
            (size * (points / size).powf(1.0 / moved as f64)).ceil() as u64
        };
        // Nanoseconds a box: for moving it, and for each point its tables, its checks and its share of the listing.
        let cost = |&(moved, near): &(usize, u64)| {
            let points = size * ((width + near) as f64 / size).powi(moved as i32);
            let passing = width as f64 / size + (-f64::from(BUCKET_BITS)).exp2();
            let checked = passing.powi(FILTERS.min(powers.len() - moved) as i32);
            let search = 40.0 * 1.45f64.powi(moved as i32);
            4.0 * search + points * (0.012 + 15.0 * checked + search / boxes as f64)
        };
        let all = (1..=powers.len().min(MOST_MOVED))
            .flat_map(|moved| NEAR_POINTS.map(|points| (moved, near(moved, points))));
        let mut choices = Vec::from_iter(all.filter(|(_, near)| width + near <= 1 << bits));
        choices.sort_by(|x, y| cost(x).total_cmp(&cost(y)));
        for (moved, near) in choices {
            let residues = Vec::from_iter(powers[..moved].iter().map(|&x| x.into()));
            let cube = |side: u64| {
                Cube::new(
                    &residues,
                    &BigUint::from(1u64 << bits),
                    &side.into(),
                    budget,
                )
            };
            let join = Self {
                bits,
                width,
                powers: powers[..powers.len().min(moved + FILTERS)].to_vec(),
                moved,
                near,
                cubes: [cube(near)?, cube(width + near)?],
            };
            if join.moves_most(boxes.min(PROBES), budget)? {
                return Ok(Some(join));
            }
        }
        Ok(None)
    }

    /// Whether each of so many random corners has a point near it. A lattice may have wide gaps.
    fn moves_most(&self, probes: usize, budget: &Budget) -> Result<bool, OutOfTime> {
        let (mut search, mut words) =
            (WordSearch::new(&self.cubes[0], budget), (0..).map(scramble));
        for _ in 0..probes {
            let offsets = Vec::from_iter(
                words
                    .by_ref()
                    .take(self.moved)
                    .map(|word| word % (1 << self.bits)),
            );
            if self.near_point(&mut search, &offsets)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first coordinate of a point near the corner of the box with these `offsets`.
    fn near_point(
        &self,
        search: &mut WordSearch,
        offsets: &[u64],
    ) -> Result<Option<u64>, OutOfTime> {
        let (corner, mut point) = (
            Vec::from_iter(offsets[..self.moved].iter().map(|&offset| -(offset as i64))),
            0,
        );
        let flow = search.search(&corner, self.near as i64, |first| {
            point = first as u64;
            let is_near = self
                .coordinates(point, offsets)
                .take(self.moved)
                .all(|y| y < self.near);
            Ok(if is_near { Break(()) } else { Continue(()) })
        })?;
        Ok(flow.is_break().then_some(point))
    }

    /// How many of the first coordinates are used.
    pub(super) fn dimension(&self) -> usize {
        self.powers.len()
    }

    fn coordinates(&self, q: u64, offsets: &[u64]) -> impl Iterator<Item = u64> {
        let mask = (1 << self.bits) - 1;
        let at =
            move |(power, offset): (&u64, &u64)| power.wrapping_mul(q).wrapping_add(*offset) & mask;
        self.powers.iter().zip(offsets).map(at)
    }

    /// `offsets` has [`Self::dimension`] numbers a box. `visit` gets each box's index with each of its
    /// q, or with `None` if that box is left for the caller to search.
    pub(super) fn run(
        &self,
        offsets: &[u64],
        budget: &Budget,
        visit: &mut dyn FnMut(usize, Option<u64>) -> Flow,
    ) -> Flow {
        let (mut boxes, mut moved_offsets) = (Vec::new(), Vec::new());
        let mut search = WordSearch::new(&self.cubes[0], budget);
        for (index, own) in offsets.chunks(self.dimension()).enumerate() {
            if let Some(by) = self.near_point(&mut search, own)? {
                boxes.push(Moved { index, by });
                moved_offsets.extend(self.coordinates(by, own));
            } else if visit(index, None)?.is_break() {
                return Ok(Break(()));
            }
        }
        let blocks = moved_offsets.chunks(BLOCK * self.dimension());
        let tables = Vec::from_iter(blocks.map(|block| self.table(block)));
        let mut hold = |points: &[u64]| {
            self.sift(points, &tables, budget, &mut |at, point| {
                let own = &moved_offsets[at * self.dimension()..];
                match self.coordinates(point, own).all(|y| y < self.width) {
                    true => visit(
                        boxes[at].index,
                        Some(boxes[at].by.wrapping_add(point) % (1 << self.bits)),
                    ),
                    false => Ok(Continue(())),
                }
            })
        };
        let (low, side, mut points) = (
            -(self.near as i64),
            (self.width + self.near) as i64,
            Vec::new(),
        );
        let flow = WordSearch::new(&self.cubes[1], budget).search(
            &vec![low; self.moved],
            side,
            |first| {
                points.extend((low..low + side).contains(&first).then_some(first as u64));
                match points.len() < CHUNK {
                    true => Ok(Continue(())),
                    false => hold(&std::mem::take(&mut points)),
                }
            },
        )?;
        if flow.is_break() {
            Ok(flow)
        } else {
            hold(&points)
        }
    }

    /// The coordinate that a filter looks at. Those in which the boxes were not moved tell the most.
    fn filtered(&self, filter: usize) -> usize {
        self.dimension() - 1 - filter % self.dimension()
    }

    fn bucket(&self, coordinate: u64) -> u64 {
        coordinate << (u64::BITS - self.bits) >> (u64::BITS - BUCKET_BITS)
    }

    /// For each filter and bucket, the boxes that reach into the bucket.
    fn table(&self, offsets: &[u64]) -> Table {
        let mut table = Table::default();
        for (at, own) in offsets.chunks(self.dimension()).enumerate() {
            for (filter, buckets) in table.iter_mut().enumerate() {
                let low = own[self.filtered(filter)].wrapping_neg() % (1 << self.bits);
                let last = ((low + self.width - 1) << BUCKET_BITS) >> self.bits;
                for bucket in self.bucket(low)..=last {
                    buckets[bucket as usize % buckets.len()][at / 64] |= 1 << (at % 64);
                }
            }
        }
        table
    }

    /// Gives `check` each box's place with each of `points` that the tables do not rule out.
    fn sift(
        &self,
        points: &[u64],
        tables: &[Table],
        budget: &Budget,
        check: &mut dyn FnMut(usize, u64) -> Flow,
    ) -> Flow {
        let buckets = |&point: &u64| -> [u8; FILTERS] {
            std::array::from_fn(|filter| {
                self.bucket(self.powers[self.filtered(filter)].wrapping_mul(point)) as u8
            })
        };
        let (all, mut left_over) = (Vec::from_iter(points.iter().map(buckets)), Vec::new());
        for (block, table) in tables.iter().enumerate() {
            budget.check()?;
            left_over.clear();
            vectorized(
                #[inline(always)]
                || survivors(table, &all, &mut left_over),
            );
            for &(at, left) in &left_over {
                let point = points[at];
                for (place, mut word) in left.into_iter().enumerate() {
                    while word != 0 {
                        if check(
                            block * BLOCK + place * 64 + word.trailing_zeros() as usize,
                            point,
                        )?
                        .is_break()
                        {
                            return Ok(Break(()));
                        }
                        word &= word - 1;
                    }
                }
            }
        }
        Ok(Continue(()))
    }
}

/// Adds to `found` each point's place with the boxes that reach into all its buckets, if there are any.
// A zip is not inlined here, and takes most of the time.
#[allow(clippy::needless_range_loop)]
#[inline(always)]
fn survivors(table: &Table, points: &[[u8; FILTERS]], found: &mut Vec<(usize, Bits)>) {
    for at in 0..points.len() {
        let (mut left, mut any): (Bits, _) = ([u64::MAX; _], 0);
        for filter in 0..FILTERS {
            let row = &table[filter][usize::from(points[at][filter]) % (1 << BUCKET_BITS)];
            for word in 0..left.len() {
                left[word] &= row[word];
            }
        }
        for word in 0..left.len() {
            any |= left[word];
        }
        if any != 0 {
            found.push((at, left));
        }
    }
}

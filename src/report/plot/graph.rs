//! Places the states of a small generator: each cycle on a ring or a winding loop, and its tails on
//! rings around it. Lengths are in pitches, the least distance from a state to its successor.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Point, Segment};
use crate::theory::period::graph::Graph;

/// The radius of a state's disc.
pub(super) const RADIUS: f64 = 0.31;
/// The least distance between the centres of two discs.
const SPACING: f64 = 2.2 * RADIUS;
/// The room between two components, which holds a fixed point's loop too.
const GAP: f64 = 1.25;
/// A longer cycle without tails winds through a grid, where a ring would be mostly empty.
const LONGEST_RING: usize = 32;
/// A crowded ring grows by this factor, at most so many times.
const GROWTH: (f64, usize) = (1.04, 150);
/// The length of an arrow's head.
const HEAD: f64 = 0.17;

/// A graph whose states have places, with y upwards from 0.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Network {
    pub(super) graph: Graph,
    pub(super) places: Vec<Point>,
    /// The width and the height of the whole.
    pub(super) size: Point,
}

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

fn moved([x, y]: Point, [right, up]: Point) -> Point {
    [x + right, y + up]
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn distance_to_segment(point: Point, [from, to]: Segment) -> f64 {
    let (run, rise) = (to[0] - from[0], to[1] - from[1]);
    let along = (point[0] - from[0]) * run + (point[1] - from[1]) * rise;
    let share = (along / (run * run + rise * rise)).clamp(0.0, 1.0);
    distance(point, moved(from, [share * run, share * rise]))
}

/// The states of one cycle and its tails, with their places.
type Component = Vec<(u32, Point)>;

/// A state, with the angles from the centre that it and its tails may take.
struct Wedge {
    state: u32,
    start: f64,
    width: f64,
}

struct Trees {
    /// For each state, the states off the cycles that lead to it.
    feeders: Vec<Vec<u32>>,
    /// For each state, how many tails start at it or pass through it; at least 1.
    weights: Vec<f64>,
}

impl Trees {
    fn new(graph: &Graph) -> Self {
        let count = graph.next.len();
        let (mut feeders, mut weights) = (vec![Vec::new(); count], vec![0.0f64; count]);
        let mut deepest_first = Vec::from_iter(0..count);
        deepest_first.sort_by_key(|&state| std::cmp::Reverse(graph.fates[state].1));
        for state in deepest_first {
            weights[state] = weights[state].max(1.0);
            if graph.fates[state].1 > 0 {
                let next = graph.next[state] as usize;
                feeders[next].push(state as u32);
                weights[next] += weights[state];
            }
        }
        Self { feeders, weights }
    }

    /// Shares an angle among `states`, clockwise from `start`, by their weights.
    fn shared(&self, states: &[u32], mut start: f64, width: f64) -> Vec<Wedge> {
        let total: f64 = states.iter().map(|&x| self.weights[x as usize]).sum();
        let wedge = |&state: &u32| {
            let width = width * self.weights[state as usize] / total;
            start -= width;
            Wedge {
                state,
                start: start + width,
                width,
            }
        };
        states.iter().map(wedge).collect()
    }

    fn rings(&self, cycle: &[u32], next: &[u32]) -> Component {
        let mut wedges = self.shared(cycle, 0.0, TAU);
        // The least state stands on top. A fixed point stands in the centre, with its loop on top.
        let turn = FRAC_PI_2 + wedges[0].width / 2.0;
        wedges.iter_mut().for_each(|wedge| wedge.start += turn);
        let (mut placed, mut radius) = (Component::new(), 0.5);
        if let [only] = &mut wedges[..] {
            (only.start, only.width) = (FRAC_PI_2 - PI / 5.0, TAU - 2.0 * PI / 5.0);
            radius = 0.0;
        }
        while !wedges.is_empty() {
            let inner = placed.len();
            for _ in 0..GROWTH.1 {
                placed.truncate(inner);
                let place = |wedge: &Wedge| polar(radius, wedge.start - wedge.width / 2.0);
                placed.extend(wedges.iter().map(|wedge| (wedge.state, place(wedge))));
                if is_clear(&placed, inner, next) {
                    break;
                }
                radius *= GROWTH.0;
            }
            let feeders = |wedge: &Wedge| {
                self.shared(
                    &self.feeders[wedge.state as usize],
                    wedge.start,
                    wedge.width,
                )
            };
            wedges = wedges.iter().flat_map(feeders).collect();
            radius += 1.0;
        }
        placed
    }
}

/// Whether the states from the index `first` on have room, and their arrows miss all other states.
fn is_clear(placed: &[(u32, Point)], first: usize, next: &[u32]) -> bool {
    let (ring, mut places) = (&placed[first..], vec![[0.0; 2]; next.len()]);
    (placed.iter()).for_each(|&(state, place)| places[state as usize] = place);
    let mut neighbours = ring.iter().zip(ring.iter().cycle().skip(1));
    let has_room = ring.len() == 1 || neighbours.all(|(a, b)| distance(a.1, b.1) >= SPACING);
    has_room
        && ring.iter().all(|&(state, from)| {
            let successor = next[state as usize];
            let to = places[successor as usize];
            let is_missed = |&(other, place): &(u32, Point)| {
                [state, successor].contains(&other)
                    || distance_to_segment(place, [from, to]) > 1.1 * RADIUS
            };
            state == successor || distance(from, to) > 0.999 && placed.iter().all(is_missed)
        })
}

/// A loop that runs to and fro along an even number of rows, and returns up the first column.
fn winding(cycle: &[u32]) -> Component {
    let rows = ((cycle.len() as f64).sqrt() / 2.0).round() as usize * 2;
    let columns = cycle.len().div_ceil(rows);
    let along = |row: usize| (1..columns).map(move |i| [[i, columns - i][row % 2], row]);
    let back = (1..rows).rev().map(|row| [0, row]);
    let cells = [[0, 0]].into_iter().chain((0..rows).flat_map(along));
    let mut cells = Vec::from_iter(cells.chain(back));
    // Spare cells are taken from the way back, whose corner stays, and then from the first row.
    let spare = cells.len() - cycle.len();
    cells.truncate(cells.len() - spare.min(rows - 2));
    if cells.len() > cycle.len() {
        cells.remove(1);
    }
    let place = |[column, row]: [usize; 2]| [column as f64, -(row as f64)];
    (cycle.iter().copied().zip(cells.into_iter().map(place))).collect()
}

/// The least and the greatest corner of a component, with half a gap on each side.
fn bounds(component: &Component) -> Segment {
    let end = |axis: usize, pick: fn(f64, f64) -> f64| {
        let coordinates = component.iter().map(|(_, place)| place[axis]);
        coordinates.reduce(pick).unwrap_or_default()
    };
    [
        [0, 1].map(|axis| end(axis, f64::min) - GAP / 2.0),
        [end(0, f64::max) + GAP / 2.0, end(1, f64::max) + GAP * 0.65],
    ]
}

impl Network {
    pub(super) fn new(graph: Graph) -> Self {
        let trees = Trees::new(&graph);
        let component = |cycle: &Vec<u32>| {
            let is_bare = cycle.iter().all(|&x| trees.feeders[x as usize].is_empty());
            let component = match is_bare && cycle.len() > LONGEST_RING {
                true => winding(cycle),
                false => trees.rings(cycle, &graph.next),
            };
            (bounds(&component), component)
        };
        let mut components = Vec::from_iter(graph.cycles.iter().map(component));
        components.sort_by_key(|(_, component)| std::cmp::Reverse(component.len()));
        let widths = components.iter().scan(0.0, |width, ([low, high], _)| {
            *width += high[0] - low[0];
            Some(*width)
        });
        let longer_side = |(_, size): &(Vec<Point>, Point)| size[0].max(size[1]);
        let shelved = |width| shelved(&components, width, graph.next.len());
        let (places, size) = (widths.map(shelved))
            .min_by(|a, b| longer_side(a).total_cmp(&longer_side(b)))
            .unwrap_or_default();
        Self {
            graph,
            places,
            size,
        }
    }

    /// The strokes of the arrow from `state` to its successor.
    pub(super) fn arrow(&self, state: usize) -> Vec<Segment> {
        let next = self.graph.next[state] as usize;
        let (from, to) = (self.places[state], self.places[next]);
        let path = if state == next {
            let centre = moved(from, [0.0, 1.55 * RADIUS]);
            let around = |i| moved(centre, polar(0.7 * RADIUS, 4.15 - 0.324 * f64::from(i)));
            Vec::from_iter((0..=16).map(around))
        } else {
            let heading = (to[1] - from[1]).atan2(to[0] - from[0]);
            // The two arrows of a cycle of length 2 pass each other.
            let is_mutual = self.graph.next[next] as usize == state;
            let aside = if is_mutual { 0.5 } else { 0.0 };
            vec![
                moved(from, polar(RADIUS, heading + aside)),
                moved(to, polar(-1.08 * RADIUS, heading - aside)),
            ]
        };
        let (before, tip) = (path[path.len().saturating_sub(3)], path[path.len() - 1]);
        let back = (before[1] - tip[1]).atan2(before[0] - tip[0]);
        let barbs = [-0.45, 0.45].map(|turn| [tip, moved(tip, polar(HEAD, back + turn))]);
        let shaft = path.windows(2).map(|ends| [ends[0], ends[1]]);
        shaft.chain(barbs).collect()
    }
}

/// Sets the components in rows no wider than `width`. Returns each state's place, and the size.
fn shelved(components: &[(Segment, Component)], width: f64, states: usize) -> (Vec<Point>, Point) {
    let mut places = vec![[0.0; 2]; states];
    let ([mut left, mut top], mut size) = ([0.0; 2], [0.0f64; 2]);
    for ([low, high], component) in components {
        if left > 0.0 && left + high[0] - low[0] > width + 1e-6 {
            (left, top) = (0.0, size[1]);
        }
        for &(state, place) in component {
            places[state as usize] = moved(place, [left - low[0], -top - high[1]]);
        }
        left += high[0] - low[0];
        size = [size[0].max(left), size[1].max(top + high[1] - low[1])];
    }
    places.iter_mut().for_each(|place| place[1] += size[1]);
    (places, size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_state_is_hidden_by_another_or_crossed_by_an_arrow() {
        let small = (2..=24).flat_map(|m| (0..m).map(move |a| (a, a % 3, m)));
        let winding = (33..=70).map(|m| (1, 1, m));
        let large = [
            (137, 187, 256),
            (2, 0, 256),
            (0, 1, 256),
            (6, 1, 254),
            (10, 1, 250),
        ];
        let lcgs = small.chain(winding).chain(large);
        let others = ["middle-square(digits=2, seed=44)", "quadratic(m=64)"].map(str::to_owned);
        for text in (lcgs.map(|(a, c, m)| format!("lcg(a={a}, c={c}, m={m})"))).chain(others) {
            let graph = Graph::of(&text.parse().unwrap(), 256).unwrap().unwrap();
            let Network {
                graph,
                places,
                size,
            } = Network::new(graph);
            for (state, &from) in places.iter().enumerate() {
                let next = graph.next[state] as usize;
                let is_inside = |i: usize| (RADIUS..=size[i] - RADIUS).contains(&from[i]);
                assert!(is_inside(0) && is_inside(1), "{text}");
                for (other, &place) in places.iter().enumerate().filter(|(i, _)| *i != state) {
                    assert!(distance(from, place) > 2.0 * RADIUS, "{text}");
                    let is_missed = || distance_to_segment(place, [from, places[next]]) > RADIUS;
                    assert!(next == state || next == other || is_missed(), "{text}");
                }
            }
        }
    }
}

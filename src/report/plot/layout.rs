//! Figures as shapes on a page, in pixels from the top left.

use super::graph::{Network, RADIUS};
use super::typeface::{typeset, width, wrapped};
use super::{EXCELLENT, Figure, Grid, Picture, Point, Scatter, Score, Segment, pair_tone};
use crate::report::markup::Tone;

/// The side of the square that a picture's unit square fills.
const SIDE: f64 = 440.0;
/// The room for labels: left, above, right and below.
const MARGINS: [f64; 4] = [76.0, 14.0, 44.0, 46.0];
/// The pixels from a state to its successor, which a graph grows to have and never exceeds.
const PITCHES: [f64; 2] = [42.0, 80.0];
/// A graph grows to at most this side.
const LARGEST_SIDE: f64 = 3.0 * SIDE;
const PADDING: f64 = 24.0;
const LABEL_SIZE: f64 = 17.0;
const CAPTION_SIZE: f64 = 15.0;
const TITLE_SIZE: f64 = 21.0;
const HEADING_SIZE: f64 = 24.0;
const LEADING: f64 = 1.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ink {
    Text,
    Note,
    Edge,
    Rule,
    Line,
    Point,
    Bar(Tone),
    /// The colour of the page, for text on a bar.
    Paper,
}

impl Ink {
    /// The ink's class in a style sheet, and its colour on white.
    pub(super) fn style(self) -> (&'static str, [u8; 3]) {
        match self {
            Self::Text => ("text", [0x1b, 0x1f, 0x27]),
            Self::Note => ("note", [0x50, 0x58, 0x66]),
            Self::Edge => ("edge", [0x8b, 0x93, 0xa1]),
            Self::Rule => ("rule", [0xd9, 0xdd, 0xe4]),
            Self::Line => ("line", [0xf0, 0xa8, 0x60]),
            Self::Point => ("point", [0x17, 0x4a, 0x9c]),
            Self::Bar(Tone::Bad) => ("bad", [0xc2, 0x28, 0x28]),
            Self::Bar(Tone::Good) => ("good", [0x1c, 0x7c, 0x46]),
            Self::Bar(_) => ("bar", [0x4a, 0x74, 0xb6]),
            Self::Paper => ("page", [0xff; 3]),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    /// Segments with round ends, so that one of no length is a dot.
    Strokes { width: f64, segments: Vec<Segment> },
    /// Between its top left and bottom right corners.
    Rectangle(Segment),
    /// `at` is on the baseline, and `anchor` is the share of the text that lies to its left.
    Text {
        at: Point,
        anchor: f64,
        size: f64,
        text: String,
    },
}

impl Picture {
    /// The width and the height of the picture with its labels.
    fn panel(&self) -> Point {
        let [width, height] = match self {
            Self::Network(network) => network.size.map(|side| side * pitch(network)),
            _ => [SIDE; 2],
        };
        [
            MARGINS[0] + width.max(SIDE).ceil() + MARGINS[2],
            MARGINS[1] + height.ceil() + MARGINS[3],
        ]
    }
}

/// The pixels in one unit of a graph's layout.
fn pitch(network: &Network) -> f64 {
    let longer = network.size[0].max(network.size[1]);
    (SIDE / longer)
        .clamp(PITCHES[0], PITCHES[1])
        .min(LARGEST_SIDE / longer)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    /// What it shows, for a reader who cannot see it.
    pub(super) description: String,
    pub(super) size: Point,
    pub(super) shapes: Vec<(Ink, Shape)>,
    /// The top left corner of the picture being drawn.
    origin: Point,
}

impl Drawing {
    /// The picture alone, for a page that sets the words itself.
    pub(crate) fn of_picture(figure: &Figure) -> Self {
        let mut drawing = Self {
            description: figure.title.clone(),
            size: figure.picture.panel(),
            ..Self::default()
        };
        drawing.picture(&figure.picture);
        drawing
    }

    /// Figures side by side under a heading, each with its title and caption.
    pub(crate) fn of_figures(heading: &str, figures: &[Figure]) -> Self {
        let columns = if figures.len() == 4 {
            2
        } else {
            figures.len().max(1)
        };
        let row_width = |row: &[Figure]| row.iter().map(|one| one.picture.panel()[0]).sum();
        let page_width = figures.chunks(columns).map(row_width).fold(SIDE, f64::max) + PADDING;
        let mut drawing = Self {
            description: heading.to_owned(),
            ..Self::default()
        };
        let room = page_width - 2.0 * PADDING;
        let size = (0.95 * room / width(heading, 1.0)).clamp(CAPTION_SIZE, HEADING_SIZE);
        let mut top = drawing.paragraph(Ink::Text, heading, size, [PADDING, PADDING / 2.0], room);
        for row in figures.chunks(columns) {
            let panels = row.iter().enumerate();
            let bottoms =
                panels.map(|(i, figure)| drawing.panel(figure, row_width(&row[..i]), top));
            top = bottoms.fold(top, f64::max);
        }
        drawing.size = [page_width, (top + PADDING).ceil()];
        drawing
    }

    /// Returns the y of the bottom edge.
    fn panel(&mut self, figure: &Figure, left: f64, top: f64) -> f64 {
        let baseline = top + PADDING / 2.0 + TITLE_SIZE * LEADING;
        let [width, height] = figure.picture.panel();
        let middle = left + (MARGINS[0] + width - MARGINS[2]) / 2.0;
        self.text(
            Ink::Text,
            &figure.title,
            TITLE_SIZE,
            [middle, baseline],
            0.5,
        );
        self.origin = [left, baseline + 6.0];
        self.picture(&figure.picture);
        let corner = [left + PADDING, self.origin[1] + height];
        if figure.caption.is_empty() {
            return corner[1] - PADDING / 2.0;
        }
        let room = width - PADDING;
        // An equation stays on one line.
        let caption = figure
            .caption
            .replace(") - ", ")\u{a0}−\u{a0}")
            .replace(") + ", ")\u{a0}+\u{a0}");
        self.paragraph(Ink::Note, &caption, CAPTION_SIZE, corner, room)
    }

    /// Returns the y of the bottom edge.
    fn paragraph(&mut self, ink: Ink, prose: &str, size: f64, corner: Point, room: f64) -> f64 {
        let [left, mut baseline] = corner;
        for line in wrapped(prose, size, room) {
            baseline += size * LEADING;
            self.text(ink, &line, size, [left, baseline], 0.0);
        }
        baseline
    }

    fn text(&mut self, ink: Ink, prose: &str, size: f64, at: Point, anchor: f64) {
        let text = typeset(prose);
        let shape = Shape::Text {
            at,
            anchor,
            size,
            text,
        };
        self.shapes.push((ink, shape));
    }

    fn score(&mut self, ink: Ink, score: f64, size: f64, middle: Point) {
        self.text(ink, &format!("{score:.2}"), size, middle, 0.5);
    }

    fn place(&self, [x, y]: Point) -> Point {
        [
            self.origin[0] + MARGINS[0] + x * SIDE,
            self.origin[1] + MARGINS[1] + (1.0 - y) * SIDE,
        ]
    }

    fn strokes(&mut self, ink: Ink, width: f64, segments: impl IntoIterator<Item = Segment>) {
        let placed = |segment: Segment| segment.map(|end| self.place(end));
        let segments = segments.into_iter().map(placed).collect();
        self.shapes.push((ink, Shape::Strokes { width, segments }));
    }

    fn label(&mut self, text: &str, size: f64, at: Point, [right, up]: Point) {
        let ([x, y], gap) = (self.place(at), size / 2.0);
        let anchor = match right {
            ..-0.3 => 1.0,
            0.3.. => 0.0,
            _ => 0.5,
        };
        let length = width(&typeset(text), 1.0);
        let room = x + right * gap - self.origin[0];
        let size = if anchor == 1.0 {
            size.min(room / length)
        } else {
            size
        };
        let at = [x + right * gap, y - up * 2.0 * gap + 0.35 * size];
        self.text(Ink::Note, text, size, at, anchor);
    }

    fn picture(&mut self, picture: &Picture) {
        match picture {
            Picture::Scatter(scatter) => self.scatter(scatter),
            Picture::Scores(letter, scores) => self.scores(*letter, scores),
            Picture::Grid(grid) => self.grid(grid),
            Picture::Network(network) => self.network(network),
        }
    }

    fn network(&mut self, network: &Network) {
        let (graph, pitch) = (&network.graph, pitch(network));
        let [width, height] = network.size.map(|side| side * pitch);
        // In shares of `SIDE`, with the graph's top at 1, and centred if it is narrow.
        let inset = (SIDE - width).max(0.0) / 2.0;
        let scaled =
            |[x, y]: Point| [inset + x * pitch, SIDE - height + y * pitch].map(|z| z / SIDE);
        let states = || 0..graph.next.len();
        let arrows = states().flat_map(|state| network.arrow(state));
        let thickness = (pitch / 32.0).clamp(0.8, 1.8);
        self.strokes(
            Ink::Edge,
            thickness,
            arrows.map(|stroke| stroke.map(scaled)),
        );
        let (diameter, disc) = (2.0 * RADIUS * pitch, |state| {
            [scaled(network.places[state]); 2]
        });
        self.strokes(Ink::Line, 1.22 * diameter, [disc(graph.seed as usize)]);
        let size = diameter * if graph.next.len() > 100 { 0.46 } else { 0.56 };
        for (on_cycle, fill, ink) in [
            (true, Ink::Point, Ink::Paper),
            (false, Ink::Rule, Ink::Note),
        ] {
            let chosen = || states().filter(move |&state| (graph.fates[state].1 == 0) == on_cycle);
            self.strokes(fill, diameter, chosen().map(disc));
            for state in chosen() {
                let [x, y] = self.place(disc(state)[0]);
                self.text(ink, &state.to_string(), size, [x, y + 0.36 * size], 0.5);
            }
        }
    }

    fn scatter(&mut self, scatter: &Scatter) {
        self.strokes(Ink::Edge, 1.0, scatter.edges.iter().copied());
        self.strokes(Ink::Line, 1.2, scatter.lines.iter().copied());
        let diameter = (100.0 / (scatter.points.len() as f64).sqrt()).clamp(2.8, 8.0);
        let dots = scatter.points.iter().map(|&point| [point; 2]);
        self.strokes(Ink::Point, diameter, dots);
        for label in &scatter.labels {
            self.label(&label.text, LABEL_SIZE, label.at, label.outward);
        }
    }

    fn grid(&mut self, grid: &Grid) {
        let pitch = 1.0 / grid.side as f64;
        let middle = |index: usize| (index as f64 + 0.5) * pitch;
        for &([row, column], score) in &grid.cells {
            let ([x, y], half) = ([middle(column), 1.0 - middle(row)], 0.45 * pitch);
            let corners = [[x - half, y + half], [x + half, y - half]];
            let cell = Shape::Rectangle(corners.map(|corner| self.place(corner)));
            self.shapes.push((Ink::Bar(pair_tone(score)), cell));
            if grid.side <= 16 {
                let ([x, y], size) = (self.place([x, y]), CAPTION_SIZE.min(0.33 * pitch * SIDE));
                self.score(Ink::Paper, score, size, [x, y + 0.35 * size]);
            }
        }
        for index in (0..grid.side).step_by(grid.side.div_ceil(8)) {
            let place = (index * grid.span).to_string();
            self.label(&place, LABEL_SIZE, [middle(index), 0.0], [0.0, -1.0]);
            self.label(&place, LABEL_SIZE, [0.0, 1.0 - middle(index)], [-1.0, 0.0]);
        }
        let axes = [[[0.0, 1.0], [0.0, 0.0]], [[0.0, 0.0], [1.0, 0.0]]];
        self.strokes(Ink::Edge, 1.0, axes);
    }

    fn scores(&mut self, letter: char, scores: &[Score]) {
        let level = |y: f64| [[0.0, y], [1.0, y]];
        self.strokes(Ink::Rule, 1.0, [0.25, 0.5, 1.0].map(level));
        self.strokes(Ink::Line, 1.2, [level(EXCELLENT)]);
        for y in [0.0, 0.25, 0.5, EXCELLENT, 1.0] {
            self.label(&y.to_string(), LABEL_SIZE, [0.0, y], [-1.0, 0.0]);
        }
        let pitch = 1.0 / scores.len() as f64;
        let digits = scores.last().map_or(0, |last| last.t.to_string().len());
        let labelled = scores.len().div_ceil(24 / digits.max(2));
        for (index, &Score { t, score, tone }) in scores.iter().enumerate() {
            let middle = (index as f64 + 0.5) * pitch;
            // Even a score next to 0 leaves a sliver of its colour.
            let top = score.clamp(0.005, 1.0);
            let corners = [[middle - 0.36 * pitch, top], [middle + 0.36 * pitch, 0.0]];
            let bar = Shape::Rectangle(corners.map(|corner| self.place(corner)));
            self.shapes.push((Ink::Bar(tone), bar));
            if index % labelled == 0 {
                let name = if scores.len() <= 8 {
                    format!("{letter}={t}")
                } else {
                    t.to_string()
                };
                self.label(&name, LABEL_SIZE, [middle, 0.0], [0.0, -1.0]);
            }
            if labelled == 1 {
                let (ink, y) = match top {
                    0.1.. => (Ink::Paper, top - 0.045),
                    _ => (Ink::Note, top + 0.015),
                };
                let size = CAPTION_SIZE.min(0.3 * pitch * SIDE);
                self.score(ink, score, size, self.place([middle, y]));
            }
        }
        self.strokes(Ink::Edge, 1.0, [level(0.0)]);
    }
}

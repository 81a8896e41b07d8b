//! A picture in characters: braille patterns of 2 by 4 dots, which are about square, and bars.

use anstyle::{AnsiColor, Style};

use super::{EXCELLENT, Figure, Grid, Label, Picture, Point, Scatter, Score, Segment, pair_tone};
use crate::notation::joined;
use crate::report::markup::Tone;
use crate::theory::period::graph::Graph;

/// The dots along each side of a picture.
const DOTS: usize = 120;
/// The cells beside a picture for its labels: columns on each side, and rows above and below.
const MARGINS: [usize; 2] = [11, 1];
/// Up to this many points are drawn as squares of four dots, which stand out from the lines.
const MAX_BOLD_POINTS: usize = 400;
const BAR_COLUMNS: usize = 60;
const STATES_IN_LINE: usize = 15;

/// The bit of each dot in a braille pattern, by row and column.
const BRAILLE_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// A cell has one colour, so it shows only its highest layer.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    #[default]
    Edge,
    Line,
    Point,
    Letter(char),
}

struct Canvas(Vec<Vec<(Layer, u8)>>);

/// The dot's column and row, counted from the canvas's top left.
fn dot_at([x, y]: Point) -> [usize; 2] {
    // One dot is left over for the second half of a bold point.
    // Rounding errors must not split a plane that lies halfway between two dots.
    let scaled = |share: f64| (share.clamp(0.0, 1.0) * (DOTS - 2) as f64 + 0.500_001) as usize;
    [2 * MARGINS[0] + scaled(x), 4 * MARGINS[1] + scaled(1.0 - y)]
}

impl Canvas {
    fn new() -> Self {
        let row = vec![Default::default(); DOTS / 2 + 2 * MARGINS[0]];
        Self(vec![row; DOTS / 4 + 2 * MARGINS[1]])
    }

    fn dot(&mut self, [x, y]: [usize; 2], layer: Layer) {
        let cell = &mut self.0[y / 4][x / 2];
        if layer > cell.0 {
            *cell = (layer, 0);
        }
        if layer == cell.0 {
            cell.1 |= BRAILLE_BITS[y % 4][x % 2];
        }
    }

    /// A dot every `gap` along the segment.
    fn segment(&mut self, [from, to]: Segment, layer: Layer, gap: usize) {
        let [start, end] = [from, to].map(dot_at);
        let steps = start[0].abs_diff(end[0]).max(start[1].abs_diff(end[1]));
        for step in (0..=steps).step_by(gap) {
            let share = step as f64 / steps.max(1) as f64;
            self.dot(
                dot_at([0, 1].map(|i| from[i] + share * (to[i] - from[i]))),
                layer,
            );
        }
    }

    fn label(&mut self, Label { at, outward, text }: &Label) {
        let [x, y] = dot_at(*at);
        let half = text.len() as f64 / 2.0;
        let aside = (outward[0] * 2.0).clamp(-1.0, 1.0) * (half + 1.0);
        let column = ((x / 2) as f64 + 0.5 + aside - half).round() as usize;
        let row = ((y / 4) as f64 - outward[1]).round() as usize;
        for (cell, letter) in self.0[row].iter_mut().skip(column).zip(text.chars()) {
            cell.0 = Layer::Letter(letter);
        }
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        let is_blank = |cell: &(Layer, u8)| *cell == Default::default();
        let rows = self
            .0
            .iter()
            .filter_map(move |row| Some(&row[..=row.iter().rposition(|cell| !is_blank(cell))?]));
        rows.map(|row| row.chunk_by(|a, b| a.0 == b.0).map(run).collect())
    }
}

/// Cells of one layer, in its colour.
fn run(cells: &[(Layer, u8)]) -> String {
    let character = |&(layer, dots): &(Layer, u8)| match (layer, dots) {
        (Layer::Letter(letter), _) => letter,
        (_, 0) => ' ',
        _ => char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' '),
    };
    let style = match cells[0].0 {
        Layer::Edge => Style::new().dimmed(),
        Layer::Line => AnsiColor::Yellow.on_default().dimmed(),
        Layer::Point => Style::new().bold(),
        Layer::Letter(_) => Style::new(),
    };
    format!(
        "{style}{}{style:#}",
        String::from_iter(cells.iter().map(character))
    )
}

fn scatter(scatter: &Scatter, is_solid: bool) -> Vec<String> {
    let mut canvas = Canvas::new();
    for &edge in &scatter.edges {
        canvas.segment(edge, Layer::Edge, if is_solid { 3 } else { 1 });
    }
    let is_bold = scatter.points.len() <= MAX_BOLD_POINTS;
    // Many points on planes seen edge on draw the planes themselves.
    if is_bold || !is_solid {
        for &line in &scatter.lines {
            canvas.segment(line, Layer::Line, 2);
        }
    }
    for &point in &scatter.points {
        let [x, y] = dot_at(point);
        let dots = [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]];
        for &dot in &dots[..if is_bold { 4 } else { 1 }] {
            canvas.dot(dot, Layer::Point);
        }
    }
    scatter.labels.iter().for_each(|label| canvas.label(label));
    canvas.lines().collect()
}

/// Each cell is its score's first decimal, so that the picture needs no colour.
fn cells(grid: &Grid, painted: impl Fn(Tone, &str) -> String) -> Vec<String> {
    let mut rows = vec![vec![" ".to_owned(); grid.side]; grid.side];
    for &([row, column], score) in &grid.cells {
        let tenths = ((score * 10.0) as u32).min(9);
        rows[row][column] = painted(pair_tone(score), &tenths.to_string());
    }
    let numbers = (0..grid.side)
        .step_by(4)
        .map(|column| format!("{:<8}", column * grid.span));
    let line = |(row, cells): (usize, &Vec<String>)| {
        format!("{:>6}  {}", row * grid.span, cells.join(" "))
    };
    let key = "        Each digit is a score in tenths, rounded down; 9 includes 1.".to_owned();
    let lines = [format!("{:8}{}", "", String::from_iter(numbers))].into_iter();
    let lines = lines.chain(rows.iter().enumerate().map(line)).chain([key]);
    lines.map(|line| line.trim_end().to_owned()).collect()
}

fn bars(letter: char, scores: &[Score], painted: impl Fn(Tone, &str) -> String) -> Vec<String> {
    let digits = scores
        .last()
        .map_or(0, |last| last.t.to_string().len())
        .max(2);
    let indent = digits + 12;
    let bar = |&Score { t, score, tone }: &Score| {
        let eighths = ((score.min(1.0) * (8 * BAR_COLUMNS) as f64).round() as usize).max(1);
        let end = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
        let bar = painted(tone, &("█".repeat(eighths / 8) + end));
        format!("  {letter} = {t:<digits$}  {score:.2} {bar}")
    };
    let mark = (EXCELLENT * BAR_COLUMNS as f64).round() as usize;
    let rest = BAR_COLUMNS - mark;
    let rule = format!("{:indent$}└{:─>mark$}{:─>rest$}", "", "┴", "┘");
    let scale = format!(
        "{:indent$}0 {EXCELLENT:>mark$}{:>gap$}",
        "",
        1,
        gap = rest - 1
    );
    scores.iter().map(bar).chain([rule, scale]).collect()
}

/// Each cycle as a chain that closes, with its tails under it.
fn chains(graph: &Graph) -> Vec<String> {
    let chain = |label: &str, states: &[u32]| {
        let (last, others) = (states[states.len() - 1], &states[..states.len() - 1]);
        let links = others
            .chunks(STATES_IN_LINE)
            .map(|piece| joined(piece, " → ") + " →");
        let lines = joined(links, "\n         ");
        format!("  {label:5}  {lines} ({last})")
    };
    let mut lines = Vec::new();
    for (index, cycle) in graph.cycles.iter().enumerate() {
        lines.push(chain("cycle", &[cycle, &cycle[..1]].concat()));
        let tails = graph.tails.iter();
        let own = tails.filter(|tail| graph.fates[tail[0] as usize].0 == index);
        lines.extend(own.map(|tail| chain(" tail", tail)));
    }
    lines
}

/// The picture's lines, with colour codes. `painted` colours a text by its tone.
pub(crate) fn picture(figure: &Figure, painted: impl Fn(Tone, &str) -> String) -> String {
    let lines = match &figure.picture {
        Picture::Scatter(points) => scatter(points, figure.solid.is_some()),
        Picture::Scores(letter, scores) => bars(*letter, scores, painted),
        Picture::Grid(grid) => cells(grid, painted),
        Picture::Network(network) => chains(&network.graph),
    };
    lines.into_iter().map(|line| line + "\n").collect()
}

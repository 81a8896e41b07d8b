use super::*;
use crate::budget::Budget;
use crate::theory::Context;
use crate::theory::geometry::{Detail, Extent, Geometry};

/// The pairs, if they have a lattice, and the triples.
fn figures(expression: &str) -> Vec<Figure> {
    let (generator, factorer) = (expression.parse().unwrap(), Default::default());
    let (context, budget) = (
        Context::new(&factorer, Budget::unlimited()),
        Budget::unlimited(),
    );
    let geometry = Geometry::of(&generator, &context).unwrap().unwrap();
    let detail = Detail {
        points: 1024,
        planes: 64,
    };
    let pairs = geometry.pairs(Extent::Telling, detail, &budget).unwrap();
    let clouds = pairs.into_iter().chain(geometry.triples(detail, &budget));
    clouds
        .map(|cloud| Figure::of_cloud(&generator, &cloud))
        .collect()
}

fn scatter(figure: &Figure) -> &Scatter {
    match &figure.picture {
        Picture::Scatter(scatter) => scatter,
        _ => panic!("{} has no points", figure.title),
    }
}

fn assert_lines_pass_through_points(expression: &str) {
    let gap = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
    for figure in figures(expression) {
        let Scatter { points, lines, .. } = scatter(&figure);
        let is_on =
            |point, &[from, to]: &Segment| gap(from, point) + gap(point, to) - gap(from, to) < 1e-8;
        let is_drawn_well = |&point: &Point| {
            point.iter().all(|x| (-1e-9..1.0 + 1e-9).contains(x))
                && lines.iter().any(|line| is_on(point, line))
        };
        let is_single = figure.caption.contains("single point");
        assert!(
            is_single || points.iter().all(is_drawn_well),
            "{expression}"
        );
        let claim = format!("lie on {} ", lines.len());
        assert!(is_single || figure.caption.contains(&claim), "{expression}");
        terminal::picture(&figure, |_, text| text.to_owned());
    }
}

#[test]
fn the_lines_drawn_pass_through_the_points_drawn() {
    for m in [2, 3, 4, 9, 16, 30] {
        for index in 0..3 * m {
            assert_lines_pass_through_points(&format!(
                "lcg(a={}, c={}, m={m})",
                index / 3,
                index % 3
            ));
        }
    }
    for entry in [
        "randu",
        "minstd",
        "mmix",
        "msvc",
        "ranecu",
        "rcarry",
        "mrg32k3a",
        "kaplan-additive",
    ] {
        assert_lines_pass_through_points(entry);
    }
}

#[test]
fn captions_say_what_the_points_are() {
    let expected = [
        ("lcg(a=137, c=187, m=256)", "All 256 pairs of the cycle"),
        ("randu", "with 9x(n) - 6x(n+1) + x(n+2) constant"),
        ("minstd", "pairs of the cycle in the unit square's corner"),
        ("lcg(a=16807^2, m=2^31-1)", "They come from all seeds"),
        ("lcg(a=2, m=64)", "sticks at one value"),
        ("lcg(a=19, m=256)", "m/4 convention"),
        ("msvc", "rounds them down to multiples of 1/2^15"),
        ("ranecu", "shares only 23 bits with the output"),
        ("rcarry", "x(n) - x(n+14) + x(n+24)"),
        ("rcarry", "first digit in base 2^24"),
    ];
    for (expression, words) in expected {
        let captions: Vec<_> = figures(expression).into_iter().map(|f| f.caption).collect();
        assert!(captions.concat().contains(words), "{captions:?}");
    }
    assert!(!figures("wichmann-hill")[0].caption.contains("approximates"));
}

#[test]
fn the_terminal_shows_randus_planes_as_15_columns() {
    let mut figure = figures("randu").remove(1);
    if let Picture::Scatter(scatter) = &mut figure.picture {
        (scatter.edges, scatter.labels) = Default::default();
    }
    let text = terminal::picture(&figure, |_, text| text.to_owned());
    let mut columns = std::collections::BTreeSet::new();
    for line in anstream::adapter::strip_str(&text).to_string().lines() {
        columns.extend(
            line.chars()
                .enumerate()
                .filter(|(_, c)| *c != ' ')
                .map(|(i, _)| i),
        );
    }
    assert_eq!(columns.len(), 15);
}

#[test]
fn a_png_has_its_point_in_the_right_place_and_its_words() {
    let drawing = Drawing::of_figures("heading", &[Figure::of_outputs(&[0.25, 0.75], 2)]);
    let bytes = std::io::Cursor::new(png(&drawing).unwrap());
    let mut reader = ::png::Decoder::new(bytes).read_info().unwrap();
    let mut image = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut image).unwrap().width as usize;
    let bounds = |is_wanted: &dyn Fn(&[u8]) -> bool| {
        let pixels = image
            .chunks(3)
            .enumerate()
            .filter(|(_, pixel)| is_wanted(pixel));
        let places: Vec<_> = pixels.map(|(i, _)| [i % width, i / width]).collect();
        [0, 1].map(|axis| {
            let values = places.iter().map(|place| place[axis] as f64);
            [
                values.clone().fold(f64::MAX, f64::min),
                values.fold(0.0, f64::max),
            ]
        })
    };
    let of_ink = |ink: layout::Ink| bounds(&|pixel| pixel == ink.style().1);
    let [square, dot, words] =
        [layout::Ink::Edge, layout::Ink::Point, layout::Ink::Text].map(of_ink);
    for axis in 0..2 {
        let [low, high] = square[axis];
        let share = (dot[axis][0].midpoint(dot[axis][1]) - low) / (high - low);
        assert!((share - 0.25).abs() < 0.005, "{share}");
    }
    assert!(words[1][0] < words[1][1] && words[1][1] < square[1][0]);
}

#[test]
fn text_in_an_svg_stays_text() {
    let file = svg::file(&Drawing::of_figures("<a href=\"x\">&", &[]));
    assert!(file.contains("&lt;a href=&quot;x&quot;&gt;&amp;") && !file.contains("<a"));
}

#[test]
fn only_whole_exponents_are_raised() {
    assert_eq!(
        typeface::typeset("2^31-1, 2^61.5, 2^7."),
        "2³¹-1, 2^61.5, 2⁷."
    );
}

#[test]
fn a_toys_sentences_count_the_lines_that_its_picture_shows() {
    let toys = (3..=32)
        .chain([64])
        .flat_map(|m| (0..2 * m).map(move |i| (i / 2, i % 2, m)));
    for (a, c, m) in toys {
        let expression = format!("lcg(a={a}, c={c}, m={m})");
        let generator = expression.parse().unwrap();
        let spectral = crate::Analyzer::new().spectral(&generator, 2..=2).unwrap();
        if let Some(pairs) = spectral
            .dimensions
            .first()
            .filter(|pairs| !pairs.is_doubled || m == 16)
        {
            let drawn = scatter(&figures(&expression)[0]).lines.len();
            assert_eq!(
                pairs.planes_to_name(&generator),
                drawn.into(),
                "{expression}"
            );
        }
    }
}

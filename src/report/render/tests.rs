use super::*;
use crate::report::document::{Remark, Tone};
use crate::report::markup::split_powers;

fn rendered(format: Format, cell: Cell) -> String {
    let mut document = Document::new("title");
    document.table(Table::new(
        [Column::text("name"), Column::number("n")],
        [[cell, Cell::integer(-7)]],
    ));
    format.renderer().unwrap().document(&document)
}

#[test]
fn users_text_stays_text() {
    let cases = [
        (Format::Csv, "=1+1", "'=1+1,-7"),
        (Format::Csv, "-2", "'-2,-7"),
        (Format::Csv, "x;=\"y\"", "\"x;=\"\"y\"\"\",-7"),
        (
            Format::Markdown,
            "<b>|[a](b)*",
            r"| &lt;b&gt;\|\[a\](b)\* | -7 |",
        ),
        (
            Format::Latex,
            r"\input{x}%2^3",
            r"\textbackslash{}input\{x\}\%2\textasciicircum{}3 & $-7$",
        ),
        (
            Format::Html,
            "</td><i x=\"&\">2^3",
            "<td>&lt;/td&gt;&lt;i x=&quot;&amp;&quot;&gt;2^3</td>",
        ),
        (Format::Latex, "nº 中", "nº (U+4E2D) & $-7$"),
        (Format::Text, "\u{1b}[2Jx\ny", r"\u{1b}[2Jx\ny  -7"),
    ];
    for (format, name, expected) in cases {
        let text = rendered(format, Cell::Verbatim(name.into()));
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn text_keeps_within_100_columns_and_csv_keeps_every_digit() {
    let huge = Cell::Sized(num_bigint::BigUint::from(7u32).pow(200));
    assert!(
        rendered(Format::Text, huge.clone())
            .lines()
            .all(|line| line.len() <= 100)
    );
    let huger = num_bigint::BigUint::from(7u32).pow(2000);
    assert!(rendered(Format::Csv, (&huger).into()).contains(&huger.to_string()));
}

#[test]
fn colour_does_not_move_a_column() {
    let plain = |cell| rendered(Format::Text, cell);
    assert_eq!(
        plain(Cell::Rated(Tone::Bad, "excellent".into())),
        plain("excellent".into())
    );
    let coloured = rendered(Format::Terminal, Cell::Rated(Tone::Bad, "no".into()));
    assert!(
        coloured.ends_with("  ----  --\n  \u{1b}[1m\u{1b}[31mno\u{1b}[0m    -7\n"),
        "{coloured:?}"
    );
}

#[test]
fn a_long_command_is_broken_only_between_its_arguments() {
    let command = format!(
        "lcgscope test 'lcg(a={}, m=7)' --only {}'ks'",
        "5".repeat(80),
        "--repeat 3 ".repeat(9)
    );
    let remark = Remark {
        tone: Tone::Bad,
        label: "x".into(),
        text: "y".into(),
        command: Some(command.clone()),
    };
    let text = Format::Text
        .renderer()
        .unwrap()
        .block(&Block::Findings(vec![remark]));
    assert!(text.lines().all(|line| line.len() <= 100));
    assert!(text.contains(&format!("'lcg(a={}, m=7)'", "5".repeat(80))));
    assert_eq!(
        shlex::split(&text[text.find("lcgscope").unwrap()..]),
        shlex::split(&command)
    );
}

#[test]
fn backquotes_in_prose_mark_code_that_can_be_pasted() {
    for (format, expected) in [
        (Format::Latex, r"\texttt{2\textasciicircum{}5{<}} $3^4$"),
        (Format::Html, "<code>2^5&lt;</code> 3<sup><i>^</i>4</sup>"),
        (Format::Markdown, "`2^5<` 3^4"),
    ] {
        let paragraph = Block::Paragraph("`2^5<` 3^4".into());
        let text = format.renderer().unwrap().block(&paragraph);
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn powers_in_prose_are_found() {
    assert_eq!(split_powers("2^45.3."), [("2", "45.3"), (".", "")]);
    assert_eq!(
        split_powers("2^31-1, a^(m-1) ^"),
        [("2", "31"), ("-1, a", "m-1"), (" ^", ""), ("", "")]
    );
}

fn paragraph(format: Format, prose: &str) -> String {
    let block = Block::Paragraph(prose.into());
    format.renderer().unwrap().block(&block).trim().to_owned()
}

#[test]
fn latex_sets_formulas_and_leaves_words_alone() {
    for (prose, expected) in [
        ("So nu_t^2 = 2^64-59.", r"So $\nu_t^2 = 2^{64}-59$."),
        (
            "9 x(n) - 6 x(n+1) is 0 mod m",
            r"$9\,x_n - 6\,x_{n+1}$ is $0 \bmod m$",
        ),
        ("a is a root of a prime", "$a$ is a root of a prime"),
        ("gcd(c, m) = 2; it", r"$\gcd(c,\allowbreak m) = 2$; it"),
        (
            "log2(nu) bits of t-tuples",
            r"$\log_2(\nu)$ bits of $t$-tuples",
        ),
        (
            "sqrt(s V_j . V_j)/L, or 1.50e-7",
            r"$\sqrt{s\,V_j \cdot V_j}/L$, or $1.50\times10^{-7}$",
        ),
        ("(about 2^8) by Theorem K", "(about $2^8$) by Theorem K"),
        ("256 (2^8), 1, 2", "256 $(2^8)$, 1, 2"),
        ("lcg(a=5, c=1, m=2^8) in C", "lcg(a=5, c=1, m=$2^8$) in C"),
        (
            "L1, S4, u32, -m and 2^3^4",
            r"L1, S4, u32, -m and $2^3$\textasciicircum{}4",
        ),
    ] {
        assert_eq!(paragraph(Format::Latex, prose), expected);
    }
}

#[test]
fn html_has_subscripts_and_greek_letters() {
    assert_eq!(
        paragraph(Format::Html, "mu <= x(n-1) for (1, -2)"),
        "<p><var>μ</var> ≤ <var>x</var><sub><i>(</i><var>n</var>−1<i>)</i></sub> for (1, -2)</p>"
    );
}

#[test]
fn setting_a_formula_loses_no_character() {
    let tokens = [
        "a", "x", "n", "nu", "2", "1.5", "e", "^", "_", "(", ")", " ", " ", " ", "-", "=", ",",
        ".", "'", "s", "sqrt(", "mod", "é", "x(n", "the", "gcd(",
    ];
    let tags = regex_lite::Regex::new("<[^>]*>").unwrap();
    let mut random = fastrand::Rng::with_seed(24);
    for _ in 0..5000 {
        let prose = String::from_iter((0..12).map(|_| tokens[random.usize(..tokens.len())]));
        let signs = [
            ("ν", "nu"),
            ("−", "-"),
            ("·", "."),
            ("′", "'"),
            ("…", "..."),
            ("√", "sqrt"),
        ];
        let shown = tags
            .replace_all(&paragraph(Format::Html, &prose), "")
            .into_owned();
        let copied = (signs.iter()).fold(shown, |text, (sign, ascii)| text.replace(sign, ascii));
        assert_eq!(copied.replace(' ', ""), prose.replace(' ', ""));
    }
}

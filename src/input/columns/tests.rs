use crate::generator::Notes;
use crate::notation::joined;
use crate::parse::{TextFile, observations_in, sample};

/// The values that `identify` reads, or its error, and then its notes.
fn outputs(text: &str, column: Option<&str>) -> (String, String) {
    let mut notes = Notes::new();
    let read = observations_in(TextFile::new("f", text.as_bytes()), column, &mut notes);
    let values = read.map_or_else(|error| error.to_string(), |read| joined(&read.values, " "));
    (values, notes.join("\n"))
}

/// The values that `test` reads, or its error.
fn uniforms(text: &str, column: Option<&str>) -> String {
    let read = sample(
        TextFile::new("f", text.as_bytes()),
        column,
        &mut Notes::new(),
    );
    read.map_or_else(
        |error| error.to_string(),
        |read| joined(read.values.iter(), " "),
    )
}

#[test]
fn both_commands_read_every_layout() {
    for layout in [
        "A\nB\nC\nD\nE\nF",
        "# from the log\n\nvalue\nA\nB\n# more\nC\nD\nE\nF\n",
        "A, B, C, D, E, F",
        "[A, B,\n C, D,\n E, F]",
        "x = [A, B, C, D,\n E, F]",
        "array([A, B, C, D,\n       E, F])",
        "[\n  A,\n  B,\n  C,\n  D,\n  E,\n  F\n]",
        "[1] A B C D\n[5] E F",
        "A B C\nD E F",
        "My values\nA\tB\tC\tD\nE\tF",
        "1. A\n2. B\n3. C\n4. D\n5. E\n6. F",
        "1) A\n2) B\n3) C\n4) D\n5) E\n6) F",
        "- A\n- B\n- C\n- D\n- E\n- F",
        "0,A\n1,B\n2,C\n3,D\n4,E\n5,F",
        ",0\n0,A\n1,B\n2,C\n3,D\n4,E\n5,F",
        ",A\n,B\n,C\n,D\n,E\n,F",
        "value,note\nA,first\nB,\nC,\nD,\nE,\nF,",
        "A,first\nB\nC\nD\nE\nF",
        "A first draw\nB\nC\nD\nE\nF",
        "label,value\nfirst draw,A\nb,B\nc,C\nd,D\ne,E\nf,F",
        "n,label,x\n1.0,\"two\nlines\",A\n2.0,b,B\n3.0,c,C\n4.0,d,D\n5.0,e,E\n6.0,f,F",
        "first,A\n2,B\n3,C\n4,D\n5,E\n6,F",
        "Run 7, 2024\n\nn;x\n1;A\n2;B\n3;C\n4;D\n5;E\n6;F\n;\nTotal;21",
        "day,x\n2024-01-05,A\n2024-01-06,B\n2024-01-09,C\n2024-02-01,D\n2024-02-02,E\n2024-03-01,F",
        "| n | x |\n|--:|---|\n| 1 | A |\n| 2 | B |\n| 3 | C |\n| 4 | D |\n| 5 | E |\n| 6 | F |",
        "x = A\nx = B\nx = C\nx = D\nx = E\nx = F",
        "\"x\"\n\"1\" A\n\"2\" B\n\"3\" C\n\"4\" D\n\"5\" E\n\"6\" F",
        "Here they are:\n```\nA\nB\nC\nD\nE\nF\n```\nThat makes 6 values.",
    ] {
        let filled = |values: &str| {
            let letters = ('A'..='F').zip(values.split(' '));
            letters.fold(layout.to_owned(), |text, (letter, value)| {
                text.replace(letter, value)
            })
        };
        let integers = "14601 16715 10998 31956 22537 7087";
        assert_eq!(outputs(&filled(integers), None).0, integers, "{layout}");
        let fractions = "0.25 0.5 0.125 0.75 0.375 0.9";
        assert_eq!(uniforms(&filled(fractions), None), fractions, "{layout}");
    }
}

#[test]
fn a_fraction_is_read_however_it_is_spelled() {
    for text in [
        "valor\n0,25\n,5",
        "sep=;\nRun 7 of 2024;;\n\n0,25;;\n;;\n5E-1;",
        "\"u\"\n\"0,25\",,\n,\"0,5\"",
        "# seed 1\n 2.5D-01 \n# more\n+.5\t",
        "2024 results\n---\n,0.25,\n0.5\u{a0}",
        "'0.25\n0,5,",
        "０．２５\n０.５",
        "0,25 0,5",
    ] {
        assert_eq!(uniforms(text, None), "0.25 0.5", "{text}");
    }
}

#[test]
fn the_one_column_of_fractions_is_found() {
    for text in [
        "0\n0,25\n0,5\n7,5e-1",
        "0,0\n1,0.25\n2,0.5\n3,7.5e-1",
        ",0\n0,0.0\n1,0.25\n2,0.5\n3,0.75",
        "0,1\n7,0.0\n3,0.25\n9,0.5\n4,0.75",
        "Run 7, 2024\n\nn,x,u\n1,0,0\n2,4,0.25\n3,8,0.5\n4,12,0.75\n,,\n",
        "sep=;\nu;label\n0;first, of all\n0,25;b\n0,5;\n0,75;d",
        "a b\t0\n# more\nc d\t0,25\ne\t0,5\nf\t0,75",
        "| t | u |\n|--:|--:|\n| 1.5 | 0 |\n| 2.5 | .25 |\n| 3.5 | .5 |\n| 4.5 | .75 |",
        "1,\"0,0\"\n2,\"0,25\"\n3,\"0,5\"\n4,\"0,75\"",
    ] {
        assert_eq!(uniforms(text, None), "0 0.25 0.5 0.75", "{text}");
    }
}

#[test]
fn a_guess_gets_a_note() {
    for (text, values, note) in [
        (
            "x\n\"1\"\n\"16,807\"\n\"25\"",
            "1 16807 25",
            "`16,807` is read as one number",
        ),
        (
            "16,807\n282,475,249\n25",
            "16807 282475249 25",
            "one number",
        ),
        (
            "16 807\n1 622 650 073\n25",
            "16807 1622650073 25",
            "one number",
        ),
        ("16\u{a0}807\n282\u{a0}475", "16807 282475", "one number"),
        ("1 234\n2 345\n3 456", "234 345 456", "column 2"),
        ("1,234\n2,345\n3,456", "234 345 456", "column 2"),
        ("0,1\n1,0x41a7\n2,25", "1 16807 25", "column 2"),
        ("0\n41\n18467", "0 41 18467", "header"),
        ("2024 results\n41\n18467", "2024 41 18467", "header"),
        (
            "seed 42\n41\n18467",
            "41 18467",
            "line 1: `seed 42` is taken for a title",
        ),
        ("Run 7, 2024\n41\n18467\n6334", "41 18467 6334", "title"),
        ("41 18467\n6334", "41 18467 6334", "line by line"),
        ("41\n\n6334\n26500", "41 6334 26500", "line 2 is empty"),
        (
            "Run\n\nx\n\"\"\n18467\n6334",
            "18467 6334",
            "line 4 is empty",
        ),
        ("a,41\nb,7\nTotal,48", "41 7", "line 3: `Total,48`"),
    ] {
        let (read, notes) = outputs(text, None);
        assert!(
            read == values && notes.contains(note),
            "{text}: {read}; {notes}"
        );
    }
    assert_eq!(
        outputs("Run\n\nu\n0,5\n0,125\n\n", None),
        ("0.5 0.125".into(), String::new())
    );
}

#[test]
fn a_column_is_asked_for_by_title_or_number() {
    let text = "n,U,v\n1,0.1,0.5\n2,0.2,0.6\n3,0.3,0.7\n4,,0.8";
    assert_eq!(uniforms(text, Some("u")), "0.1 0.2 0.3");
    assert_eq!(uniforms(text, Some("3")), "0.5 0.6 0.7 0.8");
    assert_eq!(uniforms("u\n0,1\n0,2", Some("u")), "0.1 0.2");
    assert_eq!(
        outputs("a,B\n9,1\n4,16807\n7,25", Some("b")).0,
        "1 16807 25"
    );
    assert_eq!(outputs("12 345\n77 123", Some("2")).0, "345 123");
}

#[test]
fn no_value_is_dropped_or_guessed() {
    for (text, column, cause) in [
        ("u,v\n0.1,0.2\n0.3,0.4", None, "1 (`u`), 2 (`v`) all hold"),
        ("u,v,w\n0.1,0.2,0.3\n0.3,0.4,0.5", None, "all hold"),
        ("0.1 0.2\n0.3 0.4", None, "all hold"),
        ("u,v\n0.1,0.2\n0.3,0.4", Some("w"), "no column `w`"),
        ("u,v\n0.1,0.2\n0.3,0.4", Some("0"), "no column `0`"),
        ("u,u\n0.1,0.2\n0.3,0.4", Some("u"), "same title"),
        ("n,u\n1,NaN\n2,0.2\n3,0.3\n4,0.4", None, "line 2: `NaN`"),
        (
            "n,u\n1,0.1\n2,\n3,0.3\n4,0.4\n5,0.5",
            None,
            "line 3: column 2",
        ),
        ("n,u\n1,0.1\n2,0,2\n3,0.3\n4,0.4", None, "line 3: found 3"),
        ("n,u\n1,\n2,0.2\n3,0.3\n4,0.4", None, "line 2: column 2"),
        (
            "n,u\na,about 0.1\nb,0.2\nc,0.3\nd,0.4",
            None,
            "line 2: `about",
        ),
        ("0.1\n2 0.2\n0.3\n0.4", None, "line 2: found 2"),
        ("0.2x5\n0.5", None, "line 1: "),
        ("u\nNaN\n0.5", None, "line 2: "),
        ("0.5\n-\n0.7", None, "line 2: "),
        ("0.5\nend", None, "line 2: "),
        ("0.5\n#DIV/0!", None, "line 2: "),
        ("u\n#N/A\n0.5", None, "line 2: "),
        ("1e999", None, "line 1: "),
        ("u\nNaN,83\n0,5\n0,7", None, "line 2: "),
        ("u\nabout 0,83\n0,5\n0,7", None, "line 2: "),
    ] {
        let found = uniforms(text, column);
        assert!(found.contains(cause), "{text}: {found}");
    }
    for (text, cause) in [
        ("", "the file is empty"),
        ("x\n", "no numbers"),
        ("n,x\n1,\n2,\n3,", "column 1 (`n`) only count the rows"),
        ("a,5\nb,9\n\"c,7", "line 3: a quote is opened"),
        ("1\n2x\n3", "line 2: `2x` is not a number"),
        ("NaN\n2\n3", "line 1: `NaN` is not a number"),
        ("1\n2\nend\n7\n9\n4", "line 3: `end` is not a number"),
        (
            "n;x\n1;5\n2;9 -4\n3;7\n4;1",
            "line 3: `9 -4` is not a number",
        ),
        ("16 807\n282 475 249", "`16 807` could be several values"),
        ("9 14601 5\n4 16715 3\n7 10998 1", "all hold"),
    ] {
        let found = outputs(text, None).0;
        assert!(found.contains(cause), "{text}: {found}");
    }
}

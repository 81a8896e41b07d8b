use super::*;

/// Each row as "line name generator", with an error in the generator's place.
fn read(bytes: &[u8], modulus: Option<&str>) -> Result<Vec<String>> {
    let defaults = Defaults {
        modulus: modulus.map(str::to_owned),
        ..Defaults::default()
    };
    let describe = |row: Row| {
        let generator = row.generator.map_or_else(
            |error| format!("error: {error}"),
            |generator| generator.to_string(),
        );
        format!("{} {} {generator}", row.line, row.name.unwrap_or_default())
    };
    Table::new(Lines::new(bytes, None)?, defaults, &[], &mut Notes::new())?
        .map(|row| row.map(describe))
        .collect()
}

fn without_lines(rows: Vec<String>) -> Vec<String> {
    rows.into_iter()
        .map(|row| row.split_once(' ').unwrap().1.to_owned())
        .collect()
}

#[test]
fn every_usual_spelling_gives_the_same_rows() {
    let layouts = [
        "name,a,c,m\nnº 1,5,3,16\nb,7,,2^31-1\n",
        "sep=;\nMÓDULO; Nombre ;Multiplicador;Incremento;notas\n16;nº 1;5;3;x,y\n2.147.483.647;b;7,0;0\n",
        "Generator\n\nTaken from chapter 3, table 2\n,,,\n\"Name\",\"Multiplier (a)\",\"c\",\"Modulus m\",\n\"nº 1\", \"5\" ,3,16,\n,,,,\nb,'7,0,\"2,147,483,647\"",
        "\tGenerator\ta\tc\tm\n\tnº 1\t=\"5\"\t3\t16\n\tGenerator\ta\tc\tm\n# a comment\n\tb\t7\t\t2147483647\n\n",
        "Here it is:\n```csv\nname,a,c,m\nnº 1,5,3,16\nb,7,,2^31-1\n```\n",
        "| name | a | c | m |\n|:--|--:|---|---|\n| nº 1 | `5` | 3 | 16 |\n| b | 7 | | 2,147,483,647 |\n",
        "name,generator,note\nnº 1,lcg(a=5, c=3, m=16),\"two\nlines\"\nb,\"lcg(a=7, m=2^31-1)\"\n",
    ];
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for text in layouts
        .iter()
        .flat_map(|layout| ["\n", "\r\n", "\r"].map(|ending| layout.replace('\n', ending)))
    {
        let marked = format!("\u{feff}{text}");
        let encodings = [
            text.clone().into_bytes(),
            marked.clone().into_bytes(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ];
        for bytes in encodings {
            let rows = without_lines(read(&bytes, None).unwrap());
            assert_eq!(
                rows,
                ["nº 1 lcg(a=5, c=3, m=16)", "b lcg(a=7, m=2^31-1)"],
                "{text:?}"
            );
        }
    }
}

#[test]
fn a_bare_list_needs_no_header() {
    let expected = ["2  lcg(a=5, m=10^6)", "4  lcg(a=16807, m=10^6)"];
    assert_eq!(
        read(b"My multipliers\n5,\n\n16,807", Some("10^6")).unwrap(),
        expected
    );
    assert_eq!(
        read(b"randu\nlcg(a=5, m=16)\n", None).unwrap(),
        ["1  lcg(a=65539, m=2^31)", "2  lcg(a=5, m=16)"]
    );
    assert_eq!(
        read(b"Name\nvax\n", None).unwrap(),
        ["2  lcg(a=69069, c=1, m=2^32)"]
    );
    assert!(read(b"6.36414E+18\n5\n7\n", Some("2^64")).unwrap()[0].contains("rounded"));
    assert!(read(b"rndu\nminstd\n", None).unwrap()[0].contains("did you mean randu"));
}

#[test]
fn totals_and_prose_after_a_fence_are_no_rows() {
    for text in [
        "name,a,m\nx,5,16\nTotal,65078,4294967294\n",
        "| name | a | m |\n|--|--|--|\n| x | 5 | 16 |\n| **Sum:** | 5 | |\n",
        "Here:\n```csv\nname,a,m\nx,5,16\n```\nSay if you need more, or fewer.\n",
        "name,generator\nx,\"lcg(a=5, m=16)\"\ntotal,1\n",
    ] {
        let rows = without_lines(read(text.as_bytes(), None).unwrap());
        assert_eq!(rows, ["x lcg(a=5, m=16)"], "{text}");
    }
    let rows = read(
        b"```\nmake table\n```\nname,generator\nsum,randu\ny,rndu",
        None,
    )
    .unwrap();
    assert!(
        rows[0].starts_with("5 sum lcg(") && rows[1].starts_with("6 y error"),
        "{rows:?}"
    );
}

#[test]
fn a_bad_row_costs_no_other() {
    let long = "9".repeat(MAX_LINE + 1);
    let text = format!(
        "name,a,m\n\"open,5,16\nx,2,147,483,647\n\"y\",3,16\n{long}\nz,,16\nw,5\nlast,7,16\n\"end"
    );
    let causes = [
        "2  error: a quote",
        "3 x error: the row has 5 cells",
        "4 y lcg(a=3",
        "5  error: the line's length is over the limit",
        "6 z error: the multiplier",
        "7 w error: the modulus",
        "8 last lcg(a=7",
        "9  error: a quote",
    ];
    let rows = read(text.as_bytes(), None).unwrap();
    assert_eq!(rows.len(), causes.len());
    rows.iter()
        .zip(causes)
        .for_each(|(row, cause)| assert!(row.starts_with(cause), "{row}"));
}

#[test]
fn a_file_that_is_no_table_is_refused_with_the_cause() {
    let files: [(&[u8], &str); 7] = [
        (b"", "empty"),
        (b"\n,,\n", "empty"),
        (b"PK\x03\x04rest", "spreadsheet"),
        (b"x,5,3,16\ny,5,3,16", "no header"),
        (b"5\n7\n", "`modulus`"),
        (b"name,a\nx,5", "no modulus"),
        (b"a,m,Multiplier\n5,16,7", "mean the same"),
    ];
    for (bytes, cause) in files {
        assert!(
            read(bytes, None).unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
}

#[test]
fn a_line_that_never_ends_is_given_up() {
    let mut lines = Lines::new(std::io::repeat(b'1'), None).unwrap();
    assert!(
        lines
            .next()
            .unwrap()
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
    assert!(lines.next().is_none());
}

#[test]
fn likely_losses_get_a_note() {
    let bytes = b"a,Inc.,m\n6364136223846790000,1,10000000000000000000";
    let notes = names(bytes, None).1;
    assert!(
        matches!(&notes[..], [table, row] if table.contains("`Inc.`") && row.contains("rounded"))
    );
}

/// The names of a table's rows, and all its notes.
fn names(bytes: &[u8], stated: Option<&str>) -> (Vec<String>, Notes) {
    let stated = stated.map(|label| encoding::named(label).unwrap());
    let (lines, mut notes) = (Lines::new(bytes, stated).unwrap(), Notes::new());
    let rows = Table::new(lines, Defaults::default(), &[], &mut notes).unwrap();
    let names = rows.map(Result::unwrap).map(|row| {
        notes.extend(row.notes);
        row.name.unwrap_or_default()
    });
    (names.collect(), notes)
}

#[test]
fn a_code_page_is_detected_and_named_or_stated() {
    for (label, expected) in [
        ("windows-1251", ["Генератор Лемера", "учебный пример"]),
        ("GBK", ["最小标准生成器", "教学示例"]),
        ("Shift_JIS", ["最小標準の生成器", "テスト用の例"]),
        ("EUC-KR", ["최소 표준 생성기", "교육용 예제"]),
        ("windows-1252", ["Müller", "señal"]),
    ] {
        let text = format!("name,a,m\n{},5,16\n{},3,16\n", expected[0], expected[1]);
        let bytes = encoding::named(label).unwrap().encode(&text).0;
        let (found, notes) = names(&bytes, None);
        assert_eq!(found, expected);
        assert!(
            matches!(&notes[..], [note] if note.contains(label) && note.contains("the option `encoding`")),
            "{notes:?}"
        );
        assert_eq!(names(&bytes, Some(label)), (found, Notes::new()));
    }
    assert_eq!(names(b"name,a,m\n\xff,5,16", Some("cp1251")).0, ["я"]);
    assert!(encoding::named("klingon").is_err());
}

#[test]
fn a_stray_byte_leaves_the_utf8_around_it() {
    let bytes = [
        "name,a,m\nЛемер ".as_bytes(),
        b"\xe9",
        " 生成器,5,16\nñ,3,16".as_bytes(),
    ];
    let (found, notes) = names(&bytes.concat(), None);
    assert_eq!(found, ["Лемер é 生成器", "ñ"]);
    assert!(matches!(&notes[..], [note] if note.contains("the option `encoding`")));
}

#[test]
fn a_column_gives_each_row_its_arithmetic() {
    let rows = read(
        b"a,m,Arithmetic\n470001,999563,u32\n470001,999563,\n5,16,long\n",
        None,
    )
    .unwrap();
    assert_eq!(
        rows[..2],
        [
            "2  lcg(a=470001, m=999563, arithmetic=u32)",
            "3  lcg(a=470001, m=999563)"
        ]
    );
    assert!(
        rows[2].contains("arithmetic: `long` is not a type"),
        "{rows:?}"
    );
}

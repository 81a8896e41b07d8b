//! `scan` on trees that the tests lay out. `tests/cases/scan.jsonl` has the generators of each language.
#![cfg(feature = "cli")]

#[allow(dead_code)]
mod common;

use std::fs;

use common::Folder;
use serde_json::{Value, json};

const DICE: &str = include_str!("fixtures/scan/dice.c");

fn tree<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        fs::write(folder.path(name), text).unwrap();
    }
    folder
}

fn scan(folder: &Folder) -> Value {
    serde_json::from_str::<Value>(&folder.run("scan --format json", 0).0).unwrap()["scan"].take()
}

fn column(list: &Value, field: &str) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|each| each[field].clone())
        .collect()
}

#[test]
fn the_worst_comes_first_with_a_command_that_works() {
    let sound = "def draw(seed):\n    return seed * 48271 % 2147483647\n";
    let folder = tree(&[("a.py", sound), ("it's.c", DICE)]);
    let text = folder.run("scan", 0).0;
    assert!(
        text.starts_with("it's.c:5: FAIL") && text.contains("\na.py:2: "),
        "{text}"
    );
    let command = text
        .lines()
        .find_map(|line| line.strip_prefix("  lcgscope "))
        .unwrap();
    assert!(folder.run(command, 0).0.contains("FAIL"));
}

#[test]
fn a_comment_exempts_a_generator_from_a_requirement() {
    let [above, beside] = [
        ("    state =", "    // lcgscope: allow\n    state ="),
        ("345u;", "345u; /* lcgscope: allow */"),
    ]
    .map(|(old, new)| DICE.replace(old, new));
    let folder = tree(&[
        ("above.c", &*above),
        ("beside.c", &*beside),
        ("plain.c", DICE),
    ]);
    folder.run("scan above.c beside.c --require pass", 0);
    let errors = folder.run("scan --require pass", 1).1;
    assert!(
        errors.contains("plain.c:5:") && errors.lines().count() == 1,
        "{errors}"
    );
    assert_eq!(
        column(&scan(&folder)["generators"], "allowed"),
        json!([false, true, true])
    );
    folder.refuses("scan absent", "absent");
}

#[test]
fn lookalikes_are_neither_rated_nor_listed() {
    let code = "
unsigned to_micros(unsigned s) { return s * 1000000 + 500; }
unsigned hash_32(unsigned v) { return v * 0x61C88647 + 1; }
unsigned bucket(unsigned v) { return v * 2654435761u % 1021; }
void scale(unsigned *days) { *days = *days * 86400; }
unsigned sum(const char *s) { unsigned h = 0; while (*s) h = h * 65599 + *s++; return h; }
int scaled(int *v) { *v = (*v * 355774 + 1048576) >> 21; return *v; }
void civil(int *days, int n) { *days = *days - (146097 * N + 3) / 4; }
unsigned hash(const char *s) { unsigned x = 7, r = 0; while (*s) { x = 31 + x * 0x9f3b; r += x * *s++; } return r; }
void jump(unsigned *seed) { *seed = *seed * 1994129409u + 916127744u; }
long power(int n) { long p = 1; while (n--) p = p * 131 % 1000000007; return p; }
/* seed = seed * 1103515245 + 12345; */
const char *text = \"seed = seed * 1103515245 + 12345;\";
#if 0
unsigned seed;
unsigned old(void) { return seed = seed * 69069 + 1; }
#endif
";
    let seeder =
        "void set_seed(unsigned seed)\n{\n    seed = seed * 69069 + 1;\n    keep(0, seed);\n}\n";
    assert_eq!(
        scan(&tree(&[("a.c", code), ("b.c", seeder)])),
        json!({"files": 2, "generators": [], "unread": [], "skipped": []})
    );
}

#[test]
fn types_and_constants_come_from_headers() {
    let code = "#include \"tune.h\"\nstatic cell seed;\ncell draw(void)\n{\n    seed = seed * FACTOR + STEP;\n    return seed;\n}\n";
    let files = [
        ("src/draw.c", code),
        (
            "include/tune.h",
            "#define FACTOR 25173u\n#define STEP 13849u\n",
        ),
        ("other/types.h", "typedef unsigned short cell;\n"),
    ];
    let folder = tree(&files);
    let found = &scan(&folder)["generators"][0];
    assert_eq!(
        (&found["line"], &found["basis"]),
        (&json!(5), &json!("headers"))
    );
    assert!(
        found["expression"]
            .as_str()
            .unwrap()
            .contains("a=25173, c=13849, m=65536")
            || found["expression"]
                .as_str()
                .unwrap()
                .contains("a=25173, c=13849, m=2^16"),
        "{found}"
    );

    fs::write(
        folder.path("other/rival.h"),
        "typedef unsigned long cell;\n",
    )
    .unwrap();
    let unsure = scan(&folder);
    assert_eq!(
        (&unsure["generators"], column(&unsure["unread"], "line")),
        (&json!([]), json!([5]))
    );
}

#[test]
fn a_generator_under_an_if_or_behind_accessors_is_rated_by_what_can_be_read() {
    let guarded = format!("#ifdef TESTS\n{DICE}#endif\n");
    let hidden = "u32 tag(void)\n{\n    u32 seed = load(slot);\n    seed = 1664525 * seed + 1013904223;\n    store(slot, seed);\n    return seed;\n}\n";
    let found = scan(&tree(&[("guarded.c", &*guarded), ("hidden.c", hidden)]));
    assert_eq!(
        column(&found["generators"], "basis"),
        json!(["branch", "update"])
    );
    assert_eq!(
        column(&found["generators"], "function"),
        json!(["roll", "tag"])
    );
}

#[test]
fn a_long_file_keeps_its_lines_and_its_verdict() {
    let filler = String::from_iter(
        (0..3000).map(|n| format!("int f{n}(int a)\n{{\n    return a * {};\n}}\n", n % 30)),
    );
    let found = scan(&tree(&[("long.c", &*(filler + DICE))]));
    assert_eq!(column(&found["generators"], "line"), json!([12_005]));
    assert_eq!(found["generators"][0]["verdict"], "fail");
}

#[test]
fn odd_files_are_read_or_counted_alike_on_any_threads() {
    let wide = Vec::from_iter(
        "\u{feff}"
            .encode_utf16()
            .chain(DICE.encode_utf16())
            .flat_map(u16::to_le_bytes),
    );
    let deep = format!(
        "int f(void) {{\nseed = seed * 69069 + {}1{};\n}}\n",
        "(\n".repeat(5000),
        ")\n".repeat(5000)
    );
    let folder = tree(&[
        ("binary.c", Vec::from_iter((0..=255).cycle().take(999))),
        ("latin.c", [b"/* \xe9 */ ", DICE.as_bytes()].concat()),
        ("min.js", "a=a*16807%2147483647;".repeat(999).into()),
        ("wide.c", wide),
        ("deep.c", deep.into()),
        ("ignored.c", DICE.into()),
        (".ignore", "ignored.c".into()),
        (".hidden/a.c", DICE.into()),
    ]);
    fs::File::create(folder.path("huge.c"))
        .unwrap()
        .set_len(17 << 20)
        .unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(".", folder.path("loop")).unwrap();
    let found = scan(&folder);
    assert_eq!(
        column(&found["generators"], "file"),
        json!(["latin.c", "wide.c"])
    );
    assert_eq!(column(&found["unread"], "file"), json!(["deep.c"]));
    assert_eq!(
        column(&found["skipped"], "reason"),
        json!(["binary", "larger than 16 MiB", "minified"])
    );
    let [one, many] =
        [1, 7].map(|threads| folder.run(&format!("scan --skipped --threads {threads}"), 0));
    assert_eq!(one, many);
    assert!(
        one.0.contains("Skipped 3 files") && one.1.contains("min.js: minified"),
        "{one:?}"
    );
}

#[cfg(unix)]
#[test]
fn a_files_name_stays_text_in_every_format() {
    let folder = tree(&[("=<b>`[x](y)\x1b[2J\n.c", DICE)]);
    for (format, wanted) in [
        ("text", r"\u{1b}[2J\n.c:5:"),
        ("json", r"\u001b[2J\n.c"),
        ("sarif", "%3D%3Cb%3E%60%5Bx%5D%28y%29%1B%5B2J%0A.c"),
        ("csv", "'=<b>"),
        ("markdown", r"=&lt;b&gt;\`\[x\](y)"),
        ("html", "=&lt;b&gt;`"),
    ] {
        let report = folder.run(&format!("scan --format {format}"), 0).0;
        assert!(
            report.contains(wanted) && !report.contains('\x1b'),
            "{report}"
        );
    }
}

#[test]
fn an_update_is_rated_alone_only_if_it_is_the_whole_step() {
    let tick = |step: &str| {
        format!(
            "struct dsp {{ unsigned noise; int out; }};\nint tick(struct dsp *d, int in)\n{{\n    if (in > 3) {{\n        {step}\n        d->out = in + d->noise;\n    }}\n    return d->out << 1;\n}}\n"
        )
    };
    let found = scan(&tree(&[
        ("whole.c", tick("d->noise = d->noise * 69069 + 1;")),
        ("halves.c", tick("d->noise *= 69069; d->noise += in;")),
        (
            "reduced.c",
            tick("d->noise = d->noise * 69069 + 1; d->noise %= in;"),
        ),
    ]));
    assert_eq!(
        column(&found["generators"], "expression"),
        json!(["lcg(a=69069, c=1, m=2^32)"])
    );
    assert_eq!(
        column(&found["unread"], "file"),
        json!(["halves.c", "reduced.c"])
    );
}

#[test]
fn a_generator_with_an_unknown_constant_is_listed() {
    let files = [
        (
            "import.py",
            "from tune import A, C, M\n\ndef step(x):\n    x = (A * x + C) % M\n    return x\n",
        ),
        (
            "macro.h",
            "#define STEP(s) ((s) = (s) * 1103515245 + 12345)\n",
        ),
        (
            "schrage.c",
            "int s;\nint f(int q)\n{\n    int k = s / q;\n    s = 40014 * (s - k * 53668) - k * 12211;\n    if (s < 0) s += 2147483563;\n    return s;\n}\n",
        ),
        (
            "stream.c",
            "struct g { uint64_t state, inc; };\nuint32_t f(struct g *p)\n{\n    uint64_t old = p->state;\n    p->state = old * 6364136223846793005ULL + p->inc;\n    return old >> 32;\n}\n",
        ),
    ];
    let found = scan(&tree(&files));
    assert_eq!(
        column(&found["unread"], "file"),
        json!(files.map(|(name, _)| name))
    );
}

#[test]
fn the_command_repeats_a_verdict_that_the_constants_alone_would_not_get() {
    let folder = tree(&[("a.c", format!("#ifdef TESTS\n{DICE}#endif\n"))]);
    let found = &scan(&folder)["generators"][0];
    let command = found["command"].as_str().unwrap();
    let report = folder.run(command.strip_prefix("lcgscope ").unwrap(), 0).0;
    assert!(
        report.contains("FAIL") && report.contains("replace line 7"),
        "{report}"
    );
}

#[test]
fn a_slow_generator_costs_only_its_own_verdict() {
    // The product wraps before the remainder, so only a walk of about 2^32 steps finds the period.
    let slow = "uint64_t seed = 1;\nuint64_t f(void) { seed = (seed * 6364136223846793005ULL + 1) % 18446744073709551557ULL; return seed; }\n";
    let folder = tree(&[("a.c", slow), ("b.c", DICE)]);
    let report = folder
        .run("scan --threads 1 --timeout 1s --format json", 0)
        .0;
    let found = &serde_json::from_str::<Value>(&report).unwrap()["scan"]["generators"];
    let of = |file: &str| {
        found
            .as_array()
            .unwrap()
            .iter()
            .find(|each| each["file"] == file)
            .unwrap()
    };
    assert_eq!(of("a.c")["complete"], false);
    assert_eq!(of("b.c")["verdict"], "fail");
}

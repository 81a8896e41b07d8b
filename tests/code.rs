//! What `code` prints, as far as that needs no compiler. `scripts/check_code.py` compiles and runs it.
#![cfg(feature = "cli")]

#[allow(dead_code)]
mod common;

use std::time::Duration;

use common::Folder;
use lcgscope::parse::Setting;
use lcgscope::{Analyzer, CodeOptions, Generator, Language, Questions, Section};
use serde_json::{Value, json};

fn analyzer() -> Analyzer {
    Analyzer::new().with_timeout(Duration::from_secs(600))
}

/// The kinds of finding that blame code, and not its generator.
const OF_ARITHMETIC: [&str; 8] = [
    "overflow",
    "width",
    "other-reading",
    "no-feedback",
    "unintended-constant",
    "constant-output",
    "short-range",
    "negative-output",
];

/// Returns in how many languages the generator is written. Each must read back as the same LCG.
fn read_back(generator: Option<&str>, options: fn(Language) -> CodeOptions) -> usize {
    let (analyzer, generator) = (
        analyzer(),
        generator.map(|text| text.parse::<Generator>().unwrap()),
    );
    let written = (CodeOptions::LANGUAGES.iter())
        .filter_map(|&language| analyzer.code(generator.as_ref(), &options(language)).ok());
    let check = |code: &lcgscope::report::Code| {
        let setting = Setting::default().with_language(code.language);
        let read = setting.parse(&code.text, &mut Vec::new());
        let read = read.unwrap_or_else(|error| panic!("{error}\n{}", code.text));
        let parameters = |generator: &Generator| {
            let fields = json!(generator);
            ["kind", "a", "c", "m", "seed"].map(|name| fields[name].clone())
        };
        assert_eq!(
            parameters(&read),
            parameters(&code.generator),
            "{}",
            code.text
        );
        let analysis = analyzer
            .ask(&read, &Questions::new(&[Section::Verdict]))
            .unwrap();
        let mut findings = analysis.findings();
        findings.retain(|finding| OF_ARITHMETIC.contains(&finding.kind));
        assert!(findings.is_empty(), "{findings:?}\n{}", code.text);
    };
    written.inspect(check).count()
}

#[test]
fn the_chosen_lcg_reads_back() {
    assert_eq!(read_back(None, CodeOptions::new), 9);
    assert_eq!(
        read_back(None, |language| CodeOptions::new(language)
            .with_word(32)
            .with_demo(true)),
        9
    );
}

#[test]
fn a_given_lcg_reads_back() {
    for (text, languages) in [
        ("minstd(seed=5)", 9),
        ("fishman-moore", 9),
        ("randu", 9),
        ("msvc(seed=1)", 9),
        ("lcg(a=21, c=1, m=1000, seed=999)", 9),
        ("lcg(a=1588635695, c=7, m=2^32-5, seed=2^32-6)", 9),
        ("java", 7),
        ("mmix(seed=2^64-1)", 7),
        ("lehmer64", 4),
    ] {
        assert_eq!(read_back(Some(text), CodeOptions::new), languages, "{text}");
    }
}

#[test]
fn an_lcg_that_only_counts_or_scales_reads_back() {
    for text in [
        "lcg(a=1, c=1, m=2)",
        "lcg(a=1, c=7, m=2^32)",
        "lcg(a=3, c=1, m=2^32)",
        "lcg(a=12, m=16)",
    ] {
        assert_eq!(read_back(Some(text), CodeOptions::new), 9, "{text}");
    }
}

#[test]
fn an_lcg_whose_products_overflow_64_bits_reads_back() {
    for text in [
        "lcg(a=13891176665706064842, m=2^64-59, seed=2^64-60)",
        "lcg(a=-1, c=1, m=2^64-59, seed=2^62)",
        "lcg(a=2^63+5, m=2^64-59)",
    ] {
        assert_eq!(read_back(Some(text), CodeOptions::new), 7, "{text}");
    }
}

#[test]
fn every_template_renders_every_kind_of_generator() {
    let texts = [
        "ranecu",
        "mrg32k3a",
        "glibc",
        "mwc(a=6, b=10)",
        "swb(b=16, r=7, s=3)",
    ];
    for (&language, demo) in CodeOptions::LANGUAGES
        .iter()
        .flat_map(|each| [(each, false), (each, true)])
    {
        let options = CodeOptions::new(language).with_demo(demo);
        let generators = texts.map(|text| analyzer().code(Some(&text.parse().unwrap()), &options));
        let walks = [8u32, 9].map(|n| analyzer().code(None, &options.clone().with_permutation(n)));
        for code in generators.into_iter().chain(walks) {
            let text = code.unwrap().text;
            assert_eq!(
                text.to_lowercase().contains("main(")
                    || text.contains("__main__")
                    || text.contains("console.log"),
                demo,
                "{text}"
            );
            assert!(
                !text.contains("%%") && !text.contains("{{ ") && !text.contains(" \n"),
                "{text}"
            );
        }
    }
}

#[test]
fn a_failing_generator_is_printed_with_its_verdict() {
    let (code, said) = Folder::new().run("code randu --language python", 0);
    assert!(
        code.contains("# FAIL: Its triples lie on 15 planes"),
        "{code}"
    );
    assert!(
        code.contains("First values: 65539, 393225, 1769499,"),
        "{code}"
    );
    assert!(
        said.starts_with("warning: the verdict on this generator is FAIL"),
        "{said}"
    );
    assert_eq!(Folder::new().run("code minstd --language python", 0).1, "");
}

#[test]
fn a_files_extension_chooses_the_language_and_the_source_keeps_its_own() {
    let folder = Folder::new();
    std::fs::write(
        folder.path("old.c"),
        "unsigned s = 7; int f(void) { s = s * 69069 + 1; return s % 6; }",
    )
    .unwrap();
    let (_, said) = folder.run("code --source old.c -o new.rs", 0);
    assert!(
        folder
            .read("new.rs")
            .contains("self.x.wrapping_mul(69069).wrapping_add(1)")
    );
    assert!(said.contains("not what the given function"), "{said}");
    let (text, _) = folder.run("code --source old.c --language go --format json", 0);
    let document: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        document["code"]["expression"],
        "lcg(a=69069, c=1, m=2^32, seed=7)"
    );
}

#[test]
fn a_given_line_is_not_repeated_in_the_code() {
    let line = "code 'x = (5 * x + 3) % 16 // \\u000a oops' --language java";
    assert!(
        Folder::new()
            .run(line, 0)
            .0
            .starts_with("// lcg(a=5, c=3, m=16)\n//\n")
    );
}

#[test]
fn each_refusal_names_its_cause() {
    let folder = Folder::new();
    for (line, words) in [
        (
            "code",
            "c, java, csharp, javascript, python, rust, go, glsl, wgsl",
        ),
        ("code --language cobol", "c, java, csharp"),
        ("code --language php", "c, java, csharp"),
        ("code --language c --permute 2^64+1", "from 1 to 2^64"),
        ("code --language c --permute -1", "from 1 to 2^64"),
        ("code --language wgsl --permute 2^32+1", "needs 33 bits"),
        ("code --language c --word 16", "32, 64"),
        ("code --language glsl --word 64", "only integers of 32 bits"),
        ("code minstd --language c --permute 5", "not both"),
        ("code mmix --language c --word 32", "needs 64 bits"),
        ("code pcg64 --language java", "needs 128 bits"),
        ("code wichmann-hill --language glsl", "output needs 45 bits"),
        (
            "code mixmax8 --language c",
            "no LCG, MRG or carry generator",
        ),
        (
            "code minstd --arithmetic u32 --language c",
            "lcg(a=16807, m=2^31-1)",
        ),
        ("code 'mrg(a1=1, a5000=1, m=2)' --language c", "4,096"),
        ("code 'mrg(a1=1, a65=1, m=2)' --language wgsl", "64"),
        ("jump mmix", "--steps"),
        ("jump mmix --streams 0", "at least 1"),
        ("jump dotnet --streams 10^6", "from 1 to"),
        ("jump -a 5 -c 1 -m 64 --streams 4", "too short"),
    ] {
        folder.refuses(line, words);
    }
}

#[test]
fn the_usual_mistakes_are_warned_of() {
    let folder = Folder::new();
    for (line, words) in [
        (
            "search -m 1000001 --kind lcg",
            "FAIL. Its pairs lie on 2 lines, far too few. To visit",
        ),
        (
            "search -m 1000001 --kind mcg --samples 20",
            "only 9900 of the 1000001 values",
        ),
        ("search -m 2^32 --kind lcg --bits 4", "FAIL"),
        (
            "jump minstd --steps 2^30 --streams 3",
            "room for only 1 of the 3 streams",
        ),
        ("jump mmix --steps 2^40 --streams 3", "are related"),
        (
            "generate java --library-seed 1..4",
            "2 x(1) - x(2) - x(4) = 0 modulo 2^48",
        ),
    ] {
        let (_, said) = folder.run(line, 0);
        assert!(said.contains(words), "{line}: {said}");
    }
    for line in [
        "search -m 251 --kind mcg",
        "jump mmix --streams 3",
        "generate mmix --seeds 1,2",
    ] {
        assert_eq!(folder.run(line, 0).1, "", "{line}");
    }
}

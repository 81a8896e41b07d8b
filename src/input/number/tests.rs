use super::*;
use crate::error::ErrorKind;
use crate::notation::quoted;

fn parse(text: &str) -> Result<BigInt> {
    integer(text, &mut Notes::new())
}

#[test]
fn takes_what_people_paste() {
    let spellings: [(i128, &[&str]); 9] = [
        (
            2_147_483_647,
            &[
                "2**31 - 1",
                "2³¹−1",
                "2^{31}-1",
                "$2^{31} – 1$",
                "(1<<31)-1",
                "0x7FFF_FFFF",
                "0X7fff'ffffUL",
                "2,147,483,647",
                "2.147.483.647",
                "2'147'483'647",
                "2\u{202f}147\u{a0}483 647",
                r"2\,147\,483\,647",
                "2{,}147{,}483{,}647",
                "2,147,483,647.00",
                "2.147.483.647,0",
                "2147483647.D0",
                "2147483647n",
                "INT_MAX",
                "INT32_MAX",
                "Integer.MAX_VALUE",
                "int.MaxValue",
                "i32::MAX",
                "std::i32::MAX",
                "math.MaxInt32",
                "std::numeric_limits<int32_t>::max()",
                "-1 - INT_MIN",
                "pow(2,31) - 1",
                "Math.pow(2, 31)-1",
                "UINT32_C(0x7fffffff)",
                "((uint64_t)1 << 31) - 1",
                "16#7fffFFFF",
                "16#7FFF_FFFF#",
                "$7FFFFFFF",
                "２１４７４８３６４７",
                "２，１４７，４８３，６４７",
                "（２＾３１）－１",
                "\u{feff}2147483647\r\n",
            ],
        ),
        (
            16807,
            &[
                "7^5",
                "16807.0",
                "16807,0",
                "16807.000",
                "16807.",
                "16,807",
                "16807_u32",
                "16807.0f",
                "+16807",
                "0o40647",
                "1_6_8_0_7",
            ],
        ),
        (10_000_000_001, &["1e10+1", "1E+10 + 1", "10^10+1"]),
        (
            1536,
            &[
                "3×2⁹",
                "3·2^9",
                r"3 \cdot 2^9",
                r"3\times 2^{9}",
                "3<<9",
                "3*2^3^2",
                r"3*\left(512\right)",
            ],
        ),
        (-4, &["-2^2", "−4", "-1<<2", "2*-2", "(-1)^(10^30+1)*4"]),
        (5, &["0b101", "0B101u8", "005", "5+0^(2^99)"]),
        (0, &["0", "0.0", "0x0", "0e5"]),
        (25_214_903_917, &["0x5DEECE66DL"]),
        (
            6_364_136_223_846_793_005,
            &["6364136223846793005ULL", "6364136223846793005ui64"],
        ),
    ];
    for (value, texts) in spellings {
        texts
            .iter()
            .for_each(|text| assert_eq!(parse(text), Ok(value.into()), "{text}"));
    }
}

#[test]
fn named_limits_have_their_values() {
    for (text, value) in [
        ("UINT64_MAX", u64::MAX.into()),
        ("ULLONG_MAX", u64::MAX.into()),
        ("UINT_MAX", u32::MAX.into()),
        ("USHRT_MAX", u16::MAX.into()),
        ("Long.MAX_VALUE", i64::MAX.into()),
        ("Long.MIN_VALUE", i64::MIN.into()),
        ("UInt32.MaxValue", u32::MAX.into()),
        ("u32::max_value()", u32::MAX.into()),
        ("math.MaxUint64", u64::MAX.into()),
        ("numeric_limits<unsigned int>::max()", u32::MAX.into()),
        ("Number.MAX_SAFE_INTEGER", 9_007_199_254_740_991i128),
        ("(uint32_t)-1", u32::MAX.into()),
        ("pow(2,100)", 1 << 100),
    ] {
        assert_eq!(parse(text), Ok(value.into()), "{text}");
    }
}

#[test]
fn refusals_name_the_cause_and_the_place() {
    let refusals = [
        ("2.5", "whole number", "2.5"),
        ("7+2,5", "whole number", "2,5"),
        (".5", "whole number", ".5"),
        ("1e-3", "whole number", "1e-3"),
        ("2^-1", "whole number", "2^-1"),
        ("16807.123", "whole number", "16807.123"),
        ("16.807", "write 16807", "16.807"),
        ("16.000", "16 if", "16.000"),
        ("6.36414E+18", "rounded", "6.36414E+18"),
        ("6,36414E+18", "rounded", "6,36414E+18"),
        ("6.364E+18", "rounded", "6.364E+18"),
        ("1.103515e9", "rounded", "1.103515e9"),
        ("1.68075e4", "fraction", "1.68075e4"),
        ("1<<31-1", "parentheses", "1<<31-1"),
        ("1+1<<31", "parentheses", "1+1<<31"),
        ("2^(31", "never closed", "("),
        ("2^31)", "unexpected", ")"),
        ("", "missing", ""),
        ("2^", "missing", ""),
        ("5DEECE66D", "0x", "DEECE66D"),
        ("0b102", "base 2", "2"),
        ("0x", "must follow", "0x"),
        ("3x5", "multiply", "x5"),
        ("12 34", "of three", "34"),
        ("1,234 567", "of three", "567"),
        ("16807,000", "of three", ","),
        ("2^32/4", "division", "/"),
        ("SEED", "expected a number", "SEED"),
        ("RAND_MAX + 1", "32767 or 2^31 - 1", "RAND_MAX"),
        ("LONG_MAX", "2^31 - 1 or 2^63 - 1", "LONG_MAX"),
        ("ULONG_MAX", "2^32 - 1 or 2^64 - 1", "ULONG_MAX"),
        ("usize::MAX", "platform", "usize::MAX"),
        (
            "std::numeric_limits<long>::max()",
            "platform",
            "std::numeric_limits<long>::max()",
        ),
        ("16#7fg", "base 16", "g"),
        ("pow(2)", "2 arguments", "pow(2)"),
    ];
    for (text, cause, place) in refusals {
        let error = parse(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
        assert_eq!(&text[error.span().unwrap()], place, "{text}");
    }
}

#[test]
fn limits_are_met_before_anything_is_computed() {
    let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(parse("2^65536-1").unwrap().bits(), MAX_BITS);
    assert_eq!(parse(&nested(64)), Ok(1.into()));
    let over = [
        "2^65536",
        "2^2^2^2^2^2",
        "1<<10^20",
        "1e99999999999999999999",
        "9⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹",
        "2^60000*2^60000",
        &"9".repeat(30_000),
        &nested(65),
        &"-".repeat(100_000),
        &"1+".repeat(2000),
    ];
    for text in over {
        assert_eq!(
            parse(text).unwrap_err().kind(),
            ErrorKind::Limit,
            "{}",
            quoted(text)
        );
    }
}

#[test]
fn warns_only_where_another_reading_is_likely() {
    for (text, value, warnings) in [
        ("0540", 540, 1),
        ("007", 7, 0),
        ("089", 89, 0),
        ("1.0e3", 1000, 1),
        ("1e3", 1000, 0),
        ("1.6807e4", 16807, 0),
        ("1.6807000E+04", 16807, 0),
        ("1.5e9", 1_500_000_000, 0),
        ("1.234e6", 1_234_000, 1),
        ("$10", 16, 1),
        ("$01010101", 0x0101_0101, 0),
    ] {
        let mut notes = Notes::new();
        assert_eq!(
            (integer(text, &mut notes), notes.len()),
            (Ok(value.into()), warnings),
            "{text}"
        );
    }
}

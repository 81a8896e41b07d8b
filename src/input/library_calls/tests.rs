use super::*;
use crate::input::generator::Setting;
use crate::{Analyzer, Stream};

fn called(name: &str, call: &str) -> Result<Generator> {
    let setting = Setting::default().with_call(call).with_library_seed("42");
    setting.parse(name, &mut Notes::new())
}

fn values(name: &str, call: &str, skip: u32) -> String {
    let stream = Analyzer::new().stream(&called(name, call).unwrap(), skip);
    joined(stream.unwrap().returned().unwrap().take(3), " ")
}

#[test]
fn values_far_into_a_run_are_those_of_the_libraries() {
    // From the programs in scripts/libraries.
    for (name, call, expected) in [
        (
            "java",
            "nextInt(1073741825)",
            "821474898 625474665 419968178",
        ),
        ("java", "nextBoolean()", "1 1 0"),
        (
            "dotnet",
            "Next(-2147483648, 2147483647)",
            "-123764034 658545145 833975053",
        ),
        ("dotnet", "Next(-9, -2)", "-7 -7 -3"),
        ("glibc", "rand() % 6 + 1", "5 5 4"),
        ("rand_r", "rand_r()", "103242305 1804955692 363885085"),
        ("drand48", "mrand48()", "753230742 80856851 1465750512"),
    ] {
        assert_eq!(values(name, call, 997), expected, "{call}");
    }
}

#[test]
fn a_call_may_stand_as_it_does_in_a_program() {
    for (name, written, plain) in [
        ("java", "this.rng.nextInt (1 << 3)", "nextInt(8)"),
        ("java", "nextInt(Integer.MAX_VALUE)", "nextInt(2147483647)"),
        ("glibc", "std::rand() % 6", "rand() % 6"),
        ("rand_r", "rand_r(&seed)", "rand_r()"),
        ("dotnet", "random.Next(1, 7)", "Next(6) + 1"),
    ] {
        assert_eq!(values(name, written, 0), values(name, plain, 0));
    }
}

#[test]
fn rand_returns_the_outputs_of_each_c_library() {
    for name in C_LIBRARIES {
        let setting = Setting::default().with_call("rand()");
        let called = setting.parse(name, &mut Notes::new()).unwrap();
        let mut own = Stream::new(&name.parse().unwrap());
        for value in Stream::new(&called).returned().unwrap().take(100) {
            assert_eq!(value.to_string(), own.next_integer().to_string(), "{name}");
        }
    }
}

#[test]
fn a_call_that_draws_again_claims_no_period_of_its_own() {
    let die = called("java", "nextInt(6)").unwrap();
    let period = Analyzer::new().period(&die).unwrap();
    assert_eq!((period.of_output().multiple, period.length), (None, None));
    assert!(Analyzer::new().stream(&die, -1).is_err());
}

#[test]
fn a_wrong_call_is_refused_with_the_cause() {
    for (name, call, cause) in [
        ("java", "nextInt(0)", "at least 1"),
        ("java", "nextInt(2147483648)", "limit of 2147483647"),
        ("java", "nextInt(2^10)", "xor"),
        ("java", "nextInt(1, 7)", "no nextInt with 2 arguments"),
        ("java", "nextint(6)", "did you mean nextInt()"),
        ("java", "rand()", "a call of"),
        ("java", "nextInt(6", "never closed"),
        ("dotnet", "Next(7, 1)", "at least 7"),
        ("glibc", "rand() - rand()", "twice"),
        ("glibc", "rand() % n", "`n`"),
        ("glibc", "rand() % 0", "divides by 0"),
        ("glibc", "rand(); 1", "one expression"),
        ("glibc", "rand() + x0", "`x0`"),
        ("msvc", "rand() * 100000L", "`long`"),
        ("minstd", "rand()", "no library call of minstd"),
    ] {
        let error = called(name, call).unwrap_err();
        assert!(error.to_string().contains(cause), "{call}: {error}");
    }
}

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| lcgscope::fuzzing::number(input));

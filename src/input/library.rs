//! How each library turns the argument of its seeding call into a state, for the option `library_seed`.
//!
//! C and C++ libraries are followed as on 64-bit Linux. `scripts/compare_libraries.py` checks these
//! seedings against the libraries themselves.

use std::iter::successors;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use super::catalogue;
use crate::arith::modular::residue;
use crate::error::{Error, Result};
use crate::generator::{Family, Lcg, Mrg, Notes, Seeding};

type State = Result<Vec<u128>>;

/// The seeding of the catalogue entry with this name or alias, if it is known.
pub(crate) fn seeding(name: &str) -> Option<Seeding> {
    let name = catalogue::find(name)?.name;
    let undo = undoing(name);
    let by = |call, apply| Some(Seeding { call, apply, undo });
    match name {
        "glibc" => by("glibc's srand", glibc),
        "glibc-type0" => by("glibc's initstate", |_, n| {
            single(low_32(n)?.max(1) % (1 << 31))
        }),
        // The subtraction wraps in 32 bits, before the state is widened.
        "musl" => by("musl's srand", |_, n| single(low_32(n)?.wrapping_sub(1))),
        "newlib" => by("Newlib's srand", |_, n| single(low_32(n)?)),
        "msvc" => by("Microsoft's srand", |_, n| single(low_32(n)?)),
        "ansi-c32" | "c-standard" => by("the sample srand", |_, n| single(low_32(n)?)),
        "rand_r" => by("glibc's rand_r", |_, n| single(low_32(n)?)),
        "dotnet" => by(".NET's new Random", dotnet),
        "delphi" => by("Delphi's RandSeed", |_, n| single(low_32(n)?)),
        "drand48" => by("glibc's srand48", |_, n| {
            single(u64::from(low_32(n)?) << 16 | 0x330e)
        }),
        "java" => by("Java's new Random", |_, n| {
            single((word(n)? ^ JAVA_MASK) % (1 << 48))
        }),
        "sas" => by("SAS's RANUNI", sas),

        "minstd" => by("C++'s std::minstd_rand0", nonzero_residues),
        "minstd2" => by("C++'s std::minstd_rand", nonzero_residues),
        "rcarry" | "ranlux24_base" => by("C++'s std::ranlux24_base", |_, n| single(word(n)?)),
        "ranlux48_base" => by("C++'s std::ranlux48_base", |_, n| single(word(n)?)),
        "mt19937" => by("C++'s std::mt19937", |_, n| single(low_32(n)?)),
        "ranecu" => by("Boost's ecuyer1988", |family, n| {
            nonzero_residues(family, &low_32(n)?.into())
        }),
        // pcg32 permutes the state before each step, and pcg64 the one after it.
        "pcg32" => by("pcg-cpp's pcg32", |family, n| pcg(family, n, 0)),
        "pcg64" => by("pcg-cpp's pcg64", |family, n| pcg(family, n, 1)),

        "ansi-c" | "vax" => by(GSL, |family, n| residues(family, word(n)?)),
        "randu" | "transputer" | "borosh13" | "waterman14" => {
            by(GSL, |family, n| residues(family, word(n)?.max(1)))
        }
        "fishman18" | "lecuyer21" | "knuthran2" => by(GSL, nonzero_residues),
        "ran0" => by(GSL, ran0),
        "cray" => by(GSL, ranf),
        "gsl-mrg" => by(GSL, |family, n| gsl_mrgs(family, n, 6)),
        "gsl-cmrg" => by(GSL, |family, n| gsl_mrgs(family, n, 7)),
        "r250" => by(GSL, r250),
        "taus88" => by(GSL, taus),
        // The quotient by 30082 matters only modulo 177².
        "ranmar" => by(GSL, |_, n| single(word(n)? % (30_082 * 177 * 177))),

        "wichmann-hill" => by("R's set.seed", |family, n| {
            let part = |(m, word)| u64::max(word % m, 1);
            many(moduli(family).into_iter().zip(r_words(n)?).map(part))
        }),
        "mrg32k3a" => by("R's set.seed", |family, n| {
            let least = moduli(family).into_iter().min().unwrap_or_default();
            many(r_words(n)?.filter(|&word| word < least).take(6))
        }),
        _ => None,
    }
}

/// The inverse of an LCG's seeding, for the states that some seed gives.
fn undoing(name: &str) -> fn(&Lcg) -> BigUint {
    match name {
        "musl" => |lcg| &lcg.seed + 1u32,
        "drand48" => |lcg| &lcg.seed >> 16,
        "java" => |lcg| &lcg.seed ^ BigUint::from(JAVA_MASK),
        "ran0" => |lcg| &lcg.seed ^ BigUint::from(RAN0_MASK),
        "cray" => |lcg| lcg.step(&lcg.seed) >> 1 << 1,
        _ => |lcg| lcg.seed.clone(),
    }
}

/// Seeds `family`, which is the catalogue entry `name`, as its library's call does with `n`.
pub(crate) fn seed(name: &str, family: &mut Family, n: &BigInt, notes: &mut Notes) -> Result<()> {
    let Some(seeding) = seeding(name) else {
        return Err(
            Error::invalid(format!("no library's way of seeding {name} is known")).hint(
                "give the state with the option `seed`; `lcgscope list` shows which names have a library seed",
            ),
        );
    };
    *family = seeding.seeded(family, n)?;
    let others = match catalogue::find(name).map(|entry| entry.name) {
        Some("mt19937") => Some("Python and R make other streams from the same seed"),
        Some("ranmar") => Some("for LAMMPS's stream, take 1 from its seed and skip one value"),
        _ => None,
    };
    notes.extend(others.map(|others| format!("this follows {}; {others}", seeding.call)));
    Ok(())
}

const GSL: &str = "GSL's gsl_rng_set";
const JAVA_MASK: u64 = 0x5_deec_e66d;
const RAN0_MASK: u32 = 123_459_876;

fn single(value: impl Into<u128>) -> State {
    Ok(vec![value.into()])
}

fn many(values: impl IntoIterator<Item = u64>) -> State {
    Ok(values.into_iter().map(Into::into).collect())
}

fn refused(cause: impl Into<String>) -> Error {
    Error::invalid(cause).hint("choose another, or give the state with the option `seed`")
}

/// `n`, if it fits `bits` bits with or without a sign.
fn fitting(n: &BigInt, bits: u64) -> Result<&BigInt> {
    let needed = if n.is_negative() {
        (n + 1u32).bits() + 1
    } else {
        n.bits()
    };
    if needed > bits {
        return Err(refused(format!("this seed does not fit in {bits} bits")));
    }
    Ok(n)
}

/// `n` as C converts it to a 64-bit unsigned type.
fn word(n: &BigInt) -> Result<u64> {
    Ok(fitting(n, 64)?.to_i128().unwrap_or_default() as u64)
}

/// `n` as C converts it to `unsigned`.
fn low_32(n: &BigInt) -> Result<u32> {
    Ok(word(n)? as u32)
}

/// The modulus of each part. Every entry that asks has moduli below 2^64.
fn moduli(family: &Family) -> Vec<u64> {
    let moduli = family.structure().moduli();
    moduli.into_iter().filter_map(ToPrimitive::to_u64).collect()
}

fn lcg(family: &Family) -> Result<&Lcg> {
    let lcg = family.structure().own_lcg();
    lcg.ok_or_else(|| Error::invalid("this library's seed is for an LCG"))
}

fn residues(family: &Family, word: u64) -> State {
    many(moduli(family).into_iter().map(|m| word % m))
}

fn nonzero_residues(family: &Family, n: &BigInt) -> State {
    let word = word(n)?;
    many(moduli(family).into_iter().map(|m| (word % m).max(1)))
}

/// The state of `mrg`, whose modulus is at most 2^32, `steps` after this one. Both are oldest first.
fn warmed_up(mrg: &Mrg, mut state: Vec<u64>, steps: usize) -> Vec<u64> {
    let m = mrg.m.to_u64().unwrap_or(u64::MAX);
    let tap = |(lag, a): &(usize, BigUint)| Some((*lag, a.to_u64()?));
    let taps: Vec<_> = mrg.taps.iter().filter_map(tap).collect();
    for _ in 0..steps {
        let term = |&(lag, a): &(usize, u64)| a * state[state.len() - lag] % m;
        state.push(taps.iter().map(term).sum::<u64>() % m);
    }
    state.split_off(steps)
}

/// Fills the table from minstd, with the seed read as signed, and runs through it ten times.
fn glibc(_: &Family, n: &BigInt) -> State {
    let mut x = i64::from(low_32(n)?.max(1) as i32);
    let mut words = [0u32; 31 + 310];
    // The first sum is of entries 3 and 0, so entry 3 is the oldest.
    for entry in 0..31 {
        words[(entry + 28) % 31] = x as u32;
        x = (16_807 * x).rem_euclid(0x7fff_ffff);
    }
    for next in 31..words.len() {
        words[next] = words[next - 31].wrapping_add(words[next - 3]);
    }
    many(words[310..].iter().map(|&word| word.into()))
}

/// Knuth's subtractive table. A large seed overflows on the way, as it does in .NET.
fn dotnet(_: &Family, n: &BigInt) -> State {
    let seed = n
        .to_i32()
        .ok_or_else(|| refused(".NET takes only seeds from -2^31 to 2^31-1"))?;
    let minus = |x: i32, y: i32| match x.wrapping_sub(y) {
        negative @ ..0 => negative + i32::MAX,
        difference => difference,
    };
    let (mut older, mut newer) = (161_803_398 - seed.saturating_abs(), 1);
    let mut table = [older; 55];
    for turn in 1..55 {
        table[21 * turn % 55 - 1] = newer;
        (older, newer) = (newer, minus(older, newer));
    }
    for _ in 0..4 {
        for place in 0..55 {
            table[place] = minus(table[place], table[(place + 31) % 55]);
        }
    }
    if !table.iter().all(|value| (0..i32::MAX).contains(value)) {
        return Err(refused("this seed takes .NET's table out of its range"));
    }
    many(table.map(|value| value as u64))
}

fn sas(_: &Family, n: &BigInt) -> State {
    match n.to_i32() {
        _ if !n.is_positive() => Err(refused(
            "SAS seeds from the clock when the seed is 0 or less",
        )),
        Some(seed) if seed < i32::MAX => single(seed.unsigned_abs()),
        _ => Err(refused("SAS takes only seeds below 2^31-1")),
    }
}

fn pcg(family: &Family, n: &BigInt, steps: usize) -> State {
    let lcg = lcg(family)?;
    let sum = fitting(n, lcg.m.bits() - 1)? + BigInt::from(lcg.c.clone());
    let state = (0..steps).fold(residue(&sum, &lcg.m), |x, _| lcg.step(&x));
    single(state.to_u128().unwrap_or_default())
}

fn ran0(family: &Family, n: &BigInt) -> State {
    match word(n)? ^ u64::from(RAN0_MASK) {
        0 => Err(refused("GSL refuses 123459876, which is ran0's mask")),
        // GSL does not reduce the state, and Schrage's method fails far above m.
        masked if masked >> 36 > 0 => Err(refused(
            "GSL's ran0 can leave its range if the seed is negative, or 2^36 or more",
        )),
        masked => residues(family, masked),
    }
}

/// The seed, made odd, is the first output, so the state is the one before it.
fn ranf(family: &Family, n: &BigInt) -> State {
    let first = match word(n)? {
        0 => 0x9482_53fc_9cd1,
        word => u64::from(word as u32 | 1),
    };
    let before = lcg(family)?.reversed().map(|back| back.step(&first.into()));
    single(before.and_then(|state| state.to_u64()).unwrap_or_default())
}

/// The successors of `seed` under x ← 69069x + c mod 2^32.
fn words_after(seed: u32, c: u32) -> impl Iterator<Item = u64> {
    let next = move |x: &u32| Some(x.wrapping_mul(69_069).wrapping_add(c));
    successors(Some(seed), next).skip(1).map(u64::from)
}

/// What GSL fills its larger states with.
fn gsl_words(n: &BigInt) -> Result<impl Iterator<Item = u64> + use<>> {
    Ok(words_after(word(n)?.max(1) as u32, 0))
}

/// Fills each part's state, newest value first, and takes `steps` steps.
fn gsl_mrgs(family: &Family, n: &BigInt, steps: usize) -> State {
    let mut words = gsl_words(n)?;
    let part = |(mrg, m): (&Mrg, u64)| {
        let mut state: Vec<_> = words.by_ref().take(mrg.order()).map(|x| x % m).collect();
        state.reverse();
        warmed_up(mrg, state, steps)
    };
    many(
        family
            .structure()
            .mrgs()
            .into_iter()
            .zip(moduli(family))
            .flat_map(part),
    )
}

/// Every seventh word joins a triangle of bits, which makes the 32 columns independent.
fn r250(_: &Family, n: &BigInt) -> State {
    let mut words: Vec<_> = gsl_words(n)?.take(250).collect();
    for (word, bit) in words[3..].iter_mut().step_by(7).zip((0..32).rev()) {
        *word = *word % (1 << bit) + (1 << bit);
    }
    many(words)
}

/// `taus88()` expands its own seed as GSL does.
fn taus(_: &Family, n: &BigInt) -> State {
    match low_32(n)? {
        0 if !n.is_zero() => Err(refused(
            "GSL's taus gives only zeros from a nonzero multiple of 2^32",
        )),
        seed => single(seed),
    }
}

/// What R fills a state with, after 50 steps of scrambling. Its least integer means "missing".
fn r_words(n: &BigInt) -> Result<impl Iterator<Item = u64> + use<>> {
    let seed = n.to_i32().filter(|&seed| seed != i32::MIN);
    let seed = seed.ok_or_else(|| refused("R takes only seeds from -(2^31-1) to 2^31-1"))?;
    Ok(words_after(seed as u32, 1).skip(50))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::Generator;
    use crate::stream::Stream;

    fn seeded(name: &str, n: i128) -> Result<Generator> {
        let mut generator: Generator = name.parse().unwrap();
        seed(name, &mut generator.family, &n.into(), &mut Notes::new())?;
        Ok(generator)
    }

    #[test]
    fn values_1_and_1000_are_those_of_the_libraries() {
        // From the programs in scripts/libraries.
        let references: &[(&str, i128, [u128; 2])] = &[
            ("glibc", 0, [1804289383, 1143565421]),
            ("glibc", -7, [1013596334, 1185338327]),
            ("glibc-type0", 0, [1103527590, 1219259225]),
            ("drand48", -1, [84449734643969, 156388532002550]),
            ("dotnet", 0, [1559595546, 1297201354]),
            ("dotnet", -2147483648, [1559595546, 1295831522]),
            ("musl", 0, [2049033599, 883923982]),
            ("java", -1, [1155099827, 956105095]),
            ("minstd", 2147483647, [16807, 522329230]),
            ("minstd", 4294967301, [117649, 1508820963]),
            ("minstd2", -1, [144813, 1287550494]),
            ("ranlux24_base", 0, [15039276, 10303422]),
            (
                "ranlux48_base",
                1099511627776,
                [99883309470676, 253501352717179],
            ),
            ("mt19937", 4294967301, [953453411, 3298208229]),
            ("ranecu", 2147483399, [2140880575, 939944975]),
            ("randu", 0, [65539, 649091873]),
            ("knuthran2", 2147483647, [2105152561, 114651536]),
            ("r250", 42, [2734351304, 3251474459]),
            ("ranmar", -1, [6737098, 13646131]),
            ("ansi-c", 0, [12345, 1268113592]),
            ("cray", 0, [163287475723473, 267386029605581]),
            ("cray", 42, [43, 227815133548863]),
            ("gsl-mrg", 0, [572361259, 452184939]),
            ("gsl-cmrg", 42, [2048963519, 1697268808]),
            ("ran0", 1, [520949737, 1952887590]),
            ("taus88", -1, [802833728, 1956280149]),
            ("wichmann-hill", -5, [17634565415981, 12731707440566]),
            ("mrg32k3a", 42, [746661064, 3036760520]),
        ];
        for &(name, n, expected) in references {
            let mut stream = Stream::new(&seeded(name, n).unwrap());
            let first = stream.next_integer();
            stream.skip(998u32).unwrap();
            let found = [first, stream.next_integer()];
            assert_eq!(found, expected.map(BigUint::from), "{name} {n}");
        }
    }

    #[test]
    fn the_tables_in_the_catalogue_are_those_of_a_seed() {
        assert_eq!(seeded("dotnet", 0).unwrap(), "dotnet".parse().unwrap());
        assert_eq!(seeded("glibc", 1).unwrap(), "glibc".parse().unwrap());
    }

    #[test]
    fn every_seeding_gives_a_state_that_needs_no_reducing() {
        for entry in catalogue::entries() {
            let Some(seeding) = seeding(entry.name) else {
                continue;
            };
            let mut family = entry.name.parse::<Generator>().unwrap().family;
            for n in [0, 1, -1, i32::MAX.into(), 1 << 32, i64::MIN] {
                let Ok(state) = (seeding.apply)(&family, &n.into()) else {
                    assert_ne!(n, 1, "{}", entry.name);
                    continue;
                };
                let mut notes = Notes::new();
                let state = Vec::from_iter(state.into_iter().map(BigInt::from));
                family.reseed(&state, &mut notes).unwrap();
                assert_eq!(notes, Notes::new(), "{} {n}", entry.name);
            }
        }
    }

    #[cfg(feature = "report")]
    #[test]
    fn a_restart_gives_the_stream_of_each_seed() {
        for entry in catalogue::entries().filter(|entry| entry.name != "rand_r") {
            let Some(seeding) = seeding(entry.name) else {
                continue;
            };
            let family = entry.name.parse::<Generator>().unwrap().family;
            let mut engine = crate::stream::Restartable::new(&family).unwrap();
            for n in [1, 0, 77, 65_535, 1_700_000_000, 2_147_483_563] {
                let Ok(state) = (seeding.apply)(&family, &n.into()) else {
                    continue;
                };
                engine.restart(&state).unwrap();
                let mut stream = Stream::new(&seeded(entry.name, n).unwrap());
                for _ in 0..300 {
                    let value = BigUint::from(engine.draw());
                    assert_eq!(value, stream.next_integer(), "{} {n}", entry.name);
                }
            }
        }
    }

    #[cfg(feature = "report")]
    #[test]
    fn the_least_seed_of_a_state_is_found_without_a_search() {
        for entry in catalogue::entries().filter(|entry| !entry.is_part()) {
            let family = entry.name.parse::<Generator>().unwrap().family;
            let (Some(seeding), Ok(whole)) = (seeding(entry.name), lcg(&family)) else {
                continue;
            };
            for m in [
                whole.m.clone(),
                num_integer::gcd(whole.m.clone(), 64u32.into()),
            ] {
                let state = |n: u32| {
                    let seeded = seeding.seeded(&family, &n.into()).ok()?;
                    Some(&lcg(&seeded).unwrap().seed % &m)
                };
                for n in (0..70).chain([1_700_000_001]).filter(|_| m.bits() > 1) {
                    let Some(own) = state(n) else { continue };
                    let least = (0..70).find(|&other| state(other) == Some(own.clone()));
                    let found = seeding.least_seed(&family, &whole.modulo(&m).with_seed(own));
                    let wanted = least.unwrap_or(n - u32::from(n > 70 && entry.name == "cray"));
                    assert_eq!(found, Some(wanted.into()), "{} {n} {m}", entry.name);
                }
            }
        }
    }

    #[test]
    fn a_seed_that_the_library_cannot_take_is_refused_with_the_cause() {
        for (name, n, cause) in [
            ("java", 1 << 64, "64 bits"),
            ("glibc", -(1 << 63) - 1, "64 bits"),
            ("pcg32", 1 << 64, "64 bits"),
            ("ran0", 123_459_876, "mask"),
            ("ran0", -1, "negative"),
            ("taus", 1 << 32, "zeros"),
            ("sas", 0, "clock"),
            ("sas", (1 << 31) - 1, "below"),
            ("as183", -(1 << 31), "R takes"),
            ("dotnet", 1 << 31, ".NET takes"),
            ("nag", 1, "no library"),
        ] {
            let error = seeded(name, n).unwrap_err();
            assert!(error.message().contains(cause), "{name} {n}: {error}");
            assert!(error.advice().unwrap().contains("the option `seed`"));
        }
    }
}

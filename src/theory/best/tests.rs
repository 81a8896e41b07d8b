use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::{BestMultiplier, lines, read, rows_for};
use crate::arith::divisors::power_of_two;
use crate::arith::prime::is_word_prime;
use crate::generator::{Kind, Lcg};
use crate::{Analyzer, Bound, Query, Questions, Section, parse};

/// The lowest score of `lcg` in dimensions 2 to each of 8, 16 and 32, as far as `last`.
fn lowest_scores(lcg: Lcg, last: usize) -> Vec<f64> {
    let query = Query::default()
        .with_dimensions(2..=last)
        .with_bound(Bound::Rogers);
    let questions = Questions::new(&[Section::Spectral]).with_spectral(query);
    let test = Analyzer::new()
        .ask(&lcg.into(), &questions)
        .unwrap()
        .spectral
        .unwrap();
    let lowest = |&t: &usize| {
        test.dimensions[..t - 1]
            .iter()
            .map(|row| row.score)
            .fold(1.0, f64::min)
    };
    [8, 16, 32]
        .iter()
        .filter(|&&t| t <= last)
        .map(lowest)
        .collect()
}

#[test]
fn every_row_has_its_score_and_the_maximal_period() {
    for row in lines().map(read) {
        assert_eq!(
            lowest_scores(row.lcg(), row.t).last(),
            Some(&row.score),
            "{row:?}"
        );
        let period = Analyzer::new().period(&row.lcg().into()).unwrap();
        assert_eq!(period.is_maximal, Some(true), "{row:?}");
        assert!(row.m.bit(0) || &row.a % 8u8 == 5u8.into(), "{row:?}");
        assert!(row.is_optimal || row.m > power_of_two(34), "{row:?}");
        let is_search = row.source.starts_with("lcgscope search ");
        assert!(
            !is_search || row.source.contains("--exhaustive") == row.is_optimal,
            "{row:?}"
        );
    }
}

#[test]
fn every_modulus_has_three_rows_whose_scores_fall() {
    for exponent in (8..=64).chain([128]) {
        let power = power_of_two(exponent);
        let prime = match exponent {
            128 => &power - 159u8,
            _ => (0..=u64::MAX >> (64 - exponent))
                .rfind(|&n| is_word_prime(n))
                .unwrap()
                .into(),
        };
        let quadruple = (&power << 2, Kind::Mcg);
        for (m, kind) in [(power, Kind::Lcg), (prime, Kind::Mcg), quadruple] {
            let rows = rows_for(&m, kind);
            assert!(rows.iter().map(|row| row.t).eq([8, 16, 32]), "{m}");
            assert!(rows.iter().all(|row| (&row.m, row.kind) == (&m, kind)));
            assert!(
                rows.is_sorted_by(|one, next| one.score >= next.score),
                "{m}"
            );
        }
    }
}

#[test]
fn an_mcg_modulo_a_power_of_two_has_the_score_of_its_row() {
    for exponent in [10, 32, 48, 64, 66, 128, 130] {
        let row = &rows_for(&power_of_two(exponent), Kind::Mcg)[0];
        assert_eq!(lowest_scores(row.lcg(), 8), [row.score]);
        let period = Analyzer::new().period(&row.lcg().into()).unwrap();
        assert_eq!(period.length, Some(power_of_two(exponent - 2)));
    }
    assert_eq!(rows_for(&power_of_two(9), Kind::Mcg), []);
}

#[test]
fn no_row_is_behind_a_published_multiplier_and_a_tie_is_credited() {
    let (mut covered, mut matched) = (BTreeSet::new(), BTreeSet::new());
    let published = include_str!("../../../data/published.tsv").lines();
    for line in published.skip_while(|line| line.starts_with('#')).skip(1) {
        let [kind, m, a, source] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let (kind, a): (Kind, BigUint) = (kind.parse().unwrap(), a.parse().unwrap());
        let m = parse::modulus(m, &mut Vec::new()).unwrap();
        let rows: [BestMultiplier; 3] = rows_for(&m, kind).try_into().expect(line);
        for (row, score) in rows.iter().zip(lowest_scores(kind.lcg(a, m.clone()), 32)) {
            assert!(row.score >= score, "{line}: {row:?}");
            assert!(
                row.score > score || !row.source.starts_with("lcgscope"),
                "{line}"
            );
            if source.starts_with("L'Ecuyer") && m > power_of_two(32) {
                covered.insert((m.clone(), row.t));
                matched.extend((row.score == score).then(|| (m.clone(), row.t)));
            }
        }
    }
    assert!(
        covered.len() > 100 && matched.len() * 100 <= covered.len() * 15,
        "{matched:?}"
    );
}

#[test]
fn the_smallest_rows_are_the_best_of_all_multipliers() {
    for (m, kind) in [(256u32, Kind::Lcg), (251, Kind::Mcg), (509, Kind::Mcg)] {
        let is_root = |a: u32| {
            (1..m)
                .scan(1, |x, _| Some(std::mem::replace(x, *x * a % m)))
                .skip(1)
                .all(|x| x != 1)
        };
        let candidates = (2..m).filter(|&a| {
            if kind == Kind::Lcg {
                a % 8 == 5
            } else {
                is_root(a)
            }
        });
        let scores =
            Vec::from_iter(candidates.map(|a| lowest_scores(kind.lcg(a.into(), m.into()), 16)));
        for (place, row) in rows_for(&m.into(), kind)[..2].iter().enumerate() {
            assert_eq!(
                scores
                    .iter()
                    .map(|lowest| lowest[place])
                    .fold(0.0, f64::max),
                row.score
            );
        }
    }
}

#[test]
fn the_rows_in_the_docs_are_those_of_the_table() {
    let page = include_str!("../../../docs/best.md");
    let shown = Vec::from_iter(page.lines().filter(|line| line.starts_with("| 2^")));
    assert!(shown.len() > 5);
    for line in shown {
        let cells = line
            .split('|')
            .filter_map(|cell| cell.split_whitespace().next());
        let cells = Vec::from_iter(cells);
        let m = parse::modulus(cells[0], &mut Vec::new()).unwrap();
        let rows = rows_for(&m, cells[1].parse().unwrap());
        let scores = rows.iter().map(|row| format!("{:.4}", row.score));
        let expected = Vec::from_iter([rows[0].a.to_string()].into_iter().chain(scores));
        assert_eq!(cells[2..], expected);
    }
}

#[test]
fn the_harmonic_records_in_the_docs_have_their_scores() {
    let page = include_str!("../../../docs/best.md");
    let scores = |line: &str| {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        let lcg = format!("lcg(a={}, c=1, m=2^64)", cells[1]).parse().unwrap();
        let questions = Questions::new(&[Section::Spectral]);
        let test = Analyzer::new().ask(&lcg, &questions).unwrap().spectral;
        let test = test.unwrap();
        let scores = [test.min_score, test.harmonic_score].map(Option::unwrap);
        assert_eq!(cells[2..4], scores.map(|score| format!("{score:.4}")));
        scores
    };
    let shown = page.lines().filter(|line| line.starts_with("| 0x"));
    let [published, ours @ ..] = &Vec::from_iter(shown.map(scores))[..] else {
        panic!("the table is missing");
    };
    assert_eq!(ours.len(), 2);
    assert!((ours.iter()).all(|own| own[0] > published[0] && own[1] > published[1]));
}

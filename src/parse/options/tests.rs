use std::fmt::Debug;

use super::*;
use crate::report::{Format, Order, Picture, ValueForm};
use crate::{Bound, Method, Norm, Query, Section, Side};

fn options(line: &str) -> Options {
    Options::from_iter(line.split(' ').filter_map(|pair| pair.split_once('=')))
}

#[test]
fn every_choice_reads_back_from_each_of_its_names() {
    fn check<T: Choice + Debug + PartialEq>() {
        for &value in T::CHOICES {
            assert_eq!(value.to_string().parse(), Ok(value));
            for name in value.names() {
                assert_eq!(name.to_uppercase().parse(), Ok(value));
            }
        }
    }
    check::<Section>();
    check::<Method>();
    check::<Bound>();
    check::<Side>();
    check::<Norm>();
    check::<Format>();
    check::<Order>();
    check::<Picture>();
    check::<ValueForm>();
}

#[test]
fn options_give_what_the_builders_give() {
    let query = |line| options(line).questions(None).unwrap().spectral;
    assert_eq!(query(""), Some(Query::default()));
    assert_eq!(query("only=period only=root,verdict"), None);
    let built = Query::default().with_lag(8u32).with_dimensions(2..=5);
    assert_eq!(
        query("lag=2^3 dims=2..5 norm=L1 rank=geometric"),
        Some(built.with_norm(Norm::L1).with_geometric_score())
    );
    let order = |line| options(line).comparison().unwrap().1;
    assert_eq!(["", "lattice=primal"].map(order), [Order::Nu, Order::Min]);
}

#[test]
fn an_error_knows_its_option_and_what_is_not_asked_for_stays_unread() {
    for (line, name) in [
        ("dims=1..4", "dims"),
        ("rank=nu", "rank"),
        ("lags=0", "lags"),
    ] {
        assert_eq!(
            options(line).questions(None).unwrap_err().option(),
            Some(name)
        );
    }
    let conflict = options("lag=2 indices=0,1").questions(None).unwrap_err();
    assert!(conflict.message().ends_with("not both"), "{conflict}");
    let mut given = options("dims=3");
    given.questions(Some(Section::Period)).unwrap();
    assert_eq!(given.unread(), Some("dims"));
}

#[cfg(feature = "search")]
#[test]
fn a_search_takes_a_modulus_with_a_kind_or_a_template() {
    use crate::search::{Extent, Kind, Question};

    let usual = Question::multipliers(u64::MAX, Kind::Mcg);
    assert_eq!(
        options("target=UINT64_MAX kind=mcg").search(),
        Ok(usual.clone())
    );
    assert_eq!(
        options("target=2^64-1 kind=MCG top=all exhaustive=False samples=1e3").search(),
        Ok(usual.with_top(None).with_extent(Extent::Samples(1000)))
    );
    for (line, words) in [
        ("target=251", "`kind` is missing"),
        ("target=lcg(a=2..9,m=11) kind=mcg", "only with a modulus"),
        ("target=251 kind=mcg samples=5 time=1s", "only one of"),
    ] {
        assert!(
            options(line)
                .search()
                .unwrap_err()
                .message()
                .contains(words),
            "{line}"
        );
    }
}

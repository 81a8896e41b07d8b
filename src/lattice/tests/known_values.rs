//! Values from PARI/GP, fplll and the literature.

use super::*;

#[test]
fn randu_has_its_famous_planes() {
    let found = minima(Lattice::of_multiplier(&big(65539), &two_to(29)), 2..=6);
    assert_eq!(lengths(&found), ["536936458", "118", "116", "116", "116"]);
    assert_eq!(found[1].coordinates, [9, -6, 1].map(BigInt::from));
}

#[test]
fn a_recurrence_from_knuths_table() {
    let m = big(2147483647);
    let residues = powers(&[big(271828183), &m - 314159269u32], &m, 6);
    let found = minima(Lattice::of_residues(residues, &m), 3..=6);
    assert_eq!(
        lengths(&found),
        ["1392354549453", "643578623", "12930027", "837632"]
    );
}

/// Every case that gives a multiplier, a lattice modulus and the minima from t = 2 on.
#[cfg(feature = "report")]
#[test]
fn the_multipliers_among_the_conformance_cases() {
    let files = [
        include_str!("../../../tests/cases/core.jsonl"),
        include_str!("../../../tests/cases/wide.jsonl"),
    ];
    let mut checked = 0;
    for line in files.iter().flat_map(|file| file.lines()) {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let number = |value: &serde_json::Value| value.as_str()?.parse::<BigUint>().ok();
        let expect = &case["expect"];
        if let Some(a) = number(&case["dual"])
            && let Some(m) = number(&expect["spectral.lattice_modulus"])
            && let Some(expected) = expect["spectral.dimensions.*.nu_squared"].as_array()
        {
            let found = minima(Lattice::of_multiplier(&a, &m), 2..=expected.len() + 1);
            assert_eq!(*expected, lengths(&found), "{}", case["args"]);
            checked += 1;
        }
    }
    assert!(checked > 100, "only {checked} cases were understood");
}

use fastrand::Rng;

use super::*;
use crate::generator::Generator;
use crate::{Analyzer, Stream};

fn parsed(text: &str) -> Matrix {
    let generator: Generator = text.parse().unwrap();
    generator.structure().matrix().unwrap().clone()
}

fn random(rng: &mut Rng) -> Matrix {
    let (k, m) = (
        rng.usize(1..7),
        [2, 12, 101, (1 << 63) - 25, u64::MAX][rng.usize(..5)],
    );
    if k > 2 && rng.u8(..4) == 0 {
        return Matrix::mixmax(k, &rng.i64(-2..3).into(), &rng.i64(-2..3).into()).unwrap();
    }
    let most = if rng.bool() { m } else { 2 };
    let mut row = || Vec::from_iter((0..k).map(|_| rng.u64(..most)));
    let rows = Vec::from_iter((0..k).map(|_| row()));
    parsed(&format!("matrix(rows={rows:?}, m={m}, seed={:?})", row()))
}

#[test]
fn powers_rows_and_the_recurrence_agree_with_stepping() {
    let (mut rng, budget) = (Rng::with_seed(13), Budget::unlimited());
    for _ in 0..300 {
        let matrix = random(&mut rng);
        let (k, m) = (matrix.order(), &matrix.m);
        assert_eq!(parsed(&matrix.to_string()), matrix);
        let states = Vec::from_iter(matrix.states().take(40));

        // Cayley and Hamilton's theorem, for both methods.
        let taps = matrix.recurrence(&budget).unwrap().taps;
        let dense = characteristic::of_rows(&matrix.rows(), m, &budget).unwrap();
        assert!(taps.iter().all(|(lag, a)| dense[lag - 1] == *a), "{matrix}");
        for (i, value) in states[k].iter().enumerate() {
            let sum: BigUint = taps.iter().map(|(lag, a)| a * &states[k - lag][i]).sum();
            assert_eq!(sum % m, *value, "{matrix}");
        }

        let n = rng.usize(..40);
        let power = matrix.power(&n.into(), &budget).unwrap();
        assert_eq!(
            matrix.after(&power, &matrix.seed, &budget).unwrap(),
            states[n]
        );
        if let Ok(back) = matrix.signed_power(&-BigInt::from(n), &budget) {
            assert_eq!(
                matrix.after(&back, &states[n], &budget).unwrap(),
                matrix.seed
            );
        }

        let place = rng.usize(..40 * k);
        let row = matrix.rows_at(&[place.into()], &budget).unwrap().remove(0);
        assert_eq!(dot(&row, &matrix.seed, m), states[place / k][place % k]);
        assert_eq!(matrix.into_rows().nth(place), Some(row));
    }
}

#[test]
fn a_negative_skip_starts_within_an_earlier_state() {
    let generator = Generator::matrix([[1, 2], [3, 4]], 7)
        .unwrap()
        .with_seed([5, 6])
        .unwrap();
    let mut stream = Analyzer::new().stream(&generator, -3).unwrap();
    // The state before (5, 6) is (3, 1), and the one after is (3, 4).
    assert_eq!(
        [(); 4].map(|()| stream.next_integer()),
        [1u32, 5, 6, 3].map(BigUint::from)
    );
    let singular = Generator::matrix([[1, 2], [2, 4]], 7).unwrap();
    let error = Analyzer::new().stream(&singular, -3).unwrap_err();
    assert!(error.to_string().contains("no inverse"));
}

#[test]
fn mixmax_without_coordinate_0_is_boosts_stream() {
    // Values 1, 2 and 10,000 of Boost 1.81's mixmax_engine, from the state (1, 2, ..., n).
    for (name, expected) in [
        ("mixmax8", [38u64, 18014398509482027, 1070331469533377151]),
        ("mixmax17", [155, 137438953632, 412756122354274739]),
        (
            "mixmax(n=240, s=0, c=2^51+1)",
            [28922, 4503599627399423, 800235910753361942],
        ),
    ] {
        let generator: Generator = name.parse().unwrap();
        let n = generator.width();
        let mut stream = Stream::new(&generator.with_seed(1..=n).unwrap());
        let values = (0..).map(|place| (place, stream.next_integer()));
        let shown = Vec::from_iter(values.filter(|(place, _)| place % n != 0).take(10_000));
        assert_eq!(
            [0, 1, 9999].map(|i| shown[i].1.clone()),
            expected.map(BigUint::from)
        );
    }
}

#[test]
fn mixmax8_has_a_quarter_of_the_period_that_its_determinant_allows() {
    let period = Analyzer::new()
        .period(&"mixmax8".parse::<Generator>().unwrap())
        .unwrap();
    let m = BigUint::from(MIXMAX_MODULUS);
    // The order is from PARI/GP's fforder.
    let steps = (m.pow(8) - 1u32) / (m - 1u32) / 4u32;
    assert_eq!(period.length, Some(&steps * 8u32));
    assert_eq!(
        (period.state_length, period.is_maximal),
        (Some(steps), Some(false))
    );
}

#[test]
fn bad_parameters_name_their_fault() {
    for (text, words) in [
        ("matrix(rows=[[1, 2], [3]], m=7)", "row 2 has 1 value"),
        ("matrix(rows=[1, 2, 3, 4], m=7)", "its own brackets"),
        (
            "matrix(rows=[[1, 2], [3, 4]], m=7, seed=[1, 2, 3])",
            "takes 2, or one",
        ),
        ("mixmax(n=2, s=0, c=1)", "at least 3"),
        ("mixmax(n=1025, s=0, c=1)", "1,024"),
        ("mixmax17(seed=-1)", "from 0 to 2^64-1"),
        ("gmwc(a=[5], b=10)", "two coefficients"),
        ("gmwc(a=[2, 5], b=10)", "shares a factor"),
        ("gmwc(a=[1, -5], b=10)", "at least 2, not -49"),
        ("gmwc(a=[-1, 5, 0], b=10)", "cannot be 0"),
        ("gmwc(a=[-1, 5], b=10, seed=[0, -1])", "no state"),
    ] {
        let error = text.parse::<Generator>().unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

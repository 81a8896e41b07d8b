//! The machine and the survey, against the interpreter, on random programs.

use super::check::{check, program};

#[test]
fn the_machine_and_the_survey_agree_with_the_interpreter() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20_000 {
        let choices = Vec::from_iter((0..random.usize(4..48)).map(|_| random.u8(..)));
        check(&program(&choices));
    }
}

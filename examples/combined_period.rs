//! Does a combined generator have the period that its paper states?

use lcgscope::{Analyzer, BigUint, Error, Generator};

fn main() -> Result<(), Error> {
    let stated = BigUint::from(2_305_842_648_436_451_838u64);
    // The second modulus is sometimes misprinted.
    for second_modulus in ["2147483399", "2147473399"] {
        let generator: Generator =
            format!("lcg(a=40014, m=2147483563) - lcg(a=40692, m={second_modulus})").parse()?;
        match Analyzer::new().period(&generator)?.length {
            Some(length) if length == stated => println!("{generator} has the stated period"),
            Some(length) => println!("{generator} has period {length} instead"),
            None => println!("{generator}: unknown, because the time ran out"),
        }
    }
    Ok(())
}

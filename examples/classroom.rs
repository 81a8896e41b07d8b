//! A small LCG, all the way round, for a class.

use lcgscope::{Error, Lcg};

fn main() -> Result<(), Error> {
    let lcg = Lcg::new(5, 3, 16)?.with_seed(7);
    let states: Vec<_> = lcg.states().take(17).map(|x| x.to_string()).collect();
    println!("{lcg}\n{}", states.join(" -> "));

    if let Some(length) = lcg.period().length {
        println!("The period is {length}.");
    }
    let pairs = &lcg.spectral(2..=2)?.dimensions[0];
    println!(
        "The pairs lie on {} lines, 1/{:.2} apart.",
        pairs.planes, pairs.nu
    );
    if let Some(exact) = &lcg.correlation(1..=1)?.lags[0].exact {
        println!("The correlation between neighbours is {exact}.");
    }
    Ok(())
}

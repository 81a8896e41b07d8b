//! ν₂ to ν₆ for RANDU and for 16807.

use lcgscope::{Error, Lcg};

fn main() -> Result<(), Error> {
    for lcg in [
        Lcg::new(65539, 0, 1u32 << 31)?,
        Lcg::new(16807, 0, (1u32 << 31) - 1)?,
    ] {
        println!("{lcg}");
        for row in lcg.spectral(2..=6)?.dimensions {
            println!(
                "  t = {}: nu^2 = {:>9}, nu = {:>7.1}, score {:.3}",
                row.t, row.nu_squared, row.nu, row.score
            );
        }
    }
    Ok(())
}

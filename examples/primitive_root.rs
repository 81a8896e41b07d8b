//! Is this multiplier a primitive root?

use lcgscope::{Error, Lcg};

fn main() -> Result<(), Error> {
    for a in [16807, 48271, 65539, 2] {
        let root = Lcg::new(a, 0, (1u32 << 31) - 1)?.root();
        match (root.is_primitive_root, root.order) {
            (Some(true), _) => println!("{a} is a primitive root of 2^31 - 1"),
            (Some(false), Some(order)) => println!("{a} is not: its order is {order}"),
            (Some(false), None) => println!("{a} is not"),
            (None, _) => println!("{a}: unknown, because the time ran out"),
        }
    }
    Ok(())
}

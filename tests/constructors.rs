//! The typed constructors of `Generator`: each builds what its expression does, runs as its
//! definition says, and refuses what its expression would.

use lcgscope::{Error, Generator, Lcg, Stream};

fn lcg(a: u32, m: u32) -> Lcg {
    Lcg::new(a, 0, m).unwrap()
}

fn fibonacci(m: u32) -> Generator {
    Generator::mrg([(1, 1), (2, 1)], m).unwrap()
}

fn mwc(a: u32) -> Generator {
    Generator::mwc(a, 10u32, 1).unwrap()
}

#[test]
fn each_builds_its_expression() {
    let seven = || Generator::from(lcg(3, 7));
    let frac = || Generator::frac([lcg(3, 7), lcg(2, 11)]);
    let built = [
        (
            Generator::mrg([(3, -2), (1, 5)], 13),
            "mrg(a1=5, a3=11, m=13)",
        ),
        (Generator::mrg([(1, 3)], 7), "lcg(a=3, m=7)"),
        (Generator::mwc(6u32, 10u32, 2), "mwc(a=6, b=10, r=2)"),
        (Generator::cmwc(6u32, 10u32, 3), "cmwc(a=6, b=10, r=3)"),
        (
            Generator::gmwc([3, -2, 1], 10u32),
            "gmwc(a=[3, -2, 1], b=10)",
        ),
        (Generator::awc(10u32, 5, 2), "awc(b=10, r=5, s=2)"),
        (Generator::swb(10u32, 5, 2), "swb(b=10, r=5, s=2)"),
        (
            Generator::matrix([[1, 2], [-3, 4]], 7),
            "matrix(rows=[[1, 2], [4, 4]], m=7)",
        ),
        (Generator::mixmax(8, -1, 2), "mixmax(n=8, s=-1, c=2)"),
        (Generator::gfsr(7, 3, 9), "gfsr(p=7, q=3, bits=9)"),
        (frac(), "frac(lcg(a=3, m=7) + lcg(a=2, m=11))"),
        (
            frac().unwrap().minus(lcg(2, 5)),
            "frac(lcg(a=3, m=7) + lcg(a=2, m=11) - lcg(a=2, m=5))",
        ),
        (seven().plus(lcg(2, 5)), "lcg(a=3, m=7) + lcg(a=2, m=5)"),
        (
            fibonacci(7).minus(fibonacci(5)),
            "mrg(a1=1, a2=1, m=7) - mrg(a1=1, a2=1, m=5)",
        ),
        (mwc(6).plus(mwc(3)), "mwc(a=6, b=10) + mwc(a=3, b=10)"),
        (
            fibonacci(7).with_seed([2, 3]),
            "mrg(a1=1, a2=1, m=7, seed=[2, 3])",
        ),
    ];
    for (generator, expression) in built {
        assert_eq!(generator, expression.parse(), "{expression}");
        let shown = generator.as_ref().unwrap().to_string();
        assert_eq!(generator, shown.parse(), "{shown}");
    }
}

#[test]
fn each_runs_as_its_definition_says() {
    let runs: [(_, &[u32], [u32; 4]); 7] = [
        (Ok(fibonacci(10)), &[3, 5], [8, 3, 1, 4]),
        // 6·4 + 1 = 25, 6·5 + 2 = 32, 6·2 + 3 = 15, 6·5 + 1 = 31.
        (Ok(mwc(6)), &[4, 1], [5, 2, 5, 1]),
        // 9 − 5 from 25, 9 − 6 from 26, 9 − 0 from 20, 9 − 6 from 56.
        (Generator::cmwc(6u32, 10u32, 1), &[4, 1], [4, 3, 9, 3]),
        (Generator::awc(10u32, 2, 1), &[7, 8, 0], [5, 4, 0, 5]),
        (Generator::swb(10u32, 2, 1), &[7, 3, 0], [6, 2, 6, 3]),
        (Generator::gfsr(3, 1, 4), &[1, 2, 4], [3, 6, 7, 5]),
        // 3, 2, 6, 4 less 2, 4, 3, 1, modulo 6.
        (
            Generator::from(lcg(3, 7)).minus(lcg(2, 5)),
            &[1, 1],
            [1, 4, 3, 3],
        ),
    ];
    for (generator, seed, values) in runs {
        let generator = generator.unwrap().with_seed(seed.iter().copied()).unwrap();
        let mut stream = Stream::new(&generator);
        assert_eq!(
            values.map(|_| stream.next_integer()),
            values.map(Into::into),
            "{generator}"
        );
    }
}

#[test]
fn each_names_what_it_refuses() {
    let sum = || Generator::from(lcg(3, 7)).plus(lcg(2, 5)).unwrap();
    let refused: [(Result<Generator, Error>, &str); 21] = [
        (Generator::mrg([(1, 1)], 1), "at least 2"),
        (Generator::mrg([(0, 1)], 7), "lag"),
        (Generator::mrg([(65_537, 1)], 7), "65,536"),
        (Generator::mrg([(2, 1), (2, 3)], 7), "twice"),
        (Generator::mrg([(1, 1); 0], 7), "needs a coefficient"),
        (Generator::mwc(0u32, 10u32, 1), "at least 1"),
        (Generator::cmwc(3u32, 1u32, 1), "base"),
        (Generator::gmwc([2, 3], 10u32), "shares a factor"),
        (Generator::gmwc(std::iter::repeat(1), 2u32), "65,536"),
        (Generator::awc(10u32, 2, 2), "0 < s < r"),
        (Generator::swb(10u32, 0, 1), "lag"),
        (Generator::matrix([[1, 2]], 7), "square"),
        (Generator::mixmax(2, 0, 1), "at least 3"),
        (Generator::gfsr(5, 2, 65), "1 to 64"),
        (Generator::frac([]), "needs a part"),
        (Generator::frac(vec![lcg(3, 7); 65]), "64"),
        (fibonacci(7).plus(lcg(3, 7)), "all LCGs or all MRGs"),
        (sum().plus(sum()), "part of another"),
        (sum().with_seed([1]), "one a part"),
        (Generator::from(lcg(3, 7)).with_seed([1, 2]), "takes one"),
        (mwc(6).with_seed([0; 0]), "at least one"),
    ];
    for (generator, words) in refused {
        let message = generator.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

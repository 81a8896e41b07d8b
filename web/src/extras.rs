//! What the page offers beside the report: a small generator's lists, and code to paste.

use lcgscope::parse::Options;
use lcgscope::report::{Format, Report, printable};
use lcgscope::{Analyzer, BigInt, BigUint, Error, Generator, Questions, Section};
use serde::Deserialize;
use serde_json::{Value, json};

/// The cycles, and for an LCG its modulus's lists, each as an HTML report.
pub(crate) fn lists(analyzer: Analyzer, generator: &Generator) -> Result<Value, Error> {
    let analyzer = analyzer.with_long_lists(true);
    let period = analyzer.ask(generator, &Questions::new(&[Section::Period]).with_cycles())?;
    let cycles = analyzer.illustrate(period).render(Format::Html)?;
    let fields = json!(generator);
    let parameter = |name: &str| fields[name].as_str()?.parse::<BigUint>().ok();
    let mut lists = Vec::new();
    if let (Some("lcg"), Some(c), Some(m)) =
        (fields["kind"].as_str(), parameter("c"), parameter("m"))
    {
        let roots = analyzer.primitive_roots(m.clone())?;
        // With c = 0 the best multipliers are the primitive roots, if there are any.
        if c.bits() > 0 || roots.smallest.is_none() {
            lists.push(
                analyzer
                    .multipliers(m, BigInt::from(c))?
                    .render(Format::Html)?,
            );
        }
        lists.push(roots.render(Format::Html)?);
    }
    Ok(json!({"cycles": cycles, "lists": lists}))
}

/// The choices beside the code.
#[derive(Deserialize)]
pub(crate) struct Order {
    /// The language to write.
    target: String,
    demo: bool,
    /// Whether the best known LCG stands in for the generator on show.
    best: bool,
}

impl Order {
    pub(crate) fn code(&self, analyzer: Analyzer, generator: &Generator) -> Result<Value, Error> {
        let options = Options::from_iter([("language", &*self.target)]).code()?;
        let generator = (!self.best).then_some(generator);
        let code = analyzer.code(generator, &options.with_demo(self.demo))?;
        let warnings = Vec::from_iter(code.warnings.iter().map(|warning| printable(warning)));
        Ok(json!({"text": code.text, "warnings": warnings}))
    }
}

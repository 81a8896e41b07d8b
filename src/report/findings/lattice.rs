//! The sentences about a lattice that is too coarse.

use num_bigint::BigUint;

use super::Worded;
use crate::arith::real::log2;
use crate::generator::{Congruential, Generator, LatticeRule, Matrix, Recurrent, Structure};
use crate::notation::joined;
use crate::report::numbers::{brief, real, short, trimmed};
use crate::report::phrases::{
    self, capitalized, lattice_owner, listed, only_if, planes, shared_bits, tuples,
};
use crate::report::title::argument;
use crate::theory::findings::Relation;
use crate::theory::spectral::Dimension;

/// Whose lattice it is.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) generator: &'a Generator,
    pub(super) has_tail: bool,
    pub(super) rule: Option<LatticeRule>,
}

impl Subject<'_> {
    fn is_bitwise(self) -> bool {
        self.generator.structure().is_bitwise()
    }

    /// Whether the output is too coarse to show planes with this Σ|u_i|.
    fn hides(self, size: &BigUint) -> bool {
        self.generator
            .blur()
            .is_some_and(|blur| !blur.keeps_apart(size))
    }

    /// A clause that says where the tuples lie.
    fn on_planes(self, dimension: &Dimension) -> String {
        let count = dimension.planes_to_name(self.generator);
        let (tuples, planes) = (tuples(dimension.t), planes(&count, dimension.t));
        let tail = only_if(self.has_tail, "after the tail, ");
        match self.generator.blur() {
            _ if self.is_bitwise() => {
                format!("in each bit of the words, all successive {tuples} lie on {planes}")
            }
            None => format!("{tail}all successive {tuples} lie on {planes}"),
            Some(_) if self.hides(&dimension.size()) => format!(
                "{tail}the successive {tuples} of {} lie on {planes}",
                lattice_owner(self.generator)
            ),
            Some(_) => format!("{tail}all successive {tuples} lie close to {planes}"),
        }
    }

    /// How many bits the planes leave, or that the output is too coarse for them to matter.
    fn accuracy(self, dimension: &Dimension) -> String {
        match self.generator.blur() {
            Some(blur) if self.hides(&dimension.size()) => format!(
                "The output shares only {} with it, which blurs them.",
                shared_bits(&blur)
            ),
            _ => format!(
                "That leaves {} bits of accuracy, of a possible {}.",
                trimmed(dimension.bits, 1),
                trimmed(dimension.bits + dimension.bits_lost(), 1)
            ),
        }
    }

    pub(super) fn failing(self, failing: &[Dimension]) -> Worded {
        let [first, others @ ..] = failing else {
            return Worded::default();
        };
        let relation = phrases::relation(&Relation::of_vector(&first.vector, self.generator), 'x');
        let of_state = only_if(self.generator.blur().is_some(), ", for the state x");
        let cause = match self.generator.structure() {
            Structure::Lcg(Congruential::Own(lcg)) => {
                let modulus = lcg.visible().m >> u8::from(first.is_doubled);
                Some(format!(
                    "{relation} is constant modulo {}{of_state}.",
                    short(&modulus)
                ))
            }
            Structure::Recurrences(Recurrent::Own(mrg)) => Some(format!(
                "{relation} = 0 modulo {}{of_state}.",
                short(&mrg.visible().m)
            )),
            Structure::Recurrences(Recurrent::Bitwise(_)) => Some(format!("{relation} = 0.")),
            _ => None,
        };
        let also = match others {
            [] => None,
            [only] => Some(format!("Dimension {} fails too.", only.t)),
            _ => Some(format!(
                "Dimensions {} fail too.",
                listed(others.iter().map(|other| other.t))
            )),
        };
        let accuracy = (!self.is_bitwise()).then(|| self.accuracy(first));
        // A confined cycle's lattice is its seed's, and another seed may have a finer one.
        let scope =
            (self.rule != Some(LatticeRule::Confined)).then(|| "No seed avoids it.".to_owned());
        let claim = format!(
            "Dimension {} fails (mu = {}, under 0.1): {}.",
            first.t,
            real(first.mu, 3),
            self.on_planes(first)
        );
        Worded::new(claim)
            .because(Vec::from_iter([cause, accuracy, also, scope].into_iter().flatten()).join(" "))
    }

    pub(super) fn weak(self, weak: &Dimension) -> Worded {
        Worded::new(format!(
            "Dimension {} is weak (mu = {}, under 0.1), though the verdict passes over it.",
            weak.t,
            real(weak.mu, 3)
        ))
        .because(format!(
            "{}. {}",
            capitalized(&self.on_planes(weak)),
            self.accuracy(weak)
        ))
    }

    pub(super) fn middling(self, least: &Dimension) -> Worded {
        Worded::new(format!(
            "Dimension {} keeps it from `good`: mu = {}, where 1 is needed.",
            least.t,
            real(least.mu, 3)
        ))
        .because(format!("{}.", capitalized(&self.on_planes(least))))
    }

    pub(super) fn worst(self, worst: &Dimension) -> Worded {
        let blurred = only_if(
            self.hides(&worst.size()),
            ", which the output is too coarse to show",
        );
        Worded::new(format!(
            "Past the lag, dimension {} is the worst: nu^2 = {}, or {} bits of accuracy.",
            worst.t,
            brief(&worst.nu_squared),
            trimmed(worst.bits, 1)
        ))
        .because(format!(
            "{}{blurred}. Every carry generator has such a relation.",
            capitalized(&self.on_planes(worst))
        ))
        .fixed_by("a large multiplier softens it, and so does dropping values, as RANLUX does.")
    }

    pub(super) fn recurrence(self, relation: &Relation) -> Worded {
        let form = phrases::relation(relation, if relation.is_bitwise { 'w' } else { 'u' });
        let nu_squared = relation.nu_squared();
        let (nearness, whose) = match self.generator.blur() {
            None => ("", "the outputs"),
            Some(_) if self.hides(&relation.size()) => ("", lattice_owner(self.generator)),
            Some(_) => ("close to ", "the outputs"),
        };
        let evidence = match relation.is_bitwise {
            true => format!("{form} = 0, in every word."),
            false => format!(
                "For {whose} as fractions u, {form} is always {nearness}a whole number, so nu^2 is at most {} at these lags.",
                brief(nu_squared)
            ),
        };
        Worded::new(format!(
            "Its recurrence ties {} values together, as in every generator of its family.",
            relation.terms.len()
        ))
        .because(evidence)
    }

    /// A matrix generator's relation. `is_revealed`: a quick test is known to show it.
    pub(super) fn between_places(
        self,
        matrix: &Matrix,
        relation: &Relation,
        is_revealed: bool,
    ) -> Worded {
        let (k, form) = (matrix.order(), phrases::relation(relation, 'x'));
        let (places, u): (Vec<_>, Vec<_>) = relation.terms.iter().cloned().unzip();
        let nu_squared = relation.nu_squared();
        let bits = trimmed(log2(&nu_squared) / 2.0, 1);
        let libraries = match relation.has_first_coordinate(k) {
            _ if !matrix.is_mixmax() => "",
            true => {
                " It needs coordinate 0, which ROOT, CLHEP and Boost leave out, so their output does not show it."
            }
            false => {
                " It is the shortest found without coordinate 0, so leaving that out does not remove it."
            }
        };
        let claim = match &places[..] {
            [place] => format!("The value at place {place} obeys a short relation"),
            _ => format!(
                "The values at places {} obey a short relation",
                listed(&places)
            ),
        };
        // It holds at one n in k, which takes about k² sums to notice.
        let command = (!is_revealed).then(|| {
            format!(
                "lcgscope test {} --only 'relation(u=[{}], at=[{}], n={})'",
                argument(self.generator),
                joined(u, ", "),
                joined(&places, ", "),
                (32 * k * k).next_multiple_of(10_000)
            )
        });
        Worded {
            command,
            ..Worded::new(format!("{claim}, which leaves {bits} bits of accuracy.")).because(format!(
                "{form} = 0 modulo {} whenever n is a multiple of {k}, from any seed: nu^2 = {}.{libraries}",
                short(&matrix.m),
                brief(nu_squared)
            ))
        }
    }

    pub(super) fn unequal_moduli(self) -> Worded {
        let bits = phrases::shared_bits_of(self.generator);
        Worded::new(format!("The output shares only {bits} with its equivalent generator."))
            .because("This form of sum needs large moduli that are nearly equal. The lattice says little about the output's other bits, which can keep the planes of a part.")
            .fixed_by("take closer moduli, or add LCGs with frac(...). `lcgscope test` examines the output itself.")
    }
}

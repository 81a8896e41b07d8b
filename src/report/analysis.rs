//! The report of `analyze`, and of each command that prints one of its sections.

use std::io::{self, Write};

use super::document::{Block, Document};
use super::json::Value;
use super::render::Format;
use super::reportable::{Reportable, reportable};
use super::summary::Summary;
use super::title::opening;
use super::{explain, findings, gp, json, phrases, sections, verdict};
use crate::input::catalogue;
use crate::theory::analysis::Analysis;
use crate::theory::questions::Section;
use crate::theory::spectral::Positions;

impl Analysis {
    pub(super) fn shows(&self, section: Section) -> bool {
        self.sections.contains(&section)
    }

    /// `answer`, if its section is shown.
    fn shown<'a, T>(&self, section: Section, answer: &'a Option<T>) -> Option<&'a T> {
        answer.as_ref().filter(|_| self.shows(section))
    }

    /// Whether a section is shown that rests on the generator's equivalent, if it has one.
    fn uses_equivalent(&self) -> bool {
        [Section::Period, Section::Spectral, Section::Correlation]
            .into_iter()
            .any(|section| self.shows(section))
    }

    /// The steps behind each section that is shown.
    pub(super) fn steps(&self) -> Document {
        let generator = &self.generator;
        let mut document = Document::new("The steps");
        if self.uses_equivalent() {
            explain::combination::add(&mut document, generator);
        }
        if let Some(period) = self.shown(Section::Period, &self.period) {
            explain::period::add(&mut document, generator, period);
        }
        if let Some(root) = self.shown(Section::Root, &self.root) {
            explain::order::add(&mut document, root);
        }
        if let Some(spectral) = self.shown(Section::Spectral, &self.spectral) {
            explain::spectral::add(&mut document, spectral);
        }
        if let Some(correlation) = self.shown(Section::Correlation, &self.correlation) {
            explain::correlation::add(&mut document, generator, correlation);
        }
        document
    }
}

impl Reportable for Analysis {
    fn document(&self) -> Document {
        let generator = &self.generator;
        let is_alone = self.sections.len() == 1;
        let mut document = opening(generator);
        if self.shows(Section::Verdict) {
            document.push(Block::Verdict(verdict::remark(generator, self)));
            findings::add(&mut document, self);
            if let Some(spectral) = &self.spectral
                && spectral.positions != Positions::Successive
            {
                document.paragraph("The verdict and the findings are about successive values, whatever --lag or --indices says.");
            }
            if let Some(entry) = generator.name.and_then(catalogue::find) {
                document.paragraph(format!("Known as: {}.", entry.used_in));
            }
        }
        if self.uses_equivalent() {
            sections::generator::add(&mut document, generator);
        }
        if let Some(period) = self.shown(Section::Period, &self.period) {
            sections::period::add(&mut document, generator, period, is_alone);
            sections::cycles::add(&mut document, period, is_alone);
        }
        if let Some(root) = self.shown(Section::Root, &self.root) {
            match generator.structure().own_lcg() {
                // Modulo a prime the order of a is still the period.
                Some(lcg)
                    if !is_alone
                        && lcg.c.bits() > 0
                        && root.maximum_order != Some(&lcg.m - 1u32) =>
                {
                    document.paragraph("Whether a is a primitive root does not bear on the period: that is a question for c = 0.");
                }
                _ => sections::root::add(&mut document, root),
            }
        }
        if let Some(spectral) = self.shown(Section::Spectral, &self.spectral) {
            sections::spectral::add(&mut document, generator, spectral, is_alone);
        } else if self.shows(Section::Spectral) && !self.shows(Section::Verdict) {
            findings::add(&mut document, self);
        }
        if let Some(correlation) = self.shown(Section::Correlation, &self.correlation) {
            sections::correlation::add(&mut document, generator, correlation);
        }
        if !is_alone {
            sections::generator::add_implementation(&mut document, generator);
            document.sheet = Some(Summary::of_one(self));
        }
        if self.shows_steps {
            document.blocks.extend(self.steps().blocks);
        }
        document
    }

    fn json(&self) -> Value {
        let fields = json::analysis(self);
        match Format::Markdown.renderer().filter(|_| self.shows_steps) {
            Some(markdown) => {
                fields.merged(json::object! {"working": markdown.document(&self.steps())})
            }
            None => fields,
        }
    }

    fn script(&self, out: &mut dyn Write) -> io::Result<()> {
        gp::of_analysis(self, out)
    }

    fn shortfalls(&self) -> Vec<String> {
        phrases::unfinished(&self.obstacles())
    }
}

reportable!(Analysis);

//! Turns the cells of one row into a generator.

use super::fields::unprotected;
use super::header::{Header, Role};
use crate::error::{Error, Result};
use crate::generator::{Arithmetic, Generator, Notes};
use crate::input::generator::Setting;

/// A spreadsheet keeps this many digits of a number, and fills the rest with zeros.
const SPREADSHEET_DIGITS: usize = 15;

/// The values that stand in for a missing column or an empty cell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defaults {
    pub(crate) increment: Option<String>,
    pub(crate) modulus: Option<String>,
    pub(crate) arithmetic: Option<Arithmetic>,
}

/// One row of a table of generators.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The line of the file on which the row starts, from 1.
    pub line: u64,
    /// The row's cell in the column `name`.
    pub name: Option<String>,
    /// The row's cells in the columns that are [kept](crate::parse::TextFile::keeping), if it could be
    /// split into cells.
    pub kept: Vec<String>,
    /// The row's generator, or why the row is bad. Later rows can still be read.
    pub generator: Result<Generator, Error>,
    /// Remarks on how the row was read.
    pub notes: Notes,
    /// Marks the first row of a table with no increments whose spectral test an increment would change.
    pub(crate) lacks_increment: bool,
}

impl Row {
    pub(super) fn bad(line: u64, error: Error) -> Self {
        Self {
            line,
            name: None,
            kept: Vec::new(),
            generator: Err(error),
            notes: Notes::new(),
            lacks_increment: false,
        }
    }

    pub(super) fn new(
        line: u64,
        mut cells: Vec<String>,
        header: &Header,
        defaults: &Defaults,
        kept: &[usize],
    ) -> Self {
        rejoin_expression(&mut cells, header);
        let cell = |role| {
            let cell = cells.get(header.column(role)?)?;
            (!cell.is_empty()).then_some(cell.as_str())
        };
        let number = |role| cell(role).map(unprotected);
        let (a, expression) = (number(Role::Multiplier), number(Role::Generator));
        // Beside a multiplier, a column called "generator" may hold the name.
        let name = cell(Role::Name)
            .or(cell(Role::Generator).filter(|_| a.is_some() && !header.has(Role::Name)))
            .map(str::to_owned);
        let c = number(Role::Increment).or(defaults.increment.as_deref());
        let m = number(Role::Modulus).or(defaults.modulus.as_deref());
        let used = cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);

        let mut notes = Notes::new();
        let setting = || {
            let own = number(Role::Arithmetic).map(str::parse).transpose();
            let arithmetic = own.map_err(|error: Error| error.about("arithmetic"))?;
            let setting = number(Role::Seed)
                .into_iter()
                .fold(Setting::default(), Setting::with_seed);
            Ok((arithmetic.or(defaults.arithmetic).into_iter())
                .fold(setting, Setting::with_arithmetic))
        };
        let generator = match (a, m, expression) {
            _ if used > header.roles.len() => Err(Error::invalid(format!(
                "the row has {used} cells, but the header has {}",
                header.roles.len()
            ))
            .hint("put quotes around a cell that holds the separator, as in \"2,147,483,647\"")),
            (Some(a), Some(m), _) => setting().and_then(|setting| setting.lcg(a, c, m, &mut notes)),
            (Some(_), None, _) => Err(Error::invalid("the modulus is missing")),
            (None, _, Some(expression)) => {
                setting().and_then(|setting| setting.parse(expression, &mut notes))
            }
            (None, _, None) if header.has(Role::Multiplier) => {
                Err(Error::invalid("the multiplier is missing"))
            }
            (None, _, None) => Err(Error::invalid("the generator is missing")),
        };
        for (what, role) in [
            ("a", Role::Multiplier),
            ("c", Role::Increment),
            ("m", Role::Modulus),
        ] {
            if number(role).is_some_and(looks_rounded) {
                notes.push(format!("{what} has only zeros after its 15th digit; check that no spreadsheet has rounded it"));
            }
        }
        // The note is for published tables, whose moduli start at 256.
        let is_shortened = |generator: &Generator| {
            generator
                .as_lcg()
                .is_some_and(|lcg| lcg.m.trailing_zeros() >= Some(8))
        };
        Self {
            lacks_increment: a.is_some()
                && c.is_none()
                && !header.has(Role::Increment)
                && generator.as_ref().is_ok_and(is_shortened),
            line,
            name,
            kept: (kept
                .iter()
                .map(|&column| cells.get(column).cloned().unwrap_or_default()))
            .collect(),
            generator,
            notes,
        }
    }
}

/// An expression that was written without quotes has been split at its own commas.
fn rejoin_expression(cells: &mut Vec<String>, header: &Header) {
    let (Some(index), Some(',')) = (header.column(Role::Generator), header.separator) else {
        return;
    };
    let mut depth = 0;
    let closes = |cell: &String| {
        depth += cell.matches('(').count() as isize - cell.matches(')').count() as isize;
        depth <= 0
    };
    if let Some(more) = cells.iter().skip(index).position(closes) {
        let whole = cells[index..=index + more].join(",");
        cells.splice(index..=index + more, [whole]);
    }
}

fn looks_rounded(cell: &str) -> bool {
    let significant = cell.trim_end_matches('0').len();
    cell.len() >= SPREADSHEET_DIGITS + 3
        && (SPREADSHEET_DIGITS - 3..=SPREADSHEET_DIGITS).contains(&significant)
        && cell.bytes().all(|digit| digit.is_ascii_digit())
}

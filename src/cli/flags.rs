//! Hands flags to the library, which reads each by its name and has its limits and its default.

use clap::builder::{PossibleValue, PossibleValuesParser};
use lcgscope::parse::{Choice, Options};

use super::failure::{Result, note};

/// The names and values of the flags that were given.
pub(super) type Flags = Vec<(&'static str, String)>;

/// The type of a flag's field.
pub(super) trait Flag {
    /// One text for each time that the flag was given.
    fn texts(&self) -> Vec<String>;
}

impl Flag for bool {
    fn texts(&self) -> Vec<String> {
        Vec::from_iter(self.then(|| self.to_string()))
    }
}

impl Flag for Option<String> {
    fn texts(&self) -> Vec<String> {
        self.as_slice().to_vec()
    }
}

impl Flag for Vec<String> {
    fn texts(&self) -> Vec<String> {
        self.clone()
    }
}

/// The [`Flags`] in some fields of a struct, and in the groups after the `;`. Each field has the name
/// of the library's option.
macro_rules! flags {
    ($args:ident: $($field:ident),+ $(; $($group:ident),+)?) => {{
        let mut flags = super::flags::Flags::new();
        $(for text in super::flags::Flag::texts(&$args.$field) {
            flags.push((stringify!($field), text));
        })+
        $($(flags.extend($args.$group.flags());)+)?
        flags
    }};
}
pub(super) use flags;

/// Lets `read` take all of `flags`, and prints its notes.
pub(super) fn read_flags<T>(
    flags: Flags,
    read: impl FnOnce(&mut Options) -> Result<T>,
) -> Result<T> {
    let mut options = Options::from_iter(flags);
    let value = read(&mut options)?;
    debug_assert_eq!(options.unread(), None);
    options.notes.iter().for_each(|text| note(text));
    Ok(value)
}

/// The values of `T`, for help and completions.
pub(super) fn choices<T: Choice>() -> PossibleValuesParser {
    PossibleValuesParser::new(T::CHOICES.iter().map(|&choice| {
        let value = PossibleValue::new(choice.names()[0]).aliases(&choice.names()[1..]);
        match choice.meaning() {
            "" => value,
            meaning => value.help(meaning),
        }
    }))
}

/// The name of the default value of `T`.
pub(super) fn usual<T: Choice + Default>() -> &'static str {
    T::default().names()[0]
}

//! The options and commands that a message names, as data that each front end spells its own way.

use std::fmt;

/// An option or a command that one of the library's messages names.
///
/// Errors, notes and warnings write these in one notation, shown with each variant.
///
/// ```
/// use lcgscope::Mention;
///
/// let flags = Mention::spell_all("raise the option `timeout`", |mention| match mention {
///     Mention::Command(_) => mention.to_string(),
///     Mention::Subject(name) | Mention::Option(name) | Mention::Assigned(name) => format!("--{name}"),
/// });
/// assert_eq!(flags, "raise --timeout");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mention<'a> {
    /// The option that an error is about, which stands before the cause. See [`Error::option`].
    ///
    /// [`Error::option`]: crate::Error::option
    Subject(&'a str),
    /// "the option `name`".
    Option(&'a str),
    /// "the option `name` set to", which a space and a value follow.
    Assigned(&'a str),
    /// "`lcgscope name`", such as `period`, `search-modulus` or `help analyze`.
    Command(&'a str),
}

const OPTION: &str = "the option `";
const COMMAND: &str = "`lcgscope ";

impl Mention<'_> {
    /// Returns `message` with each mention replaced by what `spell` makes of it.
    pub fn spell_all(message: &str, spell: impl Fn(Mention) -> String) -> String {
        let (mut spelled, mut rest) = (String::new(), message);
        while let Some((before, mention, after)) = first_mention(rest) {
            spelled = spelled + before + &spell(mention);
            rest = after;
        }
        spelled + rest
    }
}

/// Writes the mention in the library's notation.
impl fmt::Display for Mention<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Subject(name) | Self::Option(name) => write!(formatter, "{OPTION}{name}`"),
            Self::Assigned(name) => write!(formatter, "{OPTION}{name}` set to"),
            Self::Command(name) => write!(formatter, "{COMMAND}{name}`"),
        }
    }
}

/// The text before the first mention, that mention, and the text after it.
fn first_mention(text: &str) -> Option<(&str, Mention<'_>, &str)> {
    let find = |opening| Some((text.find(opening)?, opening));
    let (start, opening) = [OPTION, COMMAND].into_iter().filter_map(find).min()?;
    let (name, after) = text[start + opening.len()..].split_once('`')?;
    let (mention, after) = match after.strip_prefix(" set to") {
        _ if opening == COMMAND => (Mention::Command(name), after),
        Some(value) => (Mention::Assigned(name), value),
        None => (Mention::Option(name), after),
    };
    Some((&text[..start], mention, after))
}

#[cfg(test)]
mod tests {
    use crate::Error;

    #[test]
    fn an_error_gives_its_option_and_its_mentions_as_data() {
        let error = Error::invalid("too low for `lcgscope search`")
            .of_option("top")
            .hint("use the option `rank` set to min, or the option `dims`; the option `cut");
        assert_eq!(error.option(), Some("top"));
        assert!(error.message().starts_with("the option `top`: too low"));
        assert_eq!(
            error.spelled(|mention| format!("{mention:?}")).to_string(),
            r#"Subject("top"): too low for Command("search"); use Assigned("rank") min, or Option("dims"); the option `cut"#
        );
    }
}

//! The command line: flags, files, progress and exit codes. One file a command. It uses only
//! the library's public names.

mod analyze;
mod ask;
mod batch;
mod best;
mod code;
mod compare;
mod completions;
mod correlation;
mod distance;
mod failure;
mod files;
mod flags;
mod generate;
mod identify;
mod jump;
mod list;
mod man;
mod merge;
mod options;
mod output;
mod period;
mod pipeline;
mod plot;
mod progress;
mod root;
mod scan;
mod search;
mod search_modulus;
mod spectral;
mod test;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Args, CommandFactory, Parser, Subcommand};

use failure::{Failure, Outcome};
use lcgscope::Generator;
use lcgscope::parse::Choice;
use lcgscope::report::{Format, Listing, printable};
use options::Common;

/// Tells how good a linear congruential generator is, exactly, and why
#[derive(Debug, Parser)]
#[command(name = "lcgscope", version, max_term_width = 100)]
#[command(after_help = "Examples:
  lcgscope analyze randu
  lcgscope analyze 'seed = (seed * 9301 + 49297) % 233280'
  lcgscope analyze -a 6364136223846793005 -c 1 -m 2^64
  lcgscope search -m 2^32 --kind lcg --time 2s
  lcgscope help analyze

Numbers may be written as 7^5, 2**31-1, (1<<48)-59, 0x5DEECE66DL or 2,147,483,647.

Exit codes: 0 answered, whatever the verdict; 1 a --require does not hold; 2 bad input, or a file
that cannot be used; 3 the time ran out, and all that is known was printed.")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    common: Common,
}

/// Makes `Command` from each command's type, in the order of the help.
macro_rules! commands {
    ($($file:ident::$name:ident,)*) => {
        // Building only the chosen command's flags saves a quarter of a short run.
        #[derive(Debug, Subcommand)]
        #[command(defer = true)]
        enum Command {
            $($name($file::$name),)*
        }

        impl Command {
            /// The function that adds each command's deferred flags.
            const FLAGS: &[fn(clap::Command) -> clap::Command] = &[$($file::$name::augment_args,)*];

            fn run(self, common: &Common) -> Result<Outcome, Failure> {
                match self {
                    $(Self::$name(command) => command.run(common),)*
                }
            }
        }
    };
}

commands! {
    analyze::Analyze,
    root::Root,
    spectral::Spectral,
    period::Period,
    plot::Plot,
    list::List,
    generate::Generate,
    code::Code,
    compare::Compare,
    correlation::Correlation,
    test::Test,
    jump::Jump,
    distance::Distance,
    identify::Identify,
    batch::Batch,
    scan::Scan,
    best::Best,
    search::Search,
    merge::Merge,
    search_modulus::SearchModulus,
    completions::Completions,
    man::Man,
}

/// Runs the command that the process's arguments name.
#[cfg_attr(test, allow(dead_code))]
pub fn main() -> ExitCode {
    run(std::env::args_os().collect())
}

/// Runs the command that `arguments` name, of which the first is the program's.
pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let arguments = Vec::from_iter(
        identify::shield_negative_lists(arguments)
            .into_iter()
            .map(shield_code),
    );
    let parsed = Cli::try_parse_from(&arguments);
    // Help is built again with each command's own formats, which would slow every other start.
    let Cli { command, common } = parsed.unwrap_or_else(|error| match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => described()
            .try_get_matches_from(&arguments)
            .err()
            .unwrap_or(error)
            .exit(),
        ErrorKind::DisplayVersion => error.exit(),
        _ => with_tip(error, &arguments).exit(),
    });
    command
        .run(&common)
        .unwrap_or_else(|failure| failure.announce())
        .code()
        .into()
}

/// Puts a space before code that starts with a comment of Lua, or it would be taken for a flag.
fn shield_code(argument: OsString) -> OsString {
    let is_flag = |text: &str| {
        text.split('=')
            .next()
            .is_some_and(|name| !name.contains(char::is_whitespace) && !name.contains('['))
    };
    match argument.to_str() {
        Some(text)
            if text.starts_with("--") && !is_flag(text)
                || text.starts_with("--") && text.contains('\n') =>
        {
            format!(" {text}").into()
        }
        _ => argument,
    }
}

/// The commands as their help shows them, each with only the formats that it writes.
fn described() -> clap::Command {
    // Deferred flags would be listed after the common ones.
    let mut flags = Command::FLAGS.iter();
    let mut top = Cli::command().mut_subcommands(|command| {
        let add = flags.next().expect("each command has its flags");
        add(command.defer(std::convert::identity))
    });
    top.build();
    let offering = |formats: &'static [Format]| {
        move |argument: Arg| match argument.get_id() == "format" {
            true => argument
                .value_parser(PossibleValuesParser::new(
                    formats.iter().map(|format| format.names()[0]),
                ))
                .hide(formats.len() == 1),
            false => argument,
        }
    };
    top.mut_subcommands(|command| {
        let formats = match command.get_name() {
            "plot" => Format::PICTURES,
            "code" => code::FORMATS,
            "scan" => scan::FORMATS,
            "generate" => Listing::FORMATS,
            "completions" | "man" => &[Format::Text],
            "analyze" | "root" | "spectral" | "period" | "best" | "search" | "merge" => {
                output::CHECKABLE
            }
            _ => Format::REPORTS,
        };
        command.mut_args(offering(formats))
    })
}

/// Adds a tip for a newcomer's mistakes: a generator with no command, or an expression without quotes.
fn with_tip(mut error: clap::Error, arguments: &[OsString]) -> clap::Error {
    let is_number = |text: &str| text.trim_matches(',').parse::<f64>().is_ok();
    let are_numbers =
        |pair: &[OsString]| pair.iter().all(|text| is_number(&text.to_string_lossy()));
    let text = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let (command, argument) = (
        text(ContextKind::InvalidSubcommand),
        text(ContextKind::InvalidArg),
    );
    let tip = if command.parse::<Generator>().is_ok() {
        format!(
            "a command comes first, as in: lcgscope analyze '{}'",
            printable(&command)
        )
    } else if ["-a", "-c", "-m"].contains(&argument.as_str())
        && arguments.get(1).is_some_and(|first| *first == *argument)
    {
        "a command comes first, as in: lcgscope analyze -a 16807 -m 2^31-1".to_owned()
    } else if (is_number(&command) || is_number(&argument)) && arguments.windows(2).any(are_numbers)
    {
        "these look like outputs; `lcgscope identify VALUE...` finds the generator that gives them"
            .to_owned()
    } else if error.kind() == ErrorKind::UnknownArgument
        && (argument.len() == 1 || !argument.starts_with('-'))
    {
        "give an LCG as -a A -c C -m M, and put quotes around anything that has spaces in it"
            .to_owned()
    } else {
        return error;
    };
    error.remove(ContextKind::SuggestedSubcommand);
    error.insert(
        ContextKind::Suggested,
        ContextValue::StyledStrs(vec![tip.into()]),
    );
    error
}

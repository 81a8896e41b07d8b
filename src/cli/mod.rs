//! The command line: flags, files, progress and exit codes. One file a command.

mod failure;
mod figures;
mod files;
mod generate;
mod list;
mod merge;
mod options;
mod output;
mod plot;
mod progress;
mod search;
mod search_modulus;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use options::Common;

/// Tells how good a linear congruential generator is, exactly, and why
#[derive(Debug, Parser)]
#[command(name = "lcgscope", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    common: Common,
}

#[derive(Debug, Subcommand)]
enum Command {
    List(list::List),
    Generate(generate::Generate),
    Test(test::Test),
    Plot(plot::Plot),
    SearchModulus(search_modulus::SearchModulus),
    Search(search::Search),
    Merge(merge::Merge),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let result = match command {
        Command::List(command) => command.run(&common),
        Command::Generate(command) => command.run(&common),
        Command::Test(command) => command.run(&common),
        Command::Plot(command) => command.run(&common),
        Command::SearchModulus(command) => command.run(&common),
        Command::Search(command) => command.run(&common),
        Command::Merge(command) => command.run(&common),
    };
    result
        .unwrap_or_else(|failure| failure.announce())
        .code()
        .into()
}

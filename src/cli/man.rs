//! `man`: one manual page with every command.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_mangen::roff::{Roff, roman};

use super::described;
use super::failure::{Failure, Outcome};
use super::options::Common;
use lcgscope::Error;
use lcgscope::report::Format;

/// Print the manual page
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope man | man -l -
  lcgscope man -o ~/.local/share/man/man1/lcgscope.1")]
pub(super) struct Man {}

impl Man {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        common
            .open(&[Format::Text])?
            .whole(&page().map_err(Error::from)?)
    }
}

fn page() -> io::Result<Vec<u8>> {
    let (mut page, command) = (Vec::new(), described());
    let top = clap_mangen::Man::new(command.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    write_help("DESCRIPTION", command.clone(), &mut page)?;
    for subcommand in command
        .get_subcommands()
        .filter(|command| command.get_name() != "help")
    {
        let name = format!("lcgscope {}", subcommand.get_name());
        write_help(
            &name.to_uppercase(),
            subcommand.clone().bin_name(name),
            &mut page,
        )?;
    }
    top.render_version_section(&mut page)?;
    Ok(page)
}

/// A command's help as a section. It is not filled, so that its examples keep their lines.
fn write_help(heading: &str, command: Command, page: &mut dyn Write) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("SH", [heading]).control("nf", []);
    for line in command.term_width(72).render_help().to_string().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(page)
}

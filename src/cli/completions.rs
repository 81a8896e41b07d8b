//! `completions`: a script that teaches a shell the commands and flags.

use clap::Args;
use clap_complete::Shell;

use super::described;
use super::failure::{Failure, Outcome};
use super::options::Common;
use lcgscope::report::Format;

/// Print the completions for a shell
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope completions bash > ~/.local/share/bash-completion/completions/lcgscope
  lcgscope completions zsh > ~/.zfunc/_lcgscope
  lcgscope completions fish > ~/.config/fish/completions/lcgscope.fish")]
pub(super) struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut described(), "lcgscope", &mut script);
        common.open(&[Format::Text])?.whole(&script)
    }
}

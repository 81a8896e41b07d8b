//! The `lcgscope` command.

fn main() -> std::process::ExitCode {
    lcgscope::cli::main()
}

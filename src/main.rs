//! The `mmf` command.

fn main() -> std::process::ExitCode {
    mmf::cli::main()
}

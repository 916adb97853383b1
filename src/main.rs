//! The `toycc` command.

fn main() -> std::process::ExitCode {
    toycc::cli::main()
}

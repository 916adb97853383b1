//! The `toycc` command. All of it is in the library, so that tests and benchmarks can use it too.
//!
//! To follow a program through the compiler, go on to `cli/commands/build.rs`. `docs/architecture.md`
//! is the guide.

fn main() -> std::process::ExitCode {
    toycc::cli::main()
}

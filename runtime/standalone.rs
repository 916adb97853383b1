//! The root of the runtime as it is linked into executables: `main`, and its few flags.
//!
//! Cargo's build script, the `build.rs` at the top of the repository, compiles this file. The `unsafe`
//! is all for meeting C: `argv`, `calloc`, and the two symbols that the program's object defines.

#![no_std]
#![no_main]

#[cfg(image)]
mod image;
#[path = "mod.rs"]
mod runtime;

use core::ffi::{CStr, c_char, c_int};

#[cfg(image)]
use image::program;
use runtime::abi;
use runtime::description::{self, Description, Field, flags};
use runtime::host::Host;
use runtime::options::{NO_LIMIT, RunOptions, parse_limit};
use runtime::services::Runtime;
use runtime::stdio::Stdio;

unsafe extern "C" {
    fn calloc(count: usize, size: usize) -> *mut u64;
    safe fn abort() -> !;
}

/// The program's code and description, as a system linker supplies them.
#[cfg(not(image))]
fn program() -> (abi::Entry, *const u8) {
    unsafe extern "C" {
        fn toycc_main(frame: *mut u64) -> u32;
        static toycc_description: u8;
    }
    (toycc_main, &raw const toycc_description)
}

const USAGE: &str = "\
This program was compiled by toycc. It reads standard input and prints to standard output.

Options:
      --max-steps <N|none>  Stop after N steps, if it was built with a limit
      --stats               Print the number of steps, if it was built with a limit
      --dump                Print the registers and memory after a halt (SML)
  -h, --help                Print help
";

const NO_COUNTER: &str = "this program was built with no step limit, so it counts no steps; \
                          build it with `toycc build --max-steps N` to use this flag";

enum Refusal<'a> {
    Help,
    Argument(&'a str, &'static str),
}

fn parse_arguments<'a>(
    mut arguments: impl Iterator<Item = &'a str>,
    description: Description,
) -> Result<RunOptions, Refusal<'a>> {
    let mut options = RunOptions::built_into(description);
    while let Some(argument) = arguments.next() {
        let refuse = |reason| Refusal::Argument(argument, reason);
        let (name, value) =
            argument.split_once('=').map_or((argument, None), |(n, v)| (n, Some(v)));
        match (name, value) {
            ("-h" | "--help", None) => return Err(Refusal::Help),
            ("--max-steps" | "--stats", _) if !description.has(flags::COUNTS_STEPS) => {
                return Err(refuse(NO_COUNTER));
            }
            ("--max-steps", _) => {
                let limit = parse_limit(value.or_else(|| arguments.next()).unwrap_or(""));
                options.fuel = limit.map_err(refuse)?.map_or(NO_LIMIT, |limit| limit as i64);
            }
            ("--stats", None) => options.stats = true,
            ("--dump", None) => options.dump = true,
            _ => return Err(refuse("unexpected argument; `--help` lists the options")),
        }
    }
    Ok(options)
}

/// # Safety
/// Only the C library calls this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: C passes `count` strings.
    let argument = |index| unsafe { CStr::from_ptr(*arguments.add(index)) }.to_str().unwrap_or("?");
    let mut stdio = Stdio::take();
    let status = run((1..count as usize).map(argument), &mut stdio);
    stdio.keep_window_open();
    status
}

fn run<'a>(arguments: impl Iterator<Item = &'a str>, stdio: &mut Stdio) -> c_int {
    let (entry, start) = program();
    // SAFETY: every version of a description opens with its version and its size.
    let description = unsafe {
        let size = Description(core::slice::from_raw_parts(start, 8)).field(Field::Size);
        Description(core::slice::from_raw_parts(start, size as usize))
    };
    if description.field(Field::Version) != description::VERSION {
        stdio.report("error: this program and its runtime come from different versions of toycc\n");
        return 1;
    }

    let options = match parse_arguments(arguments, description) {
        Ok(options) => options,
        Err(Refusal::Help) => {
            return stdio.write(USAGE.as_bytes()).and(stdio.flush()).is_err().into();
        }
        Err(Refusal::Argument(argument, reason)) => {
            for piece in ["error: `", argument, "`: ", reason, "\n"] {
                stdio.report(piece);
            }
            return 2;
        }
    };

    let words = description.field(Field::FrameWords) as usize;
    // SAFETY: `calloc` gives that many zeroed words, or null. The entry belongs to the description.
    unsafe {
        let frame = calloc(words, size_of::<u64>());
        if frame.is_null() {
            stdio.report("error: out of memory\n");
            return 1;
        }
        let frame = core::slice::from_raw_parts_mut(frame, words);
        abi::run(entry, &mut Runtime::new(stdio, description), frame, options).status.code().into()
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// Nothing unwinds, but Rust's prebuilt arithmetic names this, so a static library must define it.
#[unsafe(no_mangle)]
pub extern "C" fn rust_eh_personality() {}

//! The end of a run: its status, its step count, and the message and dump that go with them.

use core::fmt::{self, Display, Write};

use super::description::{Description, Exit, ExitKind, exit_flags, flags, located};
use super::frame;
use super::host::HostError;
use super::input::{InputError, LONGEST_ENTRY};
use super::number::Number;
use super::options::{NO_LIMIT, RunOptions};
use super::services::{Runtime, Trouble};
use super::{system, text};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The program halted, or its output was no longer wanted.
    Halted = 0,
    /// Reading the input or writing the output failed.
    StreamFailed = 1,
    /// The program did something that its machine forbids.
    Fault = 3,
    /// The program used all the steps that it was allowed.
    StepLimit = 4,
}

impl Status {
    /// The exit status of a process that ends this way.
    pub fn code(self) -> u8 {
        self as u8
    }
}

/// What a run came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// How many steps it took, if they were counted. The count saturates.
    pub steps: Option<u64>,
}

impl Runtime<'_> {
    /// Reports that the program, given `options.fuel` to start with, has left by `exit`.
    pub fn finish(&mut self, exit: u32, frame: &[u64], options: RunOptions) -> Outcome {
        let exit = self.description.exit(exit);
        // Code pays for several steps at once, after it has run them. These are the ones still owed.
        let unpaid = exit.steps.count() as i64;
        let mut fuel = frame[frame::FUEL] as i64;
        if exit.kind == ExitKind::Limit {
            // The code has subtracted them already. Give them back, to find the one that was too many.
            fuel += unpaid;
        }
        let flushed = self.host.flush();

        // Code may run a little past the limit, so long as nothing shows. Even a fault there never
        // happened: the run ended at the first step for which there was no fuel.
        let mut status = if unpaid > fuel {
            let [position] = exit.steps.row(fuel as usize);
            let cause = format_args!("the step limit of {} was reached", options.fuel);
            let cure = "if the program is not stuck, raise the limit with `--max-steps N`, \
                        or lift it with `--max-steps none`";
            self.complain(&cause, located(position, frame), cure);
            Status::StepLimit
        } else {
            self.explain(&exit, frame, options)
        };
        if let (Err(error), false) = (flushed, status == Status::StreamFailed)
            && self.stream_failed(Trouble::Output(error))
        {
            status = Status::StreamFailed;
        }

        if !self.description.has(flags::COUNTS_STEPS) {
            return Outcome { status, steps: None };
        }
        let fuel_left = (fuel - unpaid).max(0);
        let paid_with_fuel = (options.fuel - fuel_left) as u64;
        let steps = paid_with_fuel.saturating_add(self.steps_in_tally(frame));
        if options.stats {
            let shown = steps.min(NO_LIMIT as u64);
            let excess = if steps > shown { "more than " } else { "" };
            text::report(self.host, format_args!("steps: {excess}{shown}\n"));
        }
        Outcome { status, steps: Some(steps) }
    }

    /// The steps of loops that a formula replaced, in a run with no limit. Most programs have none.
    fn steps_in_tally(&self, frame: &[u64]) -> u64 {
        match self.description.tally() {
            // The tally starts at 1, so that 0 can mean a run with a limit.
            Some(slot) => frame[slot].saturating_sub(1),
            None => 0,
        }
    }

    /// If the run was stopped by input that a terminal would have asked for again, what was wrong.
    #[cfg(not(standalone))]
    pub fn bad_entry(&self) -> Option<impl Display> {
        let is_entry = |it: &Trouble| {
            matches!(it, Trouble::NotANumber | Trouble::NotWhole | Trouble::OutOfRange(_))
        };
        self.trouble.filter(is_entry).map(|trouble| trouble.cause(self.entry.as_str()))
    }

    /// Whether the run was stopped by a read that found the input at its end.
    #[cfg(not(standalone))]
    pub fn ran_out_of_input(&self) -> bool {
        matches!(self.trouble, Some(Trouble::InputDone | Trouble::Input(InputError::Ended)))
    }

    fn explain(&mut self, exit: &Exit, frame: &[u64], options: RunOptions) -> Status {
        let position = located(exit.position, frame);
        let slot = |index: usize, flag| Number::from_bits(frame[index], exit.flags & flag != 0);
        let status = match (exit.kind, self.trouble) {
            (ExitKind::Fault, _) => {
                let value = slot(frame::VALUE, exit_flags::FLOAT_VALUE);
                let accumulator = slot(frame::ACCUMULATOR, exit_flags::FLOAT_ACCUMULATOR);
                let cause = filled_in(exit.cause, value, accumulator);
                self.complain(&cause, position, exit.cure);
                Status::Fault
            }
            (_, None | Some(Trouble::InputDone)) => Status::Halted,
            (_, Some(trouble @ (Trouble::Output(_) | Trouble::Input(InputError::Host(_))))) => {
                return if self.stream_failed(trouble) {
                    Status::StreamFailed
                } else {
                    Status::Halted
                };
            }
            (_, Some(trouble)) => {
                let entry = self.entry;
                self.complain(&trouble.cause(entry.as_str()), position, trouble.cure());
                Status::Fault
            }
        };
        let memory = &frame[self.description.memory()];
        if (status == Status::Fault || options.dump) && !memory.is_empty() {
            // Past the end of memory, the instruction just run is the last one.
            let counter = (position as usize).min(memory.len() - 1);
            let word =
                Number::from_bits(memory[counter], self.description.has(flags::FLOAT_MEMORY));
            let accumulator = slot(frame::ACCUMULATOR, exit_flags::FLOAT_ACCUMULATOR);
            let _ = self.dump(frame, counter as u32, word.as_float(), accumulator.as_float());
        }
        status
    }

    /// Reports a failed stream, unless it only means that the run was abandoned.
    fn stream_failed(&mut self, trouble: Trouble) -> bool {
        let abandoned = HostError::Abandoned;
        let failed = trouble != Trouble::Output(abandoned)
            && trouble != Trouble::Input(InputError::Host(abandoned));
        if failed {
            text::report(self.host, format_args!("error: {}\n", trouble.cause("")));
        }
        failed
    }

    fn complain(&mut self, cause: &dyn Display, position: u32, cure: &str) {
        let colour = self.terminals.colour;
        let message = Message { description: self.description, cause, position, cure, colour };
        text::report(self.host, message);
    }
}

/// A fault's cause. `{}` in it stands for `value`, and `{:X}` for the same in hexadecimal. Before a
/// `{}`, `{acc}` stands for `accumulator`.
fn filled_in(cause: &str, value: Number, accumulator: Number) -> impl Display {
    fmt::from_fn(move |f| match (cause.split_once("{}"), cause.split_once("{:X}")) {
        (Some((before, after)), _) => match before.split_once("{acc}") {
            Some((start, middle)) => write!(f, "{start}{accumulator}{middle}{value}{after}"),
            None => write!(f, "{before}{value}{after}"),
        },
        (None, Some((before, after))) => write!(f, "{before}{:X}{after}", value.as_float() as i64),
        (None, None) => f.write_str(cause),
    })
}

/// A run-time error, laid out like a compile-time one.
struct Message<'a> {
    description: Description<'a>,
    cause: &'a dyn Display,
    position: u32,
    cure: &'a str,
    colour: bool,
}

impl Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let styles = ["\x1b[1;91m", "\x1b[0;1m", "\x1b[1;94m", "\x1b[0m"];
        let [red, bold, blue, plain] = if self.colour { styles } else { [""; 4] };
        writeln!(f, "{red}error{bold}: {}{plain}", self.cause)?;

        let line = self.description.line(self.position);
        let width = line.as_ref().map_or(0, |line| line.number.max(1).ilog10() as usize + 1);
        let margin = format_args!("{:width$} {blue}", "");
        write!(f, "{:width$}{blue}-->{plain} {}", "", self.description.file_name())?;
        if let Some(line) = &line {
            writeln!(f, ":{}\n{margin}|{plain}", line.number)?;
            write!(f, "{blue}{} |{plain} {}\n{margin}|{plain}", line.number, line.text)?;
        }
        writeln!(f)?;

        let has_addresses = self.description.has(flags::POSITIONS_ARE_ADDRESSES);
        if let Some(layout) = self.description.layout().filter(|_| has_addresses) {
            write!(f, "{margin}= {bold}note{plain}: at address {}", layout.address(self.position))?;
            if line.is_some_and(|line| line.position != self.position) {
                f.write_str(", which has no line in the file; the nearest is shown")?;
            }
            writeln!(f)?;
        }
        if !self.cure.is_empty() {
            writeln!(f, "{margin}= {bold}help{plain}: {}", self.cure)?;
        }
        Ok(())
    }
}

impl Trouble {
    pub(super) fn cause(self, entry: &str) -> impl Display {
        let entry = quoted(entry);
        fmt::from_fn(move |f| match self {
            Self::InputDone | Self::Input(InputError::Ended | InputError::EmptyLine) => {
                f.write_str("the program wants more input, but the input has ended")
            }
            Self::Input(InputError::TooLong) => {
                write!(f, "the input {entry} is longer than the limit of {LONGEST_ENTRY} bytes")
            }
            Self::Input(InputError::Host(error)) => write!(f, "cannot read the input: {error}"),
            Self::NotANumber => write!(f, "the input {entry} is not a number"),
            Self::NotWhole => write!(f, "the input {entry} is not written as a whole number"),
            Self::OutOfRange(largest) => {
                write!(f, "the input {entry} is outside the range -{largest} to {largest}")
            }
            Self::String(error) => error.fmt(f),
            Self::Output(error) => write!(f, "cannot write the output: {error}"),
        })
    }

    fn cure(self) -> &'static str {
        match self {
            Self::NotANumber => "write numbers in decimal, with spaces or line ends between them",
            Self::NotWhole => "this program's values are integers, written with digits alone",
            _ => "",
        }
    }
}

/// The start of `entry`, with nothing in it that a terminal would obey.
fn quoted(entry: &str) -> impl Display {
    const SHOWN: usize = 40;
    fmt::from_fn(move |f| {
        f.write_char('`')?;
        for character in entry.chars().take(SHOWN) {
            f.write_char(if character.is_control() { '\u{fffd}' } else { character })?;
        }
        f.write_str(if entry.chars().nth(SHOWN).is_some() { "...`" } else { "`" })
    })
}

impl Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Abandoned => f.write_str("the stream is closed"),
            Self::Os(code) => system::describe_error(code, f),
        }
    }
}

//! What a running program can ask for: input, output and dumps.

use core::fmt::{Display, Write};

use super::description::{Description, flags};
use super::dump::Dump;
use super::host::{Host, HostError, Terminals};
use super::input::{Entry, InputError, Reader};
use super::number::{self, Number, Rounded};
use super::strings::StringError;
use super::text::{self, Text};

/// As the `largest` of a read: any number will do.
pub const UNBOUNDED: i64 = i64::MAX;

/// Asks for input on a terminal.
pub const PROMPT: &str = "? ";

/// A service has ended the run. [`Runtime::trouble`] says why.
#[derive(Debug)]
pub struct Stopped;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    /// The input has ended, and to this program that is a halt.
    InputDone,
    Input(InputError),
    /// This and the next two are about [`Runtime::entry`].
    NotANumber,
    NotWhole,
    OutOfRange(i64),
    String(StringError),
    Output(HostError),
}

/// What to read.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub is_float: bool,
    /// Numbers from `-largest` to `largest` are accepted.
    pub largest: i64,
    pub end_halts: bool,
}

/// The state of one run, apart from the program's own frame.
pub struct Runtime<'a> {
    pub host: &'a mut dyn Host,
    pub description: Description<'a>,
    pub reader: Reader,
    pub(super) terminals: Terminals,
    pub(super) trouble: Option<Trouble>,
    /// The entry or line read last.
    pub(super) entry: Entry,
}

impl<'a> Runtime<'a> {
    pub fn new(host: &'a mut dyn Host, description: Description<'a>) -> Self {
        let (terminals, reader) = (host.terminals(), Reader::default());
        Self { host, description, reader, terminals, trouble: None, entry: Entry::new() }
    }

    pub fn print_int(&mut self, value: i64) -> Result<(), Stopped> {
        self.write(number::integer_line(value, &mut [0; 21]))
    }

    pub fn print_float(&mut self, value: f64) -> Result<(), Stopped> {
        match Number::Float(value).whole() {
            Some(whole) => self.print_int(whole),
            None => self.print_line(Number::Float(value)),
        }
    }

    pub fn print_rounded(&mut self, value: f64) -> Result<(), Stopped> {
        match Number::Float(value).whole() {
            Some(whole) if whole.abs() < 1_000_000 => self.print_int(whole),
            _ => self.print_line(Rounded(value)),
        }
    }

    /// Prints the string at this offset in the description.
    pub fn print_text(&mut self, offset: u32) -> Result<(), Stopped> {
        self.write(self.description.string(offset).as_bytes())?;
        self.newline()
    }

    pub fn newline(&mut self) -> Result<(), Stopped> {
        self.write(b"\n")
    }

    pub fn clear_screen(&mut self) -> Result<(), Stopped> {
        if self.terminals.output { self.write(b"\x1b[H\x1b[2J") } else { Ok(()) }
    }

    pub fn read(&mut self, request: Request) -> Result<Number, Stopped> {
        if !self.terminals.input
            && let Some(whole) = self.reader.quick_integer(self.host, request.largest)
        {
            return Ok(if request.is_float {
                Number::Float(whole as f64)
            } else {
                Number::Int(whole)
            });
        }
        self.ask(request.end_halts, |runtime, prompt| {
            runtime
                .reader
                .entry(runtime.host, prompt, &mut runtime.entry)
                .map_err(Trouble::Input)?;
            parse_entry(runtime.entry.as_str(), request)
        })
    }

    /// Reads a line into memory from `address` on. Returns the address after the string.
    pub fn read_string(&mut self, frame: &mut [u64], address: usize) -> Result<usize, Stopped> {
        let format = self.description.string_format();
        let cells = &mut frame[self.description.memory()][address..];
        self.ask(false, |runtime, prompt| {
            runtime
                .reader
                .line(runtime.host, prompt, &mut runtime.entry)
                .map_err(Trouble::Input)?;
            let stored = format.store(runtime.entry.as_str().trim(), cells);
            Ok(address + stored.map_err(Trouble::String)?)
        })
    }

    pub fn write_string(&mut self, frame: &[u64], address: usize) -> Result<(), Stopped> {
        let format = self.description.string_format();
        let cells = &frame[self.description.memory()][address..];
        let mut codes = format.load(cells).map_err(|error| self.stop(Trouble::String(error)))?;
        codes.try_for_each(|code| self.write(&[code]))?;
        self.newline()
    }

    /// Shows the machine just after it ran `instruction`, from the cell at `counter`.
    pub fn dump(
        &mut self,
        frame: &[u64],
        counter: u32,
        instruction: f64,
        accumulator: f64,
    ) -> Result<(), Stopped> {
        let Some(layout) = self.description.layout() else { return Ok(()) };
        self.flush()?;
        let memory = &frame[self.description.memory()];
        let float_memory = self.description.has(flags::FLOAT_MEMORY);
        let [instruction, accumulator] = [instruction, accumulator].map(Number::Float);
        let index = self.description.index_register();
        let index = index.map(|place| Number::from_bits(frame[place], float_memory));
        let dump = Dump { layout, accumulator, index, counter, instruction, memory, float_memory };
        text::report(self.host, format_args!("\n{dump}"));
        if self.host.is_heard() {
            Ok(())
        } else {
            Err(self.stop(Trouble::Output(HostError::Abandoned)))
        }
    }

    /// Makes one attempt at reading, or on a terminal as many as it takes.
    fn ask<T>(
        &mut self,
        end_halts: bool,
        mut attempt: impl FnMut(&mut Self, Option<&str>) -> Result<T, Trouble>,
    ) -> Result<T, Stopped> {
        let prompt = self.terminals.input.then_some(PROMPT);
        if prompt.is_some() {
            self.flush()?;
        }
        loop {
            let trouble = match attempt(self, prompt) {
                Ok(value) => return Ok(value),
                Err(trouble) => trouble,
            };
            if prompt.is_some() && trouble == Trouble::Input(InputError::Ended) {
                self.host.report("\n");
            }
            match trouble {
                Trouble::Input(InputError::Ended | InputError::EmptyLine) if end_halts => {
                    return Err(self.stop(Trouble::InputDone));
                }
                Trouble::Input(InputError::EmptyLine) => {}
                Trouble::Input(InputError::Ended | InputError::Host(_)) => {
                    return Err(self.stop(trouble));
                }
                _ if prompt.is_none() => return Err(self.stop(trouble)),
                _ => {
                    let cause = trouble.cause(self.entry.as_str());
                    text::report(self.host, format_args!("{cause}; try again\n"));
                    self.reader.skip_line(self.host);
                }
            }
        }
    }

    fn print_line(&mut self, value: impl Display) -> Result<(), Stopped> {
        let mut line = Text::<32>::of(value);
        let _ = line.write_char('\n');
        self.write(line.as_bytes())
    }

    fn write(&mut self, text: &[u8]) -> Result<(), Stopped> {
        self.host.write(text).map_err(|error| self.stop(Trouble::Output(error)))
    }

    fn flush(&mut self) -> Result<(), Stopped> {
        self.host.flush().map_err(|error| self.stop(Trouble::Output(error)))
    }

    fn stop(&mut self, trouble: Trouble) -> Stopped {
        self.trouble = Some(trouble);
        Stopped
    }
}

fn parse_entry(entry: &str, request: Request) -> Result<Number, Trouble> {
    let number = if request.is_float {
        Number::Float(number::parse_float(entry).ok_or(Trouble::NotANumber)?)
    } else {
        let not_whole =
            || number::parse_float(entry).map_or(Trouble::NotANumber, |_| Trouble::NotWhole);
        Number::Int(number::parse_int(entry).ok_or_else(not_whole)?)
    };
    let in_range = match number {
        Number::Int(_) => {
            entry.parse().is_ok_and(|v: i64| v.unsigned_abs() <= request.largest as u64)
        }
        Number::Float(v) => request.largest == UNBOUNDED || v.abs() <= request.largest as f64,
    };
    if in_range { Ok(number) } else { Err(Trouble::OutOfRange(request.largest)) }
}

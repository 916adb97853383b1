//! The Simpletron's prompt, as in the textbook: a word for each address, the sentinel, then the run.

use super::{Console, NAME, Request};
use crate::api::Options;
use crate::cli::failure::{Exit, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::{Terminal, Typed};
use crate::frontend::sml::{self, Model, SmlOptions};
use crate::runtime::host::Host;
use crate::source::{Diagnostic, Diagnostics, Line, Source};

/// Too long for any machine's word.
const SURE_SENTINEL: &str = "-9999999";
const HELP: &str = "A word is an opcode and an address: +1007 reads into cell 07, +1107 writes it,\n\
                    and +4300 halts. -99999 runs the program, and `quit` leaves without running it.\n";
/// The status of a process that Ctrl-C has ended.
const INTERRUPTED: u8 = 130;

pub fn run(console: &Console, terminal: &mut Terminal) -> Exit {
    let mut typing =
        Typing { options: console.reading.dialect.sml.clone(), lines: Vec::new(), next: 0 };
    terminal.report(
        "Simpletron is ready. Type the program one word at a time, at its address.\n\
         Type -99999 after the last word, and it will run.\n",
    );
    loop {
        let layout = typing.options.machine.unwrap_or(Model::Classic).layout();
        let prompt = format!("{} ? ", layout.address(typing.next as u32));
        let line = match terminal.ask(&prompt)? {
            Typed::Line(line) => line,
            Typed::Interrupted => return Ok(INTERRUPTED),
            Typed::End => {
                terminal.report("The input ended before -99999, so nothing was run.\n");
                return Ok(SUCCESS);
            }
        };
        // A pipe has neither prompt nor echo, and the messages make no sense without them.
        if !terminal.terminals().input {
            terminal.report(&format!("{prompt}{}\n", crate::source::printable(&line, 100)));
        }
        match Request::typed(&line) {
            Some(Request::Quit) => return Ok(SUCCESS),
            Some(Request::Help) => {
                terminal.report(HELP);
                continue;
            }
            None => {}
        }
        let (words, rest) = typing.split_at_sentinel(&line);
        match (typing.accept(words), rest) {
            (Err(error), _) => terminal.report(&format!("{error}; try again\n")),
            (Ok(()), None) => {}
            (Ok(()), Some(rest)) => {
                break terminal.put_back(files::input_after_sentinel(&format!("{rest}\n")));
            }
        }
    }

    let text = typing.lines.join("\n") + "\n" + SURE_SENTINEL;
    let parsed =
        terminal.show_checked(console.reading.check(NAME.into(), Source::new(NAME, text)))?;
    terminal.report("The program is loaded, and running.\n");
    let options = Options {
        max_steps: console.limit.get(),
        stats: console.stats,
        dump: true,
        ..Options::default()
    };
    let runner = parsed.lower(&options).interpreter();
    Ok(runner.run_on(terminal, runner.options()).status.code())
}

struct Typing {
    /// Once there is a word, they name the machine.
    options: SmlOptions,
    lines: Vec<String>,
    next: usize,
}

impl Typing {
    /// The words on `line`, and if it has the sentinel, what follows that.
    fn split_at_sentinel<'a>(&self, line: &'a str) -> (&'a str, Option<&'a str>) {
        // The textbook's sentinel works here on every machine, even where it would fit in a word.
        let Some((before, after)) = line.split_once("-99999") else { return (line, None) };
        let after = after.trim_start_matches('9');
        let is_in_text = before
            .contains(|c: char| "#/;".contains(c) || c.is_alphabetic() && !c.is_ascii_hexdigit());
        if is_in_text || after.starts_with(char::is_alphanumeric) {
            return (line, None);
        }
        // In `05 ? -99999`, what comes before it is only an address.
        let is_address = before.matches(|c: char| c.is_ascii_digit()).count() < 4
            && self.lines.first().is_some_and(|first| first.trim_start().starts_with("00"));
        (if is_address { "" } else { before }, Some(after))
    }

    /// Reads `line` as the front end would after the first line, which settles the machine and layout.
    fn accept(&mut self, line: &str) -> Result<(), Diagnostic> {
        if (Line { number: 1, text: line }).code().is_empty() {
            return Ok(());
        }
        let context: Vec<&str> = self
            .lines
            .first()
            .map(String::as_str)
            .into_iter()
            .chain([line, SURE_SENTINEL])
            .collect();
        let mut report = Diagnostics::default();
        let image = sml::load(&Source::new(NAME, context.join("\n"))?, &self.options, &mut report);
        let is_new = |span: &Option<crate::source::Span>| {
            span.is_some_and(|span| span.line as usize == context.len() - 1)
        };
        let Some(image) = image.filter(|image| image.spans.iter().any(is_new)) else {
            let error =
                report.into_sorted().into_iter().find(|it| it.is_error() && it.span.is_some());
            return Err(
                error.unwrap_or_else(|| Diagnostic::error("that is not a word, such as +1007"))
            );
        };
        let after_last = image.spans.iter().rposition(is_new).unwrap_or(0) + 1;
        let next =
            after_last.max(self.next + image.spans.iter().filter(|span| is_new(span)).count());
        if next > image.machine.cells {
            return Err(Diagnostic::error("memory is full, so only -99999 can follow"));
        }
        (self.options.machine, self.next) = (Some(image.machine.model), next);
        self.lines.push(line.to_owned());
        Ok(())
    }
}

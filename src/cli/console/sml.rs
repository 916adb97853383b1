//! The Simpletron's prompt, as in the textbook: a word for each address, the sentinel, then the run.

use super::{Console, NAME, Request};
use crate::api::Options;
use crate::cli::failure::{Exit, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::{Terminal, Typed};
use crate::frontend::sml::{self, Model, SmlOptions};
use crate::runtime::host::Host;
use crate::source::{Diagnostic, Diagnostics, Line, Source, Span};

/// It is too long for any machine's word.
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
        let last_line = typing.split_at_sentinel(&line);
        let words = last_line.as_ref().map_or(&line, |last| &last.words);
        if let Err(error) = typing.accept(words) {
            terminal.report(&format!("{error}; try again\n"));
        } else if let Some(last) = last_line {
            terminal.put_back(files::input_after_sentinel(&format!("{}\n", last.rest)));
            break;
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

/// The line that has the sentinel, as what stands before that and what stands after.
struct LastLine {
    words: String,
    rest: String,
}

impl Typing {
    /// `lines` as a file, below the first line that was typed, which settles the machine and layout.
    /// It comes with the number that the first of them has there.
    fn in_context(&self, lines: &str) -> Result<(Source, u32), Diagnostic> {
        match self.lines.first() {
            Some(first) => Ok((Source::new(NAME, format!("{first}\n{lines}"))?, 2)),
            None => Ok((Source::new(NAME, lines)?, 1)),
        }
    }

    /// Asks the reader of files whether `line` has the sentinel.
    fn split_at_sentinel(&self, line: &str) -> Option<LastLine> {
        let (head, tail) = with_sure_sentinel(line);
        let (source, number) = self.in_context(&head).ok()?;
        let line = source.line(number);
        let sentinel = match sml::find_sentinel(&source, &self.options) {
            Some(sentinel) if sentinel.span.line == number => sentinel,
            // A file would be refused for `03 -99999` below words with no address, but here 03 is a word.
            _ => sml::sentinel_on(line, &self.options)?,
        };
        let Span { start, end, .. } = sentinel.span;
        let words = if sentinel.shares_line { &line.text[..start as usize] } else { "" };
        let rest = &line.text[end as usize..];
        Some(LastLine { words: words.to_owned(), rest: format!("{rest}{tail}") })
    }

    /// Adds `line` to the program, if it has words that the reader of files would load.
    fn accept(&mut self, line: &str) -> Result<(), Diagnostic> {
        if Line::alone(line).code().is_empty() {
            return Ok(());
        }
        let (source, number) = self.in_context(&format!("{line}\n{SURE_SENTINEL}"))?;
        let mut report = Diagnostics::default();
        let image = sml::load(&source, &self.options, &mut report);
        let is_new = |span: &Option<Span>| span.is_some_and(|span| span.line == number);
        let Some(image) = image.filter(|image| image.spans.iter().any(is_new)) else {
            let error =
                report.into_sorted().into_iter().find(|it| it.is_error() && it.span.is_some());
            return Err(
                error.unwrap_or_else(|| Diagnostic::error("that is not a word, such as +1007"))
            );
        };
        let after_last = image.spans.iter().rposition(is_new).unwrap_or(0) + 1;
        let new_words = image.spans.iter().filter(|span| is_new(span)).count();
        let next = after_last.max(self.next + new_words);
        if next > image.machine.cells {
            return Err(Diagnostic::error("memory is full, so only -99999 can follow"));
        }
        self.options.machine = Some(image.machine.model);
        self.next = next;
        self.lines.push(line.to_owned());
        Ok(())
    }
}

/// The console asks for -99999 on every machine, even where that would fit in a word. So this gives
/// the line as far as those nines, with enough of them for any machine, and then the rest of it.
fn with_sure_sentinel(line: &str) -> (String, &str) {
    if let Some((before, after)) = line.split_once("-99999") {
        // It may be typed in brackets, which in a file would make it a comment.
        let before = before.trim_end_matches(['(', '[']);
        let after = after.trim_start_matches('9');
        if !after.starts_with(char::is_alphanumeric) {
            return (format!("{before}{SURE_SENTINEL}"), after);
        }
    }
    (line.to_owned(), "")
}

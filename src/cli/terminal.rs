//! The process's three streams, shared by the command and the program that it runs.
//!
//! There is one reader of standard input, so words, a sentinel and the program's input can all come
//! down one pipe.

use std::collections::VecDeque;

use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use super::failure::Failure;
use super::interrupt;
use crate::api::Parsed;
use crate::runtime::host::{Host, HostError, Terminals};
use crate::runtime::services::PROMPT;
use crate::runtime::stdio::Stdio;
use crate::source::{Diagnostic, Source, plain_text};
use crate::tools::check::Checked;

/// Of a command or a console's line.
const LONGEST_LINE: usize = 1 << 20;

pub struct Terminal {
    stdio: Stdio,
    /// Input that was read ahead, and comes before the rest.
    unread: VecDeque<u8>,
    /// `unread` is all the input there is.
    input_is_replaced: bool,
    editor: Option<DefaultEditor>,
}

pub enum Typed {
    Line(String),
    Interrupted,
    End,
}

impl Terminal {
    pub fn new() -> Self {
        Self {
            stdio: Stdio::take(),
            unread: VecDeque::new(),
            input_is_replaced: false,
            editor: None,
        }
    }

    /// Gives what is typed from now on line editing and a history, if it is typed on a terminal.
    pub fn start_editing(&mut self) {
        let config =
            Config::builder().auto_add_history(true).behavior(Behavior::PreferTerm).build();
        let kind = std::env::var("TERM").unwrap_or_default();
        let is_capable = !["dumb", "emacs", "cons25"].contains(&kind.as_str());
        if self.terminals().input && is_capable {
            self.editor = DefaultEditor::with_config(config).ok();
        }
    }

    /// Writes to standard output. If the pipe has closed, nobody is left to mind.
    pub fn print(&mut self, text: impl AsRef<[u8]>) -> Result<(), Failure> {
        match self.write(text.as_ref()).and_then(|()| self.flush()) {
            Ok(()) | Err(HostError::Abandoned) => Ok(()),
            Err(error) => Err(Failure::new(format!("cannot write the output: {error}"))),
        }
    }

    pub fn show_diagnostics(
        &mut self,
        file: &str,
        source: Option<&Source>,
        diagnostics: &[Diagnostic],
    ) {
        for diagnostic in diagnostics {
            let gap = if diagnostic.span.is_some() { "\n" } else { "" };
            self.report(&(diagnostic.render_for(file, source, self.terminals().colour) + gap));
        }
    }

    /// Shows its errors and warnings, and gives the program unless it was rejected.
    pub fn show_checked(&mut self, checked: Checked) -> Result<Parsed, Failure> {
        let Checked { name, source, diagnostics, parsed } = checked;
        // A file that could not be read is named in its message.
        let is_named = source.is_none()
            && diagnostics.iter().all(|it| it.message.contains(&format!("`{name}`")));
        self.show_diagnostics(if is_named { "" } else { &name }, source.as_ref(), &diagnostics);
        parsed.ok_or(Failure::REPORTED)
    }

    /// Gives its exit status.
    pub fn show_failure(&mut self, failure: Failure) -> u8 {
        self.show_diagnostics("", None, failure.error.as_slice());
        failure.status
    }

    pub fn keep_window_open(&mut self) {
        self.stdio.keep_window_open();
    }

    /// From now on these bytes are read in place of standard input.
    pub fn replace_input(&mut self, input: Vec<u8>) {
        self.unread = input.into();
        self.input_is_replaced = true;
    }

    pub fn put_back(&mut self, input: &str) {
        for byte in input.bytes().rev() {
            self.unread.push_front(byte);
        }
    }

    /// Appends input to `bytes` up to a line end, but stops once there are over `most`. Returns false
    /// at the end of the input.
    pub fn read_line_into(&mut self, bytes: &mut Vec<u8>, most: usize) -> Result<bool, HostError> {
        while bytes.len() <= most {
            let input = self.input()?;
            let line_end = input.iter().position(|&byte| byte == b'\n');
            let count = line_end.map_or(input.len(), |end| end + 1);
            bytes.extend_from_slice(&input[..count]);
            self.consume(count);
            if line_end.is_some() || count == 0 {
                return Ok(count > 0);
            }
        }
        Ok(false)
    }

    /// The prompt is shown only on a terminal.
    pub fn ask(&mut self, prompt: &str) -> Result<Typed, Failure> {
        if self.flush().is_err() {
            return self.print("").map(|()| Typed::End);
        }
        if self.unread.is_empty() && self.editor.is_some() {
            match self.edit(prompt) {
                Typed::Line(line) => self.put_back(&line),
                other => return Ok(other),
            }
        } else if self.unread.is_empty() && self.terminals().input {
            self.stdio.report(prompt);
        }
        let mut bytes = Vec::new();
        match self.read_line_into(&mut bytes, LONGEST_LINE) {
            Err(HostError::Abandoned) => Ok(Typed::Interrupted),
            Err(error) => Err(Failure::new(format!("cannot read the input: {error}"))),
            Ok(_) if bytes.len() > LONGEST_LINE => Err(Failure::new(format!(
                "a line is longer than the limit of {} MiB",
                LONGEST_LINE >> 20
            ))),
            Ok(_) if bytes.is_empty() => Ok(Typed::End),
            Ok(_) => {
                let text = plain_text(&bytes)
                    .unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
                // Lone CRs have only now become line ends.
                let (line, rest) = text.split_once('\n').unwrap_or((&text, ""));
                self.put_back(rest);
                Ok(Typed::Line(line.to_owned()))
            }
        }
    }

    /// A paste may bring several lines at once.
    fn edit(&mut self, prompt: &str) -> Typed {
        match self.editor.as_mut().map(|editor| editor.readline(prompt)) {
            Some(Ok(line)) => Typed::Line(line + "\n"),
            Some(Err(ReadlineError::Interrupted)) => Typed::Interrupted,
            Some(Err(_)) | None => Typed::End,
        }
    }
}

impl Host for Terminal {
    fn input(&mut self) -> Result<&[u8], HostError> {
        if self.unread.is_empty() && !self.input_is_replaced {
            if self.editor.is_none() {
                return self.stdio.input();
            }
            match self.edit(PROMPT) {
                Typed::Line(line) => self.put_back(&line),
                Typed::Interrupted => {
                    interrupt::press();
                    return Err(HostError::Abandoned);
                }
                Typed::End => {}
            }
        }
        Ok(self.unread.as_slices().0)
    }

    fn consume(&mut self, count: usize) {
        if self.unread.is_empty() {
            self.stdio.consume(count)
        } else {
            drop(self.unread.drain(..count))
        }
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        self.stdio.write(text)
    }

    fn flush(&mut self) -> Result<(), HostError> {
        self.stdio.flush()
    }

    /// The editor shows the runtime's prompt itself, since it must be able to redraw it.
    fn report(&mut self, text: &str) {
        if self.editor.is_none() || text != PROMPT {
            self.stdio.report(text);
        }
    }

    fn is_heard(&self) -> bool {
        self.stdio.is_heard()
    }

    fn terminals(&self) -> Terminals {
        let terminals = self.stdio.terminals();
        Terminals { input: terminals.input && !self.input_is_replaced, ..terminals }
    }
}

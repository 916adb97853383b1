//! The sandbox's prompt. Each line, or loaded file, is a little program that inherits the variables.

use std::collections::HashMap;

use super::{Console, NAME, Request};
use crate::cli::failure::{Exit, SUCCESS};
use crate::cli::terminal::{Terminal, Typed};
use crate::cli::{files, interrupt};
use crate::engine::interpreter::State;
use crate::frontend::{Ast, sandbox};
use crate::ir::Number;
use crate::runtime::host::Host;
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::runtime::services::Runtime;
use crate::source::{Diagnostic, Diagnostics, Source};
use crate::tools::debug::{Inspector, Item};

/// Steps between looks at Ctrl-C.
const STRIDE: i64 = 1000;

struct Sandbox<'a> {
    console: &'a Console,
    terminal: &'a mut Terminal,
    variables: HashMap<String, Number>,
}

pub fn run(console: &Console, terminal: &mut Terminal) -> Exit {
    interrupt::catch();
    if terminal.terminals().input {
        terminal
            .report("The sandbox. Type instructions such as `SET x 2`, or `help`, or `exit`.\n");
    }
    let mut sandbox = Sandbox { console, terminal, variables: HashMap::new() };
    loop {
        let line = match sandbox.terminal.ask("> ")? {
            Typed::Line(line) => line,
            Typed::Interrupted => continue,
            Typed::End => break,
        };
        match Request::typed(&line) {
            Some(Request::Quit) => break,
            Some(Request::Help) => {
                sandbox.terminal.report(&help());
                continue;
            }
            None => {}
        }
        match sandbox::load_argument(&line) {
            Some("") => match sandbox.terminal.ask("file name: ")? {
                Typed::Line(name) => sandbox.load(name.trim()),
                Typed::Interrupted => {}
                Typed::End => break,
            },
            Some(name) => sandbox.load(name),
            None if sandbox.typed(&line) => {}
            None => break,
        }
    }
    terminal.print("").map(|()| SUCCESS)
}

fn help() -> String {
    const OWN: [(&str, &str); 3] = [
        ("load FILE", "run a file with these variables; a branch works only there"),
        ("help", "show this list"),
        ("quit", "leave the console, as `exit` does"),
    ];
    let row = |(usage, meaning): &(&str, &str)| format!("  {usage:11} {meaning}\n");
    sandbox::CARD.iter().chain(&OWN).map(row).collect()
}

impl Sandbox<'_> {
    fn load(&mut self, name: &str) {
        let path = std::path::Path::new(".").join(name.trim_matches(['"', '\'']));
        let path = path.strip_prefix("./").ok().filter(|it| !files::is_stdin(it)).unwrap_or(&path);
        if let Some((source, ast)) = self.parse(files::read_source(path)) {
            self.run(&source, ast);
        }
    }

    /// Returns false for `exit`.
    fn typed(&mut self, line: &str) -> bool {
        if sandbox::is_blank(line) {
            return true;
        }
        let Some((source, ast)) = self.parse(Source::new(NAME, line)) else { return true };
        if let Some(span) = ast.first_branch() {
            let error = Diagnostic::error("a branch needs a file, since it counts lines").at(span);
            self.terminal.show_diagnostics(
                NAME,
                Some(&source),
                &[error.help("save the program, and run it with `load FILE`")],
            );
        } else if ast.starts_with_exit() {
            return false;
        } else {
            self.run(&source, ast);
        }
        true
    }

    /// There are no warnings here, as they cannot know which variables the console has set.
    fn parse(&mut self, source: Result<Source, Diagnostic>) -> Option<(Source, sandbox::Ast)> {
        let source =
            source.map_err(|error| self.terminal.show_diagnostics("", None, &[error])).ok()?;
        let mut report = Diagnostics::default();
        let ast = sandbox::parse(&source, self.console.reading.dialect.precise, &mut report);
        self.terminal.show_diagnostics(source.name(), Some(&source), &report.into_sorted());
        Some((source, ast?))
    }

    fn run(&mut self, source: &Source, ast: sandbox::Ast) {
        let inspector = Inspector::new(source, &Ast::Sandbox(ast));
        let mut state = inspector.interpreter.start();
        for (index, symbol) in inspector.symbols.variables.iter().enumerate() {
            if let Some(value) = self.variables.remove(&symbol.name) {
                inspector.set(&mut state, Item::Variable(index), value);
            }
        }
        let epoch =
            |state: &State| inspector.symbols.epoch.map(|var| state.get(&inspector.program, var));
        let first_epoch = epoch(&state);
        self.interpret(&inspector, &mut state);
        if epoch(&state) != first_epoch {
            self.variables.clear();
        }
        for (index, symbol) in inspector.symbols.variables.iter().enumerate() {
            if let Some(value) = inspector.value(&state, Item::Variable(index)) {
                self.variables.insert(symbol.name.clone(), value);
            }
        }
    }

    fn interpret(&mut self, inspector: &Inspector, state: &mut State) {
        let interpreter = &inspector.interpreter;
        let limit =
            self.console.limit.get().or_default(None).map_or(NO_LIMIT, |limit| limit as i64);
        let mut runtime = Runtime::new(self.terminal, interpreter.description());
        let mut exit = interpreter.resume(state, &mut runtime);
        let mut fuel = 0;
        interrupt::take();
        while fuel < limit
            && let Some(position) = interpreter.paused_at(exit, state)
        {
            if interrupt::take() {
                let _ = runtime.host.flush();
                return runtime
                    .host
                    .report(&format!("\ninterrupted at {}:{position}\n", inspector.source.name()));
            }
            let stride = STRIDE.min(limit - fuel);
            exit = interpreter.advance(state, &mut runtime, exit, stride);
            fuel += stride;
        }
        runtime.finish(
            exit,
            &state.frame,
            RunOptions { fuel, dump: false, stats: self.console.stats },
        );
    }
}

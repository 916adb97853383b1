//! The debugger's commands.

use std::fmt::Write;

use super::condition::Condition;
use super::finish::Finish;
use super::session::HISTORY;
use super::{Inspector, Item, Progress, Session};
use crate::engine::interpreter::State;
use crate::runtime::report::Status;
use crate::source::counted;

/// The person at the debugger.
pub trait Screen {
    fn show(&mut self, text: &str);
    /// A line of input for the program, or `None` if there is none.
    fn ask(&mut self) -> Option<String>;
    /// Whether a bad entry can be asked for again.
    fn is_terminal(&self) -> bool;
    fn was_interrupted(&mut self) -> bool;
}

type Reply = Result<(), String>;
type Action<'a> = fn(&mut Debugger<'a>, &str, &mut dyn Screen) -> Reply;

/// With nothing to watch for, this many steps run between looks at Ctrl-C.
const STRIDE: u64 = 128;

#[derive(Clone, Copy, PartialEq)]
enum Stop {
    Line(u32),
    Address(u32),
    Change(Item),
}

struct Breakpoint {
    stop: Stop,
    condition: Option<Condition>,
}

pub struct Debugger<'a> {
    inspector: &'a Inspector,
    session: Session<'a>,
    /// The whole input, if it comes from a file.
    input: Option<Vec<u8>>,
    /// Numbered from 1. A deleted one leaves a gap.
    stops: Vec<Option<Breakpoint>>,
}

impl<'a> Debugger<'a> {
    /// Each command's names, its argument, and what it does.
    const COMMANDS: [(&'static [&'static str], &'static str, &'static str, Option<Action<'a>>);
        15] = [
        (&["step", "s", "next", "n"], "[N]", "run one step, or N", Some(Self::step)),
        (&["back", "rs", "reverse-step"], "[N]", "undo one step, or N", Some(Self::back)),
        (
            &["continue", "c", "cont"],
            "",
            "run to a breakpoint, a watched change or the end",
            Some(Self::resume),
        ),
        (&["finish", "fin"], "", "run until this subroutine returns", Some(Self::finish)),
        (
            &["break", "b", "br"],
            "LINE|LABEL|*ADDRESS",
            "stop there; add `if n > 3` to stop only then",
            Some(Self::add_break),
        ),
        (&["watch", "wa", "w"], "NAME|ADDRESS", "stop when that changes", Some(Self::watch)),
        (&["delete", "d"], "[N]", "remove breakpoint or watch N, or all", Some(Self::delete)),
        (&["info", "i"], "", "list the breakpoints and watches", Some(Self::info)),
        (
            &["print", "p"],
            "[NAME|ADDRESS]",
            "show a value or all; `acc` is the accumulator",
            Some(Self::print),
        ),
        (&["set"], "NAME|ADDRESS VALUE", "change a value", Some(Self::set)),
        (&["list", "l"], "[LINE|LABEL]", "show the source around here, or there", Some(Self::list)),
        (&["dump"], "", "show the whole machine", Some(Self::dump)),
        (
            &["restart", "r", "run"],
            "",
            "go back to the start, keeping breakpoints",
            Some(Self::restart),
        ),
        (&["help", "h", "?"], "", "show this list", Some(Self::help)),
        (&["quit", "q", "exit"], "", "leave the debugger", None),
    ];

    pub fn new(inspector: &'a Inspector, input: Option<Vec<u8>>, screen: &mut dyn Screen) -> Self {
        let session = Session::new(inspector, input.clone().unwrap_or_default(), input.is_some());
        let mut debugger = Self { inspector, session, input, stops: Vec::new() };
        debugger.show_output(screen);
        debugger.show_place(debugger.session.state(), screen);
        debugger
    }

    /// Returns false for `quit`.
    pub fn obey(&mut self, line: &str, screen: &mut dyn Screen) -> bool {
        let (name, argument) =
            line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let reply = match Self::COMMANDS
            .iter()
            .find(|command| command.0.contains(&&*name.to_lowercase()))
        {
            Some((.., None)) => return false,
            Some((.., Some(action))) => action(self, argument.trim(), screen),
            None if name.is_empty() || name.starts_with('#') => Ok(()),
            None => Err(format!("there is no command `{name}`; `help` lists them")),
        };
        reply.unwrap_or_else(|error| {
            screen.show(&format!("error: {}\n", crate::source::printable(&error, 200)))
        });
        true
    }

    fn step(&mut self, count: &str, screen: &mut dyn Screen) -> Reply {
        self.go(parse_count(count)?, None, screen)
    }

    fn resume(&mut self, _: &str, screen: &mut dyn Screen) -> Reply {
        self.go(u64::MAX, None, screen)
    }

    fn finish(&mut self, _: &str, screen: &mut dyn Screen) -> Reply {
        self.require_running()?;
        self.go(u64::MAX, Some(Finish::start(&self.session)?), screen)
    }

    fn require_running(&self) -> Reply {
        if self.session.ending.is_some() {
            return Err("the program has ended; `back` or `restart` goes back".into());
        }
        Ok(())
    }

    fn go(&mut self, steps: u64, mut finish: Option<Finish>, screen: &mut dyn Screen) -> Reply {
        self.require_running()?;
        let before = self.session.state().clone();
        let goal = self.session.steps().saturating_add(steps);
        let is_watching = finish.is_some() || self.stops.iter().any(Option::is_some);
        let stride = if is_watching { 1 } else { STRIDE };
        while self.session.steps() < goal {
            let from = self.session.position();
            let progress = self.session.forward(stride.min(goal - self.session.steps()));
            self.show_output(screen);
            let bad_entry = self.session.ending.as_ref().and_then(|it| it.bad_entry.clone());
            if let Some(cause) = bad_entry.filter(|_| self.input.is_none() && screen.is_terminal())
            {
                screen.show(&format!("{cause}; try again\n"));
                self.session.back(1);
                self.session.drop_unread_input();
            } else if progress == Progress::NeedsInput {
                let answer = screen.ask();
                if screen.was_interrupted() {
                    break;
                }
                match answer {
                    Some(line) => self.session.feed(&line),
                    None => self.session.input_is_closed = true,
                }
            } else if let Some(reason) = self.reason_to_stop(&before) {
                screen.show(&format!("stopped by {reason}\n"));
                break;
            } else if progress == Progress::Ended {
                break;
            } else if finish.as_mut().is_some_and(|it| it.has_returned(from, &self.session)) {
                screen.show("the subroutine has returned\n");
                break;
            } else if screen.was_interrupted() {
                screen.show("interrupted\n");
                break;
            }
        }
        self.show_place(&before, screen);
        Ok(())
    }

    fn reason_to_stop(&self, before: &State) -> Option<String> {
        let next = self.session.ending.is_none().then(|| self.session.position());
        let is_met = |stop: Stop| match stop {
            Stop::Line(line) => {
                next.and_then(|it| self.inspector.line_started_at(it)) == Some(line)
            }
            Stop::Address(address) => next == Some(address),
            Stop::Change(item) => self.inspector.differs(before, self.session.state(), item),
        };
        let holds = |condition: &Condition| condition.holds(self.inspector, self.session.state());
        let stops_here =
            |it: &Breakpoint| is_met(it.stop) && it.condition.as_ref().is_none_or(holds);
        self.describe(self.stops.iter().position(|it| it.as_ref().is_some_and(stops_here))?)
    }

    fn back(&mut self, count: &str, screen: &mut dyn Screen) -> Reply {
        let (count, before, (read, printed)) =
            (parse_count(count)?, self.session.state().clone(), self.session.traffic());
        if self.session.back(count) < count {
            let at_start = self.session.steps() == 0;
            screen.show(&if at_start {
                "this is the start\n".into()
            } else {
                format!("only the last {HISTORY} steps are kept\n")
            });
        }
        let (now_read, now_printed) = self.session.traffic();
        if now_printed < printed {
            screen.show(&format!("lines of output taken back: {}\n", printed - now_printed));
        }
        if now_read < read {
            screen.show("input put back, to be read again\n");
        }
        self.show_place(&before, screen);
        Ok(())
    }

    fn restart(&mut self, _: &str, screen: &mut dyn Screen) -> Reply {
        *self = Self {
            stops: std::mem::take(&mut self.stops),
            ..Self::new(self.inspector, self.input.take(), screen)
        };
        Ok(())
    }

    fn add_break(&mut self, argument: &str, screen: &mut dyn Screen) -> Reply {
        let words: Vec<&str> = argument.split_whitespace().collect();
        let (place, condition) = match words[..] {
            [place] => (place, None),
            [place, keyword, ref comparison @ ..] if keyword.eq_ignore_ascii_case("if") => {
                (place, Some(Condition::parse(&comparison.join(" "), self.inspector)?))
            }
            _ => return Err("say where to stop, as in `break 12` or `break 12 if n > 3`".into()),
        };
        if place.starts_with(['*', '@', '[']) {
            let address =
                self.inspector.address(place).ok_or(format!("`{place}` is not an address"))?;
            return self.add(Stop::Address(address as u32), condition, screen);
        }
        // On a machine with addresses, a bare number may well have been meant as one.
        let as_address = self.inspector.address(place).map(|address| address as u32);
        let hint = as_address.map(|address| {
            let address = self.address(address);
            format!("for address {address}, write `break *{address}`")
        });
        let with_hint =
            |error: String| [error].into_iter().chain(hint.clone()).collect::<Vec<_>>().join("; ");
        let line = self.line(place).map_err(with_hint)?;
        let first = self.inspector.program.origin.lines.range(line..).next();
        let (&line, _) = first
            .ok_or_else(|| with_hint(format!("there is no instruction on or after line {line}")))?;
        self.add(Stop::Line(line), condition, screen)?;
        let is_label = place.parse::<u32>().is_err();
        if let Some(hint) = hint.filter(|_| !is_label && self.first_address_on(line) != as_address)
        {
            screen.show(&format!("a bare number is a line; {hint}\n"));
        }
        Ok(())
    }

    fn first_address_on(&self, line: u32) -> Option<u32> {
        let mut cell_lines = self.inspector.program.origin.cell_lines.iter();
        cell_lines.find(|&(_, &cell_line)| cell_line == line).map(|(&address, _)| address)
    }

    fn address(&self, address: u32) -> String {
        let layout = self.inspector.program.memory.layout;
        layout.map_or_else(|| address.to_string(), |layout| layout.address(address).to_string())
    }

    fn watch(&mut self, name: &str, screen: &mut dyn Screen) -> Reply {
        self.add(Stop::Change(self.item(name)?), None, screen)
    }

    fn add(&mut self, stop: Stop, condition: Option<Condition>, screen: &mut dyn Screen) -> Reply {
        self.stops.push(Some(Breakpoint { stop, condition }));
        screen.show(&format!("set {}\n", self.describe(self.stops.len() - 1).unwrap_or_default()));
        Ok(())
    }

    fn describe(&self, index: usize) -> Option<String> {
        let number = index + 1;
        let Breakpoint { stop, condition } = self.stops[index].as_ref()?;
        let place = match *stop {
            Stop::Line(line) => {
                let address = self.first_address_on(line).map(|address| self.address(address));
                let address =
                    address.map_or(String::new(), |address| format!(" (address {address})"));
                format!("breakpoint {number}, at line {line}{address}")
            }
            Stop::Address(address) => {
                let line = self.inspector.program.origin.cell_lines.get(&address);
                let line = line.map_or(String::new(), |line| format!(" (line {line})"));
                format!("breakpoint {number}, at address {}{line}", self.address(address))
            }
            Stop::Change(item) => format!("watch {number}, on {}", self.inspector.name(item)),
        };
        Some(match condition {
            Some(condition) => format!("{place}, if {}", condition.text),
            None => place,
        })
    }

    fn delete(&mut self, number: &str, _: &mut dyn Screen) -> Reply {
        if number.is_empty() {
            self.stops.fill_with(|| None);
            return Ok(());
        }
        let stop = number
            .parse()
            .ok()
            .and_then(|number: usize| self.stops.get_mut(number.checked_sub(1)?)?.take());
        stop.map(drop).ok_or(format!("there is no breakpoint or watch {number}"))
    }

    fn info(&mut self, _: &str, screen: &mut dyn Screen) -> Reply {
        let list: String =
            (0..self.stops.len()).filter_map(|index| Some(self.describe(index)? + "\n")).collect();
        screen.show(if list.is_empty() { "no breakpoints or watches\n" } else { &list });
        Ok(())
    }

    fn print(&mut self, names: &str, screen: &mut dyn Screen) -> Reply {
        let (inspector, state) = (self.inspector, self.session.state());
        let mut items =
            names.split_whitespace().map(|name| self.item(name)).collect::<Result<Vec<_>, _>>()?;
        if items.is_empty() {
            let has_names = inspector.items().any(|item| inspector.is_variable(item));
            for item in inspector.items() {
                // Beside assembly's variables, a cell is worth showing only if it has changed.
                let is_as_loaded = match item {
                    Item::Cell(address) if has_names && !inspector.is_variable(item) => {
                        inspector.value(state, item)
                            == Some(inspector.program.memory.cells[address])
                    }
                    _ => false,
                };
                if !is_as_loaded && !inspector.is_blank(state, item) {
                    items.push(item);
                }
            }
        }
        items.into_iter().for_each(|item| {
            screen.show(&format!("{} = {}\n", inspector.name(item), inspector.shown(state, item)))
        });
        Ok(())
    }

    fn dump(&mut self, _: &str, screen: &mut dyn Screen) -> Reply {
        match self.inspector.dump(self.session.state(), self.session.position()) {
            Some(dump) => screen.show(&dump),
            None => self.print("", screen)?,
        }
        Ok(())
    }

    fn set(&mut self, assignment: &str, screen: &mut dyn Screen) -> Reply {
        let words: Vec<&str> =
            assignment.split([' ', '\t', '=']).filter(|word| !word.is_empty()).collect();
        let ([name, value] | ["var" | "variable", name, value]) = words[..] else {
            return Err("write `set NAME VALUE`".into());
        };
        if self.session.ending.is_some() {
            return Err("the program has ended; go `back` first".into());
        }
        let item = self.item(name)?;
        self.session.set(item, self.inspector.parse_value(item, value)?);
        self.print(name, screen)
    }

    fn list(&mut self, place: &str, screen: &mut dyn Screen) -> Reply {
        let (inspector, state) = (self.inspector, self.session.state());
        let (origin, here) =
            (&inspector.program.origin, inspector.line_at(self.session.position()));
        let centre = if place.is_empty() { here.unwrap_or(1) } else { self.line(place)? };
        // IR text may carry the lines of some other file.
        let is_own = origin.file_name == inspector.source.name();
        let last = if is_own {
            inspector.source.lines().count() as u32
        } else {
            origin.lines.keys().max().copied().unwrap_or(0)
        };
        let mut text = String::new();
        for line in centre.saturating_sub(5).max(1)..=centre.saturating_add(5).min(last) {
            let has_breakpoint = self.stops.iter().flatten().any(|it| it.stop == Stop::Line(line));
            let mark = if has_breakpoint { '*' } else { ' ' };
            let arrow = if here == Some(line) { "=>" } else { "  " };
            let source = if is_own {
                crate::source::printable(inspector.source.line(line).text, 100)
            } else {
                origin.text(line).to_owned()
            };
            let _ = writeln!(text, "{}", format!("{mark}{arrow}{line:4}  {source}").trim_end());
            for (&address, _) in
                origin.cell_lines.iter().filter(|it| *it.1 == line && inspector.machine.is_some())
            {
                let (cell, original) = (
                    Item::Cell(address as usize),
                    inspector.program.memory.cells[address as usize],
                );
                if inspector.value(state, cell) == Some(original) {
                    continue;
                }
                let now = if inspector.is_variable(cell) {
                    format!("{} = {}", inspector.name(cell), inspector.shown(state, cell))
                } else {
                    inspector.instruction(state, address)
                };
                let _ = writeln!(text, "{:9}now {now}", "");
            }
        }
        if text.is_empty() {
            return Err(format!("the file ends at line {last}"));
        }
        screen.show(&text);
        Ok(())
    }

    fn help(&mut self, _: &str, screen: &mut dyn Screen) -> Reply {
        for (names, argument, meaning, _) in Self::COMMANDS {
            let usage = format!("{} {argument}", names[..names.len().min(2)].join(", "));
            screen.show(&format!("  {usage:29} {meaning}\n"));
        }
        Ok(())
    }

    fn item(&self, name: &str) -> Result<Item, String> {
        self.inspector
            .find(name)
            .ok_or(format!("`{name}` is no variable or address; `print` lists them"))
    }

    fn line(&self, place: &str) -> Result<u32, String> {
        let label = self
            .inspector
            .symbols
            .labels
            .iter()
            .find(|label| label.0.to_lowercase() == place.to_lowercase());
        label
            .map(|label| label.1)
            .or(place.parse().ok())
            .ok_or(format!("`{place}` is no line number or label"))
    }

    fn show_output(&mut self, screen: &mut dyn Screen) {
        let (output, dumps) =
            (std::mem::take(&mut self.session.output), std::mem::take(&mut self.session.dumps));
        String::from_utf8_lossy(&output)
            .lines()
            .for_each(|line| screen.show(&format!("output: {line}\n")));
        if !dumps.is_empty() {
            screen.show(&dumps);
        }
    }

    fn show_place(&self, before: &State, screen: &mut dyn Screen) {
        let (inspector, session) = (self.inspector, &self.session);
        let summary = inspector.summary(before, session.state());
        if !summary.is_empty() {
            screen.show(&format!("{summary}\n"));
        }
        let (steps, position) = (session.steps(), session.position());
        let line =
            inspector.line_at(position).map_or("no line".into(), |line| format!("line {line}"));
        screen.show(&match &session.ending {
            None => format!(
                "step {}, {line}: {}\n",
                steps + 1,
                inspector.instruction(session.state(), position)
            ),
            Some(ending) if ending.status == Status::Halted => {
                format!("halted after {}\n", counted(steps, "step"))
            }
            Some(ending) => {
                format!("{}stopped by a fault in step {steps}; `back` undoes it\n", ending.message)
            }
        });
    }
}

fn parse_count(text: &str) -> Result<u64, String> {
    if text.is_empty() {
        Ok(1)
    } else {
        text.parse().map_err(|_| format!("`{text}` is not a number of steps"))
    }
}

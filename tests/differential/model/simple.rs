//! Simple, run straight from its text: each line is parsed again whenever it is reached.
//!
//! It reads only what the generator writes, which has a space between all tokens.

use std::collections::HashMap;

use super::{End, Run, fault_if, numbers};
use crate::Case;

struct State<'a> {
    case: &'a Case,
    lines: Vec<Vec<&'a str>>,
    is_float: bool,
    largest: f64,
    values: HashMap<(&'a str, Option<usize>), f64>,
    strings: HashMap<&'a str, String>,
    /// The limit and the step of each `for` that has run, by its line.
    loops: HashMap<usize, (f64, f64)>,
    calls: Vec<usize>,
    input: String,
    /// What is left of the `data`, if the program has any.
    data: Option<std::vec::IntoIter<f64>>,
    /// What is left of the current line.
    words: std::collections::VecDeque<&'a str>,
}

/// Without its number and label.
fn statement<'a>(line: &[&'a str]) -> Vec<&'a str> {
    line.iter()
        .copied()
        .skip_while(|word| word.ends_with(':') || word.parse::<u32>().is_ok())
        .collect()
}

pub fn run(case: &Case, run: &mut Run) -> Result<(), End> {
    let lines: Vec<Vec<&str>> =
        case.lines.iter().map(|line| line.split_whitespace().collect()).collect();
    let has_point = lines.iter().flatten().any(|word| word.contains('.'));
    let mut data = Vec::new();
    for line in &lines {
        if let ["data", list @ ..] = &statement(line)[..] {
            data.extend(list.concat().split(',').map(|number| number.parse::<f64>().unwrap()));
        }
    }
    let mut state = State {
        case,
        lines,
        is_float: case.machine.float || has_point,
        largest: case.machine.largest() as f64,
        values: HashMap::new(),
        strings: HashMap::new(),
        loops: HashMap::new(),
        calls: Vec::new(),
        input: case.input.join("\n"),
        data: if data.is_empty() { None } else { Some(data.into_iter()) },
        words: [].into(),
    };
    let mut line = 0;
    while line < state.lines.len() {
        state.words = statement(&state.lines[line]).into();
        if matches!(state.words.front(), None | Some(&("rem" | "dim" | "data"))) {
            line += 1;
            continue;
        }
        run.step(Some(line + 1))?;
        line = state.execute(line, run)?;
    }
    Ok(())
}

impl<'a> State<'a> {
    /// Gives the next line.
    fn execute(&mut self, line: usize, run: &mut Run) -> Result<usize, End> {
        match self.word() {
            "let" => {
                let place = self.place()?;
                let value = if self.eat("=") { self.expression(0)? } else { 0.0 };
                self.values.insert(place, value);
            }
            "print" | "sprint" if self.words.is_empty() => run.print(""),
            command @ ("input" | "print" | "sinput" | "sprint") => loop {
                self.item(command, run)?;
                if !self.eat(",") {
                    break;
                }
            },
            "goto" => return Ok(self.target()),
            "gosub" => {
                fault_if(self.calls.len() == 1000)?;
                self.calls.push(line + 1);
                return Ok(self.target());
            }
            "return" => return self.calls.pop().ok_or(End::Fault),
            "if" => {
                let (left, test, right) = (self.expression(0)?, self.word(), self.expression(0)?);
                let holds = match test {
                    "!=" | "<>" => left != right,
                    _ => test.contains(if left < right {
                        '<'
                    } else if left > right {
                        '>'
                    } else {
                        '='
                    }),
                };
                if holds {
                    return self.execute(line, run);
                }
            }
            "for" => {
                let (counter, _, start) = (self.place()?, self.word(), self.expression(0)?);
                let (_, limit) = (self.word(), self.expression(0)?);
                let step = if self.eat("step") { self.expression(0)? } else { 1.0 };
                fault_if(step == 0.0)?;
                self.loops.insert(line, (limit, step));
                self.values.insert(counter, start);
                if is_past(start, limit, step) {
                    return Ok(self.partner(line..self.lines.len()) + 1);
                }
            }
            "next" => {
                let top = self.partner((0..=line).rev());
                let &(limit, step) = self.loops.get(&top).ok_or(End::Fault)?;
                let counter = (statement(&self.lines[top])[1], None);
                let sum = self.values[&counter] + step;
                if sum.abs() <= self.largest {
                    self.values.insert(counter, sum);
                    if !is_past(sum, limit, step) {
                        return Ok(top + 1);
                    }
                }
            }
            "end" => return Err(End::Halt),
            other => panic!("the model has no `{other}`"),
        }
        Ok(line + 1)
    }

    fn item(&mut self, command: &str, run: &mut Run) -> Result<(), End> {
        match command {
            _ if self.words[0].starts_with('"') => run.print(self.word().trim_matches('"')),
            "print" => run.print(&numbers::like_javascript(self.expression(0)?)),
            "sprint" => {
                let name = self.word();
                run.print(self.strings.get(name).map_or("", String::as_str));
            }
            "sinput" => {
                let (name, text) = (self.word(), self.take_input(|next| next == '\n')?);
                fault_if(!text.is_ascii() || text.len() > 255)?;
                self.strings.insert(name, text);
            }
            _ if self.data.is_some() => {
                let place = self.place()?;
                let value = self.data.as_mut().unwrap().next().ok_or(End::Fault)?;
                self.values.insert(place, value);
            }
            _ => {
                let (place, entry) = (self.place()?, self.take_input(char::is_whitespace)?);
                let whole = || entry.parse::<i64>().ok().map(|whole| whole as f64);
                let value = if self.is_float { numbers::float(&entry) } else { whole() };
                let value = self.in_range(value.ok_or(End::Fault)?)?;
                self.values.insert(place, value);
            }
        }
        Ok(())
    }

    fn take_input(&mut self, ends: fn(char) -> bool) -> Result<String, End> {
        let rest = self.input.trim_start();
        fault_if(rest.is_empty())?;
        let (taken, rest) = rest.split_once(ends).unwrap_or((rest, ""));
        let taken = taken.trim().to_owned();
        self.input = rest.to_owned();
        Ok(taken)
    }

    /// The line that closes the `for` or `next` on the first of these lines.
    fn partner(&self, mut lines: impl Iterator<Item = usize>) -> usize {
        let mut open = 0;
        let balances = |&line: &usize| {
            let command = statement(&self.lines[line]).first().copied();
            open += i32::from(command == Some("for")) - i32::from(command == Some("next"));
            open == 0
        };
        lines.find(balances).unwrap()
    }

    fn target(&mut self) -> usize {
        let name = self.word();
        let is_named = |word: &&str| word.trim_end_matches(':') == name;
        self.lines
            .iter()
            .position(|line| line[..line.len() - statement(line).len()].iter().any(is_named))
            .unwrap()
    }

    fn place(&mut self) -> Result<(&'a str, Option<usize>), End> {
        let name = self.word();
        if !self.eat("(") {
            return Ok((name, None));
        }
        let (index, _) = (self.expression(0)?, self.word());
        let dim =
            self.case.lines.iter().find_map(|line| line.split_once(&format!("dim {name} ( ")));
        let last = dim.map_or(99.0, |(_, rest)| rest.trim_end_matches([' ', ')']).parse().unwrap());
        fault_if(index.fract() != 0.0 || index < 0.0 || index > last)?;
        Ok((name, Some(index as usize)))
    }

    /// By precedence climbing, which is not how the compiler does it.
    fn expression(&mut self, weakest: u8) -> Result<f64, End> {
        let mut value = match self.words[0] {
            sign @ ("-" | "+") => {
                self.word();
                self.expression(3)? * if sign == "-" { -1.0 } else { 1.0 }
            }
            "(" | "[" | "{" => (self.word(), self.expression(0)?, self.word()).1,
            number if number.parse::<f64>().is_ok() => self.word().parse().unwrap(),
            _ => self.place().map(|place| self.values.get(&place).copied().unwrap_or(0.0))?,
        };
        loop {
            let (strength, on_the_right) = match self.words.front().copied() {
                Some("+" | "-") => (1, 2),
                Some("*" | "/" | "%") => (2, 3),
                Some("^") => (4, 3),
                _ => return Ok(value),
            };
            if strength < weakest {
                return Ok(value);
            }
            let (operator, other) = (self.word(), self.expression(on_the_right)?);
            fault_if(other == 0.0 && "/%".contains(operator))?;
            let exact = match operator {
                "+" => value + other,
                "-" => value - other,
                "*" => value * other,
                "/" => value / other,
                "%" => value % other,
                _ => numbers::power(value + 0.0, other),
            };
            value = self.in_range(if self.is_float { exact } else { exact.trunc() })?;
        }
    }

    fn in_range(&self, value: f64) -> Result<f64, End> {
        if value.abs() <= self.largest { Ok(value) } else { Err(End::Fault) }
    }

    fn word(&mut self) -> &'a str {
        self.words.pop_front().unwrap()
    }

    fn eat(&mut self, word: &str) -> bool {
        self.words.pop_front_if(|next| *next == word).is_some()
    }
}

fn is_past(value: f64, limit: f64, step: f64) -> bool {
    if step > 0.0 { value > limit } else { value < limit }
}

//! Simple programs: loops up to the range's edge, jumps into and out of them, recursion, and indexes
//! at and past an array's end.

use fastrand::Rng;
use toycc::Language;

use crate::Case;

const VARIABLES: [&str; 5] = ["a", "b", "i", "j", "next"];
const LABELS: usize = 3;

struct Writer {
    random: Rng,
    lines: Vec<String>,
    largest: i64,
    has_fractions: bool,
    /// It uses only what the textbook can translate to SML.
    is_basic: bool,
}

pub fn simple(seed: u64) -> Case {
    generate(seed, false)
}

pub fn basic_simple(seed: u64) -> Case {
    generate(seed, true)
}

fn generate(seed: u64, is_basic: bool) -> Case {
    let mut random = Rng::with_seed(seed ^ 0x5195_1e00_0000);
    let mut machine = super::machine(&mut random, is_basic);
    machine.float &= !is_basic;
    let has_fractions = !is_basic && random.u32(..5) == 0;
    let mut writer =
        Writer { random, lines: Vec::new(), largest: machine.largest(), has_fractions, is_basic };
    writer.program();
    let entry = |writer: &mut Writer| match writer.random.u32(..30) {
        0 => writer.pick(&["x", "2.5", "", " Two words ", "é", "1000000"]).to_owned(),
        1..8 => format!("-{}", writer.number()),
        _ => writer.number(),
    };
    let input = (0..writer.random.usize(2..12)).map(|_| entry(&mut writer)).collect();
    let most_steps = *writer.random.choice(&[60, 1500, 1500, 4000]).unwrap();
    Case {
        language: Language::Simple,
        machine,
        precise: false,
        lines: writer.lines,
        input,
        most_steps,
    }
}

impl Writer {
    fn program(&mut self) {
        for name in VARIABLES {
            let start = format!("let {name} = {}", self.random.i64(1..9));
            self.lines.push(start);
        }
        self.statements(2);
        let last = self.pick(&["end", "end", "end", "rem", "goto l0"]);
        self.lines.push(last.into());
        if !self.is_basic {
            self.lines.push("sub: let depth = depth + 1".into());
            self.statements(0);
            let deepest = self.pick(&["0", "3", "20", "1000", "1001"]);
            self.lines.extend([
                format!("if depth < {deepest} gosub sub"),
                "return".into(),
                "dim v ( 9 )".into(),
            ]);
        }
        for label in 0..LABELS {
            let line = self.random.usize(VARIABLES.len()..=self.lines.len());
            self.lines.insert(line, format!("l{label}:"));
        }
        if !self.is_basic && self.random.u32(..4) == 0 {
            for _ in 0..self.random.u32(1..4) {
                self.data();
            }
        }
        for (number, line) in (10..).zip(&mut self.lines).filter(|(number, _)| number % 2 == 0) {
            *line = format!("{number} {line}");
        }
    }

    /// Puts a `data` anywhere.
    fn data(&mut self) {
        let mut numbers = Vec::new();
        for _ in 0..self.random.u32(1..6) {
            numbers.push(format!("{}{}", self.pick(&["", "", "- ", "+ "]), self.number()));
        }
        let line = self.random.usize(..=self.lines.len());
        self.lines.insert(line, format!("data {}", numbers.join(" , ")));
    }

    fn statements(&mut self, nesting: u32) {
        for _ in 0..self.random.u32(1..=2 + 2 * nesting) {
            if !self.is_basic && nesting > 0 && self.random.u32(..3) == 0 {
                self.for_loop(nesting - 1);
                continue;
            }
            let line = if self.random.u32(..4) == 0 {
                let (left, right) = (self.expression(1), self.expression(1));
                let test = self.pick(&["<", "<=", ">", ">=", "==", "=", "!=", "<>"]);
                let then = if self.is_basic || self.random.bool() {
                    self.jump()
                } else {
                    self.statement()
                };
                format!("if {left} {test} {right} {then}")
            } else {
                self.statement()
            };
            self.lines.push(line);
        }
    }

    fn for_loop(&mut self, nesting: u32) {
        let (counter, edge) = (self.pick(&VARIABLES), self.largest);
        let range = match self.random.u32(..8) {
            0 => format!("{} to {edge} step {}", edge - 9, self.random.i64(1..4)),
            1 => format!("- {} to - {edge} step - 2", edge - 8),
            2 | 3 => format!(
                "{} to {} step {}",
                self.expression(1),
                self.expression(1),
                self.expression(0)
            ),
            4 => format!("1 to {}", self.random.i64(10..600)),
            _ => format!("{} to {}", self.random.i64(0..3), self.expression(0)),
        };
        self.lines.push(format!("for {counter} = {range}"));
        self.statements(nesting);
        self.lines.push(if self.random.bool() { format!("next {counter}") } else { "next".into() });
    }

    fn jump(&mut self) -> String {
        format!("goto l{}", self.random.usize(..LABELS))
    }

    fn statement(&mut self) -> String {
        match self.random.u32(..if self.is_basic { 14 } else { 18 }) {
            0..4 => format!("let {} = {}", self.place(), self.expression(2)),
            4..8 => {
                let (name, sign) = (self.pick(&VARIABLES), self.pick(&["+", "-"]));
                format!("let {name} = {name} {sign} {}", self.expression(0))
            }
            8 => format!("let {}", self.place()),
            9 => format!("input {} , {}", self.place(), self.place()),
            10..13 => format!("print {}", self.expression(2)),
            13 => format!("print {} , {}", self.expression(1), self.expression(1)),
            14 | 15 => "gosub sub".into(),
            _ => {
                let rare = [
                    "print",
                    "print \"é\" , a",
                    "sinput s",
                    "sinput t , s",
                    "sprint s , \"x\" , t",
                    "return",
                    "end",
                ];
                self.pick(&rare).into()
            }
        }
    }

    fn place(&mut self) -> String {
        if self.is_basic || self.random.u32(..5) > 0 {
            return self.pick(&VARIABLES).into();
        }
        let index = if self.random.u32(..4) == 0 {
            self.expression(1)
        } else {
            self.pick(&["0", "9", "i", "j % 10"]).into()
        };
        format!("{} ( {index} )", self.pick(&["v", "w"]))
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 5 } else { 14 }) {
            0 | 1 => self.number(),
            2..5 => self.place(),
            5 => format!("{} {}", self.pick(&["-", "-", "+"]), self.expression(depth - 1)),
            6 => {
                let (open, close) =
                    *self.random.choice(&[("(", ")"), ("[", "]"), ("{", "}")]).unwrap();
                format!("{open} {} {close}", self.expression(depth))
            }
            _ => {
                let operator =
                    self.pick(&["+", "+", "+", "-", "-", "-", "*", "*", "/", "%", "%", "^"]);
                format!("{} {operator} {}", self.expression(depth - 1), self.expression(depth - 1))
            }
        }
    }

    fn number(&mut self) -> String {
        match self.random.u32(..30) {
            0 => (self.largest - self.random.i64(0..3)).to_string(),
            1 => "0".into(),
            2..8 if self.has_fractions => self.pick(&["0.5", "2.25", "0.1", "3.0"]).into(),
            _ => self.random.i64(1..8).to_string(),
        }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.random.choice(choices).unwrap()
    }
}

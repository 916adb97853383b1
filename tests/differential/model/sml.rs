//! The Simpletron, for files of `address word` lines. Every word is kept as a float, which holds the
//! integer machines' words exactly.

use std::collections::VecDeque;

use super::{End, Run, fault_if, numbers};
use crate::Case;

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub name: &'static str,
    pub radix: u32,
    pub opcode_digits: usize,
    pub address_digits: usize,
    pub cells: usize,
    pub float: bool,
    pub zero_is_nop: bool,
    /// Divide and multiply have changed places, and newline is 12.
    pub renumbered: bool,
}

impl Machine {
    pub fn addresses(&self) -> i64 {
        i64::from(self.radix).pow(self.address_digits as u32)
    }

    pub fn largest(&self) -> i64 {
        i64::from(self.radix).pow(self.opcode_digits as u32) * self.addresses() - 1
    }

    pub fn digits(&self, value: i64, width: usize) -> String {
        if self.radix == 16 { format!("{value:0width$X}") } else { format!("{value:0width$}") }
    }

    pub fn word(&self, value: f64) -> String {
        let size = if value.fract() == 0.0 {
            self.digits(value.abs() as i64, self.opcode_digits + self.address_digits)
        } else {
            numbers::like_javascript(value.abs())
        };
        format!("{}{size}", if value < 0.0 { '-' } else { '+' })
    }

    /// Between this machine's numbering and the usual one, in either direction.
    pub fn renumber<'a>(&self, opcode: &'a str) -> &'a str {
        let swaps = [("32", "33"), ("33", "32"), ("12", "50"), ("50", "12")];
        swaps
            .into_iter()
            .find(|swap| self.renumbered && swap.0 == opcode)
            .map_or(opcode, |swap| swap.1)
    }

    fn half_word(&self) -> usize {
        match self.name {
            "hex" => 256,
            "uvsim" | "wide" => 1000,
            _ => 100,
        }
    }
}

struct Simpletron<'a> {
    machine: &'a Machine,
    memory: Vec<f64>,
    accumulator: f64,
    is_debugging: bool,
    /// What is left of each line.
    input: VecDeque<&'a str>,
}

pub fn run(case: &Case, run: &mut Run) -> Result<(), End> {
    let machine = &case.machine;
    let (mut memory, mut lines) = (vec![0.0; machine.cells], vec![None; machine.cells + 1]);
    for (line, text) in (1..).zip(&case.lines) {
        if let Some((address, word)) = text.split_once(' ') {
            let address = usize::from_str_radix(address, machine.radix).unwrap();
            memory[address] = i64::from_str_radix(word, machine.radix)
                .map_or_else(|_| word.parse().unwrap(), |word| word as f64);
            lines[address] = Some(line);
        }
    }

    let mut state = Simpletron {
        machine,
        memory,
        accumulator: 0.0,
        is_debugging: false,
        input: case.input.iter().map(String::as_str).collect(),
    };
    let mut counter = 0;
    let end = loop {
        if counter == machine.cells && machine.zero_is_nop {
            break End::Halt;
        }
        run.step(lines[counter])?;
        let Some(&word) = state.memory.get(counter) else { break End::Fault };
        let next = state.execute(word, counter, run);
        if state.is_debugging && next != Err(End::Fault) {
            run.dumps.push(state.dump(counter, word));
        }
        match next {
            Ok(next) => counter = next,
            Err(end) => break end,
        }
    };
    let counter = counter.min(machine.cells - 1);
    run.dumps.push(state.dump(counter, state.memory[counter]));
    Err(end)
}

impl<'a> Simpletron<'a> {
    /// Returns the address of the next instruction.
    fn execute(&mut self, word: f64, counter: usize, run: &mut Run) -> Result<usize, End> {
        let machine = self.machine;
        fault_if(word < 0.0 || word.fract() != 0.0)?;
        let (opcode, operand) = (
            machine.digits(word as i64 / machine.addresses(), 1),
            (word as i64 % machine.addresses()) as usize,
        );
        let opcode = machine.renumber(&opcode);
        match opcode {
            "0" if machine.zero_is_nop => {}
            "43" => return Err(End::Halt),
            "44" => self.is_debugging = operand != 0,
            "50" => run.print(""),
            _ => {
                let value = *self.memory.get(operand).ok_or(End::Fault)?;
                match opcode {
                    "10" => self.memory[operand] = self.read_number()?,
                    "11" => run.print(&numbers::like_javascript(value)),
                    "20" => self.accumulator = value,
                    "21" => self.memory[operand] = self.accumulator,
                    "40" => return Ok(operand),
                    "41" if self.accumulator < 0.0 => return Ok(operand),
                    "42" if self.accumulator == 0.0 => return Ok(operand),
                    "41" | "42" => {}
                    "51" => self.read_string(operand)?,
                    "52" => run.print(&self.string_at(operand).ok_or(End::Fault)?),
                    _ => self.accumulator = self.in_range(self.arithmetic(opcode, value)?)?,
                }
            }
        }
        Ok(counter + 1)
    }

    fn arithmetic(&self, opcode: &str, b: f64) -> Result<f64, End> {
        let a = self.accumulator;
        let result = match opcode {
            "30" => a + b,
            "31" => a - b,
            "32" if b != 0.0 => a / b,
            "33" => a * b,
            "34" if b != 0.0 => a % b,
            "35" if a != 0.0 || b >= 0.0 => numbers::power(a, b),
            _ => return Err(End::Fault),
        };
        Ok(if self.machine.float { result } else { result.trunc() })
    }

    fn in_range(&self, value: f64) -> Result<f64, End> {
        Some(value).filter(|value| value.abs() <= self.machine.largest() as f64).ok_or(End::Fault)
    }

    fn next_text(&mut self) -> Result<&'a str, End> {
        std::iter::from_fn(|| self.input.pop_front())
            .map(str::trim)
            .find(|line| !line.is_empty())
            .ok_or(End::Fault)
    }

    fn read_number(&mut self) -> Result<f64, End> {
        let line = self.next_text()?;
        let (entry, rest) = line.split_once(' ').unwrap_or((line, ""));
        self.input.push_front(rest);
        fault_if(!self.machine.float && entry.parse::<i128>().is_err())?;
        self.in_range(numbers::float(entry).ok_or(End::Fault)?)
    }

    fn read_string(&mut self, start: usize) -> Result<(), End> {
        let (text, half) = (self.next_text()?, self.machine.half_word());
        let text = if half == 100 { text.to_ascii_uppercase() } else { text.to_owned() };
        let mut halves: Vec<usize> =
            [text.len()].into_iter().chain(text.bytes().map(usize::from)).collect();
        halves.resize(halves.len().next_multiple_of(2), 0);
        fault_if(
            !text.is_ascii()
                || halves.iter().any(|&it| it >= half)
                || start + halves.len() / 2 > self.memory.len(),
        )?;
        for (offset, pair) in halves.chunks(2).enumerate() {
            self.memory[start + offset] = (pair[0] * half + pair[1]) as f64;
        }
        Ok(())
    }

    fn string_at(&self, start: usize) -> Option<String> {
        let half = self.machine.half_word();
        let half_at = |index: usize| {
            let word = *self
                .memory
                .get(start + index / 2)
                .filter(|word| **word >= 0.0 && word.fract() == 0.0)?
                as usize;
            Some([word / half, word % half][index % 2]).filter(|&it| it < half)
        };
        (1..=half_at(0)?)
            .map(|index| half_at(index).filter(|&code| code < 128).map(|code| code as u8 as char))
            .collect()
    }

    fn dump(&self, counter: usize, word: f64) -> String {
        let (machine, size) = (self.machine, word.abs() as i64);
        let mut text = format!(
            "accumulator {} instructionCounter {} instructionRegister {} operationCode {} operand {} MEMORY:",
            machine.word(self.accumulator),
            machine.digits(counter as i64, machine.address_digits),
            machine.word(word),
            machine.digits(size / machine.addresses(), machine.opcode_digits),
            machine.digits(size % machine.addresses(), machine.address_digits),
        );
        let width = machine.radix as usize;
        (0..width.min(machine.cells)).for_each(|column| text += &format!(" {column:X}"));
        let rows: Vec<(usize, &[f64])> =
            (0..).step_by(width).zip(self.memory.chunks(width)).collect();
        let folds =
            |row: &(usize, &[f64])| machine.cells > 100 && row.1.iter().all(|&word| word == 0.0);
        for run in rows.chunk_by(|a, b| folds(a) && folds(b)) {
            let (start, last) = (run[0].0, run[run.len() - 1]);
            text += &format!(" {}", machine.digits(start as i64, 1));
            if run.len() > 1 {
                text += &format!(
                    " ... all {} up to {}",
                    machine.word(0.0),
                    machine.digits((last.0 + last.1.len() - 1) as i64, 1)
                );
            } else {
                last.1.iter().for_each(|&word| text += &format!(" {}", machine.word(word)));
            }
        }
        text
    }
}

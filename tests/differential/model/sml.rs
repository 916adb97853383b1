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
    pub wraps: bool,
    pub unpacked: bool,
    /// As `--opcodes` takes them.
    pub opcodes: Vec<String>,
}

const TEXTBOOK: &str = "read=10 write=11 load=20 store=21 add=30 subtract=31 divide=32 multiply=33 \
    remainder=34 exponent=35 branch=40 branchneg=41 branchzero=42 halt=43 debug=44 newline=50 \
    readstring=51 writestring=52";
const INDEXED: &str = "read=10 write=11 load=20 loadi=21 setx=22 loadx=23 store=25 storex=26 add=30 \
    addx=31 subtract=32 subtractx=33 divide=34 dividex=35 multiply=36 multiplyx=37 incx=38 decx=39 \
    branch=40 branchneg=41 branchzero=42 swap=43 halt=45";
const ON_NEITHER: &str =
    "addi subtracti multiplyi dividei remainderi branchpos branchnonzero writeacc nop";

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

    /// Each name with its digits. An earlier pair hides a later one with the same name or digits.
    fn numbering(&self) -> impl Iterator<Item = (&str, &str)> {
        let own = if self.name == "indexed" { INDEXED } else { TEXTBOOK };
        let pairs = self.opcodes.iter().map(String::as_str).chain(own.split(' '));
        pairs.filter_map(|pair| pair.split_once('='))
    }

    pub fn opcode(&self, name: &str) -> Option<i64> {
        let (_, digits) = self.numbering().find(|pair| pair.0 == name)?;
        i64::from_str_radix(digits, self.radix).ok()
    }

    fn instruction(&self, opcode: i64) -> Option<&str> {
        let digits = self.digits(opcode, 1);
        let (name, _) = self.numbering().find(|pair| pair.1 == digits)?;
        (self.opcode(name) == Some(opcode)).then_some(name)
    }

    /// Gives a number to every instruction that has none.
    pub fn complete(&mut self) {
        let names = [TEXTBOOK, INDEXED, ON_NEITHER].into_iter().flat_map(|list| list.split(' '));
        for name in names.filter_map(|pair| pair.split('=').next()) {
            if self.opcode(name).is_none() {
                self.opcodes.push(format!("{name}={}", 60 + self.opcodes.len()));
            }
        }
    }

    pub fn has_index(&self) -> bool {
        self.opcode("setx").is_some()
    }

    /// How many characters a cell holds, and how many values each of them can have.
    fn string_slots(&self) -> (usize, usize) {
        match self.name {
            _ if self.unpacked => (1, self.largest() as usize + 1),
            "hex" => (2, 256),
            "uvsim" | "wide" | "indexed" => (2, 1000),
            _ => (2, 100),
        }
    }
}

struct Simpletron<'a> {
    machine: &'a Machine,
    memory: Vec<f64>,
    accumulator: f64,
    index: f64,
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
        index: 0.0,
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
        fault_if(word.fract() != 0.0)?;
        let size = word.abs() as i64;
        let (opcode, operand) = (size / machine.addresses(), (size % machine.addresses()) as usize);
        let skipped = (opcode == 0 && machine.zero_is_nop).then_some("nop");
        let name = machine.instruction(opcode).or(skipped).ok_or(End::Fault)?;
        fault_if(word < 0.0 && name != "loadi")?;
        match name {
            "nop" => {}
            "halt" => return Err(End::Halt),
            "debug" => self.is_debugging = operand != 0,
            "newline" => run.print(""),
            "writeacc" => run.print(&numbers::like_javascript(self.accumulator)),
            "loadi" => self.accumulator = (operand as f64).copysign(word),
            "incx" => self.index = self.fitted(self.index + 1.0)?,
            "decx" => self.index = self.fitted(self.index - 1.0)?,
            "swap" => std::mem::swap(&mut self.index, &mut self.accumulator),
            "setx" => self.index = *self.memory.get(operand).ok_or(End::Fault)?,
            _ if name.starts_with("branch") => {
                fault_if(operand >= self.memory.len())?;
                return Ok(if self.takes(name) { operand } else { counter + 1 });
            }
            _ if name.ends_with('i') => self.calculate(&name[..name.len() - 1], operand as f64)?,
            _ if name.ends_with('x') => {
                fault_if(self.index < 0.0 || self.index.fract() != 0.0)?;
                self.work_on_cell(&name[..name.len() - 1], self.index as usize, run)?
            }
            _ => self.work_on_cell(name, operand, run)?,
        }
        Ok(counter + 1)
    }

    fn takes(&self, branch: &str) -> bool {
        match branch {
            "branchneg" => self.accumulator < 0.0,
            "branchzero" => self.accumulator == 0.0,
            "branchpos" => self.accumulator > 0.0,
            "branchnonzero" => self.accumulator != 0.0,
            _ => true,
        }
    }

    fn work_on_cell(&mut self, name: &str, address: usize, run: &mut Run) -> Result<(), End> {
        let value = *self.memory.get(address).ok_or(End::Fault)?;
        match name {
            "read" => self.memory[address] = self.read_number()?,
            "write" => run.print(&numbers::like_javascript(value)),
            "load" => self.accumulator = value,
            "store" => self.memory[address] = self.accumulator,
            "readstring" => self.read_string(address)?,
            "writestring" => run.print(&self.string_at(address).ok_or(End::Fault)?),
            _ => self.calculate(name, value)?,
        }
        Ok(())
    }

    fn calculate(&mut self, name: &str, b: f64) -> Result<(), End> {
        let (a, machine) = (self.accumulator, self.machine);
        let is_whole_power = a.fract() == 0.0 && b.fract() == 0.0 && b >= 0.0;
        let result = match name {
            "add" => a + b,
            "subtract" => a - b,
            "divide" if b != 0.0 => a / b,
            "multiply" => a * b,
            "remainder" if b != 0.0 => a % b,
            "exponent" if machine.wraps && is_whole_power => {
                let modulus = machine.largest() + 1;
                (0..b as i64).fold(1, |power, _| power * a as i64 % modulus) as f64
            }
            "exponent" if a != 0.0 || b >= 0.0 => numbers::power(a, b),
            _ => return Err(End::Fault),
        };
        self.accumulator = self.fitted(if machine.float { result } else { result.trunc() })?;
        Ok(())
    }

    fn fitted(&self, result: f64) -> Result<f64, End> {
        let wraps = self.machine.wraps && result.fract() == 0.0;
        self.in_range(if wraps { result % (self.machine.largest() + 1) as f64 } else { result })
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
        let (text, (in_cell, values)) = (self.next_text()?, self.machine.string_slots());
        let text = if values == 100 { text.to_ascii_uppercase() } else { text.to_owned() };
        let mut slots: Vec<usize> =
            [text.len()].into_iter().chain(text.bytes().map(usize::from)).collect();
        slots.resize(slots.len().next_multiple_of(in_cell), 0);
        fault_if(
            !text.is_ascii()
                || slots.iter().any(|&slot| slot >= values)
                || start + slots.len() / in_cell > self.memory.len(),
        )?;
        for (offset, cell) in slots.chunks(in_cell).enumerate() {
            self.memory[start + offset] =
                cell.iter().fold(0, |word, slot| word * values + slot) as f64;
        }
        Ok(())
    }

    fn string_at(&self, start: usize) -> Option<String> {
        let (in_cell, values) = self.machine.string_slots();
        let slot = |index: usize| {
            let word = *self
                .memory
                .get(start + index / in_cell)
                .filter(|word| **word >= 0.0 && word.fract() == 0.0)?
                as usize;
            let slot = if in_cell == 1 { word } else { [word / values, word % values][index % 2] };
            Some(slot).filter(|&slot| slot < values)
        };
        (1..=slot(0)?)
            .map(|index| slot(index).filter(|&code| code < 128).map(|code| code as u8 as char))
            .collect()
    }

    fn dump(&self, counter: usize, word: f64) -> String {
        let (machine, size) = (self.machine, word.abs() as i64);
        let mut text = format!(
            "accumulator {} instructionCounter {} instructionRegister {} operationCode {} operand {}",
            machine.word(self.accumulator),
            machine.digits(counter as i64, machine.address_digits),
            machine.word(word),
            machine.digits(size / machine.addresses(), machine.opcode_digits),
            machine.digits(size % machine.addresses(), machine.address_digits),
        );
        if machine.has_index() {
            text += &format!(" indexRegister {}", machine.word(self.index));
        }
        text += " MEMORY:";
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

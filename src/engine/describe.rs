//! Lays out a program's frame, and writes the description that the runtime reads.
//!
//! The frame is an array of 64-bit words, and a *slot* is an index into it:
//!
//! ```text
//! | the runtime's slots | the program's memory | its variables | the tally |
//! ```
//!
//! A variable has a slot, but native code keeps it in a register when it can. Only SML and Simple have
//! memory. The tally is a second count of steps, which only a loop replaced by a formula needs.
//!
//! The description tells the runtime all that it needs for its messages, so compiled code never
//! handles a string. Each place where the program can stop is an *exit*, with a row that gives the
//! reason and the position. To stop, the code only returns that row's index.
//! `runtime/description.rs` has the format.

use std::collections::HashMap;

use cranelift_entity::EntityRef;

use super::Settings;
use crate::ir::{Fault, Operand, Packing, Position, Program, TextId, Type, Var};
use crate::runtime::description::{ExitKind, Field, VERSION, exit_flags, flags};
use crate::runtime::frame;
use crate::runtime::options::NO_LIMIT;

/// Finds `var` in the frame.
pub fn slot(program: &Program, var: Var) -> usize {
    frame::MEMORY + program.memory.words() + var.index()
}

/// Finds the *tally*, where `afford` counts its steps in a run that has no limit.
pub fn tally_slot(program: &Program) -> usize {
    frame::MEMORY + program.memory.words() + program.vars.len()
}

/// Gives the size of the frame.
pub fn frame_words(program: &Program) -> usize {
    tally_slot(program) + 1
}

/// One way to end the run. An engine makes the exit's [stores](Self::stores), and returns `index`.
pub struct Exit {
    pub index: u32,
    /// The value that the message quotes.
    value: Option<Operand>,
    /// The accumulator that the dump shows.
    accumulator: Option<Operand>,
}

impl Exit {
    /// Lists what the runtime expects to find in the frame, and in which slots.
    pub fn stores(&self) -> Vec<(usize, Operand)> {
        let mut stores = Vec::new();
        if let Some(value) = self.value {
            stores.push((frame::VALUE, value));
        }
        if let Some(accumulator) = self.accumulator {
            stores.push((frame::ACCUMULATOR, accumulator));
        }
        stores
    }
}

/// Collects a program's exits and texts as an engine meets them.
pub struct Describer<'a> {
    program: &'a Program,
    /// The description so far. Its header is filled in last.
    bytes: Vec<u8>,
    /// The offset of each string that has been written, so that none is written twice.
    strings: HashMap<&'a str, u32>,
    exits: Vec<[u32; 6]>,
}

impl<'a> Describer<'a> {
    pub fn new(program: &'a Program) -> Self {
        let header_fields = Field::Exits as usize + 1;
        let header = vec![0; header_fields * 4];
        Self { program, bytes: header, strings: HashMap::new(), exits: Vec::new() }
    }

    /// Adds a text for `print_text`, and returns the offset by which the runtime knows it.
    pub fn text(&mut self, text: TextId) -> u32 {
        self.string(&self.program.texts[text])
    }

    /// Adds the exit of a `halt`.
    pub fn halt(&mut self, at: Position, accumulator: Option<Operand>) -> Exit {
        self.exit(ExitKind::Halt, at, None, accumulator, &[])
    }

    /// Adds the exit to take if paying for `steps` leaves the fuel below zero.
    pub fn limit(&mut self, steps: &[Position]) -> Exit {
        self.exit(ExitKind::Limit, steps[0], None, None, steps)
    }

    /// Adds the exit of a fault. The `unpaid` steps have run, but have not been taken from the
    /// fuel.
    pub fn fault(&mut self, at: Position, fault: Fault, unpaid: &[Position]) -> Exit {
        self.exit(ExitKind::Fault, at, Some(fault), fault.accumulator, unpaid)
    }

    /// Adds the exit to take if a service of the runtime stops the run.
    pub fn service(&mut self, at: Position, accumulator: Option<Operand>) -> Exit {
        self.exit(ExitKind::Service, at, None, accumulator, &[])
    }

    fn exit(
        &mut self,
        kind: ExitKind,
        at: Position,
        fault: Option<Fault>,
        accumulator: Option<Operand>,
        steps: &[Position],
    ) -> Exit {
        let mut cause = "";
        let mut cure = "";
        let mut value = None;
        if let Some(fault) = fault {
            let message = &self.program.messages[fault.message];
            cause = &message.cause;
            cure = &message.cure;
            // The slot may hold anything, so a message that quotes it must always be given a value.
            let quotes_value = cause.contains("{}") || cause.contains("{:X}");
            if quotes_value {
                value = Some(fault.value.unwrap_or(0.into()));
            }
        }

        let mut flags = 0;
        if self.is_float(value) {
            flags |= exit_flags::FLOAT_VALUE;
        }
        if self.is_float(accumulator) {
            flags |= exit_flags::FLOAT_ACCUMULATOR;
        }

        let index = self.exits.len() as u32;
        let steps = self.table_of_steps(steps);
        let row = [kind as u32, at.0, flags, self.string(cause), self.string(cure), steps];
        self.exits.push(row);
        Exit { index, value, accumulator }
    }

    fn is_float(&self, operand: Option<Operand>) -> bool {
        operand.is_some_and(|operand| self.program.type_of(operand) == Type::Float)
    }

    /// Writes the remaining tables and the header, and returns the whole description.
    pub fn finish(mut self, settings: Settings) -> Vec<u8> {
        let program = self.program;
        let limit = settings.fuel.unwrap_or(NO_LIMIT);
        self.set(Field::Version, VERSION);
        self.set(Field::FrameWords, frame_words(program) as u32);
        self.set(Field::Flags, program_flags(program, settings));
        self.set(Field::LimitLow, limit as u32);
        self.set(Field::LimitHigh, (limit >> 32) as u32);
        self.set(Field::Cells, program.memory.cells.len() as u32);
        if let Some(layout) = program.memory.layout {
            self.set(Field::Radix, layout.radix);
            self.set(Field::OpcodeDigits, layout.opcode_digits);
            self.set(Field::AddressDigits, layout.address_digits);
        }

        let lines = self.source_lines();
        let file_name = self.string(&program.origin.file_name);
        self.set(Field::FileName, file_name);
        self.set_table(Field::InitialWords, &initial_words(program));
        self.set_table(Field::Lines, &lines);
        let exits = std::mem::take(&mut self.exits);
        self.set_table(Field::Exits, &exits);
        self.set(Field::Size, self.bytes.len() as u32);
        self.bytes
    }

    /// Makes a row for each position: the position, the number of its line, and that line's text.
    fn source_lines(&mut self) -> Vec<[u32; 3]> {
        let origin = &self.program.origin;
        let mut rows = Vec::new();
        if origin.cell_lines.is_empty() {
            for (&line, text) in &origin.lines {
                rows.push([line, line, self.string(text)]);
            }
        } else {
            for (&address, &line) in &origin.cell_lines {
                rows.push([address, line, self.string(origin.text(line))]);
            }
        }
        rows
    }

    /// Fills in one field of the header.
    fn set(&mut self, field: Field, value: u32) {
        let offset = field as usize * 4;
        self.bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    }

    fn set_table<const COLUMNS: usize>(&mut self, field: Field, rows: &[[u32; COLUMNS]]) {
        let offset = self.table(rows);
        self.set(field, offset);
    }

    fn table_of_steps(&mut self, steps: &[Position]) -> u32 {
        if steps.is_empty() {
            // An empty table has the same bytes as the empty string, which is written only once.
            return self.string("");
        }
        let rows: Vec<[u32; 1]> = steps.iter().map(|position| [position.0]).collect();
        self.table(&rows)
    }

    /// Writes the number of rows and then the rows. Returns the table's offset.
    fn table<const COLUMNS: usize>(&mut self, rows: &[[u32; COLUMNS]]) -> u32 {
        let offset = self.bytes.len() as u32;
        self.bytes.extend((rows.len() as u32).to_le_bytes());
        for field in rows.as_flattened() {
            self.bytes.extend(field.to_le_bytes());
        }
        offset
    }

    /// Writes the length and then the text, padded to a whole field. Returns the string's offset.
    fn string(&mut self, text: &'a str) -> u32 {
        if let Some(&offset) = self.strings.get(text) {
            return offset;
        }
        let offset = self.bytes.len() as u32;
        self.bytes.extend((text.len() as u32).to_le_bytes());
        self.bytes.extend(text.as_bytes());
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.strings.insert(text, offset);
        offset
    }
}

fn program_flags(program: &Program, settings: Settings) -> u32 {
    let memory = &program.memory;
    let mut all = flags::HAS_TALLY;
    for (flag, is_set) in [
        (flags::COUNTS_STEPS, settings.fuel.is_some()),
        (flags::DUMP_AFTER_HALT, settings.dump),
        (flags::SHOW_STATS, settings.stats),
        (flags::FLOAT_MEMORY, memory.ty == Type::Float),
        (flags::POSITIONS_ARE_ADDRESSES, !program.origin.cell_lines.is_empty()),
        (flags::UNPACKED_STRINGS, memory.packing == Packing::Unpacked),
        (flags::INDEX_REGISTER, memory.has_index_register),
    ] {
        if is_set {
            all |= flag;
        }
    }
    all
}

/// Makes a row for each word of the frame that does not start at zero: its slot and its two halves.
fn initial_words(program: &Program) -> Vec<[u32; 3]> {
    let mut rows = Vec::new();
    let mut add_row = |slot: usize, bits: u64| {
        if bits != 0 {
            rows.push([slot as u32, bits as u32, (bits >> 32) as u32]);
        }
    };
    for (address, cell) in program.memory.cells.iter().enumerate() {
        add_row(frame::MEMORY + address, cell.to_bits());
    }
    for (var, variable) in &program.vars {
        add_row(slot(program, var), variable.initial.to_bits());
    }
    rows
}

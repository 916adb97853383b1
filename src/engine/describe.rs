//! Lays out a program's frame, collects its exits, and writes the description that the runtime reads.

use std::collections::HashMap;

use cranelift_entity::EntityRef;

use super::Settings;
use crate::ir::{Fault, Operand, Packing, Position, Program, Service, Type, Var};
use crate::runtime::description::{ExitKind, Field, VERSION, exit_flags, flags};
use crate::runtime::frame;
use crate::runtime::options::NO_LIMIT;

/// Where `var` is in the frame.
pub fn slot(program: &Program, var: Var) -> usize {
    frame::MEMORY + program.memory.words() + var.index()
}

/// The last word. See [`Description::tally`](crate::runtime::description::Description::tally).
pub fn tally_slot(program: &Program) -> usize {
    slot(program, program.vars.next_key())
}

pub fn frame_words(program: &Program) -> usize {
    tally_slot(program) + 1
}

/// What an engine does to leave: put these in the frame, and return the index.
pub struct Exit {
    pub index: u32,
    pub value: Option<Operand>,
    pub accumulator: Option<Operand>,
}

pub struct Describer<'a> {
    program: &'a Program,
    bytes: Vec<u8>,
    strings: HashMap<&'a str, u32>,
    exits: Vec<[u32; 6]>,
}

impl<'a> Describer<'a> {
    pub fn new(program: &'a Program) -> Self {
        let header = vec![0; (Field::Exits as usize + 1) * 4];
        Self { program, bytes: header, strings: HashMap::new(), exits: Vec::new() }
    }

    /// What the runtime is given. A text goes in the description, and the runtime gets its offset there.
    pub fn arguments(&mut self, service: Service, arguments: &[Operand]) -> Vec<Operand> {
        match service {
            Service::PrintText(text) => {
                vec![i64::from(self.string(&self.program.texts[text])).into()]
            }
            _ => arguments.to_vec(),
        }
    }

    pub fn halt(&mut self, at: Position, accumulator: Option<Operand>) -> Exit {
        self.exit(ExitKind::Halt, at, None, accumulator, &[])
    }

    pub fn limit(&mut self, steps: &[Position]) -> Exit {
        self.exit(ExitKind::Limit, steps[0], None, None, steps)
    }

    pub fn fault(&mut self, at: Position, fault: Fault, unpaid: &[Position]) -> Exit {
        self.exit(ExitKind::Fault, at, Some(fault), fault.accumulator, unpaid)
    }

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
        let program = self.program;
        let message = fault.map(|fault| &program.messages[fault.message]);
        let (cause, cure) = message.map_or(("", ""), |it| (&it.cause, &it.cure));
        // The slot may hold anything, so a message that quotes it must always be given a value.
        let quotes_value = cause.contains("{}") || cause.contains("{:X}");
        let value = quotes_value.then(|| fault.and_then(|it| it.value).unwrap_or(0.into()));
        let is_float = |operand: Option<Operand>| {
            u32::from(operand.is_some_and(|it| program.type_of(it) == Type::Float))
        };
        let flags = is_float(value) * exit_flags::FLOAT_VALUE
            + is_float(accumulator) * exit_flags::FLOAT_ACCUMULATOR;
        let steps = if steps.is_empty() {
            self.string("")
        } else {
            self.table(&steps.iter().map(|it| [it.0]).collect::<Vec<_>>())
        };
        let row = [kind as u32, at.0, flags, self.string(cause), self.string(cure), steps];
        self.exits.push(row);
        Exit { index: self.exits.len() as u32 - 1, value, accumulator }
    }

    pub fn finish(mut self, settings: Settings) -> Vec<u8> {
        let Program { origin, memory, vars, .. } = self.program;
        let index = memory.has_index_register.then(|| memory.ty.number(0));
        let values =
            memory.cells.iter().copied().chain(index).chain(vars.values().map(|var| var.initial));
        let words = (frame::MEMORY as u32..)
            .zip(values.map(|value| value.to_bits()))
            .filter(|word| word.1 != 0);
        let words: Vec<_> =
            words.map(|(index, bits)| [index, bits as u32, (bits >> 32) as u32]).collect();
        let lines: Vec<(u32, u32)> = if origin.cell_lines.is_empty() {
            origin.lines.keys().map(|&line| (line, line)).collect()
        } else {
            origin.cell_lines.iter().map(|(&address, &line)| (address, line)).collect()
        };
        let lines: Vec<_> = lines
            .into_iter()
            .map(|(at, line)| [at, line, self.string(origin.text(line))])
            .collect();
        let flags = [
            (settings.fuel.is_some(), flags::COUNTS_STEPS),
            (true, flags::HAS_TALLY),
            (settings.dump, flags::DUMP_AFTER_HALT),
            (settings.stats, flags::SHOW_STATS),
            (memory.ty == Type::Float, flags::FLOAT_MEMORY),
            (!origin.cell_lines.is_empty(), flags::POSITIONS_ARE_ADDRESSES),
            (memory.packing == Packing::Unpacked, flags::UNPACKED_STRINGS),
            (memory.has_index_register, flags::INDEX_REGISTER),
        ];
        let limit = settings.fuel.unwrap_or(NO_LIMIT);
        let exits = std::mem::take(&mut self.exits);

        let fields = [
            (Field::Version, VERSION),
            (Field::FrameWords, frame_words(self.program) as u32),
            (Field::Flags, flags.iter().filter(|it| it.0).map(|it| it.1).sum()),
            (Field::LimitLow, limit as u32),
            (Field::LimitHigh, (limit >> 32) as u32),
            (Field::Cells, memory.cells.len() as u32),
            (Field::Radix, memory.layout.map_or(0, |it| it.radix)),
            (Field::OpcodeDigits, memory.layout.map_or(0, |it| it.opcode_digits)),
            (Field::AddressDigits, memory.layout.map_or(0, |it| it.address_digits)),
            (Field::FileName, self.string(&origin.file_name)),
            (Field::InitialWords, self.table(&words)),
            (Field::Lines, self.table(&lines)),
            (Field::Exits, self.table(&exits)),
            (Field::Size, self.bytes.len() as u32),
        ];
        for (field, value) in fields {
            self.bytes[field as usize * 4..][..4].copy_from_slice(&value.to_le_bytes());
        }
        self.bytes
    }

    fn table<const COLUMNS: usize>(&mut self, rows: &[[u32; COLUMNS]]) -> u32 {
        let offset = self.bytes.len() as u32;
        self.bytes.extend((rows.len() as u32).to_le_bytes());
        self.bytes.extend(rows.as_flattened().iter().flat_map(|field| field.to_le_bytes()));
        offset
    }

    /// The empty string doubles as the empty table.
    fn string(&mut self, text: &'a str) -> u32 {
        *self.strings.entry(text).or_insert_with(|| {
            let offset = self.bytes.len() as u32;
            self.bytes.extend((text.len() as u32).to_le_bytes());
            self.bytes.extend(text.bytes());
            self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
            offset
        })
    }
}

//! The names by which listings, the debugger and the playground call the cells of a program.

use std::collections::BTreeSet;

use super::Annotations;
use crate::frontend::sml::plan::Plan;
use crate::frontend::sml::{Address, Image, Machine};
use crate::frontend::{CellKind, NamedCell, Symbols};
use crate::ir::Number;
use crate::source::printable_name;

/// A fault lists this many variables, so that they can be found in its dump.
const MOST_LISTED: usize = 12;

impl Annotations {
    /// Fills in `symbols`. The plan tells which cells are code, and how far an array goes.
    pub fn name_cells(&mut self, image: &Image, plan: &Plan) {
        let mut numbered = BTreeSet::new();
        for (&address, operand) in &self.operands {
            if let (None, Some(it)) = (&operand.name, image.instruction_in(address)) {
                numbered.insert(it.operand);
            }
        }
        let mut symbols = Symbols::default();
        let mut names = self.names.iter().peekable();
        // The latest variable, for as long as the cells after it may be its elements.
        let mut array: Option<(&str, Address)> = None;
        for (address, span) in image.spans.iter().enumerate() {
            let is_code = self.is_code(address, plan);
            let is_used = span.is_some() || !plan.is_constant(address);
            if is_code || !is_used || numbered.contains(&address) {
                array = None;
            }
            let mut add = |name, kind| symbols.cells.push(NamedCell { name, address, kind });
            let mut is_named = false;
            while let Some((name, _)) = names.next_if(|&&(_, named)| named == address) {
                add(name.clone(), if is_code { CellKind::Label } else { CellKind::Variable });
                array = if is_code { None } else { Some((name, address)) };
                is_named = true;
                if let Some(span) = span
                    && (is_code || plan.is_code(address))
                {
                    symbols.labels.push((name.clone(), span.line));
                }
            }
            if let Some(note) = self.notes.get(&address) {
                array = None;
                if self.constants.contains(&address) {
                    add(format!("#{}", spell_constant(image, address)), CellKind::Constant);
                } else if is_code {
                    symbols.notes.insert(address, note.clone());
                }
            } else if let Some((name, start)) = array
                && !is_named
            {
                let offset = image.machine.layout.digits((address - start) as u64, 1);
                add(format!("{name}+{offset}"), CellKind::Element);
            }
        }
        self.symbols = symbols;
    }

    /// Whether the cell is written as an instruction, or is a place among them for one.
    fn is_code(&self, address: Address, plan: &Plan) -> bool {
        let is_amid_code = plan.is_rewritten(address) && self.instructions.contains(&(address + 1));
        self.instructions.contains(&address) || is_amid_code
    }

    /// Says where the variables are, as in "`n` is cell 09, `total` is cell 10".
    pub fn legend(&self, machine: &Machine) -> String {
        let variables = self.symbols.cells.iter().filter(|cell| cell.kind == CellKind::Variable);
        let entry = |cell: &NamedCell| {
            let address = machine.address_text(cell.address);
            format!("`{}` is cell {address}", printable_name(&cell.name))
        };
        variables.take(MOST_LISTED).map(entry).collect::<Vec<_>>().join(", ")
    }
}

fn spell_constant(image: &Image, address: Address) -> String {
    let word = image.cells[address];
    match word.whole() {
        Some(whole @ 0..) => image.machine.layout.digits(whole as u64, 1).to_string(),
        Some(whole) => format!("-{}", image.machine.layout.digits(whole.unsigned_abs(), 1)),
        None => word.to_string(),
    }
}

impl Machine {
    /// Like [`Machine::disassemble`], but with the name of the operand's cell if it has one.
    pub fn disassemble_with(&self, word: Number, symbols: &Symbols) -> Option<String> {
        let instruction = self.decode(word)?;
        match symbols.cell_at(instruction.operand) {
            Some(cell) if instruction.operation.takes_address() => {
                Some(format!("{} {}", instruction.operation.name(), printable_name(&cell.name)))
            }
            _ => self.disassemble(word),
        }
    }
}

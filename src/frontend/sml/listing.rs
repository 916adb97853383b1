//! What each word of a program means.

use super::{Address, Ast};
use crate::ir::Number;
use crate::source::{Listing, Span};

/// A cell that the source gives.
pub struct ListedCell {
    pub address: Address,
    pub word: Number,
    pub span: Span,
    pub is_code: bool,
    pub meaning: String,
}

impl Ast {
    pub fn cells(&self) -> impl Iterator<Item = ListedCell> {
        self.image.spans.iter().enumerate().filter_map(|(address, &span)| {
            let word = self.image.cells[address];
            let is_code = self.plan.is_code(address);
            Some(ListedCell { address, word, span: span?, is_code, meaning: self.meaning(address) })
        })
    }

    pub fn listing(&self) -> Listing {
        let layout = self.machine().layout;
        let mut listing = Listing::default();
        listing.push(None, format!("; {}", self.machine()));
        for ListedCell { address, word, span: Span { line, .. }, meaning, .. } in self.cells() {
            let address = layout.address(address as u32);
            let word = layout.word(word);
            listing.push(Some(line), format!("{address}  {word}  {meaning:20} ; line {line}"));
        }
        listing
    }

    /// Each word in its cell, in the form of the textbook's translation of Simple.
    pub fn loaded_words(&self) -> Listing {
        let layout = self.machine().layout;
        let mut listing = Listing::default();
        for ListedCell { address, word, span, is_code, .. } in self.cells() {
            let meaning = match self.machine().disassemble(word) {
                _ if self.plan.is_rewritten(address) => "rewritten as it runs".into(),
                Some(instruction) if is_code => instruction,
                _ => "data".into(),
            };
            let address = layout.address(address as u32);
            listing.push(Some(span.line), format!("{address} {} ; {meaning}", layout.word(word)));
        }
        listing
    }

    /// What to call a cell that the assembler added, and that has no line of its own.
    pub fn implied_name(&self, address: Address) -> Option<&str> {
        let assembly = self.assembly.as_ref()?;
        if address < assembly.first_implied {
            return None;
        }
        Some(assembly.symbols.cell_at(address).map_or("spare", |cell| &cell.name))
    }

    /// For assembly, with the cell's name, and with why it is there if no line spells it out.
    pub(super) fn meaning(&self, address: Address) -> String {
        let word = self.image.cells[address];
        let instruction = match &self.assembly {
            Some(assembly) => self.machine().disassemble_with(word, &assembly.symbols),
            None => self.machine().disassemble(word),
        };
        let meaning = match instruction {
            Some(text) if self.plan.is_rewritten(address) => {
                format!("{text} (rewritten as it runs)")
            }
            Some(text) if self.plan.is_code(address) => text,
            _ if self.plan.is_rewritten(address) => "(an instruction is stored here)".into(),
            _ => format!("data {word}"),
        };
        let Some(assembly) = &self.assembly else { return meaning };
        let name = assembly.name_of(address).map_or(String::new(), |name| format!("{name}: "));
        let note = assembly.notes.get(&address).map_or(String::new(), |note| format!(" ({note})"));
        format!("{name}{meaning}{note}")
    }
}

//! How the whole program uses its names, which the first pass must know before it comes to those lines.

use std::collections::HashSet;

use crate::frontend::sml::assembly::advice;
use crate::frontend::sml::assembly::line::{Body, Mistake, Operand, Statement, is_name};
use crate::frontend::sml::machine::Operation;
use crate::source::{Word, is_word_character};

/// The names in the sets are as [`fold`] gives them.
#[derive(Default)]
pub struct Usage<'a> {
    /// Every name that is an operand.
    pub operands: HashSet<String>,
    /// Those that are not only the operands of branches.
    pub data_operands: HashSet<String>,
    /// Each name that an instruction sets, with that instruction.
    pub stored: Vec<(Word<'a>, Operation)>,
    /// The operands that are more than stored to.
    pub used: HashSet<String>,
    /// Every label and every operand, even those of lines that cannot be read.
    pub mentioned: HashSet<String>,
    /// Names that a line with an error might have defined, and which get no error of their own.
    pub excused: HashSet<String>,
    /// Whether any line starts with its address.
    pub has_addresses: bool,
}

impl<'a> Usage<'a> {
    pub fn of(statements: &[Statement<'a>]) -> Self {
        let mut usage = Self::default();
        for statement in statements {
            usage.has_addresses |= statement.address.is_some();
            usage.mentioned.extend(statement.labels.iter().copied().map(fold));
            match &statement.body {
                Ok(Body::Instruction { operation, operand: Some(operand), .. }) => {
                    usage.note_operand(*operation, *operand, !statement.labels.is_empty());
                }
                Ok(Body::Var { name, .. }) => _ = usage.mentioned.insert(fold(*name)),
                Ok(_) => {}
                Err(mistake) => usage.note_mistake(mistake, statement.text.text),
            }
        }
        usage
    }

    fn note_operand(&mut self, operation: Operation, operand: Operand<'a>, is_labelled: bool) {
        let name = operand.base;
        self.operands.insert(fold(name));
        self.mentioned.insert(fold(name));
        if !operation.is_branch() {
            self.data_operands.insert(fold(name));
        }
        if operation.writes_cell() && !operand.is_constant && is_name(name.text) {
            self.stored.push((name, operation));
        }
        // A labelled instruction may be changed or copied, and then its operand is only a start.
        let is_only_set = operation.writes_cell() && operand.offset.is_none() && !is_labelled;
        if !is_only_set {
            self.used.insert(fold(name));
        }
    }

    fn note_mistake(&mut self, mistake: &Mistake, text: &str) {
        self.excused.extend(text.split(|c| !is_word_character(c)).map(str::to_lowercase));
        if let Mistake::UnknownMnemonic(..) = mistake
            && let [_, .., last] = advice::pieces(text)[..]
        {
            self.mentioned.insert(last.to_lowercase());
        }
    }
}

/// The spelling under which names are compared, so that `Total` and `total` are the same.
pub fn fold(name: Word) -> String {
    name.text.to_lowercase()
}

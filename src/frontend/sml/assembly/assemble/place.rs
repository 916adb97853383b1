//! The first pass: gives each word its cell, and each name its address.
//!
//! Where the machine lacks an instruction that a few others can stand for, they do.

use super::usage::fold;
use super::{Assembler, Attempt, Content, Declared, is_immediate};
use crate::frontend::sml::Address;
use crate::frontend::sml::assembly::advice::{self, Adviser};
use crate::frontend::sml::assembly::line::{Body, Mistake, Operand, Statement, is_name};
use crate::frontend::sml::assembly::{UnusedName, number};
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation, When};
use crate::source::{Cure, Diagnostic, Span, Word};

impl<'a> Assembler<'a, '_> {
    pub(super) fn lay_out(&mut self, statement: &Statement<'a>) {
        let is_origin = matches!(statement.body, Ok(Body::Origin(_)));
        if !is_origin {
            for &label in &statement.labels {
                self.define(label);
            }
        }
        if let Some(warning) = advice::value_taken_as_comment(statement) {
            self.report.push(warning);
        }
        self.has_stopped &= statement.labels.is_empty();
        let laid_out = match &statement.body {
            Ok(body) => self.lay_out_body(*body, statement),
            Err(mistake) => Err(self.explain(statement, mistake)),
        };
        if let Err(error) = laid_out {
            self.report.push(error);
        }
        if is_origin {
            for &label in &statement.labels {
                self.define(label);
            }
        }
    }

    fn lay_out_body(&mut self, body: Body<'a>, statement: &Statement<'a>) -> Attempt<()> {
        let span = statement.span;
        let first_cell = self.next;
        match body {
            Body::Empty => {}
            Body::Instruction { mnemonic, operation, operand } => {
                self.has_stopped = !operation.falls_through();
                self.instruction(mnemonic, operation, operand, span)?
            }
            Body::Name(name) if self.usage.operands.contains(&fold(name)) => {
                self.define(name);
                let cell = self.place(Content::Number(0.0), span);
                self.annotations.without_value.insert(cell);
                if !self.usage.data_operands.contains(&fold(name)) {
                    self.annotations.labels_without_colon.insert(cell, name.text.to_owned());
                }
            }
            Body::Name(name) if !number::is_hex(&self.machine, name) => {
                self.usage.excused.insert(fold(name));
                return Err(self.explain(statement, &Mistake::UnknownMnemonic(name, None)));
            }
            Body::Name(number) | Body::Number(number) => {
                let value = number::word(&mut self.machine, number)?;
                self.place(Content::Number(value), span);
            }
            Body::Var { name, value } => {
                let read = value.map(|value| number::word(&mut self.machine, value)).transpose();
                let value = read.clone().unwrap_or_default();
                self.declared.push(Declared {
                    name,
                    value,
                    written_address: statement.address,
                    span,
                });
                return read.map(drop);
            }
            Body::Origin(address) => {
                self.next = self.origin(address)?;
                return Ok(());
            }
        }
        match statement.address {
            Some(written) => self.check_address(written, first_cell),
            None if self.usage.has_addresses
                && self.next > first_cell
                && !self.report.has_errors() =>
            {
                let address = self.machine.address_text(first_cell);
                let error = Diagnostic::error("this line has no address, though others have");
                let help = format!("give every line its address, or none; this is cell {address}");
                Err(error.at(span).help(help))
            }
            None => Ok(()),
        }
    }

    /// After an error no address is sure, so only the first wrong one is reported.
    fn check_address(&mut self, written: Word, cell: Address) -> Attempt<()> {
        let address = number::read(&mut self.machine, written)?;
        if address == cell as f64 || self.report.has_errors() {
            return Ok(());
        }
        let own = self.machine.address_text(cell);
        let follows_expansion = cell > 0 && self.annotations.notes.contains_key(&(cell - 1));
        let reason = if cell == 0 {
            "addresses count from 0".to_owned()
        } else if follows_expansion {
            "the line before it takes several cells on this machine".to_owned()
        } else if address > cell as f64 {
            format!("to skip cells, put `@{}` on a line before it", written.text)
        } else {
            "each word takes the next cell".to_owned()
        };
        let error = format!("this line goes in cell {own}, but has the address {written}");
        let help = format!(
            "{reason}. Lines need no addresses, if each branch names a label and each variable has a name"
        );
        Err(Diagnostic::error(error).at(written.span).help(help))
    }

    fn explain(&mut self, statement: &Statement, mistake: &Mistake) -> Diagnostic {
        let is_out_of_reach = self.has_stopped;
        let adviser =
            Adviser { machine: &self.machine, names: &self.usage.mentioned, is_out_of_reach };
        adviser.explain(statement, mistake, self.report)
    }

    fn origin(&mut self, number: Word) -> Attempt<Address> {
        let address = number::read(&mut self.machine, number)?;
        let next = self.machine.address_text(self.next);
        if address.fract() != 0.0 || !(0.0..self.machine.cells as f64).contains(&address) {
            Err(Diagnostic::error(format!("{number} is no address on {}", self.machine))
                .at(number.span))
        } else if (address as Address) < self.next {
            let error = Diagnostic::error(format!("the lines above already reach past {number}"));
            Err(error
                .at(number.span)
                .help(format!("the first free address is {next}; or remove this line")))
        } else {
            Ok(address as Address)
        }
    }

    fn instruction(
        &mut self,
        mnemonic: Word,
        operation: Operation,
        operand: Option<Operand<'a>>,
        span: Span,
    ) -> Attempt<()> {
        let own =
            |effect, kind| self.own(effect, kind).ok_or_else(|| self.lacks(operation, mnemonic));
        let branch = |when| own(Effect::Branch(when), OperandKind::Target);
        let skip = |when, length| {
            branch(when).map(|operation| {
                Content::Made(Instruction { operation, operand: self.next + length })
            })
        };
        let jump = || branch(When::Always).map(|always| Content::Written(always, operand));
        let has_it = self.machine.opcode(operation).is_some();
        let contents = match (operation.effect(), operation.operand()) {
            _ if has_it || is_immediate(operation) => vec![Content::Written(operation, operand)],
            (Effect::Branch(When::Positive), _) => {
                vec![skip(When::Negative, 3)?, skip(When::Zero, 3)?, jump()?]
            }
            (Effect::Branch(When::NotZero), _) => vec![skip(When::Zero, 2)?, jump()?],
            (Effect::Write, OperandKind::Accumulator) => vec![
                Content::OnSpareCell(own(Effect::Store, OperandKind::Cell)?),
                Content::OnSpareCell(own(Effect::Write, OperandKind::Cell)?),
            ],
            _ => return Err(self.lacks(operation, mnemonic)),
        };
        if let Some(operand) = operand
            && operation.operand() == OperandKind::Accumulator
            && is_name(operand.base.text)
        {
            let warning = format!("{mnemonic} prints the accumulator, and ignores its operand");
            let cure = Cure::rewrite("to print a cell", [format!("write {}", operand.base.text)]);
            self.report.push(Diagnostic::warning(warning).at(span).help(cure));
        }
        for (part, &content) in (1..).zip(&contents) {
            self.annotations.instructions.insert(self.next);
            if contents.len() > 1 {
                let note = format!("part {part} of {} of {}", contents.len(), mnemonic.text);
                self.annotations.notes.insert(self.next, note);
            }
            self.place(content, span);
        }
        Ok(())
    }

    /// Names the next word.
    fn define(&mut self, name: Word) {
        if let Some((_, line)) = self.names.get(&fold(name)) {
            let error =
                Diagnostic::error(format!("the name {name} is defined twice")).at(name.span);
            return self
                .report
                .push(error.help(format!("it is also on line {line}; if they are two things, rename one, and if not, remove one")));
        }
        self.names.insert(fold(name), (self.next, name.span.line));
        self.annotations.names.push((name.text.to_owned(), self.next));
    }

    pub(super) fn place_variables(&mut self) {
        self.annotations.first_variable = self.next;
        for Declared { name, value, written_address, span } in std::mem::take(&mut self.declared) {
            self.define(name);
            let cell = self.place(Content::Number(value.unwrap_or(0.0)), span);
            if value.is_none() {
                self.annotations.without_value.insert(cell);
            }
            if let Some(written) = written_address
                && let Err(error) = self.check_address(written, cell)
            {
                self.report.push(error);
            }
        }
        self.annotations.first_implied = self.next;
        for (name, operation) in std::mem::take(&mut self.usage.stored) {
            if self.names.contains_key(&fold(name)) {
                continue;
            }
            self.define(name);
            self.place(Content::Number(0.0), name.span);
            if !self.usage.used.contains(&fold(name)) {
                let is_input = operation.effect() != Effect::Store;
                let unused = UnusedName { name: name.text.to_owned(), span: name.span, is_input };
                self.annotations.unused.push(unused);
            }
        }
    }
}

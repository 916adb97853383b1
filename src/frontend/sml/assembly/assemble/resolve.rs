//! The second pass: works out each operand, now that every name has its address.

use std::collections::HashSet;

use super::usage::fold;
use super::{Assembler, Attempt, Content, Slot, is_immediate};
use crate::frontend::sml::Address;
use crate::frontend::sml::assembly::line::{Operand, is_name};
use crate::frontend::sml::assembly::{AddressTaken, Annotations, WrittenOperand, advice, number};
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation};
use crate::source::{Cure, Diagnostic, Span};

impl<'a> Assembler<'a, '_> {
    /// A branch is offered only the names of code, and any other instruction only those of data.
    pub(super) fn sort_names(&mut self) {
        let Annotations { names, instructions, unused, used_variables, .. } = &mut self.annotations;
        let unused: HashSet<&String> = unused.iter().map(|unused| &unused.name).collect();
        for (name, address) in names.iter() {
            if instructions.contains(address) {
                self.code_labels.push(name.clone());
            } else {
                self.data_names.push(name.clone());
                if !unused.contains(name) {
                    used_variables.push(name.clone());
                }
            }
        }
    }

    pub(super) fn resolve(&mut self, Slot { address, content, span }: Slot<'a>) -> Attempt<f64> {
        let instruction = match content {
            Content::Number(value) => return Ok(value),
            Content::Made(instruction) => self.within_reach(instruction, span)?,
            Content::OnSpareCell(operation) | Content::Written(operation, None) => {
                Instruction { operation, operand: 0 }
            }
            Content::Written(operation, Some(operand)) => {
                let value = self.evaluate(operation, operand, span)?;
                number::check_range(&self.machine, value, operand.span)?;
                if is_immediate(operation) || operand.is_constant && operation.takes_address() {
                    self.note_address_taken(operation, operand, span);
                    self.on_constant(operation, value, operand)?
                } else if value < 0.0 || value.fract() != 0.0 {
                    let error =
                        Diagnostic::error(format!("{value} is no address")).at(operand.span);
                    return Err(error.help(match operand.offset {
                        Some(_) => Cure::advice("`+` and `-` in an operand count cells"),
                        None => {
                            let constant = format!("#{}", operand.base.text);
                            Cure::rewrite("for the number itself", [constant])
                        }
                    }));
                } else {
                    self.note_operand(address, operand);
                    self.within_reach(
                        Instruction { operation, operand: value as Address },
                        operand.span,
                    )?
                }
            }
        };
        Ok(self.machine.encode(instruction) as f64)
    }

    fn note_operand(&mut self, address: Address, Operand { base, offset, span, .. }: Operand) {
        let is_named = self.names.contains_key(&fold(base));
        let name = if is_named { Some(base.text.to_owned()) } else { None };
        let written = WrittenOperand { name, has_offset: offset.is_some(), span };
        self.annotations.operands.insert(address, written);
    }

    fn note_address_taken(&mut self, operation: Operation, operand: Operand, span: Span) {
        if let Some(on_cell) = Operation::with(operation.effect(), OperandKind::Cell)
            && self.names.contains_key(&fold(operand.base))
            && operand.offset.is_none()
        {
            let name = operand.base.text.to_owned();
            self.annotations.addresses_taken.push(AddressTaken { name, on_cell, span });
        }
    }

    fn within_reach(&self, instruction: Instruction, span: Span) -> Attempt<Instruction> {
        let layout = self.machine.layout;
        let operand = instruction.operand as u64;
        let is_reported_as_too_long =
            self.next > self.machine.cells && instruction.operand <= self.next;
        if operand < layout.addresses() as u64 || is_reported_as_too_long {
            return Ok(instruction);
        }
        let operand = layout.digits(operand, 1);
        let last = layout.address(layout.addresses() as u32 - 1);
        let error = Diagnostic::error(format!(
            "the address {operand} does not fit in an operand, which goes up to {last}"
        ));
        Err(error
            .at(span)
            .help("for the number itself, put `#` before it; for more cells, see `--machine`"))
    }

    /// The immediate instruction if the machine has one that fits, and else a cell for the value.
    fn on_constant(
        &mut self,
        operation: Operation,
        value: f64,
        operand: Operand,
    ) -> Attempt<Instruction> {
        let effect = operation.effect();
        if operation.is_branch() || operation.writes_memory() {
            let error = format!("`{}` needs an address, and this is a constant", operation.name());
            let help = if is_name(operand.base.text) || operation.is_branch() {
                "leave out the `#`"
            } else {
                "name the variable to set; to put a constant in it, `load` that and `store` the variable"
            };
            return Err(Diagnostic::error(error).at(operand.span).help(help));
        }
        let fits = value.fract() == 0.0 && value.abs() < self.machine.layout.addresses() as f64;
        let size = value.abs() as Address;
        let immediate = if fits { self.own(effect, OperandKind::Value) } else { None };
        match immediate {
            Some(operation) if value >= 0.0 => return Ok(Instruction { operation, operand: size }),
            Some(_) if effect == Effect::Load => {
                return Ok(Instruction { operation: Operation::LOAD_NEGATED, operand: size });
            }
            _ => {}
        }
        let operation = self.own(effect, OperandKind::Cell).ok_or_else(|| {
            self.lacks(
                Operation::with(effect, OperandKind::Cell).unwrap_or(operation),
                operand.base,
            )
        })?;
        if !self.constants.contains_key(&value.to_bits()) {
            let cell = self.place(Content::Number(value), operand.span);
            self.annotations.notes.insert(cell, "constant".into());
            self.annotations.constants.insert(cell);
            self.constants.insert(value.to_bits(), cell);
        }
        Ok(Instruction { operation, operand: self.constants[&value.to_bits()] })
    }

    fn evaluate(&mut self, operation: Operation, operand: Operand, span: Span) -> Attempt<f64> {
        let Operand { base, offset, .. } = operand;
        let start = match self.names.get(&fold(base)) {
            Some(&(address, _)) => address as f64,
            None if !is_name(base.text) || number::is_hex(&self.machine, base) => {
                number::read(&mut self.machine, base)?
            }
            None if operation.halts() || self.usage.excused.contains(&fold(base)) => 0.0,
            None => {
                let candidates =
                    if operation.is_branch() { &self.code_labels } else { &self.data_names };
                return Err(advice::undefined(
                    base,
                    operation,
                    span,
                    candidates,
                    &self.machine,
                    self.report,
                ));
            }
        };
        let Some(offset) = offset else { return Ok(start) };
        let size = number::read(&mut self.machine, offset.size)?;
        Ok(if offset.is_negative { start - size } else { start + size })
    }
}

//! Compiles each cell of code in turn, so that nothing is left to decode as the program runs.
//!
//! A branch becomes a jump between blocks, and a cell of data becomes a variable. The [`Strategy`] says
//! which cells are which.
//!
//! `guards`, `copied` and `fallback` are optional reading. They come in only where a program may write
//! to its own code: for a cell whose word may change, a store by the index register, or a string that is
//! read. Such a program gets a second, careful version of its loops.

mod copied;
mod fallback;
mod guards;

use std::collections::BTreeMap;

use super::instruction::{Cell, Contents, Emitter};
use crate::frontend::sml::machine::{Effect, Instruction, Operation};
use crate::frontend::sml::plan::{Home, Strategy};
use crate::frontend::sml::{Address, Image};
use crate::ir::{Block, Number, Operand, Position, Var};
use fallback::Fallback;

pub fn emit(emitter: &mut Emitter, image: &Image, strategy: &Strategy) {
    let zero = image.machine.word_type.number(0);
    emitter.registers.index.variable = Some(emitter.builder.program.add_var("x", zero));
    let mut fallback = None;
    if !strategy.starts_carefully() {
        let mut fast = Native::new(emitter, image, strategy, None);
        fast.go_to(0);
        fast.all_cells();
        fallback = fast.fallback;
    }
    if strategy.starts_carefully() || fallback.is_some() {
        Native::new(emitter, image, &strategy.careful(), fallback).careful_version();
    }
}

/// Writes one version of the program.
struct Native<'a, 'e> {
    emitter: &'e mut Emitter<'a>,
    image: &'e Image,
    strategy: &'e Strategy,
    may_debug: bool,
    /// The block of each cell that starts one.
    blocks: BTreeMap<Address, Block>,
    /// The variable of each cell that has been given one so far.
    variables: BTreeMap<Address, Var>,
    /// The block that runs each word of a copied routine, by its cell and the word.
    copies: BTreeMap<(Address, i64), Block>,
    /// This and the next are made when a guard first needs them.
    fallback: Option<Fallback>,
    /// Where every branch with a computed operand goes.
    dispatch: Option<Block>,
}

impl<'a, 'e> Native<'a, 'e> {
    fn new(
        emitter: &'e mut Emitter<'a>,
        image: &'e Image,
        strategy: &'e Strategy,
        fallback: Option<Fallback>,
    ) -> Self {
        let mut native = Self {
            emitter,
            image,
            strategy,
            may_debug: strategy.may_debug(),
            blocks: BTreeMap::new(),
            variables: BTreeMap::new(),
            copies: BTreeMap::new(),
            fallback,
            dispatch: None,
        };
        native.create_blocks();
        native
    }

    fn all_cells(&mut self) {
        for address in 0..self.image.cells.len() {
            if self.strategy.is_code(address) {
                self.cell_of_code(address);
            }
        }
        self.emitter.finish_power_routine();
    }

    /// A block starts at each target of a branch, and wherever the cell before does not just run on.
    fn create_blocks(&mut self) {
        let targets = self.strategy.targets();
        for address in 0..self.image.cells.len() {
            if !self.strategy.is_code(address) {
                continue;
            }
            if address == 0 || targets.contains(&address) || !self.only_runs_on(address - 1) {
                let block = self.block_in(address);
                self.blocks.insert(address, block);
            }
        }
    }

    /// Whether the cell is code that is always followed by the next cell.
    fn only_runs_on(&self, address: Address) -> bool {
        if !self.strategy.is_code(address) || self.strategy.is_guarded(address) {
            return false;
        }
        match self.image.machine.runnable(self.image.cells[address]) {
            Some(Instruction { operation, .. }) => !operation.halts() && !operation.is_branch(),
            None => false,
        }
    }

    fn cell_of_code(&mut self, address: Address) {
        if let Some(&block) = self.blocks.get(&address) {
            self.emitter.builder.switch_to(block);
        }
        self.emitter.builder.at = Position(address as u32);
        let word = self.image.cells[address];
        if let Some(words) = self.strategy.copied_words(address) {
            self.copied(address, &words);
        } else if self.strategy.is_guarded(address) {
            self.guarded(address);
        } else if let Some(instruction) = self.image.machine.runnable(word) {
            self.run(address, instruction, word.into());
        } else {
            let fault = self.emitter.messages.complaint_about(word, &self.image.machine);
            self.emitter.builder.step();
            self.emitter.builder.fault(fault);
        }
    }

    /// Runs the cell at `address`, whose `word` is `instruction`, and goes on.
    fn run(&mut self, address: Address, instruction: Instruction, word: Operand) {
        self.execute_exact(address, instruction, word);
        self.go_on(address, instruction.operation, Some(instruction.operand));
    }

    fn execute_exact(&mut self, address: Address, instruction: Instruction, word: Operand) {
        let Instruction { operation, operand } = instruction;
        let cell = if operation.uses_cell() {
            self.cell(operand)
        } else {
            Cell::in_memory(operand as i64)
        };
        self.execute(address, operation, cell, word);
        if operation.effect() == Effect::ReadString {
            self.guard_string(address, cell.address, self.strategy.string_window(operand).end);
        }
    }

    /// Counts the step, and does what `operation` does to `cell`.
    fn execute(&mut self, address: Address, operation: Operation, cell: Cell, word: Operand) {
        if operation.writes_at_index() {
            self.guard_index(address);
        }
        self.emitter.builder.step();
        self.emitter.effect(operation, cell);
        if self.may_debug {
            self.emitter.dump_if_debugging((address as i64).into(), word);
        }
    }

    /// Leads from the instruction at `address` to the one that runs next. `operand` is `None` if it is
    /// known only as the program runs.
    fn go_on(&mut self, address: Address, operation: Operation, operand: Option<Address>) {
        if operation.halts() {
            self.emitter.builder.halt();
        } else if operation.is_branch() {
            let target = match operand {
                Some(target) => self.block_at(target),
                None => self.dispatch(),
            };
            if let Some(is_taken) = self.emitter.condition(operation) {
                let next = self.block_at(address + 1);
                self.emitter.builder.branch(is_taken, target, next);
            } else {
                self.emitter.builder.jump(target);
            }
        } else {
            self.go_to(address + 1);
        }
    }

    /// Goes on at `address`. Code that starts no block needs no jump, as it is emitted next.
    fn go_to(&mut self, address: Address) {
        let is_emitted_next = self.strategy.is_code(address) && !self.blocks.contains_key(&address);
        if !is_emitted_next {
            let block = self.block_at(address);
            self.emitter.builder.jump(block);
        }
    }

    /// The fast version has code for every cell that it can go on to. The careful one may not.
    fn block_at(&mut self, address: Address) -> Block {
        if self.strategy.is_code(address) {
            return self.blocks[&address];
        }
        if address < self.image.cells.len() {
            return self.miss(address);
        }
        self.aside("past_the_end", |this| {
            this.emitter.builder.at = Position(address as u32);
            this.emitter.run_past_the_end();
        })
    }

    /// The cell that an instruction names. A constant is a variable that nothing assigns.
    fn cell(&mut self, address: Address) -> Cell {
        let mut cell = Cell::in_memory(address as i64);
        let home = self.strategy.home(address);
        if let Number::Int(given) = self.image.cells[address] {
            if home == Home::Assumed {
                cell.contents = Contents::Certain(given);
            } else if !self.strategy.is_written(address) {
                cell.contents = Contents::Likely(given);
            }
        }
        if home != Home::Memory {
            let name = self.name("cell", address);
            let create = || self.emitter.builder.program.add_var(name, self.image.cells[address]);
            cell.variable = Some(*self.variables.entry(address).or_insert_with(create));
        }
        cell
    }

    /// A new block, which is named after the cell at `address`.
    fn block_in(&mut self, address: Address) -> Block {
        self.emitter.builder.block(self.name("at", address))
    }

    fn name(&self, prefix: &str, address: Address) -> String {
        format!("{prefix}{}", self.image.machine.address_text(address))
    }

    /// Emits `fill` into a new cold block, and comes back.
    fn aside(&mut self, name: &str, fill: impl FnOnce(&mut Self)) -> Block {
        let current = self.emitter.builder.current();
        let at = self.emitter.builder.at;
        let block = self.emitter.builder.cold_block(name);
        self.emitter.builder.switch_to(block);
        fill(self);
        self.emitter.builder.switch_to(current);
        self.emitter.builder.at = at;
        block
    }
}

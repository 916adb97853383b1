//! Compiles each cell of code for what the plan expects it to hold.

use std::collections::BTreeMap;
use std::ops::Range;

use super::general::GeneralLoop;
use super::instruction::{Cell, Emitter};
use crate::frontend::sml::machine::{Effect, Instruction};
use crate::frontend::sml::plan::{Plan, Variant};
use crate::frontend::sml::{Address, Ast, Image};
use crate::ir::{Block, Comparison, Condition, Operand, Position, Terminator, Var};

pub fn emit<'a>(emitter: &mut Emitter<'a>, ast: &'a Ast, general: &mut GeneralLoop) {
    let Ast { image, plan, .. } = ast;
    let turns_debug_on = |variant: &Variant| {
        variant.operation().effect() == Effect::Debug
            && !matches!(variant, Variant::Exact(Instruction { operand: 0, .. }))
    };
    let may_debug = plan.all_variants().any(turns_debug_on);
    let zero = image.machine.word_type.number(0);
    emitter.registers.index.variable = Some(emitter.builder.program.add_var("x", zero));
    let (blocks, variables) = (BTreeMap::new(), BTreeMap::new());
    let mut native = Native { emitter, image, plan, general, may_debug, blocks, variables };
    native.create_blocks();
    native.go_to(0);
    for address in (0..image.cells.len()).filter(|&address| plan.is_code(address)) {
        if let Some(&block) = native.blocks.get(&address) {
            native.emitter.builder.switch_to(block);
        }
        native.emitter.builder.at = Position(address as u32);
        native.cell_of_code(address);
    }
}

struct Native<'a, 'e> {
    emitter: &'e mut Emitter<'a>,
    image: &'a Image,
    plan: &'a Plan,
    general: &'e mut GeneralLoop,
    may_debug: bool,
    blocks: BTreeMap<Address, Block>,
    variables: BTreeMap<Address, Var>,
}

impl Native<'_, '_> {
    fn name(&self, prefix: &str, address: Address) -> String {
        format!("{prefix}{}", self.image.machine.layout.address(address as u32))
    }

    /// A block starts at every cell of code but those that only one plain instruction runs on into.
    fn create_blocks(&mut self) {
        let plan = self.plan;
        let mut starts = vec![true; plan.variants.len() + 1];
        for (address, variants) in plan.variants.iter().enumerate() {
            if let Some([only]) = variants.as_deref() {
                let is_plain = only.operation().falls_through() && !only.operation().is_branch();
                starts[address + 1] = !is_plain || plan.is_rewritten(address);
            }
        }
        let branches = plan.exact_instructions().filter(|(_, it)| it.operation.is_branch());
        let exact_targets = branches.map(|(_, branch)| branch.operand);
        exact_targets.chain(plan.landings.iter().copied()).for_each(|target| starts[target] = true);
        for address in (0..plan.variants.len()).filter(|&it| starts[it] && plan.is_code(it)) {
            let block = self.emitter.builder.block(self.name("at", address));
            self.blocks.insert(address, block);
        }
    }

    fn cell(&mut self, address: Address) -> Cell {
        let variable = (!self.plan.is_in_window[address]).then(|| {
            let name = self.name("cell", address);
            let create = || self.emitter.builder.program.add_var(name, self.image.cells[address]);
            *self.variables.entry(address).or_insert_with(create)
        });
        Cell { address: (address as i64).into(), variable }
    }

    /// Emits `fill` into a new cold block, and comes back.
    fn aside(&mut self, name: &str, fill: impl FnOnce(&mut Self)) -> Block {
        let (current, at) = (self.emitter.builder.current(), self.emitter.builder.at);
        let block = self.emitter.builder.cold_block(name);
        self.emitter.builder.switch_to(block);
        fill(self);
        self.emitter.builder.switch_to(current);
        self.emitter.builder.at = at;
        block
    }

    fn leave_for(&mut self, address: impl Into<Operand>) -> Block {
        let address = address.into();
        self.aside("unexpected", |this| this.general.enter(this.emitter, address))
    }

    fn block_at(&mut self, address: Address) -> Block {
        match self.blocks.get(&address) {
            Some(&block) => block,
            None if address == self.image.cells.len() => self.aside("past_the_end", |this| {
                this.emitter.builder.at = Position(address as u32);
                this.emitter.run_past_the_end();
            }),
            None => self.leave_for(address as i64),
        }
    }

    /// Goes on at `address`, which without a block of its own is the cell emitted next.
    fn go_to(&mut self, address: Address) {
        if self.blocks.contains_key(&address) || !self.plan.is_code(address) {
            let block = self.block_at(address);
            self.emitter.builder.jump(block);
        }
    }

    fn cell_of_code(&mut self, address: Address) {
        let word = self.image.cells[address];
        let variants = self.plan.variants[address].as_deref().unwrap_or_default();
        match variants {
            _ if self.plan.is_rewritten(address) => self.rewritten(address, variants),
            [only] => self.run(address, only, word.into(), None),
            _ => {
                self.emitter.builder.step();
                self.emitter
                    .builder
                    .fault(self.emitter.messages.complaint_about(word, self.emitter.machine));
            }
        }
    }

    /// Tests the word against each variant in turn. If it is none of them, the general loop runs it.
    fn rewritten(&mut self, address: Address, variants: &[Variant]) {
        let (word, machine) = (self.emitter.registers.word, self.emitter.machine);
        let cell = self.cell(address);
        let value = self.emitter.value_of(cell);
        self.emitter.builder.copy(word, value);
        let unexpected = self.leave_for(address as i64);
        let (whole, has_fraction) = self.emitter.whole(word.into());
        if let Some(has_fraction) = has_fraction {
            self.emitter.builder.leave_if(has_fraction, unexpected);
        }

        let indexed = variants.iter().filter(|variant| matches!(variant, Variant::Indexed { .. }));
        let tests: Vec<_> = indexed
            .flat_map(|it| self.operands_allowed(it).into_iter().map(move |window| (it, window)))
            .collect();
        let exact = variants.iter().filter_map(|variant| match variant {
            Variant::Exact(instruction) => Some((machine.encode(*instruction), variant)),
            Variant::Indexed { .. } => None,
        });
        let exact: Vec<_> = exact.collect();

        for (index, (variant, window)) in tests.iter().enumerate() {
            let is_last = index + 1 == tests.len() && exact.is_empty();
            let otherwise = if is_last {
                unexpected
            } else {
                self.emitter.builder.block(self.name("at", address))
            };
            let operand = self.emitter.operand_in(whole, variant.operation());
            self.emitter.builder.leave_if(outside(operand, window), otherwise);
            self.run(address, variant, word.into(), Some(window.end));
            if is_last {
                return;
            }
            self.emitter.builder.switch_to(otherwise);
        }
        let cases: Vec<_> = exact
            .iter()
            .map(|&(word, _)| (word, self.emitter.builder.block(self.name("at", address))))
            .collect();
        self.emitter.builder.end(Terminator::Switch {
            value: whole,
            cases: cases.clone(),
            default: unexpected,
        });
        for ((_, variant), (_, block)) in exact.into_iter().zip(cases) {
            self.emitter.builder.switch_to(block);
            self.run(address, variant, word.into(), None);
        }
    }

    fn operands_allowed(&self, variant: &Variant) -> Vec<Range<Address>> {
        let (machine, operation) = (self.emitter.machine, variant.operation());
        if operation.writes_cell() {
            return self.plan.windows(variant);
        }
        let end = if operation.takes_address() {
            machine.addressable()
        } else {
            machine.layout.addresses() as usize
        };
        std::iter::once(0..end).collect()
    }

    /// Runs the cell at `address` as `variant`, and goes on. An indexed one has passed its test for
    /// the window that ends at `window_end`.
    fn run(
        &mut self,
        address: Address,
        variant: &Variant,
        word: Operand,
        window_end: Option<Address>,
    ) {
        let operation = variant.operation();
        let cell = match *variant {
            Variant::Exact(it) if operation.uses_cell() => self.cell(it.operand),
            Variant::Exact(it) => Cell::in_memory(it.operand as i64),
            Variant::Indexed { .. } => Cell::in_memory(self.emitter.registers.address),
        };
        if operation.writes_at_index() {
            self.guard_index(address, variant);
        }
        self.emitter.builder.step();
        self.emitter.effect(operation, cell);
        if self.may_debug {
            self.emitter.dump_if_debugging((address as i64).into(), word);
        }

        if operation.halts() {
            self.emitter.builder.halt();
        } else if operation.is_branch() {
            self.branch(address, variant);
        } else {
            if operation.effect() == Effect::ReadString {
                // How much it wrote is known only now.
                let window_end = window_end.or(self.plan.windows(variant).first().map(|it| it.end));
                let overran = Comparison::Gt
                    .of(self.emitter.registers.string_end, window_end.unwrap_or(0) as i64);
                let unexpected = self.leave_for(address as i64 + 1);
                self.emitter.builder.leave_if(overran, unexpected);
            }
            self.go_to(address + 1);
        }
    }

    /// Leaves the instruction at `address` to the general loop, unless the index is in a window.
    fn guard_index(&mut self, address: Address, variant: &Variant) {
        let unexpected = self.leave_for(address as i64);
        let index = self.emitter.value_of(self.emitter.registers.index);
        // An index with a fraction faults before anything is written.
        let (index, _) = self.emitter.whole(index.into());
        let inside = self.emitter.builder.block(self.name("at", address));
        for window in self.plan.windows(variant) {
            let otherwise = self.emitter.builder.block(self.name("at", address));
            self.emitter.builder.branch(outside(index, &window), otherwise, inside);
            self.emitter.builder.switch_to(otherwise);
        }
        self.emitter.builder.jump(unexpected);
        self.emitter.builder.switch_to(inside);
    }

    fn branch(&mut self, address: Address, variant: &Variant) {
        let target = match *variant {
            Variant::Exact(it) => self.block_at(it.operand),
            Variant::Indexed { .. } => {
                let value = self.emitter.registers.address;
                let cases =
                    self.plan.landings.iter().map(|&it| (it as i64, self.blocks[&it])).collect();
                let default = self.leave_for(value);
                let table = self.aside("computed_branch", |this| {
                    this.emitter.builder.end(Terminator::Switch {
                        value: value.into(),
                        cases,
                        default,
                    });
                });
                self.emitter.builder.program.blocks[table].cold = false;
                table
            }
        };
        match self.emitter.condition(variant.operation()) {
            Some(taken) => {
                let next = self.block_at(address + 1);
                self.emitter.builder.branch(taken, target, next);
            }
            None => self.emitter.builder.jump(target),
        }
    }
}

fn outside(address: Operand, window: &Range<Address>) -> Condition {
    Condition::Outside(address, window.start as i64, window.end as i64 - 1)
}

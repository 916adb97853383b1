//! Compiles each cell of code for what the strategy expects it to hold.

use std::collections::BTreeMap;
use std::ops::Range;

use super::general::GeneralLoop;
use super::instruction::{Cell, Emitter};
use super::resume::Resumption;
use crate::frontend::sml::machine::{Effect, Instruction};
use crate::frontend::sml::plan::{Code, Home, Strategy, Variant};
use crate::frontend::sml::{Address, Image};
use crate::ir::{
    Block, Comparison, Condition, Expr, Number, Operand, Position, Program, Terminator, Var,
};

/// A few comparisons are quicker than a switch, and steps can be counted past them.
const MOST_COMPARED: usize = 3;

pub fn emit(emitter: &mut Emitter, image: &Image, strategy: &Strategy) {
    let turns_debug_on = |(_, variant): (Address, &Variant)| {
        variant.operation().effect() == Effect::Debug
            && !matches!(variant, Variant::Exact(Instruction { operand: 0, .. }))
    };
    let zero = image.machine.word_type.number(0);
    emitter.registers.index.variable = Some(emitter.builder.program.add_var("x", zero));
    let mut native = Native {
        emitter,
        image,
        strategy,
        may_debug: strategy.code.all().any(turns_debug_on),
        blocks: BTreeMap::new(),
        variables: BTreeMap::new(),
        fallback: None,
        dispatch: None,
        overrun: None,
    };
    native.create_blocks();
    native.go_to(0);
    for address in (0..image.cells.len()).filter(|&address| strategy.code.is_code(address)) {
        if let Some(&block) = native.blocks.get(&address) {
            native.emitter.builder.switch_to(block);
        }
        native.emitter.builder.at = Position(address as u32);
        native.cell_of_code(address);
    }
    if let Some(fallback) = native.fallback {
        native.emit_fallback(fallback);
    }
}

struct Native<'a, 'e> {
    emitter: &'e mut Emitter<'a>,
    image: &'e Image,
    strategy: &'e Strategy,
    may_debug: bool,
    blocks: BTreeMap<Address, Block>,
    variables: BTreeMap<Address, Var>,
    /// This and the next two are made when something first needs them.
    fallback: Option<Fallback>,
    /// Where every branch with a computed operand goes.
    dispatch: Option<Block>,
    /// Where a string that has outgrown its window goes.
    overrun: Option<Block>,
}

#[derive(Clone, Copy)]
struct Fallback {
    general: GeneralLoop,
    /// See [`Resumption`].
    open_from: Var,
}

impl Native<'_, '_> {
    fn name(&self, prefix: &str, address: Address) -> String {
        format!("{prefix}{}", self.image.machine.layout.address(address as u32))
    }

    fn block_in(&mut self, address: Address) -> Block {
        self.emitter.builder.block(self.name("at", address))
    }

    /// A block starts at every cell of code but those that only one plain instruction runs on into.
    fn create_blocks(&mut self) {
        let Strategy { code, is_guarded, entries, .. } = self.strategy;
        let mut starts = vec![true; code.variants.len() + 1];
        for (address, variants) in code.variants.iter().enumerate() {
            if let Some([only]) = variants.as_deref() {
                let is_plain = only.operation().falls_through() && !only.operation().is_branch();
                starts[address + 1] = !is_plain || is_guarded[address];
            }
        }
        let targets = code.branches().map(|(_, target)| target);
        for target in targets.chain(code.landings.union(entries).copied()) {
            starts[target] = true;
        }
        for address in (0..code.variants.len()).filter(|&it| starts[it] && code.is_code(it)) {
            let block = self.block_in(address);
            self.blocks.insert(address, block);
        }
    }

    /// A cell that is assumed is a variable that nothing assigns.
    fn cell(&mut self, address: Address) -> Cell {
        let variable = (self.strategy.homes[address] != Home::Memory).then(|| {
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

    /// A block that leaves the code of the cell `from`, to go on at `counter` in the general loop.
    fn way_out(
        &mut self,
        from: Address,
        counter: impl Into<Operand>,
        way_in: impl FnOnce(GeneralLoop) -> Block,
    ) -> Block {
        let Fallback { general, open_from } = *self.fallback.get_or_insert_with(|| Fallback {
            general: GeneralLoop::new(self.emitter),
            open_from: self.emitter.builder.program.add_var("open_from", Number::Int(0)),
        });
        self.aside("unexpected", |this| {
            if this.strategy.overwrites_earlier_stages {
                this.emitter.builder.copy(open_from, this.strategy.stages[from] as i64);
            }
            this.emitter.builder.copy(general.counter, counter);
            this.emitter.builder.jump(way_in(general));
        })
    }

    /// Leaves the instruction at `address` to the general loop.
    fn miss(&mut self, address: Address) -> Block {
        self.way_out(address, address as i64, |general| general.miss)
    }

    fn emit_fallback(&mut self, Fallback { general, open_from }: Fallback) {
        let reload = self.emit_entrance(general.counter);
        let resumption = Resumption::new(self.strategy, open_from, reload);
        if let Some(overrun) = self.overrun {
            self.emitter.builder.switch_to(overrun);
            resumption.note_string(self.emitter, self.emitter.registers.address.into());
            self.emitter.builder.jump(general.arrive);
        }
        general.emit(self.emitter, Some(&resumption));
    }

    /// Returns the block that resumes at `counter`. The run starts through the same switch, which
    /// makes that the header of one outermost loop, and leaves the program's own loops in plain view.
    fn emit_entrance(&mut self, counter: Var) -> Block {
        let builder = &mut self.emitter.builder;
        builder.at = Position(0);
        let entrance = builder.block("entrance");
        builder.switch_to(Program::ENTRY);
        builder.jump(entrance);
        builder.switch_to(entrance);
        let cases = self.strategy.entries.range(1..).map(|it| (*it as i64, self.blocks[it]));
        let (cases, default) = (cases.collect(), self.blocks[&0]);
        builder.end(Terminator::Switch { value: counter.into(), cases, default });

        builder.at = Position::LOCATED;
        let reload = builder.cold_block("resume");
        builder.switch_to(reload);
        for (&address, &variable) in &self.variables {
            if self.strategy.homes[address] == Home::Variable {
                builder.assign(variable, Expr::Load((address as i64).into()));
            }
        }
        let Cell { address, variable } = self.emitter.registers.index;
        if let Some(index) = variable.filter(|_| self.image.machine.has_index_register()) {
            builder.assign(index, Expr::Load(address));
        }
        builder.jump(entrance);
        reload
    }

    /// Whatever code can go on to is code too, unless it is past the end.
    fn block_at(&mut self, address: Address) -> Block {
        if address < self.image.cells.len() {
            return self.blocks[&address];
        }
        self.aside("past_the_end", |this| {
            this.emitter.builder.at = Position(address as u32);
            this.emitter.run_past_the_end();
        })
    }

    /// Goes on at `address`, which without a block of its own is the cell emitted next.
    fn go_to(&mut self, address: Address) {
        if self.blocks.contains_key(&address) || !self.strategy.code.is_code(address) {
            let block = self.block_at(address);
            self.emitter.builder.jump(block);
        }
    }

    fn cell_of_code(&mut self, address: Address) {
        let word = self.image.cells[address];
        let variants = self.strategy.code.variants[address].as_deref().unwrap_or_default();
        match variants {
            _ if self.strategy.is_guarded[address] => self.guarded(address, variants),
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
    fn guarded(&mut self, address: Address, variants: &[Variant]) {
        let word = self.emitter.registers.word;
        let cell = self.cell(address);
        let value = self.emitter.value_of(cell);
        self.emitter.builder.copy(word, value);
        let unexpected = self.miss(address);
        let (whole, has_fraction) = self.emitter.whole(word.into());
        if let Some(has_fraction) = has_fraction {
            self.emitter.builder.leave_if(has_fraction, unexpected);
        }

        let are_exact = |first: &Variant, second: &Variant| {
            matches!((first, second), (Variant::Exact(_), Variant::Exact(_)))
        };
        for group in variants.chunk_by(are_exact) {
            if group.len() > MOST_COMPARED {
                self.switch_among(address, group, whole);
            } else {
                group.iter().for_each(|variant| self.test_for(address, variant, whole));
            }
        }
        // The last test failed into this block, so it is as cold as the miss.
        let last = self.emitter.builder.current();
        self.emitter.builder.program.blocks[last].cold |= !variants.is_empty();
        self.emitter.builder.jump(unexpected);
    }

    /// Runs the cell as `variant` if that is what `word` is. What is emitted next runs otherwise.
    fn test_for(&mut self, address: Address, variant: &Variant, word: Operand) {
        // Of all the cells that might be patched, few are.
        let Code { patchers, doubtful, .. } = &self.strategy.code;
        let is_rarely_otherwise = !patchers.is_empty() && doubtful.contains(&address);
        let attempt = |this: &mut Self, differs: Condition, window_end: Option<Address>| {
            let otherwise = this.block_in(address);
            this.emitter.builder.program.blocks[otherwise].cold = is_rarely_otherwise;
            this.emitter.builder.leave_if(differs, otherwise);
            this.run(address, variant, this.emitter.registers.word.into(), window_end);
            this.emitter.builder.switch_to(otherwise);
        };
        if let &Variant::Exact(instruction) = variant {
            let expected = self.image.machine.encode(instruction);
            return attempt(self, Comparison::Ne.of(word, expected), None);
        }
        for window in self.operands_allowed(address, variant) {
            let operand = self.emitter.operand_in(word, variant.operation());
            attempt(self, outside(operand, &window), Some(window.end));
        }
    }

    /// Like [`Self::test_for`], for many exact variants at once.
    fn switch_among(&mut self, address: Address, variants: &[Variant], word: Operand) {
        let (test, otherwise) = (self.emitter.builder.current(), self.block_in(address));
        let mut cases = Vec::new();
        for variant in variants {
            let &Variant::Exact(instruction) = variant else { continue };
            let block = self.block_in(address);
            cases.push((self.image.machine.encode(instruction), block));
            self.emitter.builder.switch_to(block);
            self.run(address, variant, self.emitter.registers.word.into(), None);
        }
        self.emitter.builder.switch_to(test);
        self.emitter.builder.end(Terminator::Switch { value: word, cases, default: otherwise });
        self.emitter.builder.switch_to(otherwise);
    }

    fn operands_allowed(&self, address: Address, variant: &Variant) -> Vec<Range<Address>> {
        let (machine, operation) = (self.emitter.machine, variant.operation());
        let end = if operation.takes_address() {
            machine.addressable()
        } else {
            machine.layout.addresses() as usize
        };
        if !operation.writes_cell() {
            return std::iter::once(0..end).collect();
        }
        let windows = self.strategy.windows(address, variant).into_iter();
        windows.map(|it| it.start..it.end.min(end)).filter(|window| !window.is_empty()).collect()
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
                let end =
                    window_end.unwrap_or_else(|| self.strategy.windows(address, variant)[0].end);
                self.guard_string(address, cell.address, end);
            }
            self.go_to(address + 1);
        }
    }

    /// Leaves the instruction at `address` to the general loop, unless the index is in a window.
    fn guard_index(&mut self, address: Address, variant: &Variant) {
        let unexpected = self.miss(address);
        let index = self.emitter.value_of(self.emitter.registers.index);
        // An index with a fraction faults before anything is written.
        let (index, _) = self.emitter.whole(index.into());
        let inside = self.block_in(address);
        for window in self.strategy.windows(address, variant) {
            let otherwise = self.block_in(address);
            self.emitter.builder.branch(outside(index, &window), otherwise, inside);
            self.emitter.builder.switch_to(otherwise);
        }
        self.emitter.builder.jump(unexpected);
        self.emitter.builder.switch_to(inside);
    }

    /// How much a string has overwritten is known only after it is read.
    fn guard_string(&mut self, address: Address, start: Operand, window_end: Address) {
        let builder = &mut self.emitter.builder;
        let overrun = *self.overrun.get_or_insert_with(|| builder.cold_block("overrun"));
        let unexpected = self.way_out(address, address as i64 + 1, |_| overrun);
        self.emitter.builder.copy(self.emitter.registers.address, start);
        let overran = Comparison::Gt.of(self.emitter.registers.string_end, window_end as i64);
        self.emitter.builder.leave_if(overran, unexpected);
    }

    fn branch(&mut self, address: Address, variant: &Variant) {
        let target = match *variant {
            Variant::Exact(it) => self.block_at(it.operand),
            Variant::Indexed { .. } => self.dispatch(),
        };
        match self.emitter.condition(variant.operation()) {
            Some(taken) => {
                let next = self.block_at(address + 1);
                self.emitter.builder.branch(taken, target, next);
            }
            None => self.emitter.builder.jump(target),
        }
    }

    fn dispatch(&mut self) -> Block {
        if let Some(dispatch) = self.dispatch {
            return dispatch;
        }
        let target = self.emitter.registers.address;
        let landings = self.strategy.code.landings.iter();
        let cases = landings.map(|landing| (*landing as i64, self.blocks[landing])).collect();
        let default = self.way_out(self.image.cells.len(), target, |general| general.arrive);
        // It is shared, so it belongs to no one line.
        self.emitter.builder.program.blocks[default].end_at = Position::LOCATED;
        let dispatch = self.aside("computed_branch", |this| {
            this.emitter.builder.end(Terminator::Switch { value: target.into(), cases, default })
        });
        self.emitter.builder.program.blocks[dispatch].cold = false;
        *self.dispatch.insert(dispatch)
    }
}

fn outside(address: Operand, window: &Range<Address>) -> Condition {
    Condition::Outside(address, window.start as i64, window.end as i64 - 1)
}

//! Follows execution from cell 0, carrying a guess for the accumulator, until no guess grows.

use std::collections::{BTreeMap, BTreeSet};

use super::Variant;
use super::guess::{Guess, Motion};
use super::per_cell::PerCell;
use crate::frontend::sml::machine::{
    Arithmetic, Effect, Instruction, OperandKind, Operation, Successor, When,
};
use crate::frontend::sml::{Address, Image};

pub struct Search<'a> {
    image: &'a Image,
    /// The accumulator on the way into each cell, or `None` if it has not been reached.
    pub arriving: PerCell<Option<Guess>>,
    /// What has been stored in each cell.
    stored: PerCell<Guess>,
    /// Return jumps that have been stored in some array: a call stack.
    stacked: Guess,
    /// For each cell, who writes it, and whether that is with an instruction.
    pub writers: PerCell<BTreeMap<Address, bool>>,
    /// For each cell, who must look again when its guess grows.
    readers: PerCell<BTreeSet<Address>>,
    stack_readers: BTreeSet<Address>,
    is_input: Vec<bool>,
    pub is_named: Vec<bool>,
    /// The bases of branches with a computed operand.
    computed_branches: BTreeSet<Address>,
    pub landings: BTreeSet<Address>,
    pending: BTreeSet<Address>,
}

impl<'a> Search<'a> {
    pub fn run(image: &'a Image) -> Self {
        let count = image.cells.len();
        let mut search = Self {
            image,
            arriving: PerCell::default(),
            stored: PerCell::default(),
            stacked: Guess::default(),
            writers: PerCell::default(),
            readers: PerCell::default(),
            stack_readers: BTreeSet::new(),
            is_input: vec![false; count],
            is_named: vec![false; count],
            computed_branches: BTreeSet::new(),
            landings: BTreeSet::new(),
            pending: BTreeSet::new(),
        };
        search.reach(0, &Guess::default());
        while !search.pending.is_empty() {
            let mut cursor = 0;
            while let Some(&address) = search.pending.range(cursor..).next() {
                search.pending.remove(&address);
                for variant in search.variants(address) {
                    search.visit(address, &variant);
                }
                cursor = address + 1;
            }
            if search.pending.is_empty() && !search.computed_branches.is_empty() {
                search.find_landings();
            }
        }
        search
    }

    fn initial(&self, address: Address) -> Option<Instruction> {
        self.image.machine.runnable(*self.image.cells.get(address)?)
    }

    fn template(&self, address: Address) -> Option<Instruction> {
        self.image.machine.deliberate(*self.image.cells.get(address)?)
    }

    pub fn variants(&self, address: Address) -> Vec<Variant> {
        let initial = self.initial(address);
        if self.writers[address].is_empty() {
            return initial.map(Variant::Exact).into_iter().collect();
        }
        let mut by_operation = BTreeMap::<Operation, Vec<(Address, Motion)>>::new();
        for (template, motion) in self.stored[address].templates() {
            by_operation.entry(template.operation).or_default().push((template.operand, motion));
        }
        if let Some(Instruction { operation, operand }) = initial {
            // Operand 0 marks a placeholder, which is there to be overwritten before it runs.
            let bases = by_operation.entry(operation).or_default();
            if bases.is_empty() || operand != 0 && !bases.iter().any(|base| base.0 == operand) {
                bases.push((operand, Motion::Fixed));
            }
        }
        let mut variants = Vec::new();
        for (operation, bases) in by_operation {
            let moves = bases.iter().any(|&(_, motion)| motion != Motion::Fixed);
            if !moves && operation.takes_address() {
                variants.extend(
                    bases
                        .iter()
                        .map(|&(operand, _)| Variant::Exact(Instruction { operation, operand })),
                );
            } else {
                variants.push(Variant::Indexed { operation, bases });
            }
        }
        variants
    }

    fn reach(&mut self, address: Address, accumulator: &Guess) {
        if address >= self.image.cells.len() {
            return;
        }
        let is_new = self.arriving[address].is_none();
        if self.arriving[address].get_or_insert_default().absorb(accumulator) || is_new {
            self.pending.insert(address);
        }
    }

    fn visit(&mut self, address: Address, variant: &Variant) {
        let operation = variant.operation();
        let before = self.arriving[address].clone().unwrap_or_default();
        let after = match variant {
            _ if operation.operand() == OperandKind::AtIndex => {
                self.visit_indexed(address, operation, &[], before)
            }
            Variant::Exact(instruction) => self.visit_exact(address, *instruction, before),
            Variant::Indexed { bases, .. } => self.visit_indexed(address, operation, bases, before),
        };
        for successor in variant.successors(address) {
            match successor.address() {
                Some(cell) => self.reach(cell, &after),
                None => self.computed_branches.extend(variant.bases()),
            }
        }
    }

    /// Returns the accumulator afterwards.
    fn visit_exact(
        &mut self,
        address: Address,
        instruction: Instruction,
        accumulator: Guess,
    ) -> Guess {
        let Instruction { operation, operand: cell } = instruction;
        if operation.uses_cell() {
            self.is_named[cell] = true;
        }
        match operation.effect() {
            Effect::Read | Effect::ReadString => {
                self.is_input[cell] = true;
                self.write(address, cell, &Guess::default());
                accumulator
            }
            Effect::Store => {
                self.write(address, cell, &accumulator);
                accumulator
            }
            Effect::Load if operation.uses_cell() => self.read(address, cell),
            Effect::Calculate(Arithmetic::Add) => self.sum(address, instruction, 1, &accumulator),
            Effect::Calculate(Arithmetic::Subtract) => {
                self.sum(address, instruction, -1, &accumulator)
            }
            Effect::Load | Effect::Calculate(_) | Effect::SwapIndex => Guess::default(),
            _ => accumulator,
        }
    }

    /// The accumulator after adding `sign` times what the instruction at `by` works on.
    fn sum(&mut self, by: Address, term: Instruction, sign: i64, accumulator: &Guess) -> Guess {
        let machine = &self.image.machine;
        let cell = term.operand;
        if !term.operation.uses_cell() {
            return accumulator.plus(sign * term.operand as i64, machine);
        }
        let operand = self.read(by, cell);
        let is_constant = self.writers[cell].is_empty();
        let constant = if is_constant { self.image.cells[cell].whole() } else { None };
        let mut sum = accumulator.plus(sign * constant.unwrap_or(1), machine);
        if sign > 0 && (sum.is_empty() || constant.is_none()) {
            sum.absorb(&operand.moved(Motion::Upward));
        }
        sum
    }

    fn visit_indexed(
        &mut self,
        address: Address,
        operation: Operation,
        bases: &[(Address, Motion)],
        accumulator: Guess,
    ) -> Guess {
        if operation.effect() == Effect::Store {
            if self.stacked.absorb(&accumulator.branches_only()) {
                self.pending.extend(&self.stack_readers);
            }
        } else if operation.effect() == Effect::Load {
            self.stack_readers.insert(address);
            let mut loaded = self.stacked.clone();
            // The array may be a table of jumps that the file holds.
            for &(base, _) in bases {
                let is_jump =
                    |it: &Instruction| it.operation.effect() == Effect::Branch(When::Always);
                for jump in (base..).map_while(|cell| self.initial(cell).filter(is_jump)) {
                    loaded.absorb(&Guess::of(Some(jump)));
                }
            }
            return loaded;
        }
        accumulator
    }

    fn read(&mut self, by: Address, cell: Address) -> Guess {
        self.readers[cell].insert(by);
        let mut guess =
            if self.is_input[cell] { Guess::default() } else { Guess::of(self.template(cell)) };
        guess.absorb(&self.stored[cell]);
        guess
    }

    fn write(&mut self, by: Address, cell: Address, value: &Guess) {
        let is_first = self.writers[cell].is_empty();
        *self.writers[cell].entry(by).or_default() |= !value.is_empty();
        let has_grown = self.stored[cell].absorb(value);
        if is_first || has_grown {
            self.pending.extend(&self.readers[cell]);
            if self.arriving[cell].is_some() {
                self.pending.insert(cell);
            }
        }
    }

    /// A computed branch is expected to land where nothing falls through to, or in the instructions
    /// from its base on, so long as what is there reads as code up to a branch or a halt.
    fn find_landings(&mut self) {
        let count = self.image.machine.addressable();
        let mut is_code = vec![false; count + 1];
        for address in (0..count).rev() {
            let is_data = self.is_named[address] && self.writers[address].is_empty();
            let leads_to_code = self
                .initial(address)
                .is_some_and(|it| !it.operation.falls_through() || is_code[address + 1]);
            is_code[address] = self.arriving[address].is_some() || !is_data && leads_to_code;
        }
        let mut landings = BTreeSet::new();
        let mut follows_base = false;
        let mut fallen_into = None;
        for address in 0..count {
            if !is_code[address] {
                follows_base = false;
                continue;
            }
            follows_base |= address > 0 && self.computed_branches.contains(&address);
            if follows_base || fallen_into != Some(address) {
                landings.insert(address);
            }
            let Some(Instruction { operation, operand }) = self.initial(address) else { continue };
            for successor in operation.successors(address, Some(operand)) {
                match successor {
                    Successor::Next(next) => fallen_into = Some(next),
                    Successor::Target(target) if is_code[target] => {
                        landings.insert(target);
                    }
                    Successor::Target(_) | Successor::Computed => {}
                }
            }
        }
        for &landing in &landings {
            self.reach(landing, &Guess::default());
        }
        self.landings.extend(landings);
    }
}

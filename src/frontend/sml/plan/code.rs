//! Chooses the cells that get native code, and their variants, from the plan and the trials.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::trial::{Sightings, Trait};
use super::{Motion, Plan, Variant};
use crate::frontend::sml::machine::{
    Arithmetic, Effect, Instruction, OperandKind, Operation, Successor,
};
use crate::frontend::sml::{Address, Image};

/// A cell of a copied loop may hold a few words, but more are an array's operands.
const MOST_COPIED_WORDS: usize = 4;
/// Testing for more targets than this is slower than the shared dispatch.
const MOST_TARGETS: usize = 8;
/// Each doubtful cell is compiled several times over.
const MOST_DOUBTFUL: usize = 40;
/// A program that rewrites more cells than this is crowded.
const CROWD: usize = 48;
/// What a doubtful cell is compiled for, with any operand.
const COMMON_EFFECTS: [Effect; 6] = [
    Effect::Calculate(Arithmetic::Add),
    Effect::Calculate(Arithmetic::Subtract),
    Effect::Calculate(Arithmetic::Multiply),
    Effect::Load,
    Effect::Calculate(Arithmetic::Divide),
    Effect::Calculate(Arithmetic::Remainder),
];

#[derive(Clone)]
pub struct Code {
    /// The likeliest variant comes first. A cell that is not code has `None`.
    pub variants: Vec<Option<Vec<Variant>>>,
    /// Cells that some variant reads by name, and those that one writes.
    pub is_read: Vec<bool>,
    pub is_written: Vec<bool>,
    /// So many cells are rewritten that each must be compiled with thrift.
    pub is_crowded: bool,
    /// Where the shared dispatch can go.
    pub landings: BTreeSet<Address>,
    pub doubtful: BTreeSet<Address>,
    /// The stores that change code wherever the input says.
    pub patchers: BTreeSet<Address>,
}

impl Code {
    pub fn choose(image: &Image, plan: &Plan, seen: &BTreeMap<Address, Sightings>) -> Self {
        let count = image.cells.len();
        let code = Self {
            variants: vec![None; count],
            is_read: vec![false; count],
            is_written: vec![false; count],
            is_crowded: (0..count).filter(|&cell| plan.is_rewritten(cell)).count() > CROWD,
            landings: BTreeSet::new(),
            doubtful: BTreeSet::new(),
            patchers: BTreeSet::new(),
        };
        let guessed_landings = Some(&plan.landings);
        let mut chooser =
            Chooser { image, plan, seen, code, guessed_landings, pending: Vec::new() };
        chooser.reach(0);
        while let Some(address) = chooser.pending.pop() {
            chooser.visit(address);
        }
        if !chooser.code.patchers.is_empty() {
            chooser.doubt_the_loops();
        }
        chooser.code
    }

    pub fn is_code(&self, address: Address) -> bool {
        self.variants.get(address).is_some_and(Option::is_some)
    }

    /// Whether the cell is code, and is expected to hold some instruction.
    pub fn is_instruction(&self, address: Address) -> bool {
        matches!(self.variants.get(address), Some(Some(variants)) if !variants.is_empty())
    }

    /// Every variant, with the address of its cell.
    pub fn all(&self) -> impl Iterator<Item = (Address, &Variant)> {
        let cells = self.variants.iter().enumerate();
        cells.flat_map(|(address, variants)| variants.iter().flatten().map(move |it| (address, it)))
    }

    /// Each branch whose operand is known, as its address and its target.
    pub fn branches(&self) -> Vec<(Address, Address)> {
        let mut branches = Vec::new();
        for (address, variant) in self.all() {
            for successor in variant.successors(address) {
                if let Successor::Target(target) = successor {
                    branches.push((address, target));
                }
            }
        }
        branches
    }
}

struct Chooser<'a> {
    image: &'a Image,
    plan: &'a Plan,
    seen: &'a BTreeMap<Address, Sightings>,
    code: Code,
    /// The first computed branch that is met takes these.
    guessed_landings: Option<&'a BTreeSet<Address>>,
    pending: Vec<Address>,
}

impl Chooser<'_> {
    fn initial(&self, address: Address) -> Option<Instruction> {
        self.image.machine.runnable(self.image.cells[address])
    }

    fn reach(&mut self, address: Address) {
        if let Some(variants @ None) = self.code.variants.get_mut(address) {
            *variants = Some(Vec::new());
            self.pending.push(address);
        }
    }

    fn visit(&mut self, address: Address) {
        let guessed = self.plan.variants[address].clone();
        let guessed =
            guessed.unwrap_or_else(|| Vec::from_iter(self.initial(address).map(Variant::Exact)));
        let variants = match self.seen.get(&address) {
            Some(seen) => merged(seen, guessed),
            None => guessed,
        };
        self.code.variants[address] = Some(self.thinned(variants));
        if self.code.doubtful.contains(&address) || self.is_doubtful(address) {
            self.doubt(address);
        }
        for variant in self.code.variants[address].clone().unwrap_or_default() {
            self.follow(address, &variant);
        }
    }

    /// In a crowded program, a cell's many branches become one that uses the shared dispatch.
    fn thinned(&mut self, variants: Vec<Variant>) -> Vec<Variant> {
        let is_branch = |variant: &Variant| variant.operation().is_branch();
        let is_computed = |variant: &Variant| matches!(variant, Variant::Indexed { .. });
        let (branches, mut kept): (Vec<_>, Vec<_>) = variants.iter().cloned().partition(is_branch);
        let is_few = branches.len() <= MOST_TARGETS && !branches.iter().any(is_computed);
        if !self.code.is_crowded || is_few {
            return variants;
        }
        for branch in &branches {
            if let Variant::Exact(branch) = branch {
                self.land_at(branch.operand);
            }
            if !has_indexed(&kept, branch.operation()) {
                kept.push(any_operand(branch.operation(), &[]));
            }
        }
        kept
    }

    fn land_at(&mut self, landing: Address) {
        self.code.landings.insert(landing);
        self.reach(landing);
    }

    fn follow(&mut self, address: Address, variant: &Variant) {
        let operation = variant.operation();
        for successor in variant.successors(address) {
            match successor.address() {
                Some(cell) => self.reach(cell),
                None => self.add_landings(address),
            }
        }
        match *variant {
            Variant::Exact(Instruction { operand, .. }) if operation.writes_cell() => {
                // Code that turns out to be written may be doubtful, so it is visited again.
                if !self.code.is_written[operand] && self.code.is_code(operand) {
                    self.pending.push(operand);
                }
                self.code.is_written[operand] = true;
            }
            Variant::Exact(Instruction { operand, .. }) if operation.uses_cell() => {
                self.code.is_read[operand] = true;
            }
            _ if variant.writes_by_index() && self.is_patcher(address, variant) => {
                self.code.patchers.insert(address);
            }
            Variant::Exact(_) | Variant::Indexed { .. } => {}
        }
    }

    fn add_landings(&mut self, branch: Address) {
        let guessed = self.guessed_landings.take();
        let ran_as = self.seen.get(&branch).into_iter().flat_map(|seen| &seen.ran_as);
        let seen = ran_as.filter(|(operation, _)| operation.is_branch()).map(|(_, found)| found);
        for &landing in guessed.into_iter().chain(seen).flatten() {
            self.land_at(landing);
        }
    }

    fn is_patcher(&self, address: Address, store: &Variant) -> bool {
        if let Some(seen) = self.seen.get(&address).filter(|seen| !seen.wrote.is_empty()) {
            return seen.traits.contains(&Trait::AimsAtCode)
                && !seen.traits.contains(&Trait::FillsArray);
        }
        let is_in_code =
            |base: Address| base > 0 && self.plan.is_code(base) && self.initial(base).is_some();
        store.bases().any(is_in_code)
    }

    /// Whether the cell's operation seems to be up to the input.
    fn is_doubtful(&self, address: Address) -> bool {
        let nothing = Sightings::default();
        let Sightings { ran_as, traits, .. } = self.seen.get(&address).unwrap_or(&nothing);
        if traits.contains(&Trait::FollowsInput) {
            return traits.contains(&Trait::WasNonsense) || ran_as.len() > 1;
        }
        let writes = &self.plan.writes[address];
        let is_understood = traits.contains(&Trait::IsSlot)
            || !writes.is_empty() && writes.iter().all(|write| write.is_instruction);
        // One that is also read is a variable, and execution has strayed into it.
        self.code.is_written[address] && !self.code.is_read[address] && !is_understood
    }

    fn doubt(&mut self, address: Address) {
        if self.code.doubtful.len() < MOST_DOUBTFUL {
            self.code.doubtful.insert(address);
        } else if !self.code.doubtful.contains(&address) {
            return;
        }
        let variants = self.code.variants[address].get_or_insert_default();
        // Where nothing at all is known, it is as likely to write an array as to read one.
        let store = if variants.is_empty() { Some(Effect::Store) } else { None };
        for effect in COMMON_EFFECTS.into_iter().chain(store) {
            if let Some(operation) = Operation::with(effect, OperandKind::Cell)
                && self.image.machine.opcode(operation).is_some()
                && !has_indexed(variants, operation)
            {
                variants.push(any_operand(operation, &[]));
            }
        }
    }

    /// Any instruction may be patched. Those in the shortest loops matter most.
    fn doubt_the_loops(&mut self) {
        let mut loops = self.code.branches();
        loops.retain(|(end, top)| top <= end);
        loops.sort_by_key(|(end, top)| end - top);
        for address in loops.into_iter().flat_map(|(end, top)| top..=end) {
            if self.code.doubtful.len() == MOST_DOUBTFUL {
                break;
            } else if self.code.is_code(address) && self.code.is_code(address + 1) {
                self.doubt(address);
            }
        }
    }
}

fn has_indexed(variants: &[Variant], wanted: Operation) -> bool {
    variants
        .iter()
        .any(|it| matches!(it, Variant::Indexed { operation, .. } if *operation == wanted))
}

/// `operation` with any operand, keeping the bases that were guessed for it.
fn any_operand(operation: Operation, guessed: &[Variant]) -> Variant {
    let same = guessed.iter().filter(|variant| variant.operation() == operation);
    let bases = same.flat_map(Variant::bases).map(|base| (base, Motion::Either)).collect();
    Variant::Indexed { operation, bases }
}

/// What the trials saw, and then those guesses that they give no reason to drop.
fn merged(seen: &Sightings, guessed: Vec<Variant>) -> Vec<Variant> {
    let mut ran_as: Vec<_> = seen.ran_as.iter().collect();
    ran_as.sort_by_key(|(_, operands)| Reverse(operands.len()));
    let mut variants = Vec::new();
    let mut guessed_wrong = false;
    for (&operation, operands) in ran_as {
        let exact =
            operands.iter().map(|&operand| Variant::Exact(Instruction { operation, operand }));
        let was_foreseen = exact.clone().all(|variant| guessed.contains(&variant));
        let was_copied = !seen.traits.contains(&Trait::IsSlot)
            && operands.len() <= MOST_COPIED_WORDS
            && !has_indexed(&guessed, operation);
        let is_settled = was_foreseen || was_copied;
        if is_settled || operation.is_branch() && operands.len() <= MOST_TARGETS {
            variants.extend(exact);
        }
        if !is_settled {
            variants.push(any_operand(operation, &guessed));
        }
        guessed_wrong |= guessed.iter().all(|variant| variant.operation() != operation);
    }
    if guessed_wrong {
        return variants;
    }
    for guess in guessed {
        let operation = guess.operation();
        let is_placeholder = operation.takes_address() && guess.bases().all(|base| base == 0);
        if !is_placeholder && !variants.contains(&guess) && !has_indexed(&variants, operation) {
            variants.push(guess);
        }
    }
    variants
}

//! Turns the guesses into what native code may rely on. Unlike them, this has to be exact.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::code::Code;
use super::stages::{self, Stage};
use super::windows::{Surroundings, joined, widened};
use super::{Plan, Variant, trial};
use crate::frontend::sml::machine::{Effect, Instruction};
use crate::frontend::sml::{Address, Image};

/// Where native code keeps a cell that it uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Home {
    /// In the machine code: it is assumed to be as in the file.
    Assumed,
    /// In a variable. Only the fast version has these.
    Variable,
    Memory,
}

/// How each cell is compiled, in one version of a program.
pub struct Strategy {
    code: Code,
    homes: Vec<Home>,
    is_guarded: Vec<bool>,
    /// There is one for each cell of code, and last one for the shared dispatch.
    stages: Vec<Stage>,
    /// The fast version has none.
    entries: BTreeSet<Address>,
    overwrites_earlier_stages: bool,
    may_load_code: bool,
    /// The last stage that runs or names each cell.
    last_use: Vec<Option<Stage>>,
    /// Each cell of code that writes by an index has some.
    windows: BTreeMap<Address, Vec<Range<Address>>>,
    /// For a cell of a copied routine, its words, each with one that came next. Only the fast version
    /// relies on these.
    pairs: BTreeMap<Address, Vec<[Instruction; 2]>>,
    /// The most cells that a string can fill.
    longest_string: usize,
}

impl Strategy {
    /// The strategy of the fast version.
    pub fn choose(image: &Image, plan: &Plan) -> Self {
        let count = image.cells.len();
        let may_surprise = (0..count).any(|address| plan.is_rewritten(address))
            || plan.all_variants().any(Variant::writes_by_index);
        let seen = if may_surprise { trial::watch(image, plan) } else { BTreeMap::new() };
        let code = Code::choose(image, plan, &seen);
        let stages = stages::number(&code);
        let last_use = last_uses(&code, &stages);
        let is_hot = hot_cells(&code, &stages);

        let stores = code.all().filter(|(_, variant)| variant.writes_by_index());
        let windows_of = |(store, _)| {
            let stage = stages[store];
            let around = Surroundings { code: &code, last_use: &last_use, is_hot: &is_hot, stage };
            (store, around.windows(store, seen.get(&store)))
        };
        let mut strategy = Self {
            windows: stores.map(windows_of).collect(),
            entries: BTreeSet::new(),
            pairs: BTreeMap::new(),
            homes: Vec::new(),
            is_guarded: Vec::new(),
            overwrites_earlier_stages: false,
            may_load_code: false,
            longest_string: image.machine.packing.most_cells(image.machine.layout),
            code,
            stages,
            last_use,
        };
        strategy.find_homes(image);
        for (address, sightings) in seen {
            if !sightings.pairs.is_empty() {
                strategy.pairs.insert(address, sightings.pairs);
            }
        }
        strategy.may_load_code = strategy.has_code_to_fill();
        strategy
    }

    /// Whether execution is expected to come to the cell.
    pub fn is_code(&self, address: Address) -> bool {
        self.code.is_code(address)
    }

    /// Whether the cell is code whose word may change, so that it must be tested before it runs.
    pub fn is_guarded(&self, address: Address) -> bool {
        self.is_guarded[address]
    }

    pub fn home(&self, cell: Address) -> Home {
        self.homes[cell]
    }

    /// Whether some instruction stores to the cell by name.
    pub fn is_written(&self, cell: Address) -> bool {
        self.code.is_written[cell]
    }

    /// The cells that execution may come to other than from the cell before.
    pub fn targets(&self) -> BTreeSet<Address> {
        let mut targets = &self.code.landings | &self.entries;
        targets.extend(self.code.branches().into_iter().map(|(_, target)| target));
        targets
    }

    /// Whether any instruction may turn on the dump that follows each step.
    pub fn may_debug(&self) -> bool {
        self.code.all().any(|(_, variant)| {
            let turns_it_off = matches!(variant, Variant::Exact(Instruction { operand: 0, .. }));
            variant.operation().effect() == Effect::Debug && !turns_it_off
        })
    }
}

/// These matter only for a program that may write to its own code.
impl Strategy {
    /// Whether the input may patch in any instruction, so that the fast version is not worth having.
    pub fn starts_carefully(&self) -> bool {
        !self.code.patchers.is_empty()
    }

    /// Whether whole routines that were not foreseen may run, as after a loader or a copying loop.
    pub fn may_load_code(&self) -> bool {
        self.may_load_code
    }

    fn has_code_to_fill(&self) -> bool {
        let may_be_filled = |cell: Address| {
            let is_swept = self.is_guarded[cell] && !self.code.is_written[cell];
            is_swept || !self.code.is_instruction(cell)
        };
        (0..self.homes.len()).any(|cell| self.code.is_code(cell) && may_be_filled(cell))
    }

    /// The strategy of the careful version, from that of the fast one. It assumes nothing about data.
    pub fn careful(&self) -> Self {
        // What is in no loop runs only once, so the general loop is quick enough for it.
        let is_in_loop = stages::cells_in_loops(&self.code, &self.stages);
        let mut code = self.code.clone();
        let mut homes = Vec::new();
        let mut is_data = Vec::new();
        for (cell, &home) in self.homes.iter().enumerate() {
            let is_instruction = self.code.is_instruction(cell);
            let is_compiled = is_instruction && (is_in_loop[cell] || self.starts_carefully());
            if !is_compiled {
                code.variants[cell] = None;
                code.landings.remove(&cell);
            }
            homes.push(if is_compiled && home == Home::Assumed { home } else { Home::Memory });
            is_data.push(!is_instruction);
        }
        let mut windows = BTreeMap::new();
        for (&store, fast) in &self.windows {
            windows.insert(store, widened(fast, &code, &is_data));
        }
        Self {
            entries: entries(&code, &self.stages),
            pairs: BTreeMap::new(),
            is_guarded: self.is_guarded.clone(),
            stages: self.stages.clone(),
            last_use: self.last_use.clone(),
            overwrites_earlier_stages: self.overwrites_earlier_stages,
            may_load_code: self.may_load_code,
            longest_string: self.longest_string,
            code,
            homes,
            windows,
        }
    }

    /// What a cell of code is expected to hold, with the likeliest first.
    pub fn variants(&self, address: Address) -> &[Variant] {
        self.code.variants[address].as_deref().unwrap_or_default()
    }

    /// The words that a guarded cell may hold, if they are all copied there as parts of routines.
    pub fn copied_words(&self, address: Address) -> Option<Vec<Instruction>> {
        let is_copied = self.pairs.contains_key(&address)
            && self.is_guarded(address)
            && !self.is_written(address);
        if !is_copied {
            return None;
        }
        let exact = |variant: &Variant| match *variant {
            Variant::Exact(instruction) => Some(instruction),
            Variant::Indexed { .. } => None,
        };
        self.variants(address).iter().map(exact).collect()
    }

    /// The [copied words](Self::copied_words) of the next cell that were seen to follow `word`.
    pub fn words_after(&self, address: Address, word: Instruction) -> Vec<Instruction> {
        let mut words = self.copied_words(address + 1).unwrap_or_default();
        words.retain(|&next| self.pairs[&address].contains(&[word, next]));
        words
    }

    /// Whether the cell is guarded only since any cell might be patched. Few of those ever are.
    pub fn is_rarely_changed(&self, address: Address) -> bool {
        !self.code.patchers.is_empty() && self.code.doubtful.contains(&address)
    }

    /// Where the shared dispatch can go.
    pub fn landings(&self) -> &BTreeSet<Address> {
        &self.code.landings
    }

    /// Where native code can be resumed.
    pub fn entries(&self) -> &BTreeSet<Address> {
        &self.entries
    }

    /// The stage of a cell of code. The address after the last cell stands for the shared dispatch.
    pub fn stage(&self, address: Address) -> Stage {
        self.stages[address]
    }

    /// Whether a window covers an instruction that only an earlier stage assumes.
    pub fn overwrites_earlier_stages(&self) -> bool {
        self.overwrites_earlier_stages
    }

    /// What the cell at `store`, which writes by an index, may write in native code.
    pub fn windows(&self, store: Address) -> &[Range<Address>] {
        &self.windows[&store]
    }

    /// What a string that is read to `start` may fill in native code.
    pub fn string_window(&self, start: Address) -> Range<Address> {
        let limit = self.last_use.len().min(start + self.longest_string);
        let end = (start + 1..limit).find(|&cell| self.code.is_code(cell));
        start..end.unwrap_or(limit)
    }

    /// What `variant`, at `address`, may write in native code, if that is more than one named cell.
    fn cells_swept(&self, address: Address, variant: &Variant) -> Vec<Address> {
        match *variant {
            _ if variant.writes_by_index() => {
                self.windows(address).iter().cloned().flatten().collect()
            }
            Variant::Exact(Instruction { operation, operand })
                if operation.effect() == Effect::ReadString =>
            {
                self.string_window(operand).collect()
            }
            Variant::Exact(_) | Variant::Indexed { .. } => Vec::new(),
        }
    }

    fn find_homes(&mut self, image: &Image) {
        let count = image.cells.len();
        let mut first_swept = vec![Stage::MAX; count];
        for (address, variant) in self.code.all() {
            for cell in self.cells_swept(address, variant) {
                first_swept[cell] = first_swept[cell].min(self.stages[address]);
            }
        }
        for (cell, first_swept) in first_swept.into_iter().enumerate() {
            let is_swept_in_use = self.last_use[cell].is_some_and(|last| first_swept <= last);
            let is_one_of_a_crowd =
                self.code.is_crowded && self.code.is_code(cell) && self.code.is_written[cell];
            let home = if is_swept_in_use || is_one_of_a_crowd {
                Home::Memory
            } else if self.code.is_written[cell] {
                Home::Variable
            } else {
                Home::Assumed
            };
            let as_given = || image.machine.runnable(image.cells[cell]).map(Variant::Exact);
            let variants = self.code.variants[cell].as_deref();
            let varies = variants.is_some_and(|variants| variants != as_given().as_slice());
            // No native code writes it, so the word that was foreseen must come from the general loop.
            let home = if varies && home == Home::Assumed { Home::Memory } else { home };
            self.homes.push(home);
            self.is_guarded.push(variants.is_some() && home != Home::Assumed);
            self.overwrites_earlier_stages |=
                home == Home::Assumed && variants.is_some() && first_swept < Stage::MAX;
        }
    }

    /// The cells that some entry's code assumes, each with the last stage that has such an entry.
    pub fn watched(&self) -> Vec<(Address, Stage)> {
        let resumable: BTreeSet<Stage> = self.entries.iter().map(|&it| self.stages[it]).collect();
        let assumed = (0..self.homes.len()).filter(|&cell| self.homes[cell] == Home::Assumed);
        let with_stage =
            |cell: Address| Some((cell, *resumable.range(..=self.last_use[cell]?).next_back()?));
        assumed.filter_map(with_stage).collect()
    }

    /// A few ranges that cover all the cells that are [watched](Self::watched).
    pub fn watched_ranges(&self) -> Vec<Range<Address>> {
        joined(&self.watched().iter().map(|&(cell, _)| cell..cell + 1).collect::<Vec<_>>())
    }
}

fn last_uses(code: &Code, stages: &[Stage]) -> Vec<Option<Stage>> {
    let runs = |cell: Address| if code.is_code(cell) { Some(stages[cell]) } else { None };
    let mut last_use: Vec<_> = (0..code.variants.len()).map(runs).collect();
    for (address, variant) in code.all() {
        if let &Variant::Exact(Instruction { operation, operand }) = variant
            && operation.uses_cell()
        {
            last_use[operand] = last_use[operand].max(Some(stages[address]));
        }
    }
    last_use
}

/// The cells that a loop names, other than to read or print them, which is slow anyway.
fn hot_cells(code: &Code, stages: &[Stage]) -> Vec<bool> {
    let is_in_loop = stages::cells_in_loops(code, stages);
    let mut is_hot = vec![false; code.variants.len()];
    for (address, variant) in code.all() {
        if let &Variant::Exact(Instruction { operation, operand }) = variant
            && operation.uses_cell()
            && is_in_loop[address]
        {
            is_hot[operand] |= !matches!(operation.effect(), Effect::Read | Effect::Write);
        }
    }
    is_hot
}

/// Every loop branches back somewhere, so the general loop soon comes to one of these.
fn entries(code: &Code, stages: &[Stage]) -> BTreeSet<Address> {
    let closes_loop = |&(end, top): &(Address, Address)| top <= end && stages[top] == stages[end];
    let tops = code.branches().into_iter().filter(closes_loop).map(|(_, top)| top);
    let after_doubts = code.doubtful.iter().map(|doubtful| doubtful + 1);
    let places = tops.chain(after_doubts).chain(code.landings.iter().copied());
    places.filter(|&cell| code.is_instruction(cell)).collect()
}

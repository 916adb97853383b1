//! Finds a range for each variable at the start of each block.
//!
//! The ranges flow forward from the start, narrowed by every test and joined where paths meet. A
//! loop could grow one a little at a time for ever. So on an edge that goes back, a bound that moves
//! jumps straight to the next of a few *thresholds*, which is called *widening*. When nothing
//! changes any more, one last sweep without widening wins back much of what that gave away.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use cranelift_entity::SecondaryMap;

use super::interval::Interval;
use super::memory::Contents;
use super::range::Range;
use super::state::{Context, State};
use crate::ir::analysis::{Flow, Liveness, Loops, Site, Worklist};
use crate::ir::{Block, Condition, Expr, Layout, Op, Program, Service, Terminator, Var};
use crate::runtime::number::EXACT_LIMIT;

/// A huge program has only its busiest variables followed, but never fewer than a handful.
const BUDGET: usize = 3 << 16;
const FEWEST_FOLLOWED: usize = 8;
/// A block that is visited this often gets fewer thresholds, so tangled jumps stay linear in time.
const PATIENCE: u32 = 12;
/// After this many rounds in which memory has changed, its stretches are no longer told apart.
const MOST_MEMORY_ROUNDS: u32 = 12;
/// A number this small can be squared, and a few such squares added, within [`EXACT_LIMIT`].
const MODEST: i64 = 1 << 25;

type States = SecondaryMap<Block, Option<State>>;

pub struct Ranges {
    /// `None` for a block that can never run.
    pub on_entry: States,
    pub memory: Contents,
    /// Where paths meet, only the live variables have a range.
    pub liveness: Liveness,
}

impl Ranges {
    pub fn of(program: &Program, flow: &Flow, loops: &Loops) -> Self {
        Self::without(&BTreeSet::new(), program, flow, loops)
    }

    /// The ranges in runs that have not entered any of the blocks that are `left_out`.
    pub fn without(
        left_out: &BTreeSet<Block>,
        program: &Program,
        flow: &Flow,
        loops: &Loops,
    ) -> Self {
        let liveness = Liveness::of_every_read(program, flow, loops);
        let context = Context::new(program, &affordable_vars(flow, &liveness));
        let start =
            State::initial(program, Rc::new(context)).at_join(liveness.on_entry(Program::ENTRY));

        let mut search = Search::new(program, flow, &liveness, left_out, start.clone());
        search.until_stable();
        let on_entry = search.narrow(loops, start);
        Self { on_entry, memory: search.memory, liveness }
    }

    /// The addresses that each load, store and string may use, of those that can run.
    pub fn addresses(&self, program: &Program) -> BTreeMap<Site, Interval> {
        let mut addresses = BTreeMap::new();
        for (block, state) in self.on_entry.iter() {
            let Some(mut state) = state.clone() else { continue };
            for (index, inst) in program.blocks[block].insts.iter().enumerate() {
                if let Some(interval) = state.addresses(&inst.op) {
                    addresses.insert(Site { block, index }, interval);
                }
                if !state.apply(&inst.op, &self.memory) {
                    break;
                }
            }
        }
        addresses
    }
}

/// The search for ranges that are wide enough.
struct Search<'a> {
    program: &'a Program,
    flow: &'a Flow,
    liveness: &'a Liveness,
    left_out: &'a BTreeSet<Block>,
    word: i64,
    thresholds: [i64; 5],
    on_entry: States,
    /// All that has come to each block along edges that go back, with no widening.
    coming_back: States,
    visits: SecondaryMap<Block, u32>,
    worklist: Worklist<'a>,
    memory: Contents,
    memory_round: u32,
    has_memory_changed: bool,
}

impl<'a> Search<'a> {
    fn new(
        program: &'a Program,
        flow: &'a Flow,
        liveness: &'a Liveness,
        left_out: &'a BTreeSet<Block>,
        start: State,
    ) -> Self {
        let word = largest_word(program);
        let mut thresholds = [0, 1, word, i32::MAX.into(), EXACT_LIMIT];
        thresholds.sort_unstable();
        let mut on_entry = States::new();
        on_entry[Program::ENTRY] = Some(start);
        Self {
            program,
            flow,
            liveness,
            left_out,
            word,
            thresholds,
            on_entry,
            coming_back: States::new(),
            visits: SecondaryMap::new(),
            worklist: Worklist::forward(flow),
            memory: Contents::initial(&program.memory),
            memory_round: 0,
            has_memory_changed: false,
        }
    }

    fn until_stable(&mut self) {
        loop {
            while let Some(block) = self.worklist.pop() {
                self.visit(block);
            }
            if !self.has_memory_changed {
                return;
            }
            // A load that was visited before a store has not seen what that stored.
            self.has_memory_changed = false;
            self.memory_round += 1;
            if self.memory_round >= MOST_MEMORY_ROUNDS {
                self.memory.blur();
            }
            for &block in &self.flow.order {
                let insts = &self.program.blocks[block].insts;
                if insts.iter().any(|inst| matches!(inst.op, Op::Assign(_, Expr::Load(_)))) {
                    self.worklist.push(block);
                }
            }
        }
    }

    fn visit(&mut self, block: Block) {
        let Some(mut state) = self.on_entry[block].clone() else { return };
        self.visits[block] += 1;
        for inst in &self.program.blocks[block].insts {
            self.note_stores(&inst.op, &state);
            if !state.apply(&inst.op, &self.memory) {
                return;
            }
        }
        for (target, arriving) in state.successors(&self.program.blocks[block].end) {
            if !self.left_out.contains(&target) && self.arrive(block, target, arriving) {
                self.worklist.push(target);
            }
        }
    }

    fn note_stores(&mut self, op: &Op, state: &State) {
        let Some(addresses) = state.addresses(op) else { return };
        let (value, ty) = match *op {
            Op::Store { value, .. } => (state.range(value), state.type_of(value)),
            Op::Call { service: Service::ReadString, .. } => {
                let memory = &self.program.memory;
                let largest = memory.layout.map_or(0, Layout::largest_word).max(u8::MAX.into());
                (Range::Whole(Interval::new(0, largest)), memory.ty)
            }
            _ => return,
        };
        let thresholds = if self.memory_round > 0 { Some(&self.thresholds[..]) } else { None };
        self.has_memory_changed |= self.memory.store(addresses, value, ty, thresholds);
    }

    /// Returns whether `target` must be visited again.
    fn arrive(&mut self, from: Block, target: Block, arriving: State) -> bool {
        if !self.flow.is_join(target) {
            self.on_entry[target] = Some(arriving);
            return true;
        }
        let arriving = arriving.at_join(self.liveness.on_entry(target));
        let goes_back = self.flow.goes_back(from, target);
        if goes_back {
            include(&mut self.coming_back[target], &arriving);
        }
        let Some(known) = &mut self.on_entry[target] else {
            self.on_entry[target] = Some(arriving);
            return true;
        };
        if self.visits[target] >= PATIENCE {
            known.widen(&arriving, &[0, self.word])
        } else if goes_back {
            known.widen(&arriving, &self.thresholds)
        } else {
            known.join(&arriving)
        }
    }

    /// The last sweep. Each loop takes what came back to it during the search, which is wide enough.
    fn narrow(&self, loops: &Loops, start: State) -> States {
        let Self { program, flow, .. } = *self;
        let mut assigned_in_loop = SecondaryMap::<Block, Option<BTreeSet<Var>>>::new();
        for found in &loops.all {
            if loops.has_one_way_in(flow, found) {
                assigned_in_loop[found.header] = Some(program.assigned_in(loops.blocks(found)));
            }
        }

        let mut on_entry = States::new();
        on_entry[Program::ENTRY] = Some(start);
        for &block in &flow.order {
            match (&self.coming_back[block], &assigned_in_loop[block], &mut on_entry[block]) {
                // A variable that a loop leaves alone is as it was on the way in.
                (Some(back), Some(assigned), Some(state)) => state.join_some(back, assigned),
                (Some(back), None, state) => include(state, back),
                _ => {}
            }
            let Some(mut state) = on_entry[block].clone() else { continue };
            let data = &program.blocks[block];
            let reaches_end = data.insts.iter().all(|inst| state.apply(&inst.op, &self.memory));
            if !reaches_end {
                continue;
            }
            for (target, arriving) in state.successors(&data.end) {
                if self.left_out.contains(&target) {
                    continue;
                }
                if !flow.is_join(target) {
                    on_entry[target] = Some(arriving);
                } else if !flow.goes_back(block, target) {
                    include(
                        &mut on_entry[target],
                        &arriving.at_join(self.liveness.on_entry(target)),
                    );
                }
            }
        }
        on_entry
    }
}

/// The busiest variables, as far as the budget goes. Each costs one for every edge along which it is live.
fn affordable_vars(flow: &Flow, liveness: &Liveness) -> Vec<Var> {
    let mut targets_of_edges = Vec::new();
    for &block in &flow.order {
        targets_of_edges.extend(flow.predecessors[block].iter().map(|_| block));
    }
    let mut budget = BUDGET;
    let mut vars = Vec::new();
    for (var, cost) in liveness.extents(&targets_of_edges) {
        if cost <= budget || vars.len() < FEWEST_FOLLOWED {
            budget = budget.saturating_sub(cost);
            vars.push(var);
        }
    }
    vars
}

/// Takes in one more way of getting to a place where paths meet.
fn include(known: &mut Option<State>, arriving: &State) {
    match known {
        Some(known) => _ = known.join(arriving),
        None => *known = Some(arriving.clone()),
    }
}

/// The largest value that the program's machine allows, as far as its checks show.
fn largest_word(program: &Program) -> i64 {
    if let Some(layout) = program.memory.layout {
        return layout.largest_word();
    }
    let mut bounds = Vec::new();
    for block in program.blocks.values() {
        for inst in &block.insts {
            match inst.op {
                Op::Check { when, .. } => bounds.extend(symmetric_bound(when)),
                Op::Call { service: Service::Read(request), .. } => bounds.push(request.largest),
                _ => {}
            }
        }
        if let Terminator::Branch { when, .. } = block.end {
            bounds.extend(symmetric_bound(when));
        }
    }
    bounds.into_iter().filter(|&bound| bound < MODEST).max().unwrap_or(MODEST)
}

fn symmetric_bound(condition: Condition) -> Option<i64> {
    match condition {
        Condition::Outside(_, low, high) if low.checked_neg() == Some(high) => Some(high),
        _ => None,
    }
}

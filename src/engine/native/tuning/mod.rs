//! Translates for speed. This folder is optional reading, and `-O0` does not enter it.
//!
//! Cranelift's own optimiser is switched off, so the instructions that we choose are very nearly
//! the ones that run. This file walks the blocks as `translate` does, with the same translator. It
//! takes over the instructions for which it knows faster code, and hands all others back. So a new
//! instruction of the IR works at `-O2` as soon as it has a plain translation.
//!
//! | File | What it improves |
//! |---|---|
//! | `registers` | It leaves some variables of a crowded loop in the frame. |
//! | `renewal` | It keeps the calls outside a loop from costing the loop its registers. |
//! | `storage` | It spares loads and stores of those variables. |
//! | `bases` | It reaches the frame by short offsets. |
//! | `constants` | It makes a loop's constants once, before the loop. |
//! | `arithmetic`, `division`, `integers` | They replace slow operations with quick ones. |
//! | `conditions` | It tests a range with one comparison. |
//! | `control` | It orders branches, and shortens switches, checks and counting. |
//! | `vectors` | It does two trips of a simple loop at once. |
//! | `polish` | It rewrites the finished x86 code. |
//!
//! `module` calls this folder at three points: [`prepare`], [`translate`] and [`finish`]. Nothing
//! in `translate` calls it, except through the four methods of [`Storage`].

mod arithmetic;
mod bases;
mod conditions;
mod constants;
mod control;
mod division;
mod integers;
mod polish;
mod registers;
mod renewal;
mod storage;
mod vectors;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilder;
use cranelift_module::Module;
use target_lexicon::Architecture;

use super::machine_code::MachineCode;
use super::notes::Note;
use super::regions::{Region, Regions};
use super::translate::{Shared, Storage, Translator};
use crate::ir::{Block, Expr, Inst, Op, Program, Terminator};

/// What the tuning remembers while it builds one function.
#[derive(Default)]
struct Tuning {
    bases: bases::Bases,
    constants: constants::Constants,
    assignments: storage::Assignments,
    quotients: division::Quotients,
    sheltered: renewal::Sheltered,
    translated: BTreeSet<Block>,
}

/// The translator, with the tuning's state as its `extra`.
type Tuner<'f, 'a> = Translator<'f, 'a, Tuning>;

/// Rewrites the program before any of it is translated.
pub fn prepare(regions: &mut Regions) {
    constants::pool_floats(&mut regions.program, &regions.loops);
}

/// Fills the function in `builder` with the code for `region`.
pub fn translate<'f, 'a>(
    builder: FunctionBuilder<'f>,
    module: &'f mut dyn Module,
    shared: &'f mut Shared<'a>,
    region: &'a Region,
) {
    let mut hot_blocks = region.blocks.clone();
    hot_blocks.retain(|&block| is_in_hot_loop(shared.regions, block));
    let vars = registers::choose(shared.regions, region);

    let sheltered = renewal::sheltered_blocks(shared.regions, region);
    let tuning = Tuning { sheltered, ..Tuning::default() };
    let mut tuner = Tuner::new(builder, module, shared, region, &vars, tuning);
    let has_long_loop = has_long_loop(tuner.shared.regions, &hot_blocks);
    tuner.make_bases(&hot_blocks, has_long_loop);
    tuner.initialise_variables();
    tuner.make_constants(&hot_blocks, has_long_loop);
    tuner.jump_to_entry();
    for &block in &region.blocks {
        tuner.tuned_block(block);
    }
    tuner.choose_base(None);
    tuner.finish();
}

/// Improves the machine code that Cranelift has made.
pub fn finish(code: MachineCode, isa: &dyn TargetIsa, regions: &Regions) -> MachineCode {
    if is_x86(isa) { polish::polish(code, |note| is_hot(regions, note)) } else { code }
}

impl Tuner<'_, '_> {
    fn tuned_block(&mut self, block: Block) {
        let data = &self.program.blocks[block];
        self.begin_block(block);
        self.seal_early(block);
        self.choose_base(Some(block));
        self.inherit_quotients(block);
        self.redo_sums_after_loop(block);
        self.renew_after_loop(block);
        let needs_ordinary_code = self.try_vectors(block);
        if !needs_ordinary_code {
            return;
        }
        for (index, inst) in data.insts.iter().enumerate() {
            self.annotate(block, index, inst.at);
            let is_last = index + 1 == data.insts.len();
            if is_last
                && let Op::Step(steps) = &inst.op
                && let Terminator::Jump(header) = data.end
                && self.shared.regions.flow.goes_back(block, header)
            {
                self.count_steps_and_loop(steps, header);
                return;
            }
            self.tuned_instruction(inst);
        }
        self.annotate(block, data.insts.len(), data.end_at);
        self.tuned_terminator(block);
    }

    /// Seals a block whose only predecessor is done. It then sees the values before it as they are,
    /// and not as parameters, so `add_constant` can tell how they were made.
    fn seal_early(&mut self, block: Block) {
        if let [predecessor] = self.shared.regions.flow.predecessors[block][..]
            && self.extra.translated.contains(&predecessor)
        {
            let clif_block = self.clif_block(block);
            self.builder.seal_block(clif_block);
        }
        self.extra.translated.insert(block);
    }

    fn tuned_instruction(&mut self, inst: &Inst) {
        match inst.op {
            Op::Assign(var, Expr::Binary(op, left, right)) => {
                let value = self.tuned_binary(op, left, right);
                self.assign(var, value);
            }
            Op::Assign(var, Expr::Select(when, then, otherwise)) => {
                let value = self.tuned_select(when, then, otherwise);
                self.assign(var, value);
            }
            Op::Assign(var, Expr::Load(address)) => {
                let cell = self.tuned_cell_address(address);
                let value = self.load(self.program.type_of(var), cell);
                self.assign(var, value);
            }
            Op::Store { address, value } => {
                let value = self.operand(value);
                let cell = self.tuned_cell_address(address);
                self.store(cell, value);
            }
            Op::Spend(steps) => self.spend_without_test(steps),
            Op::Check { when, fault, ref unpaid } => {
                let exit = self.shared.describer.fault(inst.at, fault, unpaid);
                self.tuned_check(when, exit);
            }
            Op::StepEither { when, ref then, ref otherwise } => {
                self.count_either_without_branch(when, then, otherwise);
            }
            Op::Afford { result, trips, steps_each } => {
                let afforded = self.afford(trips, steps_each, division::divide_unsigned);
                self.assign(result, afforded);
            }
            _ => self.instruction(inst),
        }
    }

    fn tuned_terminator(&mut self, block: Block) {
        let data = &self.program.blocks[block];
        self.renew_before_loop(block);
        self.copy_base_before_loop(block);
        self.bequeath_quotients(block);
        match data.end {
            Terminator::Branch { when, then, otherwise } => {
                self.tuned_branch(block, when, then, otherwise);
            }
            Terminator::Switch { value, ref cases, default }
                if cases.len() <= control::MOST_CASES_COMPARED =>
            {
                self.compare_with_each_case(value, cases, default);
            }
            _ => self.terminator(&data.end, data.end_at),
        }
    }

    fn is_x86(&self) -> bool {
        is_x86(self.module.isa())
    }
}

fn is_x86(isa: &dyn TargetIsa) -> bool {
    isa.triple().architecture == Architecture::X86_64
}

fn is_in_hot_loop(regions: &Regions, block: Block) -> bool {
    regions.loops.depth[block] > 0 && !regions.program.blocks[block].cold
}

/// Whether the code that `note` is about comes from a hot loop.
fn is_hot(regions: &Regions, note: Note) -> bool {
    note.instruction.is_some_and(|instruction| is_in_hot_loop(regions, instruction.block))
}

/// A long loop outgrows the processor's cache of decoded instructions. Then it is the bytes of code
/// and of constants that take the time.
fn is_long_loop(program: &Program, blocks: &[Block]) -> bool {
    program.size_of(blocks) > 600
}

/// Whether some loop has a long run of `blocks` with no other loop inside it.
fn has_long_loop(regions: &Regions, blocks: &[Block]) -> bool {
    let depth = &regions.loops.depth;
    let is_same_loop =
        |&a: &Block, &b: &Block| depth[a] == depth[b] && !regions.program.blocks[b].is_settled;
    blocks.chunk_by(is_same_loop).any(|run| is_long_loop(&regions.program, run))
}

/// Picks up to `count` of `items`, the commonest first.
fn commonest<T: Ord>(items: Vec<T>, count: usize) -> Vec<T> {
    let mut uses = BTreeMap::<T, usize>::new();
    for item in items {
        *uses.entry(item).or_default() += 1;
    }
    let mut uses: Vec<(T, usize)> = uses.into_iter().collect();
    uses.sort_by_key(|&(_, uses)| Reverse(uses));
    uses.into_iter().take(count).map(|(item, _)| item).collect()
}

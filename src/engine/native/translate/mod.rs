//! One region of IR to one function of Cranelift IR.
//!
//! Variables become Cranelift variables, which its SSA builder turns into values. This file has the
//! function's shape: its start, its blocks and their terminators, and the hand-over to other regions.

mod arithmetic;
mod bases;
mod constants;
mod exits;
mod instructions;
mod registers;
mod switch;
mod values;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, FuncRef, InstBuilder, SourceLoc};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};
use cranelift_module::Module;

use super::BackendError;
use super::regions::{Region, Regions, is_long_loop};
use crate::engine::describe::{self, Describer};
use crate::ir::{Block, Comparison, Condition, Op, Position, Program, Terminator, Type, Var};
use crate::runtime::frame;

/// Where a Cranelift instruction came from.
#[derive(Clone, Copy, Default)]
pub struct Note {
    /// The block, and the index of the instruction in it. The terminator comes after the last.
    pub place: Option<(Block, usize)>,
    pub line: Option<u32>,
    pub role: Role,
}

impl Note {
    pub fn is_in_hot_loop(self, regions: &Regions) -> bool {
        self.place.is_some_and(|(block, _)| regions.is_in_hot_loop(block))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Plain,
    /// The instruction that a debugger stops at for this line.
    LineMark,
    /// Takes steps from the fuel, and tests what is left.
    Countdown,
    /// The cold path by which the instruction ends the run.
    Exit,
}

impl Note {
    /// For code that belongs to no instruction.
    pub fn none() -> SourceLoc {
        SourceLoc::new(0)
    }

    pub fn at(location: SourceLoc, notes: &[Self]) -> Self {
        notes.get(location.bits() as usize).copied().unwrap_or_default()
    }
}

/// How the code will be used.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The runtime will be linked next to it, so a short relative call can reach it.
    pub runtime_is_near: bool,
    /// A debugger will step through it, so each `step` needs an instruction to stop at.
    pub marks_lines: bool,
}

/// What the regions of one program have in common.
pub struct Shared<'a> {
    pub regions: &'a Regions<'a>,
    pub describer: Describer<'a>,
    pub usage: Usage,
    pub counts_steps: bool,
    pub notes: Vec<Note>,
}

struct Translator<'f, 's, 'a> {
    b: FunctionBuilder<'f>,
    module: &'f mut dyn Module,
    shared: &'s mut Shared<'a>,
    program: &'a Program,
    bases: bases::Bases,
    fuel: Variable,
    variables: BTreeMap<Var, Variable>,
    fresh: values::Fresh,
    blocks: BTreeMap<Block, clif::Block>,
    finished: BTreeSet<Block>,
    constants: constants::Constants,
    functions: HashMap<&'static str, FuncRef>,
    /// Takes what the function is to return.
    leave: clif::Block,
    note: Note,
}

type Translated = Result<(), BackendError>;

pub fn translate<'f>(
    mut b: FunctionBuilder<'f>,
    module: &'f mut dyn Module,
    shared: &mut Shared,
    index: usize,
) -> Translated {
    let (regions, start, leave) = (shared.regions, b.create_block(), b.create_block());
    let (program, region) = (&*regions.program, &regions.all[index]);
    b.set_srcloc(Note::none());
    b.append_block_params_for_function_params(start);
    b.append_block_params_for_function_returns(leave);
    b.set_cold_block(leave);
    b.switch_to_block(start);
    b.seal_block(start);
    let fuel = b.declare_var(I64);
    let variables = registers::choose(regions, region)
        .into_iter()
        .map(|var| (var, b.declare_var(clif_type(program.type_of(var)))))
        .collect();
    let blocks = region.blocks.iter().map(|&block| (block, b.create_block())).collect();
    let (bases, fresh, finished, constants, functions, note) = Default::default();
    let mut t = Translator {
        b,
        module,
        shared,
        program,
        bases,
        fuel,
        variables,
        fresh,
        blocks,
        finished,
        constants,
        functions,
        leave,
        note,
    };

    t.start(region, start);
    region.blocks.iter().try_for_each(|&block| t.block(block))?;
    t.b.set_srcloc(Note::none());
    t.hand_over(region, index);
    t.b.switch_to_block(leave);
    let result = t.b.block_params(leave)[0];
    t.b.ins().return_(&[result]);
    t.b.seal_all_blocks();
    t.b.finalize(t.module.target_config());
    Ok(())
}

fn clif_type(ty: Type) -> clif::Type {
    if ty == Type::Float { F64 } else { I64 }
}

impl Translator<'_, '_, '_> {
    fn start(&mut self, region: &Region, start: clif::Block) {
        let (regions, frame) = (self.shared.regions, self.b.block_params(start)[0]);
        let is_alone = regions.all.len() == 1;
        let mut looping = region.blocks.clone();
        looping.retain(|&block| regions.is_in_hot_loop(block));
        self.add_base(frame, 0);
        if is_long_loop(self.program, &looping) && self.is_x86() {
            self.add_bases_for_long_loop(frame, &looping);
        }
        if self.shared.counts_steps || self.shared.usage.marks_lines {
            let fuel = self.load(I64, frame::FUEL);
            self.b.def_var(self.fuel, fuel);
        }
        for (var, variable) in self.variables.clone() {
            let value = if is_alone {
                self.operand(self.program.vars[var].initial.into())
            } else {
                self.load_var(var)
            };
            self.b.def_var(variable, value);
        }
        self.keep_constants(&looping);
        let mut switch = Switch::new();
        (1..)
            .zip(&region.entries[1..])
            .for_each(|(index, block)| switch.set_entry(index, self.blocks[block]));
        match self.b.block_params(start) {
            &[_, entry] if region.entries.len() > 1 => {
                switch.emit(&mut self.b, entry, self.blocks[&region.entries[0]])
            }
            _ => _ = self.b.ins().jump(self.blocks[&region.entries[0]], &[]),
        }
    }

    /// Fills in the stand-ins for other regions' blocks: they save the registers and return a ticket.
    fn hand_over(&mut self, region: &Region, index: usize) {
        let regions = self.shared.regions;
        let foreign: Vec<_> = self
            .blocks
            .iter()
            .filter(|it| regions.region_of[*it.0] != index)
            .map(|(&a, &b)| (a, b))
            .collect();
        if foreign.is_empty() {
            return;
        }
        let save = self.b.create_block();
        let ticket = self.b.append_block_param(save, I64);
        for (block, stand_in) in foreign {
            self.b.switch_to_block(stand_in);
            let ticket = self.b.ins().iconst(I64, regions.ticket(block));
            self.b.ins().jump(save, &[ticket.into()]);
        }
        self.b.switch_to_block(save);
        let insts = region.blocks.iter().flat_map(|&block| &self.program.blocks[block].insts);
        for var in insts.filter_map(|inst| inst.op.result()).collect::<BTreeSet<_>>() {
            if let Some(&variable) = self.variables.get(&var) {
                let value = self.b.use_var(variable);
                self.store(value, describe::slot(self.program, var));
            }
        }
        self.save_fuel();
        self.b.ins().jump(self.leave, &[ticket.into()]);
    }

    fn target(&mut self, block: Block) -> clif::Block {
        *self.blocks.entry(block).or_insert_with(|| self.b.create_block())
    }

    fn block(&mut self, block: Block) -> Translated {
        let data = &self.program.blocks[block];
        self.b.switch_to_block(self.blocks[&block]);
        // Sealed now, it sees the values before it as they are, and not as parameters.
        if let [only] = self.shared.regions.flow.predecessors[block][..]
            && self.finished.contains(&only)
        {
            self.b.seal_block(self.blocks[&block]);
        }
        self.finished.insert(block);
        if data.cold {
            self.b.set_cold_block(self.blocks[&block]);
        }
        for (index, inst) in data.insts.iter().enumerate() {
            self.annotate(block, index, inst.at);
            match (&inst.op, &data.end) {
                (Op::Step(steps), &Terminator::Jump(header))
                    if index + 1 == data.insts.len()
                        && self.shared.regions.flow.goes_back(block, header)
                        && !self.shared.usage.marks_lines =>
                {
                    self.step_and_loop(steps, header, data.cold);
                    return Ok(());
                }
                _ => self.inst(inst)?,
            }
        }
        self.annotate(block, data.insts.len(), data.end_at);
        let depth = &self.shared.regions.loops.depth;
        if depth[block] == 0 && data.end.targets().any(|target| depth[target] > 0) {
            self.renew_floats();
        }
        self.terminator(block);
        Ok(())
    }

    fn annotate(&mut self, block: Block, index: usize, at: Position) {
        let line = self.program.origin.line_at(at);
        self.note = Note { place: Some((block, index)), line, role: Role::Plain };
        self.set_role(Role::Plain);
    }

    /// Any store will do, and nothing reads this slot before an exit has written it.
    fn mark_line(&mut self) {
        self.set_role(Role::LineMark);
        let zero = self.b.ins().iconst(I64, 0);
        self.store(zero, frame::ACCUMULATOR);
        self.set_role(Role::Plain);
    }

    fn set_role(&mut self, role: Role) {
        self.b.set_srcloc(SourceLoc::new(self.shared.notes.len() as u32));
        self.shared.notes.push(Note { role, ..self.note });
    }

    fn terminator(&mut self, block: Block) {
        let data = &self.program.blocks[block];
        match data.end {
            Terminator::Jump(target) => {
                let target = self.target(target);
                self.b.ins().jump(target, &[]);
            }
            Terminator::Branch { when, then, otherwise } => {
                // Cranelift lays out the second target next, so that should be the likelier one.
                let Regions { flow, loops, .. } = self.shared.regions;
                let if_unequal = match when {
                    Condition::Compare(Comparison::Eq, ..) => Some(otherwise),
                    Condition::Compare(Comparison::Ne, ..) => Some(then),
                    _ => None,
                };
                let claim = |to: Block| {
                    let (is_warm, goes_on) =
                        (!self.program.blocks[to].cold, !flow.goes_back(block, to));
                    (is_warm, goes_on, loops.depth[to], if_unequal == Some(to))
                };
                let is_swapped = claim(then) > claim(otherwise) && self.can_complement(when);
                let (away, next) = if is_swapped { (otherwise, then) } else { (then, otherwise) };
                let (condition, away, next) =
                    (self.condition(when, !is_swapped), self.target(away), self.target(next));
                self.b.ins().brif(condition, away, &[], next, &[]);
            }
            Terminator::Switch { value, ref cases, default } => {
                self.switch(value, cases, default, data.cold)
            }
            Terminator::Halt { accumulator } => {
                let exit = self.shared.describer.halt(data.end_at, accumulator);
                self.exit(exit);
            }
            Terminator::Fault(fault) => {
                let exit = self.shared.describer.fault(data.end_at, fault, &[]);
                self.exit(exit);
            }
        }
    }
}

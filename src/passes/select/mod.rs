//! If-conversion: computes both arms of a short branch, and then selects the results.
//!
//! A processor loses some twenty cycles on each branch that it guesses wrongly, and guesses half of
//! them wrongly if they depend on irregular data. An arm's checks become *guards*: if either arm
//! would fail one, taken or not, the original branch runs instead. Nothing has changed by then, as
//! both arms work in new variables.

mod arm;
mod predict;

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::analysis::{Flow, Live, Liveness, Loops};
use crate::ir::{Block, Builder, Condition, Expr, Op, Operand, Program, Terminator, Type, Var};
use arm::{Arm, Piece};

/// Of computations, guards and selects. Any more would take as long as a wrong guess.
const MOST_WORK: usize = 7;
/// The same, where the next trip's test must wait for the selects.
const MOST_WORK_FEEDING_BACK: usize = 5;
/// Judging each one takes a walk round its loop, so a huge program has only this many looked at.
const MOST_BRANCHES: usize = 1000;

/// A branch whose arms meet again.
struct Diamond {
    top: Block,
    when: Condition,
    arms: [Arm; 2],
}

pub fn select(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let in_loops = loops.order.iter().filter(|&&block| loops.depth[block] > 0);
    let diamonds: Vec<Diamond> =
        in_loops.filter_map(|&top| Diamond::at(program, &flow, top)).take(MOST_BRANCHES).collect();
    if diamonds.is_empty() {
        return;
    }
    let liveness = Liveness::of(program, &flow, &loops);
    let mut chosen = Vec::new();
    for diamond in diamonds {
        let results = diamond.results(liveness.on_entry(diamond.arms[0].end));
        if diamond.is_worthwhile(program, &loops, &results) {
            chosen.push((diamond, results));
        }
    }
    for (diamond, results) in chosen {
        diamond.convert(program, &results);
    }
}

impl Diamond {
    fn at(program: &Program, flow: &Flow, top: Block) -> Option<Self> {
        let data = &program.blocks[top];
        let Terminator::Branch { when, then, otherwise } = data.end else { return None };
        let arms = [Arm::from(program, flow, then)?, Arm::from(program, flow, otherwise)?];
        let arms_meet = arms[0].end == arms[1].end;
        if arms_meet && !data.cold { Some(Self { top, when, arms }) } else { None }
    }

    fn assigned(&self) -> BTreeSet<Var> {
        self.arms.iter().flat_map(Arm::assigned).collect()
    }

    /// The variables that need a select.
    fn results(&self, live_afterwards: Live) -> Vec<Var> {
        self.assigned().into_iter().filter(|&var| live_afterwards.contains(var)).collect()
    }

    fn is_worthwhile(&self, program: &Program, loops: &Loops, results: &[Var]) -> bool {
        let [then, otherwise] = self.arms.each_ref().map(Arm::cells);
        // A cell that only one arm stores to must also be loaded, to be stored again unchanged.
        let loads = then.symmetric_difference(&otherwise).count();
        let computing: usize = self.arms.iter().map(Arm::work).sum();
        let work = computing + results.len() + then.union(&otherwise).count() + loads;
        let history = predict::history(program, loops, self);
        // Selecting a float takes so long that the next test must not have to wait for it.
        let selects_float = results.iter().any(|&var| program.type_of(var) == Type::Float);
        let most_work = if history.feeds_back { MOST_WORK_FEEDING_BACK } else { MOST_WORK };
        work <= most_work && history.is_erratic && !(selects_float && history.feeds_back)
    }

    fn convert(&self, program: &mut Program, results: &[Var]) {
        let branch = program.split_block(self.top, program.blocks[self.top].insts.len());
        for &block in self.arms.iter().flat_map(|arm| &arm.blocks).chain([&branch]) {
            program.blocks[block].cold = true;
            program.blocks[block].aside.get_or_insert("The branch that select falls back on");
        }
        let aside = program.blocks[self.top].aside;
        let first_new = program.blocks.next_key();

        let builder = &mut Builder::appending_to(program, self.top);
        let at = builder.at;
        // The selects may assign what the condition reads.
        let mut when = self.when;
        for operand in when.operands_mut() {
            if let Operand::Var(var) = *operand {
                *operand = assign_new_variable(builder, var, Expr::Copy(var.into()));
            }
        }
        let [then, otherwise] = self.arms.each_ref().map(|arm| speculate(builder, arm, branch));

        builder.at = at;
        let [then_steps, other_steps] = self.arms.each_ref().map(|arm| arm.steps.clone());
        if !then_steps.is_empty() || !other_steps.is_empty() {
            builder.emit(Op::StepEither { when, then: then_steps, otherwise: other_steps });
        }
        for &cell in then.cells.keys().chain(otherwise.cells.keys()).collect::<BTreeSet<_>>() {
            let memory = &builder.program.memory;
            let ty =
                if memory.addresses(memory.ty).contains(&cell) { memory.ty } else { Type::Int };
            let stored = builder.program.add_var("stored", ty.number(0));
            let values = [&then, &otherwise].map(|outcome| outcome.cells.get(&cell).copied());
            if values.contains(&None) {
                builder.assign(stored, Expr::Load(cell.into()));
            }
            let [first, second] = values.map(|value| value.unwrap_or(stored.into()));
            builder.assign(stored, Expr::Select(when, first, second));
            builder.emit(Op::Store { address: cell.into(), value: stored.into() });
        }
        for &var in results {
            builder.assign(
                var,
                Expr::Select(when, then.value(var.into()), otherwise.value(var.into())),
            );
        }
        builder.jump(self.arms[0].end);
        for block in program.blocks.values_mut().skip(first_new.as_u32() as usize) {
            block.aside = aside;
        }
    }
}

/// What an arm would leave in variables and in memory.
#[derive(Default)]
struct Outcome {
    vars: BTreeMap<Var, Operand>,
    cells: BTreeMap<i64, Operand>,
}

impl Outcome {
    fn value(&self, operand: Operand) -> Operand {
        operand.var().and_then(|var| self.vars.get(&var).copied()).unwrap_or(operand)
    }
}

/// Emits the arm's computations and guards, with no effect on the program's own variables.
fn speculate(builder: &mut Builder, arm: &Arm, fallback: Block) -> Outcome {
    let mut outcome = Outcome::default();
    for &(piece, at) in &arm.pieces {
        builder.at = at;
        match piece {
            Piece::Assign(var, mut expr) => {
                for operand in expr.operands_mut() {
                    *operand = outcome.value(*operand);
                }
                outcome.vars.insert(var, assign_new_variable(builder, var, expr));
            }
            Piece::Store(cell, value) => _ = outcome.cells.insert(cell, outcome.value(value)),
            Piece::Guard(mut fails) => {
                for operand in fails.operands_mut() {
                    *operand = outcome.value(*operand);
                }
                builder.leave_if(fails, fallback);
            }
        }
    }
    outcome
}

/// Puts `value` in a new variable like `var`.
fn assign_new_variable(builder: &mut Builder, var: Var, value: Expr) -> Operand {
    let copy = builder.program.vars.push(builder.program.vars[var].clone());
    builder.assign(copy, value);
    copy.into()
}

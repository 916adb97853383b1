//! `for` and `next`.
//!
//! Each loop keeps its limit and its step in variables of its own. A step is never 0 once its `for`
//! has run, so a `next` that finds 0 there was jumped to.

use super::Lowering;
use crate::frontend::simple::ast::{Action, Ast, Expression, LoopId, Node};
use crate::ir::{BinaryOp, Block, Comparison, Fault, Operand, Program, Var};

#[derive(Clone, Copy)]
pub struct LoopState {
    limit: Var,
    step: Var,
    /// The step, if it is written as a number. The loop's direction is then known.
    written_step: Option<f64>,
    /// Whether a jump from outside leads into its body.
    has_side_entry: bool,
}

impl LoopState {
    pub fn of_each(ast: &Ast, program: &mut Program) -> Vec<Self> {
        let state = |(id, has_side_entry): (usize, bool)| {
            let counter = ast.name(ast.loops[id].counter);
            let first = ast.loops[id].first;
            let mut add = |part| {
                program.add_var(format!("{counter}.{part}"), ast.machine.word_type.number(0))
            };
            let written_step = match &ast.statements[first].action {
                Action::For { step, .. } if let [Node::Number(step)] = ast.postfix(step) => {
                    Some(*step)
                }
                _ => None,
            };
            Self { limit: add("limit"), step: add("step"), written_step, has_side_entry }
        };
        side_entries(ast).into_iter().enumerate().map(state).collect()
    }
}

/// The first and the last of the statements that jump to some stretch of the program.
#[derive(Clone, Copy)]
struct Sources {
    first: usize,
    last: usize,
}

impl Sources {
    const NONE: Self = Self { first: usize::MAX, last: 0 };

    fn include(&mut self, more: Self) {
        self.first = self.first.min(more.first);
        self.last = self.last.max(more.last);
    }
}

/// For each loop, whether anything outside it jumps into its body.
fn side_entries(ast: &Ast) -> Vec<bool> {
    let mut sources = vec![Sources::NONE; ast.statements.len() + 1];
    for (index, statement) in ast.statements.iter().enumerate() {
        if let Some(label) = statement.action.label() {
            sources[ast.target(label)].include(Sources { first: index, last: index });
        }
    }
    let mut has_entry = vec![false; ast.loops.len()];
    // These are the jumps into the innermost open loop so far, and into each loop around that.
    let mut body = Sources::NONE;
    let mut around = Vec::new();
    for (index, statement) in ast.statements.iter().enumerate() {
        body.include(sources[index]);
        match statement.action {
            Action::For { .. } => around.push(std::mem::replace(&mut body, Sources::NONE)),
            Action::Next(LoopId(id)) => {
                has_entry[id] = body.first < ast.loops[id].first || body.last > index;
                body.include(around.pop().unwrap_or(Sources::NONE));
            }
            _ => {}
        }
    }
    has_entry
}

impl Lowering<'_> {
    pub(super) fn enter_loop(
        &mut self,
        LoopId(id): LoopId,
        [start, limit, step]: [&Expression; 3],
    ) {
        let state = self.loops[id];
        let shape = self.ast.loops[id];
        let start = self.expression(start, 0);
        let limit = self.expression(limit, 1);
        let step = self.expression(step, 2);
        if state.written_step.is_none_or(|step| step == 0.0) {
            let is_zero = Comparison::Eq.of(step, self.constant(0.0));
            self.builder.fault_if(is_zero, Fault::new(self.messages.zero_step));
        }
        let counter = self.variable(shape.counter);
        self.builder.copy(state.limit, limit);
        self.builder.copy(state.step, step);
        self.builder.copy(counter, start);
        self.branch_on_limit(
            state,
            counter,
            self.blocks.at(shape.first + 1),
            self.blocks.at(shape.last + 1),
        );
    }

    pub(super) fn repeat_loop(&mut self, LoopId(id): LoopId) {
        let state = self.loops[id];
        let shape = self.ast.loops[id];
        if state.has_side_entry {
            let has_never_run = Comparison::Eq.of(state.step, self.constant(0.0));
            self.builder.fault_if(has_never_run, Fault::new(self.messages.no_for));
        }
        let counter = self.variable(shape.counter);
        let sum = self.scratch;
        let step = state.written_step.map_or(Operand::Var(state.step), |step| self.constant(step));
        let [again, past, in_range] =
            ["again", "past", "in_range"].map(|name| self.builder.block(name));
        self.builder.assign(sum, BinaryOp::Add.of(counter, step));
        self.branch_on_limit(state, sum, again, past);

        // A sum that is not past the limit lies between two values that are in range, so only the
        // last trip pays for a check.
        let body = self.blocks.at(shape.first + 1);
        let after = self.blocks.at(shape.last + 1);
        self.builder.switch_to(past);
        self.builder.branch(self.is_out_of_range(sum), after, in_range);
        for (block, next) in [(again, body), (in_range, after)] {
            self.builder.switch_to(block);
            self.builder.copy(counter, sum);
            self.builder.jump(next);
        }
    }

    /// Ends the block with a choice: whether `value` is past the limit, in the step's direction.
    fn branch_on_limit(&mut self, state: LoopState, value: Var, within: Block, past: Block) {
        let [is_within_upwards, is_within_downwards] =
            [Comparison::Le, Comparison::Ge].map(|test| test.of(value, state.limit));
        match state.written_step {
            Some(..0.0) => self.builder.branch(is_within_downwards, within, past),
            Some(_) => self.builder.branch(is_within_upwards, within, past),
            None => {
                let [upwards, downwards] =
                    ["upwards", "downwards"].map(|name| self.builder.block(name));
                self.builder.branch(
                    Comparison::Gt.of(state.step, self.constant(0.0)),
                    upwards,
                    downwards,
                );
                for (block, is_within) in
                    [(upwards, is_within_upwards), (downwards, is_within_downwards)]
                {
                    self.builder.switch_to(block);
                    self.builder.branch(is_within, within, past);
                }
            }
        }
    }
}

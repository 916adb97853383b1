//! Keeps the jumps on a program's usual path few: in branches, switches, checks and step counting.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::integers::{add_constant, as_choice_of_constants, as_constant};
use super::{Tuner, is_hot};
use crate::engine::describe::Exit;
use crate::engine::native::notes::Role;
use crate::engine::native::translate::Storage;
use crate::ir::{Block, Comparison, Condition, Operand, Position, Type};

/// Cranelift's jump table takes nine instructions, which is more than comparing with this many
/// cases.
pub const MOST_CASES_COMPARED: usize = 4;

/// How good a claim a branch's target has to come straight after it. An earlier field outweighs
/// all the later ones.
#[derive(PartialEq, PartialOrd)]
struct Priority {
    is_warm: bool,
    goes_forward: bool,
    loop_depth: u32,
    /// Two values are seldom equal.
    is_taken_if_unequal: bool,
}

impl Tuner<'_, '_> {
    /// Cranelift lays out a branch's second target next, so that should be the likelier one.
    pub(super) fn tuned_branch(
        &mut self,
        from: Block,
        when: Condition,
        then: Block,
        otherwise: Block,
    ) {
        let regions = self.shared.regions;
        let target_if_unequal = match when {
            Condition::Compare(Comparison::Eq, ..) => Some(otherwise),
            Condition::Compare(Comparison::Ne, ..) => Some(then),
            _ => None,
        };
        let priority = |target: Block| Priority {
            is_warm: !regions.program.blocks[target].cold,
            goes_forward: !regions.flow.goes_back(from, target),
            loop_depth: regions.loops.depth[target],
            is_taken_if_unequal: target_if_unequal == Some(target),
        };
        if priority(then) > priority(otherwise) && self.can_negate(when) {
            let fails = self.negated_condition(when);
            self.branch(fails, otherwise, then);
        } else {
            let holds = self.tuned_condition(when);
            self.branch(holds, then, otherwise);
        }
    }

    /// Computes `if is_rare { rare } else { usual }`, with the rare case out of the way.
    pub(super) fn choose(
        &mut self,
        is_rare: Value,
        rare: impl FnOnce(&mut FunctionBuilder) -> Value,
        usual: impl FnOnce(&mut FunctionBuilder) -> Value,
    ) -> Value {
        let rare_block = self.new_cold_block();
        let usual_block = self.new_block();
        let join = self.new_block();
        self.builder.ins().brif(is_rare, rare_block, &[], usual_block, &[]);

        self.enter(rare_block);
        let value = rare(&mut self.builder);
        self.builder.ins().jump(join, &[value.into()]);

        self.enter(usual_block);
        let value = usual(&mut self.builder);
        self.builder.ins().jump(join, &[value.into()]);

        let result = self.builder.append_block_param(join, I64);
        self.enter(join);
        result
    }

    /// Translates a switch that has only a few cases.
    pub(super) fn compare_with_each_case(
        &mut self,
        value: Operand,
        cases: &[(i64, Block)],
        default: Block,
    ) {
        let value = self.operand(value);
        let default = self.clif_block(default);
        for &(case, target) in cases {
            let case = self.int(case);
            let target = self.clif_block(target);
            let next_test = self.new_block();
            let is_equal = self.builder.ins().icmp(IntCC::Equal, value, case);
            self.builder.ins().brif(is_equal, target, &[], next_test, &[]);
            self.enter(next_test);
        }
        self.builder.ins().jump(default, &[]);
    }

    pub(super) fn tuned_check(&mut self, when: Condition, exit: Exit) {
        if let Condition::Compare(Comparison::Eq, a, b) = when
            && self.program.type_of(a) == Type::Float
            && self.is_x86()
            && is_hot(self.shared.regions, self.note)
        {
            self.exit_if_floats_equal(a, b, exit);
        } else {
            let fails = self.tuned_condition(when);
            self.exit_if(fails, exit);
        }
    }

    /// x86 needs one jump for "equal or NaN", and a second to tell which. The second can wait until
    /// the first has been taken.
    fn exit_if_floats_equal(&mut self, a: Operand, b: Operand, exit: Exit) {
        let a = self.operand(a);
        let b = self.second_operand(b);
        let is_equal_or_nan = self.builder.ins().fcmp(FloatCC::UnorderedOrEqual, a, b);
        let second_test = self.new_cold_block();
        let way_out = self.new_cold_block();
        let rest = self.new_block();
        self.builder.ins().brif(is_equal_or_nan, second_test, &[], rest, &[]);

        self.enter(second_test);
        self.set_role(Role::Exit);
        let is_nan = self.builder.ins().fcmp(FloatCC::Unordered, a, b);
        self.builder.ins().brif(is_nan, rest, &[], way_out, &[]);

        self.enter(way_out);
        self.exit(exit);
        self.resume(rest);
    }

    /// Counts the steps at the end of a loop and jumps back to its header, all with one branch.
    /// Were the exit cold here, a trip would end in a branch not taken and then a jump.
    pub(super) fn count_steps_and_loop(&mut self, steps: &[Position], header: Block) {
        let cost = self.int(steps.len() as i64);
        let has_fuel = self.spend(cost, IntCC::SignedGreaterThanOrEqual);
        let header = self.clif_block(header);
        let way_out = self.new_block();
        self.builder.ins().brif(has_fuel, header, &[], way_out, &[]);

        self.enter(way_out);
        self.set_role(Role::Exit);
        let exit = self.shared.describer.limit(steps);
        self.exit(exit);
    }

    /// If the cost is a choice between some steps and none, this chooses between the two amounts of
    /// fuel instead, which takes an instruction less.
    pub(super) fn spend_without_test(&mut self, steps: Operand) {
        let cost = self.operand(steps);
        let fuel = self.fuel_left();
        let builder = &mut self.builder;
        let fuel = if let Some(cost) = as_constant(builder, cost) {
            add_constant(builder, fuel, cost.wrapping_neg())
        } else if let Some((holds, then, otherwise)) = as_choice_of_constants(builder, cost) {
            let then = add_constant(builder, fuel, then.wrapping_neg());
            let otherwise = add_constant(builder, fuel, otherwise.wrapping_neg());
            builder.ins().select(holds, then, otherwise)
        } else {
            builder.ins().isub(fuel, cost)
        };
        builder.def_var(self.fuel, fuel);
    }

    /// Selects the cost. Only when the fuel has run out does it branch, to learn which steps those were.
    pub(super) fn count_either_without_branch(
        &mut self,
        when: Condition,
        then: &[Position],
        otherwise: &[Position],
    ) {
        if !self.shared.counts_steps {
            return;
        }
        let mut cost = self.int(then.len() as i64);
        if then.len() != otherwise.len() {
            let other_cost = self.int(otherwise.len() as i64);
            let holds = self.tuned_condition(when);
            cost = self.builder.ins().select(holds, cost, other_cost);
        }
        let has_run_out = self.spend(cost, IntCC::SignedLessThan);

        let rest = self.begin_way_out(has_run_out);
        if !then.is_empty() && !otherwise.is_empty() {
            let holds = self.tuned_condition(when);
            let exit = self.shared.describer.limit(then);
            self.exit_if(holds, exit);
            self.set_role(Role::Exit);
        }
        // An empty list costs nothing, so it cannot be the one that used up the fuel.
        let steps = if otherwise.is_empty() { then } else { otherwise };
        let exit = self.shared.describer.limit(steps);
        self.exit(exit);
        self.resume(rest);
    }
}

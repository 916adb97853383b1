//! Counting steps, and leaving. Each way to stop is a block that fills in the frame and returns the
//! exit's index.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, Value};

use super::{Role, Translator};
use crate::engine::describe::Exit;
use crate::ir::{Block, Comparison, Condition, Position, Type};
use crate::runtime::frame;

impl Translator<'_, '_, '_> {
    pub(super) fn save_fuel(&mut self) {
        if self.shared.counts_steps {
            let fuel = self.b.use_var(self.fuel);
            self.store(fuel, frame::FUEL);
        }
    }

    fn cost(&mut self, steps: &[Position]) -> Value {
        self.operand((steps.len() as i64).into())
    }

    /// Takes `cost` from the fuel, and compares what is left with zero.
    fn spend(&mut self, cost: Value, test: IntCC) -> Value {
        self.set_role(Role::Countdown);
        let (fuel, zero) = (self.b.use_var(self.fuel), self.operand(0.into()));
        let fuel = self.b.ins().isub(fuel, cost);
        self.b.def_var(self.fuel, fuel);
        self.b.ins().icmp(test, fuel, zero)
    }

    pub(super) fn step(&mut self, steps: &[Position], test: IntCC) -> (Value, Exit) {
        let cost = self.cost(steps);
        (self.spend(cost, test), self.shared.describer.limit(steps))
    }

    /// Only when the fuel has run out does it take a branch to learn which steps those were.
    pub(super) fn step_either(
        &mut self,
        when: Condition,
        then: &[Position],
        otherwise: &[Position],
    ) {
        let mut cost = self.cost(then);
        if then.len() != otherwise.len() {
            let (other_cost, holds) = (self.cost(otherwise), self.condition(when, true));
            cost = self.b.ins().select(holds, cost, other_cost);
        }
        let is_spent = self.spend(cost, IntCC::SignedLessThan);
        self.leave_if(is_spent, |this| {
            if !then.is_empty() && !otherwise.is_empty() {
                let (holds, exit) = (this.condition(when, true), this.shared.describer.limit(then));
                this.exit_if(holds, exit);
                this.set_role(Role::Exit);
            }
            let exit =
                this.shared.describer.limit(if otherwise.is_empty() { then } else { otherwise });
            this.exit(exit);
        });
    }

    /// Were the exit cold here, a trip would end in a branch not taken and a jump, not in one branch.
    pub(super) fn step_and_loop(&mut self, steps: &[Position], header: Block, is_cold: bool) {
        let (has_fuel, exit) = self.step(steps, IntCC::SignedGreaterThanOrEqual);
        let (header, spent) = (self.target(header), self.b.create_block());
        self.b.ins().brif(has_fuel, header, &[], spent, &[]);
        self.enter(spent, is_cold);
        self.set_role(Role::Exit);
        self.exit(exit);
    }

    pub(super) fn enter(&mut self, block: clif::Block, is_cold: bool) {
        self.b.seal_block(block);
        self.b.switch_to_block(block);
        if is_cold {
            self.b.set_cold_block(block);
        }
    }

    pub(super) fn check(&mut self, fails: Condition, exit: Exit) {
        let is_hot = self.note.is_in_hot_loop(self.shared.regions);
        match fails {
            // x86 needs one jump for "equal or NaN", and a second to tell which. That can wait.
            Condition::Compare(Comparison::Eq, a, b)
                if self.program.type_of(a) == Type::Float && is_hot && self.is_x86() =>
            {
                let (a, b) = (self.operand(a), self.second_operand(b));
                let may_fail = self.b.ins().fcmp(FloatCC::UnorderedOrEqual, a, b);
                let [doubt, way_out, rest] = [(); 3].map(|()| self.b.create_block());
                self.b.ins().brif(may_fail, doubt, &[], rest, &[]);
                self.enter(doubt, true);
                self.set_role(Role::Exit);
                let is_nan = self.b.ins().fcmp(FloatCC::Unordered, a, b);
                self.b.ins().brif(is_nan, rest, &[], way_out, &[]);
                self.enter(way_out, true);
                self.exit(exit);
                self.enter(rest, false);
                self.set_role(Role::Plain);
            }
            _ => {
                let fails = self.condition(fails, true);
                self.exit_if(fails, exit);
            }
        }
    }

    pub(super) fn exit_if(&mut self, condition: Value, exit: Exit) {
        self.leave_if(condition, |this| this.exit(exit));
    }

    fn leave_if(&mut self, condition: Value, leave: impl FnOnce(&mut Self)) {
        let is_cold = self.b.current_block().is_some_and(|block| self.b.func.layout.is_cold(block));
        let (way_out, rest) = (self.b.create_block(), self.b.create_block());
        self.b.ins().brif(condition, way_out, &[], rest, &[]);
        self.enter(way_out, true);
        self.set_role(Role::Exit);
        leave(self);
        self.enter(rest, is_cold);
        self.set_role(Role::Plain);
    }

    pub(super) fn exit(&mut self, exit: Exit) {
        for (slot, operand) in exit.stores() {
            let value = self.operand(operand);
            self.store(value, slot);
        }
        self.save_fuel();
        let ty = if self.shared.regions.all.len() == 1 { I32 } else { I64 };
        let index = self.b.ins().iconst(ty, i64::from(exit.index));
        self.b.ins().jump(self.leave, &[index.into()]);
    }
}

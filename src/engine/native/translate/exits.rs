//! Ends a run, and counts its steps.
//!
//! Each way to stop is a cold block that fills in the frame and returns the index of an exit. The
//! runtime looks that index up in the description, and prints the message.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::{Storage, Translator};
use crate::engine::describe::{self, Exit};
use crate::engine::native::notes::Role;
use crate::ir::{Operand, Position, Type};
use crate::runtime::frame;

impl<Extra> Translator<'_, '_, Extra>
where
    Self: Storage,
{
    /// Ends the run.
    pub fn exit(&mut self, exit: Exit) {
        for (slot, operand) in exit.stores() {
            let value = self.operand(operand);
            self.store_slot(slot, value);
        }
        self.save_fuel();
        let return_type = self.builder.func.signature.returns[0].value_type;
        let index = self.builder.ins().iconst(return_type, i64::from(exit.index));
        self.builder.ins().jump(self.return_block, &[index.into()]);
    }

    /// Ends the run if `condition` is not zero.
    pub fn exit_if(&mut self, condition: Value, exit: Exit) {
        let rest = self.begin_way_out(condition);
        self.exit(exit);
        self.resume(rest);
    }

    /// Enters a cold block that runs if `condition` is not zero. Returns the block that runs
    /// otherwise.
    pub fn begin_way_out(&mut self, condition: Value) -> clif::Block {
        let way_out = self.new_cold_block();
        let rest = self.new_block();
        self.builder.ins().brif(condition, way_out, &[], rest, &[]);
        self.enter(way_out);
        self.set_role(Role::Exit);
        rest
    }

    /// Goes back to the main path, after a way out has been written.
    pub fn resume(&mut self, rest: clif::Block) {
        self.enter(rest);
        self.set_role(Role::Ordinary);
    }

    /// Puts the fuel in the frame, from which the runtime learns how many steps have run.
    pub fn save_fuel(&mut self) {
        if self.shared.counts_steps {
            let fuel = self.builder.use_var(self.fuel);
            self.store_slot(frame::FUEL, fuel);
        }
    }

    /// Code that counts no steps never runs short.
    pub fn fuel_left(&mut self) -> Value {
        if self.shared.counts_steps { self.builder.use_var(self.fuel) } else { self.int(i64::MAX) }
    }

    /// Pays for all of `steps` at once. If that leaves the fuel below zero the run ends, and the
    /// runtime works out which of them was one too many.
    pub fn count_steps(&mut self, steps: &[Position]) {
        if !self.shared.counts_steps || steps.is_empty() {
            return;
        }
        let cost = self.int(steps.len() as i64);
        let has_run_out = self.spend(cost, IntCC::SignedLessThan);
        let exit = self.shared.describer.limit(steps);
        self.exit_if(has_run_out, exit);
    }

    /// Takes `cost` from the fuel, and compares what is left with zero.
    pub fn spend(&mut self, cost: Value, test: IntCC) -> Value {
        self.set_role(Role::Countdown);
        let fuel = self.builder.use_var(self.fuel);
        let zero = self.int(0);
        let fuel_left = self.builder.ins().isub(fuel, cost);
        self.builder.def_var(self.fuel, fuel_left);
        self.builder.ins().icmp(test, fuel_left, zero)
    }

    /// Counts the steps in `then` if `holds` is not zero, and if it is, those in `otherwise`.
    pub fn count_either(&mut self, holds: Value, then: &[Position], otherwise: &[Position]) {
        let then_block = self.new_block();
        let otherwise_block = self.new_block();
        let join = self.new_block();
        self.builder.ins().brif(holds, then_block, &[], otherwise_block, &[]);
        for (block, steps) in [(then_block, then), (otherwise_block, otherwise)] {
            self.enter(block);
            self.count_steps(steps);
            self.builder.ins().jump(join, &[]);
        }
        self.enter(join);
    }

    /// Counts the steps of as many whole trips as the limit allows, and returns how many that is.
    /// The caller says how to `divide` the fuel by a constant.
    ///
    /// In a run with a limit, the tally is zero and the fuel pays. In a run with none, the tally is
    /// not zero, and the steps are added to it.
    pub fn afford(
        &mut self,
        trips: Operand,
        steps_each: u32,
        divide: fn(&mut FunctionBuilder, Value, i64) -> Value,
    ) -> Value {
        let trips = self.operand(trips);
        let fuel = self.builder.use_var(self.fuel);
        let tally_slot = describe::tally_slot(self.program);
        let tally = self.load_slot(Type::Int, tally_slot);
        let has_no_limit = tally;
        let zero = self.int(0);
        let each = self.int(i64::from(steps_each));
        let largest = self.int(u64::MAX as i64);
        let builder = &mut self.builder;

        let wanted = builder.ins().smax(trips, zero);
        let affordable = divide(builder, fuel, i64::from(steps_each));
        let within_limit = builder.ins().smin(wanted, affordable);
        let afforded = builder.ins().select(has_no_limit, wanted, within_limit);
        let cost = builder.ins().imul(afforded, each);
        let cost_overflowed = builder.ins().umulhi(afforded, each);
        let fuel_left = builder.ins().isub(fuel, cost);

        // The tally saturates.
        let sum = builder.ins().iadd(tally, cost);
        let sum_overflowed = builder.ins().icmp(IntCC::UnsignedLessThan, sum, tally);
        let sum = builder.ins().select(sum_overflowed, largest, sum);
        let sum = builder.ins().select(cost_overflowed, largest, sum);

        let new_fuel = builder.ins().select(has_no_limit, fuel, fuel_left);
        let new_tally = builder.ins().select(has_no_limit, sum, zero);
        builder.def_var(self.fuel, new_fuel);
        self.store_slot(tally_slot, new_tally);
        afforded
    }

    /// Gives a debugger an instruction to stop at. Any store will do, and nothing reads this slot
    /// before an exit has written it.
    pub fn mark_line(&mut self) {
        self.set_role(Role::LineMark);
        let zero = self.int(0);
        self.store_slot(frame::ACCUMULATOR, zero);
        self.set_role(Role::Ordinary);
    }
}

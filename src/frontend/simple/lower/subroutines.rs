//! `gosub` and `return`.
//!
//! Each `gosub` has a number, its *ticket*, and a `return` is a switch on the ticket of the latest
//! call. A subroutine that can call itself keeps its tickets on a stack in memory. Any other has at
//! most one call waiting, so a variable will do, and then the optimiser can inline it.

use super::Lowering;
use crate::frontend::simple::ast::DEEPEST_CALLS;
use crate::frontend::simple::calls::CallGraph;
use crate::ir::{BinaryOp, Block, Comparison, Expr, Fault, Number, Op, Program, Terminator, Var};

pub struct Subroutine {
    /// `None` if its tickets go on the stack.
    ticket: Option<Var>,
    /// Where each of its callers goes on. Their tickets count from 1.
    after_calls: Vec<Block>,
    /// The one block that each of its `return`s goes through.
    returning: Option<Block>,
}

impl Subroutine {
    pub fn of_each(calls: &CallGraph, program: &mut Program) -> Vec<Self> {
        let mut subroutines = Vec::new();
        for &may_recurse in &calls.may_recurse {
            let ticket =
                if may_recurse { None } else { Some(program.add_var("ticket", Number::Int(0))) };
            subroutines.push(Self { ticket, after_calls: Vec::new(), returning: None });
        }
        subroutines
    }
}

impl Lowering<'_> {
    /// `entry` and `after` are the indices of statements.
    pub(super) fn call(&mut self, entry: usize, after: usize) {
        let is_full = Comparison::Ge.of(self.waiting, DEEPEST_CALLS as i64);
        self.builder.fault_if(is_full, Fault::new(self.messages.too_deep));
        // A call that can never return needs no ticket.
        if let Some(number) = self.calls.subroutine_of[entry] {
            let subroutine = &mut self.subroutines[number];
            subroutine.after_calls.push(self.blocks.at(after));
            let ticket = subroutine.after_calls.len() as i64;
            match subroutine.ticket {
                Some(holder) => self.builder.copy(holder, ticket),
                None => {
                    self.locate_top_of_stack();
                    let value = self.ty.number(ticket).into();
                    self.builder.emit(Op::Store { address: self.address.into(), value });
                }
            }
        }
        self.builder.assign(self.waiting, BinaryOp::Add.of(self.waiting, 1));
        self.builder.jump(self.blocks.at(entry));
    }

    /// `index` is that of the statement.
    pub(super) fn leave_subroutine(&mut self, index: usize) {
        let no_call = Fault::new(self.messages.no_call);
        let Some(number) = self.calls.subroutine_of[index] else {
            return self.builder.fault(no_call);
        };
        self.builder.fault_if(Comparison::Le.of(self.waiting, 0), no_call);
        let returning = &mut self.subroutines[number].returning;
        let returning = *returning.get_or_insert_with(|| self.builder.block("return"));
        self.builder.jump(returning);
    }

    /// Fills in the blocks that go on after the latest call, now that all the callers are known.
    pub(super) fn go_back_to_callers(&mut self) {
        for subroutine in std::mem::take(&mut self.subroutines) {
            let Some(returning) = subroutine.returning else { continue };
            self.builder.at = self.builder.program.blocks[returning].end_at;
            self.builder.switch_to(returning);
            self.builder.assign(self.waiting, BinaryOp::Sub.of(self.waiting, 1));
            let mut cases: Vec<(i64, Block)> = (1..).zip(subroutine.after_calls).collect();
            if let [(_, only_caller)] = cases[..] {
                self.builder.jump(only_caller);
            } else if let Some(holder) = subroutine.ticket {
                let default = self.builder.cold_block("no_call");
                self.builder.end(Terminator::Switch { value: holder.into(), cases, default });
                self.builder.switch_to(default);
                self.builder.fault(Fault::new(self.messages.no_call));
            } else if let Some((_, default)) = cases.pop() {
                self.locate_top_of_stack();
                self.builder.assign(self.scratch, Expr::Load(self.address.into()));
                let value = self.as_integer(self.scratch.into());
                self.builder.end(Terminator::Switch { value, cases, default });
            }
        }
    }

    fn locate_top_of_stack(&mut self) {
        self.builder.assign(self.address, BinaryOp::Add.of(self.waiting, self.storage.calls));
    }
}

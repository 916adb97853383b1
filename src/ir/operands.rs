//! What an instruction reads, what it assigns, and where it may go next.
//!
//! Textbooks call the first two an instruction's *uses* and its *definition*. Most passes care for
//! nothing else, so these functions spare them a `match` on every kind of instruction.
//!
//! Each list comes in two forms: one to look at, and one, ending in `_mut`, to change. Passes ask for
//! them all the time, so they allocate nothing. No instruction has more than four operands, and a
//! list is an array of four slots, of which the unused ones are `None`.

use super::{Block, Condition, Expr, Fault, Op, Operand, Terminator, Var};

type Slots<'a> = [Option<&'a Operand>; 4];
type SlotsMut<'a> = [Option<&'a mut Operand>; 4];

/// The contents of the slots that are in use.
fn filled<T, const N: usize>(slots: [Option<T>; N]) -> impl DoubleEndedIterator<Item = T> {
    slots.into_iter().flatten()
}

impl Condition {
    /// The one or two values that it tests.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        filled(self.slots()).copied()
    }

    /// The same operands, for a pass to replace.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        filled(self.slots_mut())
    }

    fn slots(&self) -> [Option<&Operand>; 2] {
        match self {
            Self::Compare(_, left, right) => [Some(left), Some(right)],
            Self::Outside(value, ..) => [Some(value), None],
        }
    }

    fn slots_mut(&mut self) -> [Option<&mut Operand>; 2] {
        match self {
            Self::Compare(_, left, right) => [Some(left), Some(right)],
            Self::Outside(value, ..) => [Some(value), None],
        }
    }
}

impl Expr {
    /// The values that it computes with.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        filled(self.slots()).copied()
    }

    /// The same operands, for a pass to replace.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        filled(self.slots_mut())
    }

    fn slots(&self) -> Slots<'_> {
        match self {
            Self::Copy(a) | Self::Unary(_, a) | Self::Load(a) => [Some(a), None, None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None, None],
            Self::Select(when, a, b) => {
                let [left, right] = when.slots();
                [left, right, Some(a), Some(b)]
            }
        }
    }

    fn slots_mut(&mut self) -> SlotsMut<'_> {
        match self {
            Self::Copy(a) | Self::Unary(_, a) | Self::Load(a) => [Some(a), None, None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None, None],
            Self::Select(when, a, b) => {
                let [left, right] = when.slots_mut();
                [left, right, Some(a), Some(b)]
            }
        }
    }
}

impl Op {
    /// The values that it reads, including those that only a fault's message or a dump would show.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        filled(self.slots()).copied()
    }

    /// The same operands, for a pass to replace.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        filled(self.slots_mut())
    }

    /// The variable that it assigns, if there is one.
    pub fn result(&self) -> Option<Var> {
        match *self {
            Self::Assign(var, _) | Self::Afford { result: var, .. } | Self::Fuel(var) => Some(var),
            Self::Call { result, .. } => result,
            Self::Store { .. }
            | Self::Check { .. }
            | Self::Step(_)
            | Self::StepEither { .. }
            | Self::Spend(_)
            | Self::Locate(_) => None,
        }
    }

    /// Every variable that it reads or assigns.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.operands().filter_map(Operand::var).chain(self.result())
    }

    fn slots(&self) -> Slots<'_> {
        match self {
            Self::Assign(_, expr) => expr.slots(),
            Self::Store { address, value } => [Some(address), Some(value), None, None],
            Self::Check { when, fault, .. } => {
                let [left, right] = when.slots();
                [left, right, fault.value.as_ref(), fault.accumulator.as_ref()]
            }
            Self::Step(_) | Self::Fuel(_) => [None, None, None, None],
            Self::StepEither { when, .. } => {
                let [left, right] = when.slots();
                [left, right, None, None]
            }
            Self::Afford { trips, .. } => [Some(trips), None, None, None],
            Self::Spend(steps) => [Some(steps), None, None, None],
            Self::Locate(position) => [Some(position), None, None, None],
            Self::Call { arguments, accumulator, .. } => {
                // No service takes more than two arguments.
                let mut arguments = arguments.iter();
                [arguments.next(), arguments.next(), accumulator.as_ref(), None]
            }
        }
    }

    fn slots_mut(&mut self) -> SlotsMut<'_> {
        match self {
            Self::Assign(_, expr) => expr.slots_mut(),
            Self::Store { address, value } => [Some(address), Some(value), None, None],
            Self::Check { when, fault, .. } => {
                let [left, right] = when.slots_mut();
                [left, right, fault.value.as_mut(), fault.accumulator.as_mut()]
            }
            Self::Step(_) | Self::Fuel(_) => [None, None, None, None],
            Self::StepEither { when, .. } => {
                let [left, right] = when.slots_mut();
                [left, right, None, None]
            }
            Self::Afford { trips, .. } => [Some(trips), None, None, None],
            Self::Spend(steps) => [Some(steps), None, None, None],
            Self::Locate(position) => [Some(position), None, None, None],
            Self::Call { arguments, accumulator, .. } => {
                let mut arguments = arguments.iter_mut();
                [arguments.next(), arguments.next(), accumulator.as_mut(), None]
            }
        }
    }
}

impl Terminator {
    /// The values that it reads, including those that only a fault's message or a dump would show.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let slots = match self {
            Self::Jump(_) => [None, None],
            Self::Branch { when, .. } => when.slots(),
            Self::Switch { value, .. } => [Some(value), None],
            Self::Halt { accumulator } => [accumulator.as_ref(), None],
            Self::Fault(Fault { value, accumulator, .. }) => [value.as_ref(), accumulator.as_ref()],
        };
        filled(slots).copied()
    }

    /// The same operands, for a pass to replace.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        let slots = match self {
            Self::Jump(_) => [None, None],
            Self::Branch { when, .. } => when.slots_mut(),
            Self::Switch { value, .. } => [Some(value), None],
            Self::Halt { accumulator } => [accumulator.as_mut(), None],
            Self::Fault(Fault { value, accumulator, .. }) => [value.as_mut(), accumulator.as_mut()],
        };
        filled(slots)
    }

    /// The blocks that may run next: its *successors*. A block is listed once for each way to it.
    pub fn targets(&self) -> impl DoubleEndedIterator<Item = Block> {
        let mut switch_cases: &[(i64, Block)] = &[];
        let slots = match self {
            Self::Jump(target) => [Some(*target), None],
            Self::Branch { then, otherwise, .. } => [Some(*then), Some(*otherwise)],
            Self::Switch { cases, default, .. } => {
                switch_cases = cases;
                [Some(*default), None]
            }
            Self::Halt { .. } | Self::Fault(_) => [None, None],
        };
        filled(slots).chain(switch_cases.iter().map(|&(_, target)| target))
    }

    /// The same targets, for a pass to replace.
    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let mut switch_cases: &mut [(i64, Block)] = &mut [];
        let slots = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Switch { cases, default, .. } => {
                switch_cases = cases;
                [Some(default), None]
            }
            Self::Halt { .. } | Self::Fault(_) => [None, None],
        };
        filled(slots).chain(switch_cases.iter_mut().map(|(_, target)| target))
    }

    /// Makes every way that led to the block `from` lead to `to` instead.
    pub fn redirect(&mut self, from: Block, to: Block) {
        for target in self.targets_mut() {
            if *target == from {
                *target = to;
            }
        }
    }
}

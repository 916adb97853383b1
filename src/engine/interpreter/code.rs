//! The flat code that the interpreter runs. The commonest operations have a variant of their own,
//! which saves them a second `match`.

use crate::ir::{BinaryOp, Comparison, Service, Type, UnaryOp};

/// An index into the frame.
pub type Slot = u32;
/// An index into the code.
pub type Label = u32;

#[derive(Clone, Copy, Debug)]
pub enum Code {
    Copy {
        to: Slot,
        from: Slot,
    },
    AddInt {
        to: Slot,
        a: Slot,
        b: Slot,
    },
    SubInt {
        to: Slot,
        a: Slot,
        b: Slot,
    },
    OtherInt {
        op: BinaryOp,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    AddFloat {
        to: Slot,
        a: Slot,
        b: Slot,
    },
    SubFloat {
        to: Slot,
        a: Slot,
        b: Slot,
    },
    OtherFloat {
        op: BinaryOp,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Unary {
        op: UnaryOp,
        to: Slot,
        from: Slot,
        ty: Type,
    },
    Load {
        to: Slot,
        address: Slot,
    },
    Store {
        address: Slot,
        from: Slot,
    },

    Jump {
        to: Label,
    },
    JumpIfEqual {
        a: Slot,
        b: Slot,
        to: Label,
    },
    JumpIfUnequal {
        a: Slot,
        b: Slot,
        to: Label,
    },
    JumpIfLess {
        a: Slot,
        b: Slot,
        to: Label,
    },
    JumpIfAtMost {
        a: Slot,
        b: Slot,
        to: Label,
    },
    JumpIfOutside {
        a: Slot,
        low: i64,
        high: i64,
        to: Label,
    },
    JumpIfFloats {
        test: Comparison,
        a: Slot,
        b: Slot,
        to: Label,
    },
    JumpIfFloatOutside {
        a: Slot,
        low: f64,
        high: f64,
        to: Label,
    },

    /// These three each do the work of two: see [`Code::fused`].
    CopyTwice {
        to: [Slot; 2],
        from: Slot,
    },
    AddWithin {
        to: Slot,
        a: Slot,
        b: Slot,
        low: i64,
        high: i64,
        outside: Label,
    },
    SubWithin {
        to: Slot,
        a: Slot,
        b: Slot,
        low: i64,
        high: i64,
        outside: Label,
    },

    Step {
        count: u32,
        exit: u32,
    },
    Fuel {
        to: Slot,
    },
    Spend {
        steps: Slot,
    },
    Afford {
        to: Slot,
        trips: Slot,
        steps_each: u32,
        tally: Slot,
    },
    /// Jumps if the service stops the run.
    Call {
        index: u32,
        to: Label,
    },
    Exit {
        index: u32,
    },
}

pub struct Call {
    pub service: Service,
    /// Two arguments and the accumulator.
    pub operands: [(Slot, Type); 3],
    pub result: Slot,
}

impl Code {
    /// One instruction for `self` and then `next`, for the pairs that a word machine is full of: a
    /// sum and its check, and a store to both a variable and its cell.
    pub fn fused(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::Copy { to: first, from }, Self::Copy { to: second, from: same })
                if same == from =>
            {
                Some(Self::CopyTwice { to: [first, second], from })
            }
            (Self::AddInt { to, a, b }, Self::JumpIfOutside { a: sum, low, high, to: outside })
                if sum == to =>
            {
                Some(Self::AddWithin { to, a, b, low, high, outside })
            }
            (Self::SubInt { to, a, b }, Self::JumpIfOutside { a: sum, low, high, to: outside })
                if sum == to =>
            {
                Some(Self::SubWithin { to, a, b, low, high, outside })
            }
            _ => None,
        }
    }

    pub fn label_mut(&mut self) -> Option<&mut Label> {
        match self {
            Self::Jump { to }
            | Self::JumpIfEqual { to, .. }
            | Self::JumpIfUnequal { to, .. }
            | Self::JumpIfLess { to, .. }
            | Self::JumpIfAtMost { to, .. }
            | Self::JumpIfOutside { to, .. }
            | Self::JumpIfFloats { to, .. }
            | Self::JumpIfFloatOutside { to, .. }
            | Self::AddWithin { outside: to, .. }
            | Self::SubWithin { outside: to, .. }
            | Self::Call { to, .. } => Some(to),
            _ => None,
        }
    }
}

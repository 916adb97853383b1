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

    Step {
        count: u32,
        exit: u32,
    },
    Afford {
        to: Slot,
        trips: Slot,
        steps_each: u32,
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
            | Self::Call { to, .. } => Some(to),
            _ => None,
        }
    }
}

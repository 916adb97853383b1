//! One way from a branch to where paths meet again, if it is safe to run whether taken or not.

use std::collections::BTreeSet;

use crate::ir::analysis::Flow;
use crate::ir::{
    BinaryOp, Block, Condition, Expr, Number, Op, Operand, Position, Program, Terminator, Var,
};

const LONGEST: usize = 24;

#[derive(Clone, Copy)]
pub enum Piece {
    Assign(Var, Expr),
    Store(i64, Operand),
    /// If this holds, the arm faults or leaves for a cold block.
    Guard(Condition),
}

pub struct Arm {
    pub blocks: Vec<Block>,
    pub pieces: Vec<(Piece, Position)>,
    pub steps: Vec<Position>,
    /// The first block with another way in.
    pub end: Block,
}

impl Arm {
    pub fn from(program: &Program, flow: &Flow, start: Block) -> Option<Self> {
        let mut arm =
            Self { blocks: Vec::new(), pieces: Vec::new(), steps: Vec::new(), end: start };
        while !flow.is_join(arm.end) {
            let data = &program.blocks[arm.end];
            arm.blocks.push(arm.end);
            if data.cold || program.size_of(&arm.blocks) > LONGEST {
                return None;
            }
            for inst in &data.insts {
                match &inst.op {
                    Op::Step(steps) => arm.steps.extend(steps),
                    op => arm.pieces.push((Piece::of(program, op)?, inst.at)),
                }
            }
            arm.end = match data.end {
                Terminator::Jump(next) => next,
                Terminator::Branch { when, then, otherwise } if program.blocks[then].cold => {
                    arm.pieces.push((Piece::Guard(when), data.end_at));
                    otherwise
                }
                _ => return None,
            };
        }
        Some(arm)
    }

    pub fn assigned(&self) -> impl Iterator<Item = Var> {
        self.pieces.iter().filter_map(|(piece, _)| match *piece {
            Piece::Assign(var, _) => Some(var),
            Piece::Store(..) | Piece::Guard(_) => None,
        })
    }

    /// Those that it stores to.
    pub fn cells(&self) -> BTreeSet<i64> {
        let cell = |(piece, _): &(Piece, Position)| match *piece {
            Piece::Store(cell, _) => Some(cell),
            Piece::Assign(..) | Piece::Guard(_) => None,
        };
        self.pieces.iter().filter_map(cell).collect()
    }

    /// How many computations and guards it has.
    pub fn work(&self) -> usize {
        let is_free = |piece| matches!(piece, Piece::Assign(_, Expr::Copy(_)) | Piece::Store(..));
        self.pieces.iter().filter(|(piece, _)| !is_free(*piece)).count()
    }
}

impl Piece {
    /// Only what is quick, and has no precondition that the branch might be there to ensure.
    fn of(program: &Program, op: &Op) -> Option<Self> {
        use BinaryOp::{Add, Mul, Sub};
        match *op {
            Op::Assign(var, expr @ (Expr::Copy(_) | Expr::Binary(Add | Sub | Mul, ..))) => {
                Some(Self::Assign(var, expr))
            }
            Op::Store { address: Operand::Const(Number::Int(cell)), value } => {
                let exists = program.memory.addresses(program.type_of(value)).contains(&cell);
                if exists { Some(Self::Store(cell, value)) } else { None }
            }
            Op::Check { when, .. } => Some(Self::Guard(when)),
            _ => None,
        }
    }
}

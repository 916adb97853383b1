//! What a cell of code is expected to hold when it runs.

use super::guess::Motion;
use crate::frontend::sml::Address;
use crate::frontend::sml::machine::{Instruction, Operation, Successor};

#[derive(Clone, Debug, PartialEq)]
pub enum Variant {
    Exact(Instruction),
    /// The operation with any operand. `bases` are the operands that the program is guessed to start from.
    Indexed {
        operation: Operation,
        bases: Vec<(Address, Motion)>,
    },
}

impl Variant {
    pub fn operation(&self) -> Operation {
        match *self {
            Self::Exact(Instruction { operation, .. }) | Self::Indexed { operation, .. } => {
                operation
            }
        }
    }

    /// Whether it writes to an address that is known only as it runs.
    pub fn writes_by_index(&self) -> bool {
        let operation = self.operation();
        operation.writes_at_index()
            || operation.writes_cell() && matches!(self, Self::Indexed { .. })
    }

    /// The addresses that it names, or is guessed to start from.
    pub(super) fn bases(&self) -> impl Iterator<Item = Address> {
        let (operand, bases): (_, &[_]) = match self {
            _ if !self.operation().takes_address() => (None, &[]),
            Self::Exact(instruction) => (Some(instruction.operand), &[]),
            Self::Indexed { bases, .. } => (None, bases),
        };
        operand.into_iter().chain(bases.iter().map(|&(base, _)| base))
    }

    /// Where execution can go after the cell at `address` has run as this.
    pub fn successors(
        &self,
        address: Address,
    ) -> impl DoubleEndedIterator<Item = Successor> + use<> {
        match *self {
            Self::Exact(Instruction { operation, operand }) => {
                operation.successors(address, Some(operand))
            }
            Self::Indexed { operation, .. } => operation.successors(address, None),
        }
    }

    /// Whether the program calculates its operand.
    pub fn moves(&self) -> bool {
        match self {
            Self::Exact(_) => false,
            Self::Indexed { bases, .. } => bases.iter().any(|&(_, motion)| motion != Motion::Fixed),
        }
    }

    /// If it writes to addresses that the program calculates, the lowest that is expected.
    pub fn lowest_cell_swept(&self) -> Option<Address> {
        let lowest = |&(base, motion)| if motion == Motion::Either { 0 } else { base };
        match self {
            _ if self.operation().writes_at_index() => Some(0),
            Self::Indexed { operation, bases } if operation.writes_cell() => {
                bases.iter().map(lowest).min()
            }
            Self::Exact(_) | Self::Indexed { .. } => None,
        }
    }
}

//! Where execution can go after an instruction. Every walk over an SML program asks here.

use super::operation::Operation;
use crate::frontend::sml::Address;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Successor {
    /// The cell after the instruction, which may be past the end of memory.
    Next(Address),
    /// The cell that a branch names.
    Target(Address),
    /// Wherever a branch goes whose operand the program works out as it runs.
    Computed,
}

impl Operation {
    /// The successors of this operation in the cell at `address`, with the next cell first. `operand`
    /// is `None` if it is known only as the program runs.
    pub fn successors(
        self,
        address: Address,
        operand: Option<Address>,
    ) -> impl DoubleEndedIterator<Item = Successor> + use<> {
        let next = if self.falls_through() { Some(Successor::Next(address + 1)) } else { None };
        let branch = match operand {
            _ if !self.is_branch() => None,
            Some(target) => Some(Successor::Target(target)),
            None => Some(Successor::Computed),
        };
        next.into_iter().chain(branch)
    }
}

impl Successor {
    /// Its cell, if that is known before the program runs.
    pub fn address(self) -> Option<Address> {
        match self {
            Self::Next(address) | Self::Target(address) => Some(address),
            Self::Computed => None,
        }
    }
}

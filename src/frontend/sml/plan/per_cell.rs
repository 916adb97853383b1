//! A table by address that costs nothing for the cells past the last one changed.

use std::ops::{Index, IndexMut};

use crate::frontend::sml::Address;

/// Most programs use a few dozen cells, even of ten thousand. Every other cell has the default.
#[derive(Debug, Default)]
pub struct PerCell<T> {
    values: Vec<T>,
    default: T,
}

impl<T: Default> PerCell<T> {
    /// `convert` must take a default to a default.
    pub fn map<U: Default>(&self, convert: impl Fn(&T) -> U) -> PerCell<U> {
        PerCell { values: self.values.iter().map(convert).collect(), default: U::default() }
    }
}

impl<T> Index<Address> for PerCell<T> {
    type Output = T;

    fn index(&self, address: Address) -> &T {
        self.values.get(address).unwrap_or(&self.default)
    }
}

impl<T: Default> IndexMut<Address> for PerCell<T> {
    fn index_mut(&mut self, address: Address) -> &mut T {
        if address >= self.values.len() {
            self.values.resize_with(address + 1, T::default);
        }
        &mut self.values[address]
    }
}

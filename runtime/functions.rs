//! The functions of `abi` by name, for the linkers that have no symbols to go by: the one for memory,
//! and the one for Windows.

#![allow(unsafe_code)]

use super::abi;

/// A function that compiled code may call.
#[repr(C)]
pub struct Function {
    /// Padded with zeros.
    pub name: [u8; Self::NAME_SIZE],
    pub address: *const u8,
}

// SAFETY: the address is of code, which never changes.
unsafe impl Sync for Function {}

impl Function {
    pub const NAME_SIZE: usize = 32;

    const fn new(name: &str, address: *const u8) -> Self {
        let mut padded = [0; Self::NAME_SIZE];
        padded.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
        Self { name: padded, address }
    }

    #[cfg(not(standalone))]
    pub fn name(padded: &[u8]) -> &str {
        core::str::from_utf8(padded).unwrap_or_default().trim_end_matches('\0')
    }
}

macro_rules! functions {
    ($($name:ident),* $(,)?) => {
        pub const FUNCTIONS: [Function; [$(stringify!($name)),*].len()] =
            [$(Function::new(stringify!($name), abi::$name as *const u8)),*];
    };
}

functions! {
    toycc_print_int, toycc_print_float, toycc_print_rounded, toycc_print_text, toycc_newline, toycc_clear_screen,
    toycc_read, toycc_read_string, toycc_write_string, toycc_dump,
    toycc_power_int, toycc_power_float, toycc_remainder_float,
}

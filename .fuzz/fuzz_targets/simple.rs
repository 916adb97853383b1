#![no_main]

use toycc_fuzz::{check, dialect};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check(bytes, &dialect(toycc::Language::Simple), false));

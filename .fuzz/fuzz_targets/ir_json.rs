#![no_main]

use toycc_fuzz::{check, dialect};

// IR that starts with a brace is read as JSON. `tests/released/ir-1.json` makes a good seed.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.strip_prefix(b"{").unwrap_or(bytes);
    check(&[b"{", rest].concat(), &dialect(toycc::Language::Ir), false);
});

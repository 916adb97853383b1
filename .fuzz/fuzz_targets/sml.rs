#![no_main]

use toycc::{Dialect, Language, Model};

// The length picks the options, so that any SML file will do as a seed.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut dialect = Dialect::default();
    match bytes.len() % 8 {
        0 => dialect.sml.machine = Some(Model::Hex),
        1 => dialect.sml.float = true,
        2 => dialect.sml.zero_is_nop = true,
        3 => dialect.sml.memory = Some(12),
        _ => {}
    }
    dialect.language = (bytes.len() % 8 != 4).then_some(Language::Sml);
    toycc_fuzz::check(bytes, &dialect, false);
});

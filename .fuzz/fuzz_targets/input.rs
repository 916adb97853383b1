#![no_main]

use std::io::BufReader;

use toycc::{Language, OptLevel, Runner};
use toycc_fuzz::{dialect, options, parse, run};

const ECHOES: [(Language, &str); 3] = [
    (Language::Toy, "top get\n print\n goto top"),
    (Language::Sml, "1009\n1109\n4000"),
    (Language::Sml, "+010009\n+011009\n+051010\n+052010\n+040000"),
];

thread_local! {
    static RUNNERS: [Runner; 3] = ECHOES.map(|(language, text)| {
        parse(text.as_bytes(), &dialect(language)).unwrap().lower(&options(OptLevel::O2)).interpreter()
    });
}

// Input that comes a byte at a time takes none of the reader's short cuts, and must read the same.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| RUNNERS.with(|runners| {
    for runner in runners {
        assert_eq!(run(runner, &mut &*bytes), run(runner, &mut BufReader::with_capacity(1, bytes)));
    }
}));

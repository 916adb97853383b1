//! What every fuzz target checks: no panic, and the same result before and after the passes.

use toycc::{
    Dialect, Language, OptLevel, Options, Outcome, Parsed, Runner, Source, StepLimit, Streams,
};

pub fn dialect(language: Language) -> Dialect {
    let mut dialect = Dialect::default();
    dialect.language = Some(language);
    dialect
}

/// Also renders whatever there is to say about the source.
pub fn parse(bytes: &[u8], dialect: &Dialect) -> Option<Parsed> {
    let source = Source::new("fuzz", bytes).ok()?;
    let result = toycc::parse(&source, dialect);
    let diagnostics = result.as_ref().map_or_else(|it| it.diagnostics(), |it| it.warnings());
    assert!(result.is_ok() || diagnostics.iter().any(|it| it.is_error()));
    assert!(diagnostics.iter().take(8).all(|it| !it.render(&source).is_empty()));
    result.ok()
}

pub fn options(level: OptLevel) -> Options {
    let mut options = Options::default();
    (options.level, options.max_steps) = (level, StepLimit::Steps(300));
    options
}

pub fn run(runner: &Runner, input: &mut dyn std::io::BufRead) -> (Outcome, Vec<u8>, Vec<u8>) {
    let (mut output, mut messages) = (Vec::new(), Vec::new());
    (runner.run(Streams::new(input, &mut output, &mut messages)), output, messages)
}

/// Native code is slow to make, so only a target that asks for it gets it.
pub fn check(bytes: &[u8], dialect: &Dialect, natively: bool) {
    let Some(parsed) = parse(bytes, dialect) else { return };
    let optimised = parsed.lower(&options(OptLevel::O2));
    let runner = if natively { optimised.compile().unwrap() } else { optimised.interpreter() };
    let reference = parsed.lower(&options(OptLevel::O0)).plain_interpreter();
    let input = b"3 -7 1105\nsome text\n";
    assert_eq!(run(&runner, &mut &input[..]), run(&reference, &mut &input[..]));
}

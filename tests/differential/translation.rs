//! A Simple program and its translation to SML must print the same.

use std::process::Command;

use toycc::{Dialect, Language, Model, Options, Source, Status, StepLimit, Streams};

use crate::Case;

fn run(text: &str, language: Language, input: &str, steps: u64) -> (Status, String, String) {
    let (mut dialect, mut options) = (Dialect::default(), Options::default());
    (dialect.language, dialect.sml.machine) = (Some(language), Some(Model::Wide));
    options.max_steps = StepLimit::Steps(steps);
    let program = toycc::parse(&Source::new("p", text).unwrap(), &dialect).unwrap().lower(&options);
    let (mut output, mut messages) = (Vec::new(), Vec::new());
    let outcome =
        program.interpret(Streams::new(&mut input.as_bytes(), &mut output, &mut messages));
    (outcome.status, String::from_utf8(output).unwrap(), String::from_utf8(messages).unwrap())
}

/// Returns false if they part ways where the textbook's comparison, a subtraction, overflows.
pub fn prints_the_same(case: &Case, level: &str) -> bool {
    const STEPS: u64 = 300;
    let (text, input, folder) =
        (case.lines.join("\n"), case.input.join("\n"), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("p.simple"), &text).unwrap();
    let mut emit = Command::new(env!("CARGO_BIN_EXE_toycc"));
    let emitted = emit
        .args(["emit", "words", "p.simple", "--machine=wide", level])
        .current_dir(&folder)
        .output();
    let words = String::from_utf8(emitted.unwrap().stdout).unwrap();

    let (status, output, _) = run(&text, Language::Simple, &input, STEPS);
    // No statement of the generator's takes this many words.
    let (sml_status, sml_output, message) = run(&words, Language::Sml, &input, 200 * STEPS);
    let agrees = match status {
        Status::StepLimit => sml_output.starts_with(&output),
        _ => (sml_status, &sml_output) == (status, &output),
    };
    // The word after a comparison's subtraction is a branch, and after any other it is not.
    let line = message
        .split_once("--> p:")
        .and_then(|(_, rest)| rest.lines().next()?.parse::<usize>().ok());
    let at_comparison = line.is_some_and(|line| {
        let rows: Vec<&str> = words.lines().skip(line - 1).take(2).collect();
        rows[0].contains("; subtract") && rows[1].contains("; branch")
    });
    assert!(
        agrees || at_comparison && output.starts_with(&sml_output),
        "{text}\n{input}\n{words}\n{message}"
    );
    agrees
}

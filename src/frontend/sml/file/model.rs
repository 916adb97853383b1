//! The way the first word is written picks the machine.

use super::item::Entry;
use super::token::{FULL_WIDTH, opcode_of_word};
use crate::frontend::Named;
use crate::frontend::sml::{Machine, Model};
use crate::source::Diagnostic;

pub fn of(word: &Entry) -> Result<Model, Diagnostic> {
    let digits = word.digits.split('.').next().unwrap_or_default();
    let is_padded = digits.starts_with('0') && !digits.starts_with("00");
    Ok(match digits.len() {
        _ if word.negative && digits.bytes().all(|digit| digit == b'9') => Model::Classic,
        ..=FULL_WIDTH => Model::Classic,
        5 if is_padded => {
            return Err(Diagnostic::error(
                "this first word may be a classic one with an extra 0, or one of five digits",
            )
            .at(word.span)
            .help("say which with `--machine classic` or `--machine large`"));
        }
        5 => Model::Large,
        6 if digits.starts_with('0') => Model::Uvsim,
        _ => Model::Wide,
    })
}

/// If the first word alone is written for `machine`, and the other instructions all for another. It
/// is an error where they do not even fit, so that none of them is blamed.
pub fn slip_in_first_word<'e>(
    mut words: impl Iterator<Item = &'e Entry>,
    machine: &Machine,
) -> Option<Diagnostic> {
    let first = words.next()?;
    let is_instruction =
        |word: &&Entry| !word.negative && opcode_of_word(&word.digits, machine).is_some();
    let mut models = words.filter(is_instruction).filter_map(|word| of(word).ok());
    let theirs = models.next().filter(|&model| model != machine.model)?;
    let others: Vec<Model> = models.collect();
    if others.is_empty() || others.iter().any(|&model| model != theirs) {
        return None;
    }
    let own = machine.model.name();
    let digits = theirs.layout().word_digits();
    let message = format!(
        "the first word picks the {own} machine, but the other instructions are written for {}",
        theirs.name()
    );
    let do_not_fit = digits > machine.layout.word_digits();
    let diagnostic =
        if do_not_fit { Diagnostic::error(message) } else { Diagnostic::warning(message) };
    let example =
        theirs.layout().word(crate::ir::Number::Int(10 * theirs.layout().addresses() + 7));
    Some(
        diagnostic
            .at(first.span)
            .help(format!("write it as they are, with {digits} digits like `{example}`")),
    )
}

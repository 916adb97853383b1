//! Tells assembly from Toy, which shares mnemonics with it, and from words with titles among them.

use super::line::{Body, Mistake, statement};
use super::machine_of;
use crate::source::{Line, Source, is_among};

const IN_TOY_TOO: [&str; 8] = ["load", "store", "add", "sub", "mul", "div", "mod", "goto"];
const ONLY_IN_TOY: [&str; 3] = ["get", "print", "stop"];

pub fn fits(line: Line) -> bool {
    !matches!(statement(line).body, Err(_) | Ok(Body::Name(_)))
}

/// Judges by the first `limit` lines.
pub fn recognises(source: &Source, limit: usize) -> bool {
    let mut instructions = 0;
    let mut other_lines = 0;
    let mut has_own_mnemonic = false;
    let mut has_address_0 = false;
    for statement in source.lines().take(limit).map(statement) {
        has_address_0 |= statement.address.is_some_and(|it| it.text.bytes().all(|c| c == b'0'));
        if statement.address.is_some() && !has_address_0 {
            // This is a word with a comment that has no marker, as in `1007 read a`.
            other_lines += 1;
            continue;
        }
        let unknown_words = match statement.body {
            Ok(Body::Instruction { mnemonic, .. }) => {
                instructions += 1;
                has_own_mnemonic |= !is_among(mnemonic.text, &IN_TOY_TOO);
                continue;
            }
            Ok(Body::Number(number)) => {
                let may_be_code = statement.labels.is_empty() && number.text.len() >= 4;
                other_lines += usize::from(may_be_code);
                continue;
            }
            Ok(Body::Name(name)) => [Some(name), None],
            Ok(Body::Empty | Body::Var { .. } | Body::Origin(_)) => continue,
            Err(mistake) => {
                other_lines += 1;
                let Mistake::UnknownMnemonic(first, second) = mistake else { continue };
                [Some(first), second]
            }
        };
        if unknown_words.iter().flatten().any(|word| is_among(word.text, &ONLY_IN_TOY)) {
            return false;
        }
    }
    let reads_as_assembly =
        other_lines < instructions || starts_as_code(source, limit) && instructions > 2;
    machine_of(source).is_some() || has_own_mnemonic && reads_as_assembly
}

/// However long a table follows, no file of words has instructions by name all the way to a halt.
fn starts_as_code(source: &Source, limit: usize) -> bool {
    for statement in source.lines().take(limit).map(statement) {
        let is_word = statement.address.is_some_and(|it| it.text.trim_start_matches('0').len() > 3);
        match statement.body {
            _ if is_word => return false,
            Ok(Body::Instruction { operation, .. }) if operation.halts() => return true,
            Ok(Body::Number(_)) | Err(_) => return false,
            Ok(_) => {}
        }
    }
    false
}

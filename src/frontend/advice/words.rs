//! What a word may have been meant as, in whatever language it stands.

use crate::runtime::number::parse_float;
use crate::source::{is_among, is_digits, is_word_character};

/// Whether it is a number, such as `7` or `-2.5`.
pub fn is_number(word: &str) -> bool {
    parse_float(word).is_some()
}

/// Whether it is a name with no punctuation. Toy and the sandbox allow more, which is seldom meant.
pub fn is_plain_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(is_word_character)
}

/// Whether it may be the `000` of `1,000` or `1 000`.
pub fn is_group_of_digits(word: &str) -> bool {
    word.len() == 3 && is_digits(word)
}

/// Whether `text` is all one piece of quoted text.
pub fn is_quoted(text: &str) -> bool {
    const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
    text.strip_prefix(QUOTES).is_some_and(|rest| rest.ends_with(QUOTES))
}

/// Whether other languages start the declaration of a variable with this word.
pub fn is_declaration(word: &str) -> bool {
    const WORDS: [&str; 8] = ["let", "var", "set", "const", "int", "float", "double", "dim"];
    is_among(word, &WORDS)
}

/// Whether this is an instruction on other machines, and so no slip for one that looks like it.
pub fn is_foreign_instruction(word: &str) -> bool {
    const WORDS: [&str; 14] = [
        "and", "or", "not", "sum", "abs", "neg", "max", "min", "mov", "pop", "ret", "log", "sin",
        "sort",
    ];
    is_declaration(word) || is_among(word, &WORDS)
}

/// The digits for a number that is called by its name, as in `add one`.
pub fn number_called(name: &str) -> Option<String> {
    const NAMES: [&str; 11] =
        ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
    match name.to_lowercase().as_str() {
        "hundred" => Some("100".into()),
        "pi" => Some("3.14159".into()),
        name => Some(NAMES.iter().position(|&it| it == name)?.to_string()),
    }
}

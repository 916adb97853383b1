//! Small questions about plain text, and ways to show it, that many readers and messages share.

/// How the English name of each month starts.
pub const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Whether `word` is one of `words`, in upper or lower case.
pub fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether `text` is one or more decimal digits, and nothing else.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether it is a letter, a digit or `_`, which most languages allow within a name.
pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the string that `text` starts with, quotes and all, unless it is never closed. A
/// backslash escapes the character after it.
pub fn length_of_quoted(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    for (index, character) in text.char_indices().skip(1) {
        if character == '"' && !is_escaped {
            return Some(index + 1);
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    None
}

/// At most `longest` characters of `text`, with none that a terminal would obey.
pub fn printable(text: &str, longest: usize) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    let mut excerpt: String = text.chars().take(longest).map(shown).collect();
    if text.chars().nth(longest).is_some() {
        excerpt.push_str("...");
    }
    excerpt
}

/// `1 step` or `2 steps`, for a noun with a regular plural.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// One of the user's names, as messages and listings show it.
pub fn printable_name(name: &str) -> String {
    printable(name, 40)
}

//! Numbers in ordinary writing: dates and times, which are no words, and words amid text.

use super::token::{is_year, opcode_of_word};
use crate::frontend::sml::Machine;
use crate::source::{COMMENT_MARKERS, Line, MONTHS, is_among, is_digits};

/// The lengths of the groups of digits that `text` starts with, between these separators.
fn groups(text: &str, separator: char) -> Vec<usize> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != separator).unwrap_or(text.len());
    text[..end].trim_end_matches(separator).split(separator).take(4).map(str::len).collect()
}

/// Whether `text` starts like `09:15`.
pub fn is_clock(text: &str) -> bool {
    matches!(groups(text, ':')[..], [1 | 2, 2])
}

/// Whether `text` starts with a date, or a time that has seconds, `am` or `pm`.
pub fn is_date(text: &str) -> bool {
    if !text.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let has_three_groups = ['/', '-', '.', ':'].into_iter().any(|separator| {
        matches!(groups(text, separator)[..], [1 | 2, 1 | 2, 2 | 4] | [4, 1 | 2, 1 | 2])
    });
    let has_two_groups = matches!(groups(text, '/')[..], [1 | 2, 1 | 2 | 4]);

    let mut parts = text.split([' ', '-', '/', ',', '.']).filter(|part| !part.is_empty());
    let [first, second, third] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let is_number =
        |part: &str, lengths: [usize; 2]| lengths.contains(&part.len()) && is_digits(part);
    let has_month = second.get(..3).is_some_and(|start| is_among(start, &MONTHS));
    let names_month = is_number(first, [1, 2]) && has_month && is_number(third, [2, 4]);
    let end_of_first = first.get(first.len().saturating_sub(2)..).unwrap_or_default();
    let has_meridian = is_among(end_of_first, &["am", "pm"]) || is_among(second, &["am", "pm"]);

    has_three_groups || has_two_groups || names_month || is_clock(text) && has_meridian
}

/// A number outside the marked comment of a skipped line, that is written as a word of the machine.
pub fn word_in<'a>(line: &'a str, machine: &Machine) -> Option<&'a str> {
    let text = Line::alone(line).before(&COMMENT_MARKERS).trim();
    let width = machine.layout.word_digits() as usize;
    signed_word(text, width, machine.layout.radix).or_else(|| {
        // An instruction needs no sign if only a mark or a caption is before it: `first = 1007`.
        let marked = text.trim_start_matches(char::is_alphabetic);
        let rest = marked.trim_start_matches(|c: char| !c.is_alphanumeric());
        let mark = marked[..marked.len() - rest.len()].trim_end();
        let digits = rest.split(|c: char| !c.is_alphanumeric()).next()?;
        let is_set_off = !["", "-", ",", "|"].contains(&mark) && !mark.ends_with('(');
        let is_instruction = digits.len() == width && opcode_of_word(digits, machine).is_some();
        if is_set_off && is_instruction && !is_year(digits) { Some(digits) } else { None }
    })
}

/// A row of nines does not count, as prose often names the sentinel.
fn signed_word(text: &str, width: usize, radix: u32) -> Option<&str> {
    text.match_indices(['+', '-']).find_map(|(start, sign)| {
        let digits = text[start + 1..].split(|c: char| !c.is_alphanumeric()).next()?;
        let is_hyphen = sign == "-" && text[..start].ends_with(char::is_alphanumeric);
        let is_word = digits.len() == width
            && digits.chars().all(|c| c.is_digit(radix))
            && digits.contains(|c: char| c.is_ascii_digit() && (c != '9' || sign == "+"));
        if is_word && !is_hyphen { Some(&text[start..=start + width]) } else { None }
    })
}

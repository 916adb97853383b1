//! From a file's bytes to plain text: the one place that knows how people's editors save.

use std::borrow::Cow;

use super::{Diagnostic, MAX_BYTES};
use crate::runtime::input::plain;

/// Files that people take for text, by how they begin.
const DOCUMENTS: [(&[u8], &str); 4] = [
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich-text document"),
    (b"PK\x03\x04", "a zip archive or a word processor's document"),
    (b"\xd0\xcf\x11\xe0", "a word processor's document"),
];

/// Gives a file's text, with `\n` for every line end, or says why it is not a program's text.
pub fn plain_text(bytes: &[u8]) -> Result<String, Diagnostic> {
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return Err(Diagnostic::error(format!(
            "the source is larger than the limit of {limit} MiB"
        )));
    }
    for (start, what) in DOCUMENTS {
        if bytes.starts_with(start) {
            return Err(not_text(what));
        }
    }

    let text = to_unicode(bytes);
    // DOS ended a file with Ctrl-Z, and some tools pad one with zeros.
    let text = without_colours(text.trim_end_matches(['\u{1a}', '\0']));
    let control_count = text.chars().filter(|c| c.is_ascii_control() && !c.is_whitespace()).count();
    let has_many_controls = control_count > 2 + text.len() / 50;
    let is_all_padding = text.is_empty() && bytes.len() > 4;
    if text.contains('\0') || has_many_controls || is_all_padding {
        return Err(not_text("a binary file"));
    }

    // A doubled CR is what a second conversion to Windows line ends leaves.
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    let mut tidied = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            // These are invisible: a byte order mark, a space of no width, and marks of direction.
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' => {}
            '\r' | '\u{2028}' | '\u{2029}' => tidied.push('\n'),
            _ => tidied.push(plain(character)),
        }
    }
    Ok(tidied)
}

fn not_text(what: &str) -> Diagnostic {
    Diagnostic::error(format!("this is {what}, not a program's text"))
        .help("save the program as plain text")
}

/// Text that was saved from a terminal may still have its colour codes.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let after_numbers = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        plain += after_numbers.strip_prefix(['m', 'K']).unwrap_or(piece);
    }
    plain
}

/// A file may start with a byte order mark, which names its encoding. Without one, that is guessed.
///
/// `encoding_rs` could do this, but its tables would add a twentieth to the playground's download.
pub fn to_unicode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest),
        [0xff, 0xfe, rest @ ..] => from_utf_16(rest, u16::from_le_bytes).into(),
        [0xfe, 0xff, rest @ ..] => from_utf_16(rest, u16::from_be_bytes).into(),
        _ => guess(bytes),
    }
}

/// Programs are mostly ASCII, so in UTF-16 with no mark most of every second byte is zero.
fn guess(bytes: &[u8]) -> Cow<'_, str> {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    let even = zeros(0);
    let odd = zeros(1);
    if odd > bytes.len() / 8 && even <= odd / 8 {
        from_utf_16(bytes, u16::from_le_bytes).into()
    } else if even > bytes.len() / 8 && odd <= even / 8 {
        from_utf_16(bytes, u16::from_be_bytes).into()
    } else if let Ok(text) = std::str::from_utf8(bytes) {
        text.into()
    } else {
        bytes.iter().map(|&byte| from_windows_1252(byte)).collect()
    }
}

fn from_utf_16(bytes: &[u8], unit_of: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().map(|&pair| unit_of(pair)).collect();
    let mut text = String::from_utf16_lossy(&units);
    if !odd_byte.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text
}

/// Only the 32 bytes from 0x80 differ from Unicode's own numbers.
fn from_windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    match byte {
        0x80..0xa0 => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::to_unicode;

    #[test]
    fn every_byte_of_windows_1252_is_read_as_the_standard_has_it() {
        let bytes: Vec<u8> = (1..=255).collect();
        assert_eq!(to_unicode(&bytes), encoding_rs::WINDOWS_1252.decode(&bytes).0);
    }

    #[test]
    fn utf_16_that_is_damaged_keeps_the_rest() {
        assert_eq!(to_unicode(b"\xff\xfea\0\x3d\xd8\x00\xde\x00\xdeb\0c"), "a😀\u{fffd}b\u{fffd}");
    }
}

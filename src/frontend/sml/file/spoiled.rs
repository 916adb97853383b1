//! Text that was meant as a word: `+1O07`, `1007x`, or the placeholder `+42??`.

use super::prose::is_date;
use super::token::{FULL_WIDTH, Piece, WIDEST};
use crate::frontend::sml::Machine;
use crate::source::{Diagnostic, Line, Word};

/// Letters that are typed, or scanned, for 0 and 1.
const LOOKALIKES: [char; 4] = ['O', 'o', 'I', 'l'];
/// What people write for digits that they mean to fill in.
const HOLES: [char; 5] = ['?', '_', '*', '.', '-'];

/// A piece of text that starts like a number.
#[derive(Clone, Copy, Debug)]
pub struct Spoiled<'a> {
    pub word: Word<'a>,
    /// It is close enough to a whole word that it cannot be prose.
    pub is_clear: bool,
    /// Nothing but numbers comes after it.
    pub amid_numbers: bool,
}

impl<'a> Spoiled<'a> {
    fn new(line: Line<'a>, text: &'a str, length: usize, is_clear: bool) -> Self {
        let after = text[length..].split([';', '#', '/']).next().unwrap_or_default();
        let amid_numbers = !after.contains(char::is_alphabetic);
        Self { word: line.word(&text[..length]), is_clear, amid_numbers }
    }

    /// If `text` starts with a number that has a letter in it.
    pub fn by_letter(line: Line<'a>, text: &'a str) -> Option<Self> {
        let piece = Piece::starting(text);
        let body = piece.body;
        let digits = body.chars().filter(char::is_ascii_digit).count();
        let letters = body.chars().count() - digits;
        let could_be_digits = body.chars().all(|c| c.is_ascii_digit() || LOOKALIKES.contains(&c));
        let starts_with_digit = body.starts_with(|c: char| c.is_ascii_digit());

        let is_hexadecimal = letters == FULL_WIDTH && body.chars().all(|c| c.is_ascii_hexdigit());
        let is_signed_word = piece.sign.is_some()
            && !piece.sign_is_apart()
            && (digits > 0 || could_be_digits && letters > 1 || is_hexadecimal);
        let is_mostly_digits = digits + letters <= WIDEST + 1
            && letters <= 2
            && (digits >= 3 && starts_with_digit || digits >= FULL_WIDTH && letters == 1);
        let looks_like_digits = could_be_digits && digits > 0;
        let is_clear = is_signed_word
            || is_mostly_digits
            || looks_like_digits && digits + letters >= FULL_WIDTH;

        let suffix = body.trim_start_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        let is_prose = ["st", "nd", "rd", "th", "am", "pm"].contains(&&*suffix) || is_date(text);
        let is_numberlike = is_clear || starts_with_digit || looks_like_digits;
        if is_numberlike && !is_prose {
            Some(Self::new(line, text, piece.whole.len(), is_clear))
        } else {
            None
        }
    }

    /// If `text` starts with a word that has digits left to fill in.
    pub fn by_placeholder(line: Line<'a>, text: &'a str) -> Option<Self> {
        let body = text.strip_prefix(['+', '-']).unwrap_or(text);
        let is_signed = body.len() < text.len();
        let holes = body.trim_start_matches(|c: char| c.is_ascii_digit());
        let hole = holes.chars().next().filter(|c| HOLES.contains(c) || matches!(c, 'x' | 'X'))?;
        let more_digits = holes.trim_start_matches(hole);
        let after = more_digits.trim_start_matches(|c: char| c.is_ascii_digit());
        let width = body.len() - after.len();
        let missing = holes.len() - more_digits.len();
        let is_blank = missing == width;

        let is_placeholder = match hole {
            _ if width > WIDEST || after.starts_with(char::is_alphabetic) => false,
            // One `?` after an unsigned number is an address's mark.
            '?' => {
                let is_second_digit = body.len() - holes.len() == 1;
                missing > 1 || (is_signed || is_second_digit) && width == FULL_WIDTH
            }
            // Dots and dashes are also rules, leaders and decimal points.
            '.' | '-' | '*' => {
                width == FULL_WIDTH && missing == 2 && more_digits == after && is_signed
            }
            _ => width >= FULL_WIDTH && width - missing < FULL_WIDTH && (is_signed || !is_blank),
        };
        // Question marks are also what is left of a title in a lost alphabet.
        let is_amid_numbers =
            Line::alone(after).code().chars().all(|c| c.is_ascii_digit() || " ,+-".contains(c));
        let is_clear = is_signed || !is_blank || width >= FULL_WIDTH && is_amid_numbers;
        if is_placeholder {
            Some(Self::new(line, text, text.len() - after.len(), is_clear))
        } else {
            None
        }
    }

    /// It is nothing but question marks, so after a word it may be a remark.
    pub fn is_blank(&self) -> bool {
        self.word.text.bytes().all(|byte| byte == b'?')
    }
}

pub fn error(word: Word, machine: &Machine) -> Diagnostic {
    let digits = word.text.trim_start_matches(['+', '-']).trim_start_matches("0x");
    let is_hexadecimal =
        digits.len() <= FULL_WIDTH && digits.chars().all(|c| c.is_ascii_hexdigit());
    let help = if machine.layout.radix == 10 && is_hexadecimal {
        "correct it; if the whole program is in hexadecimal, use `--machine hex`"
    } else if digits.contains(LOOKALIKES) {
        "look for a letter O or l where a 0 or 1 should be"
    } else if digits.contains(['?', '_'])
        || digits.ends_with(HOLES)
        || digits.to_lowercase().ends_with("xx")
    {
        "fill in the missing digits"
    } else {
        "correct it, or put `#` before it if it is a comment"
    };
    Diagnostic::error(format!("{word} is nearly a word, but is not a number"))
        .at(word.span)
        .help(help)
}

//! One number, as the file spells it.

use crate::frontend::sml::Machine;
use crate::source::Word;

/// The digits in a word of the smallest machine. Addresses and half-words are usually shorter.
pub const FULL_WIDTH: usize = 4;
/// The digits in a word of the largest.
pub const WIDEST: usize = 6;

/// What stands between a number and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Nothing,
    Space,
    /// With no space after it, as in `1,5`.
    TightComma,
    Comma,
    /// The `:` or `?` that follows an address.
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub word: Word<'a>,
    pub sign: Option<char>,
    /// There is a space after the sign.
    pub sign_apart: bool,
    pub digits: &'a str,
    pub gap: Gap,
}

impl Token<'_> {
    /// It has neither sign nor fraction, so it could be an address.
    pub fn is_bare(&self) -> bool {
        self.sign.is_none() && !self.has_fraction()
    }

    pub fn has_fraction(&self) -> bool {
        self.digits.contains('.')
    }

    /// How many digits come before any fraction.
    pub fn width(&self) -> usize {
        self.digits.find('.').unwrap_or(self.digits.len())
    }

    pub fn is_short(&self) -> bool {
        self.width() < FULL_WIDTH
    }

    pub fn is_wordlike(&self) -> bool {
        self.sign.is_some() || !self.is_short()
    }

    pub fn is_zero(&self) -> bool {
        self.digits.bytes().all(|digit| matches!(digit, b'0' | b'.'))
    }

    /// A minus that stands apart may be a dash, and no sign.
    pub fn follows_dash(&self) -> bool {
        self.sign == Some('-') && self.sign_apart
    }

    /// A hexadecimal number such as `be` or `dead`.
    pub fn is_all_letters(&self) -> bool {
        self.sign.is_none() && !self.word.text.contains(|c: char| c.is_ascii_digit())
    }

    pub fn may_be_english(&self) -> bool {
        self.is_all_letters() && self.digits.contains(char::is_lowercase)
    }

    pub fn is_year(&self) -> bool {
        self.is_bare() && is_year(self.digits)
    }

    /// Its value, if it is bare.
    pub fn value(&self, radix: u32) -> Option<u32> {
        if self.is_bare() { u32::from_str_radix(self.digits, radix).ok() } else { None }
    }

    /// A minus and nothing but nines, in a word's width or more.
    pub fn is_all_nines(&self) -> bool {
        let is_highest = |digit| matches!(digit, b'9' | b'F');
        self.sign == Some('-') && !self.is_short() && self.digits.bytes().all(is_highest)
    }

    /// A minus and more nines than the smallest word holds.
    pub fn may_be_sentinel(&self) -> bool {
        self.is_all_nines() && self.width() > FULL_WIDTH
    }

    /// Whether it is an opcode of this machine's, written alone.
    pub fn is_opcode(&self, machine: &Machine) -> bool {
        (2..=3).contains(&self.digits.len()) && opcode(self.digits, machine).is_some()
    }

    /// Whether it is an instruction, on a machine as wide as it is written.
    pub fn is_instruction(&self, machine: &Machine) -> bool {
        self.sign != Some('-') && opcode_of_word(self.digits, machine).is_some()
    }

    /// Whether it has the form of an opcode, and `operand` of its operand.
    pub fn pairs_with(&self, operand: &Token) -> bool {
        (2..=3).contains(&self.digits.len())
            && !self.has_fraction()
            && operand.is_bare()
            && operand.gap != Gap::Mark
            && self.width() + operand.width() <= WIDEST
    }
}

pub fn is_year(digits: &str) -> bool {
    digits.len() == 4 && digits.parse().is_ok_and(|year: u32| (2015..2040).contains(&year))
}

/// The opcode that these digits spell, if the machine has it.
pub fn opcode(digits: &str, machine: &Machine) -> Option<i64> {
    let opcode = i64::from_str_radix(digits, machine.layout.radix).ok();
    opcode.filter(|&opcode| machine.operation(opcode).is_some())
}

/// The opcode that a whole word starts with, if the machine has it.
pub fn opcode_of_word(digits: &str, machine: &Machine) -> Option<i64> {
    let whole = digits.split('.').next().filter(|whole| whole.len() >= FULL_WIDTH)?;
    let has_three_digit_opcode = whole.len() == WIDEST && whole.starts_with('0');
    opcode(&whole[..if has_three_digit_opcode { 3 } else { 2 }], machine)
}

/// The run of characters that some text starts with, up to a space or punctuation.
pub struct Piece<'a> {
    pub whole: &'a str,
    pub sign: Option<char>,
    /// What follows the sign.
    pub body: &'a str,
}

impl<'a> Piece<'a> {
    pub fn starting(text: &'a str) -> Self {
        let sign = text.chars().next().filter(|c| matches!(c, '+' | '-'));
        let body = if sign.is_some() { text[1..].trim_start() } else { text };
        let ends_piece = |&(index, c): &(usize, char)| {
            let before = &body[..index];
            let after = &body[index + c.len_utf8()..];
            match c {
                '+' | '-' => !(before.ends_with(['e', 'E']) && before.contains('.')),
                '.' => !after.starts_with(|c: char| c.is_ascii_digit()),
                '/' => after.starts_with(['/', '*']),
                '\'' => !after.starts_with(char::is_alphanumeric),
                _ => c.is_whitespace() || ",;:?#=|\"<>←→()[]{}".contains(c),
            }
        };
        let length = body.char_indices().find(ends_piece).map_or(body.len(), |(index, _)| index);
        Self { whole: &text[..text.len() - body.len() + length], sign, body: &body[..length] }
    }

    pub fn sign_is_apart(&self) -> bool {
        self.whole.len() > self.body.len() + 1
    }
}

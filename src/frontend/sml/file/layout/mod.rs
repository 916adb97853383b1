//! The layouts that a file of words can have, and the rule that chooses among them.
//!
//! **The first of [`Layout::IN_ORDER`] that recognises the file reads all of it.** Where it cannot
//! read a line it says why, and the file is refused. It is never handed on to a later layout, which
//! would take the addresses of a file with one slip in it for words.

mod addressed;
mod listed;
mod spelling;
mod style;
mod titles;

use super::item::Item;
use super::scan::Row;
use crate::frontend::sml::Machine;
use crate::source::Diagnostic;
use spelling::Spelling;
use style::Style;

#[derive(Clone, Copy)]
enum Layout {
    /// `00 10 07`
    AddressedHalves,
    /// `00 +1007`
    AddressedWords,
    /// `10 07`
    Halves,
    /// `+1007`
    Words,
}

/// What the layouts know of the machine before the first word has chosen it.
#[derive(Clone, Copy)]
pub struct Expected<'m> {
    /// Tells opcodes from other numbers, and gives the radix.
    pub machine: &'m Machine,
    /// Known only if the user named the machine.
    pub operand_digits: Option<usize>,
}

/// A layout's view of the file that it has recognised.
struct Reader<'m> {
    machine: &'m Machine,
    /// The row that has the first word. Those above are titles.
    start: usize,
    style: Style,
    spelling: Spelling,
}

pub fn read<'a>(rows: &[Row<'a>], expected: Expected) -> Result<Vec<Item<'a>>, Diagnostic> {
    for layout in Layout::IN_ORDER {
        if let Some(reader) = layout.recognise(rows, expected) {
            return layout.read(&reader, rows);
        }
    }
    Ok(rows.iter().map(|row| Item::without_word(row, false)).collect())
}

impl Layout {
    const IN_ORDER: [Self; 4] =
        [Self::AddressedHalves, Self::AddressedWords, Self::Halves, Self::Words];

    fn has_addresses(self) -> bool {
        matches!(self, Self::AddressedHalves | Self::AddressedWords)
    }

    fn recognise<'m>(self, rows: &[Row], expected: Expected<'m>) -> Option<Reader<'m>> {
        let machine = expected.machine;
        let start = if self.has_addresses() {
            titles::above_addresses(rows, machine)?
        } else {
            titles::above_words(rows, machine)?
        };
        let lines = style::lines_of_words(&rows[start..]);
        let spelling = match self {
            Self::AddressedHalves => Spelling::halves(
                lines.iter().map(|row| (*row, addressed::after_address(row))),
                expected,
            )?,
            Self::Halves => {
                Spelling::halves(lines.iter().map(|row| (*row, &row.numbers[..])), expected)?
            }
            Self::AddressedWords | Self::Words => Spelling::Whole,
        };
        Some(Reader { machine, start, style: Style::of(&lines), spelling })
    }

    fn read<'a>(self, reader: &Reader, rows: &[Row<'a>]) -> Result<Vec<Item<'a>>, Diagnostic> {
        let (titles, rows) = rows.split_at(reader.start);
        let mut items: Vec<Item> =
            titles.iter().map(|row| titles::item(row, self.has_addresses())).collect();
        if self.has_addresses() {
            addressed::read(reader, rows, &mut items)?;
        } else {
            listed::read(reader, rows, &mut items)?;
        }
        Ok(items)
    }
}

fn warn_of_word_in_comment(row: &Row, items: &mut Vec<Item>) {
    let message = "`;` starts a comment, so this is not loaded as a word";
    let warning = |span| Item::warning(span, message, "separate words with spaces or commas");
    items.extend(row.word_in_comment.map(warning));
}

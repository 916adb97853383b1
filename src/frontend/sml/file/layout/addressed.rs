//! The layouts in which each line of words starts with an address, or with `*` for the next one.

use super::Reader;
use crate::frontend::sml::Address;
use crate::frontend::sml::file::item::{Doubt, GivenAddress, Item};
use crate::frontend::sml::file::scan::{Prefix, Row};
use crate::frontend::sml::file::token::{FULL_WIDTH, Gap, Token};
use crate::source::Diagnostic;

pub fn after_address<'r, 'a>(row: &'r Row<'a>) -> &'r [Token<'a>] {
    let has_address = row.has_numbers() && row.prefix != Some(Prefix::Star);
    &row.numbers[usize::from(has_address)..]
}

struct Addressed<'r> {
    reader: &'r Reader<'r>,
    /// Addresses are followed by ` - `, so a minus that stands apart is no sign.
    has_dashes: bool,
    /// Addresses look like `00:1007`, so `09:15` is not a time.
    has_tight_colons: bool,
    /// The address of the line above.
    previous: Option<Address>,
}

/// `rows` starts with the first line of words.
pub fn read<'a>(
    reader: &Reader,
    rows: &[Row<'a>],
    items: &mut Vec<Item<'a>>,
) -> Result<(), Diagnostic> {
    let mut layout =
        Addressed { reader, has_dashes: false, has_tight_colons: false, previous: None };
    if let ([address, ..], [word, ..]) = (&rows[0].numbers[..], after_address(&rows[0])) {
        if word.sign == Some('-') && !word.sign_apart && word.gap == Gap::Nothing {
            return Err(Diagnostic::error(
                "this `-` may be the word's sign, or a dash after the address",
            )
            .at(address.word.span.to(word.word.span))
            .help("write `00 1007`, or `00 -1007` for a negative word"));
        }
        layout.has_dashes = word.follows_dash();
        layout.has_tight_colons =
            rows[0].is_marked && word.word.span.start == address.word.span.end + 1;
    }
    for (index, row) in rows.iter().enumerate() {
        layout.row(row, &rows[index + 1..], items);
    }
    Ok(())
}

impl Addressed<'_> {
    fn address(&self, token: &Token) -> Option<Address> {
        token.value(self.reader.machine.layout.radix).map(|address| address as Address)
    }

    fn row<'a>(&mut self, row: &Row<'a>, later: &[Row], items: &mut Vec<Item<'a>>) {
        let Some(first) = row.numbers.first() else {
            // As in `O5 +1007`.
            let has_word_after = |text: &str| text.contains(|c: char| c.is_ascii_digit());
            let is_bad_address = row
                .spoiled
                .is_some_and(|spoiled| has_word_after(&row.text[spoiled.word.text.len()..]));
            return items.push(Item::without_word(row, is_bad_address));
        };
        if row.prefix == Some(Prefix::Star) || first.is_all_nines() {
            self.previous = self.previous.map(|previous| previous + 1);
            return self.reader.words(row, &row.numbers, None, items);
        }
        if row.is_clock && !self.has_tight_colons {
            let message = "this may be a time, or an address and its word";
            let error = Item::error(
                row.line.span(),
                message,
                "put `#` before a time, or a space after the colon",
            );
            return items.push(if row.has_text() { Item::without_word(row, false) } else { error });
        }
        match (self.address(first), after_address(row)) {
            (Some(address), []) => items.push(self.address_alone(row, address, later)),
            (Some(address), words) => self.address_and_words(row, address, words, items),
            (None, _) if first.sign.is_none() && row.has_text() => {
                items.push(Item::without_word(row, false))
            }
            (None, _) => items.push(half_a_line(row)),
        }
    }

    /// A lone number is an address with no word, whose cell holds 0, if it cannot be the reverse.
    fn address_alone<'a>(&mut self, row: &Row<'a>, address: Address, later: &[Row]) -> Item<'a> {
        let number = &row.numbers[0];
        if let Some(spoiled) = row.spoiled {
            return Item::Spoiled(spoiled.word);
        }
        let is_in_turn = self.previous.map(|previous| previous + 1) == Some(address);
        let next = || later.iter().find_map(|row| self.address(row.numbers.first()?));
        let is_in_order = self.previous < Some(address)
            && (number.digits.starts_with('0')
                || next().is_some_and(|next| address < next) && number.is_short());
        if row.has_text() && (row.is_marked || number.is_short() || is_in_turn) {
            if is_in_turn {
                self.previous = Some(address);
            }
            // As in `07 +=1112`.
            let mut runs = row.text.split(|c: char| !c.is_ascii_digit());
            let word = runs.find(|run| is_in_turn && run.len() >= FULL_WIDTH);
            Item::prose(row, Some(address), word)
        } else if row.is_marked || is_in_turn || is_in_order {
            self.previous = Some(address);
            Item::Origin(address + 1)
        } else {
            half_a_line(row)
        }
    }

    fn address_and_words<'a>(
        &mut self,
        row: &Row<'a>,
        address: Address,
        words: &[Token<'a>],
        items: &mut Vec<Item<'a>>,
    ) {
        if self.is_range(row, address, words) {
            let message = "this may be a range of cells, or an address and a negative word";
            return items.push(Item::error(
                row.line.span(),
                message,
                "put `#` before a note, or write the word in full",
            ));
        }
        let mut words = words.to_vec();
        if self.has_dashes && words[0].follows_dash() {
            words[0].sign = None;
        }
        let span = row.numbers[0].word.span;
        let given = GivenAddress { address, span, is_marked: row.is_marked || self.has_dashes };
        let known = items.len();
        self.reader.words(row, &words, Some(given), items);

        // A sentence does not start with the very next address, or with a mark.
        let is_in_turn = address == self.previous.map_or(0, |previous| previous + 1);
        let is_surely_word = (is_in_turn || given.is_marked) && !words[0].is_all_letters();
        // As in `10 20 30 are test values`, whether or not an instruction names cell 10.
        let is_sentence =
            !is_surely_word && words.len() > 1 && row.has_text() && !row.has_wordlike_number();
        if let Some(Item::Word(entry)) = items.get_mut(known)
            && matches!(entry.doubt, Some(Doubt::Prose { .. }))
            && (is_surely_word || is_sentence)
        {
            entry.doubt = None;
            let message = format!(
                "this line may be prose, but {} is loaded into cell {address}",
                words[0].word
            );
            let cure = "put `#` before it if it is prose, and otherwise give the word a sign";
            if is_sentence {
                items.push(Item::warning(row.line.span(), message, cure));
            }
        }
        self.previous = Some(address);
    }

    /// As in `10-19 variables`.
    fn is_range(&self, row: &Row, from: Address, words: &[Token]) -> bool {
        let [to] = words else { return false };
        let has_hyphen = to.sign == Some('-') && (to.gap == Gap::Nothing || to.sign_apart);
        let rises = to.is_short() && to.digits.parse().is_ok_and(|to: Address| to > from);
        row.has_text() && !self.has_dashes && has_hyphen && rises
    }
}

fn half_a_line<'a>(row: &Row) -> Item<'a> {
    Item::error(
        row.line.span(),
        "other lines have an address and a word, but this one has only one of them",
        "give it both, or put `#` before it; if the first numbers are words too, give them signs",
    )
}

//! The words on one line, which are written whole (`+1007`) or in halves (`10 07`).

use super::Reader;
use crate::frontend::sml::file::item::{BOTH_HALVES, Doubt, Entry, GivenAddress, Item};
use crate::frontend::sml::file::scan::Row;
use crate::frontend::sml::file::token::{Gap, Token};
use crate::frontend::sml::{Machine, SmlOptions};

#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Whole,
    Halves { operand_digits: usize },
}

impl Spelling {
    /// Words are in halves if the first is, and either its opcode is known or most lines are like it.
    /// Each line comes with its numbers, less any address.
    pub fn halves<'a>(
        lines: &[(&Row, &[Token<'a>])],
        machine: &Machine,
        options: &SmlOptions,
    ) -> Option<Self> {
        let pair = |numbers: &[Token<'a>]| match *numbers {
            [opcode, operand, ..] if opcode.pairs_with(&operand) => Some((opcode, operand)),
            _ => None,
        };
        let (opcode, operand) =
            pair(lines.iter().find(|(row, it)| row.spoiled.is_none() || it.len() > 1)?.1)?;
        let pairs: Vec<_> = lines.iter().filter_map(|(_, numbers)| pair(numbers)).collect();
        let radix = machine.layout.radix;
        let are_line_numbers = pairs.is_sorted_by(|(a, _), (b, _)| a.value(radix) < b.value(radix))
            && pairs
                .iter()
                .all(|(_, operand)| operand.is_instruction(machine) || operand.is_zero());
        let could_be_opcode = opcode.digits.trim_start_matches('0').len() == 2 && !are_line_numbers;
        let is_habit = pairs.len() > 1 && 2 * pairs.len() > lines.len();
        if !(opcode.is_opcode(machine) || could_be_opcode && is_habit) {
            return None;
        }
        // A comment may start with a number, so only lines without one can widen the operand.
        let uncommented =
            lines.iter().filter(|(row, numbers)| !row.has_text() && numbers.len() == 2);
        let widths = uncommented
            .filter_map(|(_, numbers)| pair(numbers))
            .map(|(_, operand)| operand.width());
        let fewest = options.machine.map_or(2, |model| model.layout().address_digits as usize);
        let operand_digits = widths.fold(operand.width().max(fewest), usize::max);
        Some(Self::Halves { operand_digits })
    }
}

impl Reader<'_> {
    /// Reads `numbers`, which are the row's less any address. The first word goes to the `given` address, if there is one.
    pub(super) fn words<'a>(
        &self,
        row: &Row<'a>,
        mut numbers: &[Token<'a>],
        mut given: Option<GivenAddress>,
        items: &mut Vec<Item<'a>>,
    ) {
        if let Some((problem, cure)) = self.two_readings(row, numbers, given) {
            return items.push(Item::error(row.line.span(), problem, cure));
        }
        // After a word, ` - ` opens a comment.
        let has_dash = numbers.iter().skip(1).any(Token::follows_dash);
        let is_remark = self.style.is_one_word_a_line
            && row.text.bytes().all(|byte| matches!(byte, b'?' | b' '))
            && !row.line.text.contains(',');
        let slip = row
            .spoiled
            .filter(|spoiled| spoiled.is_clear && spoiled.amid_numbers && !has_dash && !is_remark);
        let has_text = row.has_text() && slip.is_none() || has_dash;

        while let [first, rest @ ..] = numbers {
            let mut entry = Entry::new(first, given);
            numbers = rest;
            if let Err(problem) = self.join_halves(row, first, has_text, &mut entry, &mut numbers) {
                return items.push(*problem);
            }
            entry.doubt = entry.doubt.or_else(|| self.may_be_prose(first, &entry, has_text));
            items.push(Item::Word(entry));
            if let Some(given) = &mut given {
                given.address += 1;
            }

            let only_english_is_left =
                self.style.is_one_word_a_line && numbers.iter().all(Token::may_be_english);
            if has_text || only_english_is_left && !numbers.is_empty() {
                let dropped = numbers.first().filter(|next| !next.is_short() && !next.sign_apart);
                let message = "on a line with unmarked text only the first word counts, so this is not loaded";
                let warning = |next: &Token| {
                    Item::warning(next.word.span, message, "put `;` before the comment")
                };
                return items.extend(dropped.map(warning));
            }
        }
        items.extend(slip.map(|slip| Item::Spoiled(slip.word)));
    }

    /// The problem and the cure, if these numbers may be one word that has come apart.
    fn two_readings(
        &self,
        row: &Row,
        numbers: &[Token],
        given: Option<GivenAddress>,
    ) -> Option<(&'static str, &'static str)> {
        let is_whole = self.spelling == Spelling::Whole;
        let lacks_digit = |last: Token| {
            let after = &row.line.text[last.word.span.end as usize..];
            let is_part = if is_whole {
                last.width() == 3 && numbers.len() == 1
            } else {
                last.width() == 1 || numbers.len() == 1 && last.is_short()
            };
            let before = &row.line.text[..last.word.span.start as usize];
            let is_beside_half =
                after.starts_with(" ?") || before.ends_with('?') && given.is_none();
            is_part && (after.starts_with('?') || !is_whole && is_beside_half)
        };
        match *numbers {
            [.., last] if lacks_digit(last) => Some((
                "this may be a word with a digit left out",
                "fill in the digit, or remove the `?`",
            )),
            [first, second]
                if first.is_short() && second.follows_dash() && !is_whole && !row.has_text() =>
            {
                Some((
                    "this `-` may part two halves, or start a comment",
                    "remove it, or write `;`",
                ))
            }
            [first, second]
                if is_whole
                    && self.style.is_one_word_a_line
                    && second.is_short()
                    && !second.sign_apart =>
            {
                let fills_word = Some(first.width() + second.width()) == self.style.word_width
                    && first.width() > 1;
                let is_opcode = first.is_opcode(self.machine)
                    && first.pairs_with(&second)
                    && second.width() > 1;
                // As in `10 20 30 are test values`, where 10 is taken as an address.
                let may_be_sentence =
                    row.has_text() && first.is_bare() && given.is_some_and(|it| !it.is_marked);
                if (fills_word || is_opcode) && !may_be_sentence {
                    Some((
                        "this may be one word in two halves, or two words",
                        "close the gap, or put each word on its own line",
                    ))
                } else if second.gap == Gap::TightComma {
                    Some((
                        "this comma may be part of a number, or separate two words",
                        "write `1.5` or `1500`, or put each word on its own line",
                    ))
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    /// If `first` is an opcode, takes its operand from `rest`.
    fn join_halves<'a>(
        &self,
        row: &Row<'a>,
        first: &Token,
        has_text: bool,
        entry: &mut Entry,
        rest: &mut &[Token<'a>],
    ) -> Result<(), Box<Item<'a>>> {
        if first.digits.len() > 3 {
            return Ok(());
        }
        let is_in_halves = self.spelling != Spelling::Whole;
        let spoiled_operand = row
            .spoiled
            .filter(|spoiled| is_in_halves || spoiled.is_blank() && first.is_opcode(self.machine));
        match (self.spelling, *rest, spoiled_operand) {
            (_, [], Some(operand)) => return Err(Box::new(Item::Spoiled(operand.word))),
            (Spelling::Whole, ..) => {}
            (Spelling::Halves { operand_digits }, [operand, later @ ..], _)
                if operand.is_bare() && operand.width() <= operand_digits =>
            {
                entry.digits += &format!("{:0>operand_digits$}", operand.digits);
                entry.span = entry.span.to(operand.word.span);
                *rest = later;
            }
            (_, [_, ..], _) if first.sign.is_none() && !has_text => {
                let message =
                    format!("{} may be an opcode with no operand, or a whole word", first.word);
                return Err(Box::new(Item::error(entry.span, message, BOTH_HALVES)));
            }
            _ if first.width() > 1 && !first.has_fraction() && !entry.negative => {
                entry.doubt = Some(Doubt::LoneOpcode { is_signed: first.sign.is_some(), has_text });
            }
            _ => {}
        }
        Ok(())
    }

    /// An unsigned number with text after it may start a sentence, unless words are written just so.
    fn may_be_prose(&self, first: &Token, entry: &Entry, has_text: bool) -> Option<Doubt> {
        let is_written_as_word =
            first.sign.is_some() || first.digits.starts_with('0') && !first.has_fraction();
        if is_written_as_word || !(has_text || first.is_all_letters()) {
            return None;
        }
        let is_listed = entry.address.is_none();
        let is_short = match self.spelling {
            Spelling::Whole => first.is_short(),
            Spelling::Halves { .. } => first.width() == 1,
        };
        let stands_out = self.style.signs_its_words
            || first.has_fraction()
            || is_short && self.style.pads_its_words;
        let is_out_of_style = is_listed && has_text && stands_out;
        let is_odd_comment = is_listed && (!self.style.has_bare_comments || first.is_year());
        let is_doubtful = is_out_of_style || is_short || is_odd_comment || first.is_all_letters();
        if is_doubtful { Some(Doubt::Prose { is_out_of_style }) } else { None }
    }
}

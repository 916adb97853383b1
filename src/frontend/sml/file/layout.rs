//! Decides which numbers are addresses, which are halves of a word, and which are neither.

use super::scan::{Gap, Row, Token};
use crate::frontend::sml::{Address, Machine};
use crate::source::{Diagnostic, Span, Word};

/// A word as the file spells it.
#[derive(Debug)]
pub struct Entry {
    pub address: Option<(Address, Span)>,
    /// A `:` or `?` leaves no doubt that the address is one.
    pub is_marked: bool,
    pub negative: bool,
    pub digits: String,
    pub span: Span,
    /// An unsigned number with text after it, which has a fraction or is in a file that signs its
    /// words. It may be prose.
    pub is_out_of_style: bool,
}

/// What the file holds, in order.
#[derive(Debug)]
pub enum Item<'a> {
    Word(Entry),
    Prose(Word<'a>),
    Spoiled(Word<'a>),
    /// Counts only if it comes before the sentinel.
    Problem(Diagnostic),
}

struct Layout<'a> {
    /// Tells opcodes from other numbers, and gives the radix.
    machine: &'a Machine,
    has_addresses: bool,
    /// Addresses are followed by ` - `, so a minus that stands apart is no sign.
    has_dashes: bool,
    /// Addresses look like `00:1007`, so `09:15` is not a time.
    has_tight_colons: bool,
    /// How many digits the operand has, if it is written apart from the opcode.
    operand_digits: Option<usize>,
    is_one_word_a_line: bool,
    signs_its_words: bool,
}

pub fn items<'a>(rows: &[Row<'a>], machine: &Machine) -> Result<Vec<Item<'a>>, Diagnostic> {
    let start = first_row(rows, machine);
    let mut items: Vec<Item> = rows[..start].iter().map(|row| prose(row, false)).collect();
    if start < rows.len() {
        let layout = Layout::of(&rows[start..], machine)?;
        let mut words = 0;
        for row in &rows[start..] {
            let known = items.len();
            layout.read(row, words, &mut items);
            words += items[known..].iter().filter(|item| matches!(item, Item::Word(_))).count();
        }
    }
    Ok(items)
}

/// A row that is not part of the program, unless it is a word with a slip in it.
fn prose<'a>(row: &Row<'a>, amid_words: bool) -> Item<'a> {
    match row
        .spoiled
        .filter(|it| row.numbers.len() <= 1 && it.is_clear || row.numbers.is_empty() && amid_words)
    {
        Some(spoiled) => Item::Spoiled(spoiled.word),
        None => Item::Prose(row.line.word(row.line.text.trim())),
    }
}

fn opens_addresses(row: &Row) -> bool {
    let is_wordlike = |token: &Token| token.sign.is_some() || token.digits.len() >= 4;
    match row.numbers[..] {
        [first, second, ref rest @ ..] if first.value(16) == Some(0) => {
            !row.is_clock && (row.text.is_empty() || is_wordlike(&second)) || !rest.is_empty()
        }
        [first] => first.value(16) == Some(0) && row.spoiled.is_some_and(|it| it.is_clear),
        _ => false,
    }
}

/// Titles may start with a number too: `2 numbers added`, `7.18 Simpletron`, `2020 spring term`.
fn first_row(rows: &[Row], machine: &Machine) -> usize {
    let may_be_title = |row: &Row| {
        row.numbers
            .first()
            .is_none_or(|first| row.is_clock || first.sign.is_none() && !row.text.is_empty())
    };
    let titles = rows.iter().take_while(|row| may_be_title(row) && !opens_addresses(row)).count();
    let numbered = |rows: &[Row]| rows.iter().filter(|row| !row.numbers.is_empty()).count();
    if rows.get(titles).is_some_and(opens_addresses)
        && numbered(&rows[..titles]) <= numbered(&rows[titles..])
    {
        return titles;
    }
    // A program cannot start with data. So `2450 Software Engineering` is a title, unless the lines
    // of words look like that too.
    let is_commented_style =
        2 * rows.iter().filter(|row| !row.numbers.is_empty() && may_be_title(row)).count()
            > numbered(rows);
    let cannot_run = |token: &Token| {
        let opcode = token
            .digits
            .trim_start_matches('0')
            .get(..2)
            .and_then(|it| i64::from_str_radix(it, machine.layout.radix).ok());
        !machine.zero_is_nop
            && (token.digits.len() < 4 || opcode.is_some_and(|it| machine.operation(it).is_none()))
    };
    let is_title = |row: &Row| match row.numbers[..] {
        [] => true,
        [only] => {
            let whole_digits = only.digits.split('.').next().unwrap_or_default().len();
            may_be_title(row)
                && (whole_digits < 3 || !is_commented_style && cannot_run(&only))
                && !(machine.zero_is_nop && only.value(16) == Some(0))
        }
        _ => row.is_clock && !opens_addresses(row),
    };
    rows.iter().take_while(|row| is_title(row)).count()
}

impl<'m> Layout<'m> {
    /// `rows` starts with the first line of words.
    fn of(rows: &[Row], machine: &'m Machine) -> Result<Self, Diagnostic> {
        let first = &rows[0];
        let end = rows
            .iter()
            .position(|row| row.numbers.iter().any(Token::may_be_sentinel))
            .unwrap_or(rows.len());
        let rows: Vec<&Row> =
            rows[..end.max(1)].iter().filter(|row| !row.numbers.is_empty()).collect();
        let count = |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
        let is_tight = |row: &Row| {
            row.numbers
                .get(1)
                .is_some_and(|it| it.word.span.start == row.numbers[0].word.span.end + 1)
        };

        let mut layout = Self {
            machine,
            has_addresses: opens_addresses(first),
            has_dashes: first
                .numbers
                .get(1)
                .is_some_and(|it| it.sign == Some('-') && it.sign_apart),
            has_tight_colons: first.is_marked && is_tight(first),
            operand_digits: None,
            is_one_word_a_line: 2 * count(&|row| row.numbers.len() == 1 || !row.text.is_empty())
                > rows.len(),
            signs_its_words: rows.len() > 3
                && count(&|row| {
                    row.numbers[0].sign.is_none()
                        && (row.text.is_empty() || row.numbers[0].digits.len() > 3)
                }) <= 1
                && 2 * count(&|row| row.numbers[0].sign.is_some()) > rows.len(),
        };
        let words = &first.numbers[usize::from(layout.has_addresses)..];
        if let [opcode, operand, ..] = words
            && layout.is_split(opcode, operand)
        {
            layout.operand_digits = Some(operand.digits.len().max(2));
        }
        layout.refuse_two_readings(&rows)?;
        Ok(layout)
    }

    fn radix(&self) -> u32 {
        self.machine.layout.radix
    }

    fn is_opcode(&self, token: &Token) -> bool {
        let opcode = i64::from_str_radix(token.digits, self.radix()).ok();
        (2..=3).contains(&token.digits.len())
            && opcode.is_some_and(|it| self.machine.operation(it).is_some())
    }

    fn is_split(&self, opcode: &Token, operand: &Token) -> bool {
        self.is_opcode(opcode)
            && operand.is_bare()
            && operand.gap != Gap::Mark
            && opcode.digits.len() + operand.digits.len() <= 6
    }

    /// The doubts that concern the file as a whole.
    fn refuse_two_readings(&self, rows: &[&Row]) -> Result<(), Diagnostic> {
        let is_year = |it: &Token| {
            it.digits.len() == 4 && it.value(10).is_some_and(|it| (2015..2040).contains(&it))
        };
        let (top, others) = (rows[0], &rows[1..]);
        let is_unlike_the_rest = others.iter().all(|row| row.numbers[0].sign.is_some())
            || !top.text.is_empty() && others.iter().all(|row| row.text.is_empty());
        if !self.has_addresses
            && top.numbers.iter().any(is_year)
            && others.len() > 2
            && is_unlike_the_rest
        {
            let error =
                Diagnostic::error("this may be the first word, or a title with a year in it");
            return Err(error
                .at(top.line.span())
                .help("give it a sign if it is a word, or put `#` before it"));
        }
        let [first, second, ..] = top.numbers[..] else { return Ok(()) };
        let column = |index: usize| -> Option<Vec<u32>> {
            rows.iter()
                .map(|row| {
                    row.numbers.get(index).filter(|_| row.numbers.len() > 1)?.value(self.radix())
                })
                .collect()
        };
        let counts_up = |column: &[u32]| {
            column.len() > 2
                && column.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        };
        let is_short = first.is_bare() && first.digits.len() < 4 && self.operand_digits.is_none();
        let (message, cure) = if self.has_addresses {
            if second.sign != Some('-') || second.sign_apart || second.gap != Gap::Nothing {
                return Ok(());
            }
            (
                "this `-` may be the word's sign, or a dash after the address".into(),
                "write `00 1007`, or `00 -1007` for a negative word",
            )
        } else if is_short || rows[0].is_marked || column(0).is_some_and(|it| counts_up(&it)) {
            let message = format!(
                "{} may be an address, a line number or a word, as the numbers do not start at 0",
                first.word
            );
            (
                message,
                "number the lines from 00 if they are addresses, and otherwise remove the numbers",
            )
        } else if self.operand_digits.is_none()
            && column(1).is_some_and(|it| it[0] <= 1 && counts_up(&it))
        {
            (
                "the numbers after the words may be addresses or more words".into(),
                "put addresses before their words, or after a `;`",
            )
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(message).at(first.word.span.to(second.word.span)).help(cure))
    }

    /// `position` is how many words have come before.
    fn read<'a>(&self, row: &Row<'a>, position: usize, items: &mut Vec<Item<'a>>) {
        let problem = |message: String, cure: &str| {
            Item::Problem(Diagnostic::error(message).at(row.line.span()).help(cure))
        };
        if let Some(span) = row.word_in_comment {
            let warning =
                Diagnostic::warning("`;` starts a comment, so this is not loaded as a word")
                    .at(span);
            items.push(Item::Problem(warning.help("separate words with spaces or commas")));
        }
        let Some(&first) = row.numbers.first() else {
            let amid_words = !self.has_addresses
                || row.spoiled.is_some_and(|it| {
                    row.text[it.word.text.len()..].contains(|c: char| c.is_ascii_digit())
                });
            return items.push(prose(row, amid_words));
        };
        if row.is_clock && !self.has_tight_colons {
            return items.push(if self.has_addresses && row.text.is_empty() {
                problem(
                    "this may be a time, or an address and its word".into(),
                    "put `#` before a time, or a space after the colon",
                )
            } else {
                prose(row, false)
            });
        }
        if !self.has_addresses {
            return match self.doubt(row, position) {
                Some((message, cure)) => items.push(problem(message, cure)),
                None => self.words(row, &row.numbers, None, items),
            };
        }

        let address = first.value(self.radix()).map(|it| (it as Address, first.word.span));
        let is_sentinel = first.sign == Some('-')
            && first.digits.len() >= 4
            && first.digits.bytes().all(|b| b == b'9' || b == b'F');
        match (address, &row.numbers[1..]) {
            (None, _) if is_sentinel => self.words(row, &row.numbers, None, items),
            (Some(_), []) if row.spoiled.is_some() => items.extend(row.spoiled.map(|it| Item::Spoiled(it.word))),
            (Some(_), []) if row.is_marked || !row.text.is_empty() && first.digits.len() < 4 => items.push(prose(row, false)),
            (None, _) if first.sign.is_none() && !row.text.is_empty() => items.push(prose(row, false)),
            // As in `10-19 variables`.
            (Some((from, _)), [to]) if !row.text.is_empty() && !self.has_dashes && to.sign == Some('-')
                    && (to.gap == Gap::Nothing || to.sign_apart) && to.digits.len() < 4
                    && to.digits.parse().is_ok_and(|to: Address| to > from) =>
            {
                let cure = "put `#` before a note, or write the word in full";
                items.push(problem("this may be a range of cells, or an address and a negative word".into(), cure));
            }
            (Some(address), words @ [_, ..]) => self.words(row, words, Some(address), items),
            _ => items.push(problem(
                "other lines have an address and a word, but this one has only one of them".into(),
                "give it both, or put `#` before it; if the first numbers are words too, give them signs",
            )),
        }
    }

    /// In a file with no addresses, the doubts about one line that has several numbers.
    fn doubt(&self, row: &Row, position: usize) -> Option<(String, &'static str)> {
        let [first, second, ref rest @ ..] = row.numbers[..] else { return None };
        let is_dash = second.sign_apart && second.sign == Some('-');
        let is_wordlike = second.sign.is_some() && !is_dash || second.digits.len() >= 4;
        let is_short = first.is_bare() && first.digits.len() < 4 && self.operand_digits.is_none();
        let stands_out = self.is_one_word_a_line && rest.is_empty();
        let looks_addressed = row.is_marked
            || is_short
                && (stands_out || position > 0 && second.sign.is_some() && first.digits == "00");
        if is_wordlike && looks_addressed
            || is_short
                && stands_out
                && first.value(self.radix()) == Some(position as u32)
                && row.text.is_empty()
        {
            let message = format!(
                "{} may be an address or a word, as other lines have no address",
                first.word
            );
            Some((message, "give every line an address, or none"))
        } else if stands_out
            && self.operand_digits.is_none()
            && self.is_split(&first, &second)
            && second.digits.len() > 1
        {
            Some((
                "this may be one word in two halves, or two words".into(),
                "close the gap, or put each word on its own line",
            ))
        } else if stands_out && second.gap == Gap::TightComma && second.digits.len() < 4 {
            Some((
                "this comma may be part of a number, or separate two words".into(),
                "write `1.5` or `1500`, or put each word on its own line",
            ))
        } else {
            None
        }
    }

    fn words<'a>(
        &self,
        row: &Row<'a>,
        mut tokens: &[Token<'a>],
        mut address: Option<(Address, Span)>,
        items: &mut Vec<Item<'a>>,
    ) {
        // After a word, ` - ` opens a comment.
        let dash = tokens.iter().skip(1).position(|it| it.sign_apart && it.sign == Some('-'));
        let spoiled = row.spoiled.filter(|it| it.is_clear && it.amid_numbers && dash.is_none());
        let has_text = !row.text.is_empty() && spoiled.is_none() || dash.is_some();
        let is_bullet =
            address.is_none() && tokens[0].sign_apart && tokens[0].sign == Some('-') && has_text;
        if is_bullet && tokens[0].digits.len() < 4 {
            return items.push(prose(row, false));
        }

        let mut is_first = true;
        while let [token, rest @ ..] = tokens {
            let is_dash = is_first && self.has_dashes && address.is_some() && token.sign_apart;
            let mut entry = Entry {
                address,
                is_marked: row.is_marked || self.has_dashes,
                negative: token.sign == Some('-') && !is_dash,
                digits: token.digits.to_owned(),
                span: token.word.span,
                is_out_of_style: (self.signs_its_words || token.digits.contains('.'))
                    && !self.has_addresses
                    && token.sign.is_none()
                    && has_text,
            };
            tokens = rest;
            match (self.operand_digits, rest) {
                (Some(width), [operand, rest @ ..])
                    if token.digits.len() <= 3
                        && operand.is_bare()
                        && operand.digits.len() <= width =>
                {
                    entry.digits += &format!("{:0>width$}", operand.digits);
                    (entry.span, tokens) = (entry.span.to(operand.word.span), rest);
                }
                (Some(_), []) if token.digits.len() <= 3 && row.spoiled.is_some() => {
                    return items.extend(row.spoiled.map(|it| Item::Spoiled(it.word)));
                }
                (Some(_), _)
                    if token.sign.is_none()
                        && token.digits.len() <= 3
                        && (self.is_opcode(token) || !rest.is_empty() && !has_text) =>
                {
                    let error = Diagnostic::error(format!(
                        "{} may be an opcode with no operand, or a whole word",
                        token.word
                    ));
                    return items.push(Item::Problem(
                        error.at(entry.span).help("write both halves, as the other lines do"),
                    ));
                }
                _ => {}
            }
            items.push(Item::Word(entry));
            (address, is_first) = (address.map(|(address, span)| (address + 1, span)), false);
            if has_text {
                if let Some(dropped) =
                    tokens.first().filter(|it| it.digits.len() >= 4 && !it.sign_apart)
                {
                    let warning = Diagnostic::warning(
                        "on a line with unmarked text only the first word counts, so this is not loaded",
                    );
                    items.push(Item::Problem(
                        warning.at(dropped.word.span).help("put `;` before the comment"),
                    ));
                }
                return;
            }
        }
        items.extend(spoiled.map(|it| Item::Spoiled(it.word)));
    }
}

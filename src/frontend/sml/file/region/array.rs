//! A program written as an array in C, Java, C# or Python.

use super::{Contents, File, Likeness, Point, Region};
use crate::frontend::sml::file::item::{Entry, Item};
use crate::frontend::sml::file::scan::Row;
use crate::frontend::sml::file::token::{FULL_WIDTH, Gap, Piece, Token};
use crate::source::{Diagnostic, Line};

/// No file of source code has more arrays of words than this.
const MOST_ARRAYS: usize = 1000;

/// The one array that holds a program, unless the program is outside it.
pub fn find(file: File, within: Region) -> Result<Option<Region>, Diagnostic> {
    let mut arrays = Vec::new();
    for array in candidates(file, within) {
        let rows = file.rows(array)?;
        // Where no code declares it, a list with text in it is lines of words and their comments.
        let is_declared =
            !file.source.line(array.start.0).text[..array.start.1 - 1].trim().is_empty();
        if is_declared || !rows.iter().any(|row| row.has_text() && !row.has_clear_slip()) {
            arrays.push((array, file.likeness(&rows)));
        }
    }
    let Some(best) = arrays.iter().map(|&(_, likeness)| likeness).max() else { return Ok(None) };
    let regions: Vec<Region> = arrays.iter().map(|&(array, _)| array).collect();
    let outside = file.likeness(&file.rows_outside(within, &regions)?);
    if outside >= best && outside > Likeness::Nothing {
        return Ok(None);
    }
    arrays.retain(|&(_, likeness)| likeness == best);
    match arrays[..] {
        [(first, _), (second, _), ..] => {
            let message =
                format!("the program may be this array, or the one on line {}", first.start.0);
            let cure = "give each program a file of its own, or make the other a comment";
            Err(Diagnostic::error(message).at(second.span()).help(cure))
        }
        _ => Ok(arrays.first().map(|&(only, _)| only)),
    }
}

/// Every number in an array is a word, and nothing else may stand there.
pub fn read<'a>(file: File<'a, '_>, array: Region) -> Result<Contents<'a>, Diagnostic> {
    let mut items = Vec::new();
    for row in &file.closed_rows(array)? {
        items.extend(row.numbers.iter().map(|token| Item::Word(Entry::new(token, None))));
        items.extend(stray_text(row));
        let is_split =
            |it: &&[Token]| it[0].is_short() && it[1].is_short() && it[1].gap <= Gap::Space;
        if row
            .numbers
            .last()
            .is_some_and(|last| row.line.text[last.word.span.end as usize..].starts_with('?'))
        {
            items.push(Item::Spoiled(row.whole()));
        }
        if let Some(halves) = row.numbers.windows(2).find(is_split) {
            let span = halves[0].word.span.to(halves[1].word.span);
            items.push(Item::error(
                span,
                "this may be one word or two",
                "close the gap, or put a comma in it",
            ));
        }
    }
    Ok(Contents { items, ..Contents::default() })
}

fn stray_text<'a>(row: &Row<'a>) -> Option<Item<'a>> {
    if let Some(spoiled) = row.spoiled {
        return Some(Item::Spoiled(spoiled.word));
    }
    let element = row.text.split(',').next()?.trim();
    let continues_line = element == "\\";
    if element.is_empty() || continues_line {
        return None;
    }
    let element = row.line.word(element);
    let cure = "write the word out in digits, or mark it as a comment";
    Some(Item::error(element.span, format!("{element} is in the array, but is not a number"), cure))
}

/// Whether an array of words starts on this line.
pub fn opens_array(line: Line) -> bool {
    line.text.match_indices(['{', '[']).take(8).any(|(index, _)| {
        let inside = &line.text[index + 1..];
        starts_with_word(inside) && inside.contains(',')
    })
}

fn starts_with_word(text: &str) -> bool {
    let body = Piece::starting(text.trim_start_matches([' ', '\t', '"', '\''])).body;
    body.len() >= FULL_WIDTH && body.starts_with(|c: char| c.is_ascii_digit())
}

/// A bracket that is open, and what has been seen since.
struct Open {
    start: Point,
    /// `None` until its first element.
    starts_with_word: Option<bool>,
    has_comma: bool,
    is_assigned: bool,
    depth: usize,
}

impl Open {
    /// An index or a size, as in `memory[1000]`, has no comma and no `=` before it.
    fn array(&self, end: Point) -> Option<Region> {
        let is_array = self.starts_with_word == Some(true) && (self.has_comma || self.is_assigned);
        if is_array { Some(Region { start: self.start, end }) } else { None }
    }
}

/// What is inside each pair of brackets that starts with a word, outside comments.
pub fn candidates(file: File, within: Region) -> Vec<Region> {
    let mut arrays = Vec::new();
    let mut open: Option<Open> = None;
    let mut in_block_comment = false;
    for (line, _) in file.parts(within) {
        // A line that starts with a word or a `;` is SML, and any bracket on it is a remark.
        let is_sml =
            line.text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-;".contains(c));
        for (index, c) in code(line.text, &mut in_block_comment) {
            let before = &line.text[..index];
            match (c, &mut open) {
                ('{' | '[' | '(', Some(array)) if array.starts_with_word == Some(true) => {
                    array.depth += 1
                }
                ('}' | ']' | ')', Some(array)) if array.depth > 0 => array.depth -= 1,
                ('}' | ']' | ')', _) => {
                    arrays.extend(open.take().and_then(|open| open.array((line.number, index))))
                }
                ('{' | '[' | '(', _) => {
                    let is_assigned = before.trim_end().ends_with('=');
                    let is_remark = is_sml
                        || c == '(' && !is_assigned && !before.ends_with(char::is_alphanumeric);
                    let start = (line.number, index + 1);
                    let is_assigned = is_assigned && c != '(';
                    open = if is_remark {
                        None
                    } else {
                        Some(Open {
                            start,
                            starts_with_word: None,
                            has_comma: false,
                            is_assigned,
                            depth: 0,
                        })
                    };
                }
                (',', Some(array)) => array.has_comma = true,
                (_, Some(array)) if !c.is_whitespace() => {
                    array
                        .starts_with_word
                        .get_or_insert_with(|| starts_with_word(&line.text[index..]));
                }
                _ => {}
            }
            if arrays.len() == MOST_ARRAYS {
                return arrays;
            }
        }
    }
    arrays.extend(open.and_then(|open| open.array(within.end)));
    arrays
}

/// The characters of a line that are outside comments, with their places.
fn code<'l>(
    line: &'l str,
    in_block_comment: &'l mut bool,
) -> impl Iterator<Item = (usize, char)> + 'l {
    let mut resume_at = 0;
    let mut is_over = false;
    line.char_indices().filter(move |&(index, _)| {
        let rest = &line[index..];
        if is_over || index < resume_at {
            return false;
        }
        if rest.starts_with(if *in_block_comment { "*/" } else { "/*" }) {
            *in_block_comment = !*in_block_comment;
            resume_at = index + 2;
            return false;
        }
        is_over = !*in_block_comment && (rest.starts_with("//") || rest.starts_with('#'));
        !is_over && !*in_block_comment
    })
}

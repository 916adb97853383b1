//! A program in a fenced block, a table or a bulleted list of a Markdown file.
//!
//! The markup is overwritten with spaces, in a copy of the file. So the later stages never see it, and
//! every word keeps its line and column.

use super::{File, Likeness, Region, array};
use crate::frontend::sml::file::token::FULL_WIDTH;
use crate::source::{Diagnostic, Source};

pub struct Markdown {
    /// The file without the markup of its tables and lists.
    pub plain: Source,
    /// Each with whether it is fenced.
    blocks: Vec<(Region, bool)>,
}

impl Markdown {
    /// Gives `None` if the file has no block.
    pub fn of(source: &Source) -> Option<Self> {
        let text = |number| source.line(number).text.trim();
        let count = source.lines().count() as u32;
        // Elsewhere, `*` stands for an address and `+` is a sign.
        let is_surely_markdown = source.name().ends_with(".md") || source.text().contains('`');
        let bullets: &[&str] = if is_surely_markdown { &["- ", "* ", "+ "] } else { &["- "] };
        let is_item = |line: &str| bullets.iter().any(|bullet| line.starts_with(bullet));

        let mut blocks = Vec::new();
        let mut erased = Vec::new();
        let mut first = 1;
        while first <= count {
            let mut last = first;
            let is_table = text(first).contains('|') && is_rule_of_table(text(first + 1));
            if let Some(fence) = opening_fence(text(first)) {
                let closing = (first + 1..=count).find(|&later| text(later).starts_with(fence));
                if closing.is_some() || fence.starts_with('`') {
                    last = closing.unwrap_or(count + 1);
                    blocks.push((Region::of_lines(first + 1, last - 1), true));
                }
            } else if is_table || is_item(text(first)) {
                let is_member =
                    |line: &str| if is_table { line.contains('|') } else { is_item(line) };
                last = end_of_block(source, first, count, is_member);
                let lines = (first..=last).map(text).filter(|line| !line.is_empty());
                let members: Vec<&str> = lines.clone().filter(|line| is_member(line)).collect();
                if 2 * members.len() > lines.count() {
                    blocks.push((Region::of_lines(first, last), false));
                    erased.extend(markup(&members, is_table));
                }
            }
            first = last + 1;
        }
        if blocks.is_empty() {
            return None;
        }
        let mut plain = source.text().as_bytes().to_vec();
        for part in erased {
            let start = part.as_ptr().addr() - source.text().as_ptr().addr();
            plain[start..start + part.len()].fill(b' ');
        }
        Some(Self { plain: Source::new(source.name(), plain).ok()?, blocks })
    }

    /// The first block that holds a program, unless the program is outside the blocks.
    pub(super) fn find(&self, file: File, whole: Region) -> Result<Option<Region>, Diagnostic> {
        let mut found = None;
        for &(block, is_fenced) in &self.blocks {
            let rows = file.rows(block)?;
            let mut inside = file.likeness(&rows);
            if let Some(&array) = array::candidates(file, block).first() {
                inside = inside.max(file.likeness(&file.rows(array)?));
            }
            // One number that reads as an instruction is more likely a sample of input or output.
            let has_plus = rows.iter().flat_map(|row| &row.numbers).any(|it| it.sign == Some('+'));
            let has_words =
                inside >= Likeness::Instructions || inside == Likeness::OneInstruction && has_plus;
            // A table or a list with no end to it may only explain some words of a later block.
            let is_sure = has_words && is_fenced || inside == Likeness::Program;
            if is_sure || has_words && found.is_none() {
                found = Some((block, is_fenced && inside == Likeness::Program));
            }
            if is_sure {
                break;
            }
        }
        let Some((block, is_fenced_program)) = found else { return Ok(None) };
        let blocks: Vec<Region> = self.blocks.iter().map(|&(block, _)| block).collect();
        let outside = file.likeness(&file.rows_outside(whole, &blocks)?);
        Ok(if is_fenced_program || outside < Likeness::Program { Some(block) } else { None })
    }
}

fn opening_fence(line: &str) -> Option<&str> {
    let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
    let language = line.trim_start_matches(mark);
    let fence = &line[..line.len() - language.len()];
    // A longer row of tildes is a rule between the parts of a program.
    let is_fence = if mark == '`' { fence.len() >= 3 } else { fence.len() == 3 };
    if is_fence && !language.contains(mark) { Some(fence) } else { None }
}

/// As in `|---|:-:|`.
fn is_rule_of_table(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: ".contains(c))
}

/// A table or a list goes on as far as a fence, or a blank line with something else after it.
fn end_of_block(source: &Source, first: u32, count: u32, is_member: impl Fn(&str) -> bool) -> u32 {
    let mut last = first;
    for number in first + 1..=count {
        let line = source.line(number).text.trim();
        if line.is_empty() {
            continue;
        }
        if opening_fence(line).is_some() || number > last + 1 && !is_member(line) {
            break;
        }
        last = number;
    }
    last
}

/// Backticks, bold, bullets, and the columns of a table that only explain its words.
fn markup<'a>(lines: &[&'a str], is_table: bool) -> Vec<&'a str> {
    let cells = |line: &'a str| line.strip_prefix('|').unwrap_or(line).split('|');
    let is_kept = if is_table { kept_columns(lines.iter().map(|line| cells(line))) } else { None };
    let mut parts = Vec::new();
    for line in lines {
        parts.extend(line.matches('`'));
        // One `**` alone is a placeholder.
        if line.matches("**").count() > 1 {
            parts.extend(line.matches("**"));
        }
        if !is_table {
            parts.push(&line[..1]);
        }
        let columns = cells(line).zip(is_kept.iter().flatten());
        parts.extend(columns.filter(|(_, is_kept)| !**is_kept).map(|(cell, _)| cell));
    }
    parts
}

/// The first row with a whole word shows which columns have words, and which has the addresses.
fn kept_columns<'a>(
    rows: impl Iterator<Item = impl Iterator<Item = &'a str>>,
) -> Option<Vec<bool>> {
    let digits =
        |cell: &'a str| cell.trim_matches(|c: char| c.is_whitespace() || "`*+-:".contains(c));
    let is_number = |cell: &str| {
        cell.starts_with(|c: char| c.is_ascii_digit())
            && cell.chars().all(|c| c.is_ascii_hexdigit())
    };
    let is_word = |cell: &&str| is_number(cell) && cell.len() >= FULL_WIDTH;
    let is_zero = |cell: &&str| cell.parse() == Ok(0);
    let mut rows = rows.map(|row| row.map(digits).collect::<Vec<_>>());
    let row = rows.find(|row| row.iter().any(|cell| is_word(cell) && !is_zero(cell)))?;
    let before = &row[..row.iter().position(|cell| is_word(cell) && !is_zero(cell))?];
    let addresses = before.iter().position(is_zero).or(before.iter().position(|it| is_number(it)));
    Some((0..row.len()).map(|column| is_word(&row[column]) || Some(column) == addresses).collect())
}

//! Writes JSON: prints the IR as text, and spells each line as the object whose form it fits.
//!
//! Each declaration and each instruction gets a line of its own, so that the file reads like the text.

use super::forms::{self, COMPARISON, DECLARATIONS, Form, Kind, OUTSIDE, Part, Shape};
use crate::frontend::ir::tokens::Tokens;
use crate::ir::Program;
use crate::ir::print::Printer;
use crate::source::{Line, Row};

pub fn to_json(program: &Program) -> String {
    let printer = Printer::new(program);
    let declarations = printer.declarations();
    let mut fields = Vec::new();
    for (name, shape, form) in DECLARATIONS {
        let found = declarations.rows.iter().filter_map(|row| fields_of(row, form, ""));
        match shape {
            Shape::Value => fields.extend(found),
            Shape::Object => fields.extend(found.map(|it| format!("\"{name}\": {{{it}}}"))),
            Shape::ListOfObjects => fields.push(list(name, found.collect(), "  ")),
        }
    }

    let instructions = forms::instructions();
    let mut blocks = Vec::new();
    for block in program.blocks.keys() {
        blocks.push(block_fields(&printer.block(block).rows, &instructions));
    }
    fields.push(list("blocks", blocks, "  "));
    format!("{{\n  {}\n}}\n", fields.join(",\n  "))
}

fn block_fields(rows: &[Row], instructions: &[(&str, Form)]) -> String {
    let label = fields_of(&rows[0], forms::LABEL, "").expect("a block starts with its label");
    let mut position = String::new();
    let mut objects = Vec::new();
    for row in &rows[1..] {
        if let Some(field) = fields_of(row, forms::POSITION, "") {
            position = field;
            continue;
        }
        let fitting = |&(op, form): &(&str, Form)| Some((op.to_owned(), fields_of(row, form, op)?));
        let (op, fields) =
            instructions.iter().find_map(fitting).expect("every instruction has a form");
        let comma = if fields.is_empty() { "" } else { ", " };
        objects.push(format!("\"op\": \"{op}\", {fields}{comma}{position}"));
    }
    format!("{label}, {}", list("instrs", objects, "    "))
}

/// A field that holds a list of objects, each of which is given as its fields.
fn list(name: &str, objects: Vec<String>, indent: &str) -> String {
    if objects.is_empty() {
        return format!("\"{name}\": []");
    }
    let lines: Vec<String> =
        objects.iter().map(|fields| format!("{indent}  {{{fields}}}")).collect();
    format!("\"{name}\": [\n{}\n{indent}]", lines.join(",\n"))
}

/// The fields of the object for `row`, with commas between them, if the row fits `form`.
fn fields_of(row: &Row, form: Form, op: &str) -> Option<String> {
    let tokens = Tokens::new(Line::alone(&row.text));
    let mut matcher = Matcher { tokens, op, values: Vec::new() };
    if !form.iter().all(|&part| matcher.part(part)) || !matcher.tokens.at_end() {
        return None;
    }

    let mut names = Vec::new();
    let mut fields = Vec::new();
    for &(name, _) in &matcher.values {
        if names.contains(&name) {
            continue;
        }
        names.push(name);
        let own = matcher.values.iter().filter(|&&(field, _)| field == name);
        let values: Vec<String> = own.map(|&(_, word)| value(word, forms::kind_of(name))).collect();
        let values = values.join(", ");
        let json = if forms::is_list(name) { format!("[{values}]") } else { values };
        fields.push(format!("\"{name}\": {json}"));
    }
    Some(fields.join(", "))
}

/// Holds a line against a form.
struct Matcher<'a> {
    tokens: Tokens<'a>,
    op: &'a str,
    /// Each word that has matched a `$name`, with that name.
    values: Vec<(&'static str, &'a str)>,
}

impl Matcher<'_> {
    fn part(&mut self, part: Part) -> bool {
        match part {
            Part::Always(words) => return self.words(words),
            Part::Condition => {
                return self.words("$args") && (self.words(OUTSIDE) || self.words(COMPARISON));
            }
            Part::Maybe(words) => _ = self.words(words),
            Part::Steps(_) if self.tokens.eat("none") => {}
            Part::Many(words) | Part::Steps(words) => while self.words(words) {},
        }
        true
    }

    /// Takes all of these words of a form, or else none of them.
    fn words(&mut self, words: &'static str) -> bool {
        let tokens_before = self.tokens.clone();
        let values_before = self.values.len();
        let fits = words.split(' ').all(|word| self.word(word));
        if !fits {
            self.tokens = tokens_before;
            self.values.truncate(values_before);
        }
        fits
    }

    fn word(&mut self, word: &'static str) -> bool {
        let Some(name) = word.strip_prefix('$') else { return self.tokens.eat(word) };
        let next = self.tokens.peek().text;
        let fits = match forms::kind_of(name) {
            Kind::Op => return self.tokens.eat(self.op),
            Kind::Flag => {
                self.values.push((name, "true"));
                return true;
            }
            Kind::Name | Kind::Type => self.tokens.at_name(),
            Kind::Operand | Kind::Number => {
                self.tokens.at_name() || self.tokens.clone().number().is_ok()
            }
            Kind::Integer | Kind::Position => next == "?" || next.parse::<i64>().is_ok(),
            Kind::Text => next.starts_with('"'),
            Kind::Test => true,
        };
        if fits {
            self.values.push((name, self.tokens.take().text));
        }
        fits
    }
}

/// A word of IR text as a JSON value, in ASCII, which a script reads rightly on any system.
fn value(word: &str, kind: Kind) -> String {
    let is_finite_number = word.parse::<f64>().is_ok_and(f64::is_finite);
    let is_json_already = is_finite_number || matches!(kind, Kind::Text | Kind::Flag);
    let quote = if is_json_already { "" } else { "\"" };
    let mut json = quote.to_owned();
    for unit in word.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => json.push(byte.into()),
            _ => json += &format!("\\u{unit:04x}"),
        }
    }
    json + quote
}

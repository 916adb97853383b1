//! Reads JSON: spells each object as its line of IR text, and has the parser of text read the lines.
//!
//! An object of the wrong shape is reported here. All other errors are the parser's or the
//! verifier's. They are about text that the user never saw, so each is moved back to the JSON.

use std::collections::HashMap;

use super::forms::{self, COMPARISON, DECLARATIONS, Form, Kind, OUTSIDE, Part, Shape};
use super::tree::{self, Field, Node, Value};
use crate::frontend::ir::declarations;
use crate::frontend::ir::parse::parse_lines;
use crate::frontend::ir::tokens::{Parse, Tokens};
use crate::ir::{Comparison, FORMAT_VERSION, MAGIC, Program};
use crate::source::{Diagnostic, Diagnostics, Line, Source, Span, counted, printable};

pub fn parse(source: &Source, report: &mut Diagnostics) -> Option<Program> {
    let root = tree::parse(source).map_err(|error| report.push(error)).ok()?;
    let mut reader = Reader { instructions: forms::instructions(), lines: Vec::new(), report };
    if let Err(error) = reader.program(&root) {
        reader.report.push(error);
    }
    let spelled = reader.lines;

    let mut program = None;
    if !report.has_errors() {
        let lines = (1..).zip(&spelled).map(|(number, line)| Line { number, text: &line.text });
        // With no `source`, a fault's message quotes these lines, and numbers them from 1.
        program = parse_lines(&format!("{}, as text", source.name()), lines, report);
        for error in report.iter_mut() {
            let Some(span) = error.span else { continue };
            let line = &spelled[span.line as usize - 1];
            error.span = Some(line.origin_of(span));
            // An object's first line may be no more than its `{`.
            if error.span == Some(line.object) {
                let code = line.text.split(" ; blocks[").next().unwrap_or_default();
                error.message += &format!(", in `{}`", printable(code.trim(), 80));
            }
        }
    }
    // A line and a column are little help in a file that is all on one line.
    for error in report.iter_mut() {
        if let Some(span) = error.span
            && let Some(path) = root.path_to(span).strip_prefix('.')
        {
            error.message = format!("{path}: {}", error.message);
        }
    }
    program
}

/// A line of IR text that was made from an object.
struct SpelledLine {
    text: String,
    object: Span,
    /// For each word that came from a field: where it starts in `text`, and the span of its value.
    words: Vec<(u32, Span)>,
}

impl SpelledLine {
    /// The place in the JSON that a stretch of this line came from.
    fn origin_of(&self, span: Span) -> Span {
        let is_one_word = !self.text[span.start as usize..span.end as usize].contains(' ');
        match self.words.iter().find(|&&(start, _)| start == span.start) {
            Some(&(_, value)) if is_one_word => value,
            _ => self.object,
        }
    }
}

struct Reader<'r> {
    instructions: Vec<(&'static str, Form)>,
    lines: Vec<SpelledLine>,
    report: &'r mut Diagnostics,
}

impl Reader<'_> {
    fn program(&mut self, root: &Node) -> Parse<()> {
        let mut program = Object::of(root, "the program")?;
        // A later version may have other fields, so this comes before all else.
        let help = format!("IR in JSON starts with `{{\"{MAGIC}\": {FORMAT_VERSION},`");
        let version = program.required(MAGIC).map_err(|error| error.help(help))?;
        let text = format!("{MAGIC} {}", spell(version, Kind::Integer)?);
        declarations::version(&mut tokens_of(&text)).map_err(|error| error.at(version.span))?;

        let mut known = DECLARATIONS.map(|(name, ..)| name).to_vec();
        known.push("blocks");
        program.allow_only(&known)?;
        for (name, shape, form) in DECLARATIONS {
            let Some(node) = program.get(name) else { continue };
            match shape {
                Shape::Value => self.lines.push(program.spell(form)?),
                Shape::Object => self.declaration(node, form),
                Shape::ListOfObjects => {
                    for item in list(node)? {
                        self.declaration(item, form);
                    }
                }
            }
        }
        let quotes_itself = program.get("source").is_none();
        for (index, block) in list(program.required("blocks")?)?.iter().enumerate() {
            if let Err(error) = self.block(block, index, quotes_itself) {
                self.report.push(error);
            }
        }
        Ok(())
    }

    fn declaration(&mut self, node: &Node, form: Form) {
        match Object::of(node, "this").and_then(|object| object.spell_whole(form, &[])) {
            Ok(line) => self.lines.push(line),
            Err(error) => self.report.push(error),
        }
    }

    fn block(&mut self, node: &Node, number: usize, quotes_itself: bool) -> Parse<()> {
        let block = Object::of(node, "a block")?;
        let instructions = block.required("instrs");
        self.lines.push(block.spell_whole(forms::LABEL, &["instrs"])?);
        for (index, instruction) in list(instructions?)?.iter().enumerate() {
            match self.instruction(instruction) {
                Ok(mut line) => {
                    if quotes_itself {
                        let code = line.text.trim_end();
                        line.text = format!("{code} ; blocks[{number}].instrs[{index}]");
                    }
                    self.lines.push(line);
                }
                Err(error) => self.report.push(error),
            }
        }
        Ok(())
    }

    /// Adds the line for the instruction's position, and gives the line for the rest of it.
    fn instruction(&mut self, node: &Node) -> Parse<SpelledLine> {
        let mut object = Object::of(node, "an instruction")?;
        let op = object.required("op")?;
        let name = op.word.text.trim_matches('"');
        let Some(&(name, form)) = self.instructions.iter().find(|&&(known, _)| known == name)
        else {
            let nearest = self.report.nearest(name, self.instructions.iter().map(|&(it, _)| it));
            let error = op.expected("the name of an instruction");
            return Err(error.help("docs/ir.md lists them").suggest(nearest));
        };
        object.what = format!("`{name}`");
        if object.get("at").is_some() {
            self.lines.push(object.spell(forms::POSITION)?);
        }
        object.spell_whole(form, &["op", "at"])
    }
}

/// An object that is being spelled.
struct Object<'t> {
    span: Span,
    /// What messages call it.
    what: String,
    fields: &'t [Field<'t>],
    /// How many of each field's values have been spelled so far.
    used: HashMap<&'static str, usize>,
}

impl<'t> Object<'t> {
    fn of(node: &'t Node<'t>, what: &str) -> Parse<Self> {
        let Value::Object(fields) = &node.value else { return Err(node.expected("an object")) };
        Ok(Self { span: node.span, what: what.to_owned(), fields, used: HashMap::new() })
    }

    /// A field that is `null`, or a flag that is `false`, is as good as absent.
    fn get(&self, name: &str) -> Option<&'t Node<'t>> {
        let node = &self.fields.iter().find(|field| field.name == name)?.node;
        match node.value {
            Value::Null => None,
            Value::Bool(false) if forms::kind_of(name) == Kind::Flag => None,
            _ => Some(node),
        }
    }

    fn required(&self, name: &str) -> Parse<&'t Node<'t>> {
        let missing = || Diagnostic::error(format!("{} needs the field `{name}`", self.what));
        self.get(name).ok_or_else(|| missing().at(self.span))
    }

    /// A misspelt field must not pass for one that was left out.
    fn allow_only(&self, known: &[&str]) -> Parse<()> {
        for (index, field) in self.fields.iter().enumerate() {
            if !known.contains(&field.name.as_str()) {
                let error = Diagnostic::error(format!("{} has no such field", self.what));
                let help = format!("its fields are `{}`", known.join("`, `"));
                return Err(error.at(field.name_span).help(help));
            }
            if self.fields[..index].iter().any(|earlier| earlier.name == field.name) {
                return Err(Diagnostic::error("this field is given twice").at(field.name_span));
            }
        }
        Ok(())
    }

    /// The values of a field that are yet to be spelled.
    fn unused(&self, name: &str) -> Parse<&'t [Node<'t>]> {
        let all = match self.get(name) {
            None => &[],
            Some(node) if forms::is_list(name) => list(node)?,
            Some(node) => std::slice::from_ref(node),
        };
        Ok(&all[self.used.get(name).copied().unwrap_or(0)..])
    }

    /// Spells the object, which may have nothing in it but what `form` uses and the fields `others`.
    fn spell_whole(mut self, form: Form, others: &[&'static str]) -> Parse<SpelledLine> {
        let mut known = others.to_vec();
        for &part in form {
            for name in forms::fields_in(self.words_of(part)) {
                if !known.contains(&name) {
                    known.push(name);
                }
            }
            if matches!(part, Part::Condition) && !known.contains(&"args") {
                known.push("args");
            }
        }
        self.allow_only(&known)?;

        let line = self.spell(form)?;
        for name in known {
            if forms::is_list(name)
                && let Some(spare) = self.unused(name)?.first()
            {
                let wanted = counted(self.used.get(name).unwrap_or(&0), "item");
                let error = format!("{} takes only {wanted} in `{name}`", self.what);
                return Err(Diagnostic::error(error).at(spare.span));
            }
        }
        Ok(line)
    }

    fn words_of(&self, part: Part) -> &'static str {
        let is_outside = || self.get("test").is_some_and(|test| test.word.text == "\"outside\"");
        match part {
            Part::Always(words) | Part::Maybe(words) | Part::Many(words) | Part::Steps(words) => {
                words
            }
            Part::Condition if is_outside() => OUTSIDE,
            Part::Condition => COMPARISON,
        }
    }

    fn spell(&mut self, form: Form) -> Parse<SpelledLine> {
        let mut line = SpelledLine { text: String::new(), object: self.span, words: Vec::new() };
        for &part in form {
            let words = self.words_of(part);
            let first_field = forms::fields_in(words).next().unwrap_or_default();
            match part {
                Part::Always(_) => self.add(words, &mut line)?,
                Part::Condition => {
                    self.add("$args", &mut line)?;
                    self.add(words, &mut line)?;
                }
                Part::Maybe(_) => {
                    if !self.unused(first_field)?.is_empty() {
                        self.add(words, &mut line)?;
                    }
                }
                Part::Steps(_) if self.unused(first_field)?.is_empty() => {
                    self.add("none", &mut line)?
                }
                Part::Many(_) | Part::Steps(_) => {
                    while !self.unused(first_field)?.is_empty() {
                        self.add(words, &mut line)?;
                    }
                }
            }
        }
        Ok(line)
    }

    /// Adds some words of a form to `line`, with a field's next value for each `$name`.
    fn add(&mut self, words: &'static str, line: &mut SpelledLine) -> Parse<()> {
        for word in words.split(' ') {
            if !line.text.is_empty() && word != "," {
                line.text.push(' ');
            }
            let Some(name) = word.strip_prefix('$') else {
                line.text += word;
                continue;
            };
            let field = self.required(name)?;
            let Some(node) = self.unused(name)?.first() else {
                let error = format!("{} needs more items in `{name}`", self.what);
                return Err(Diagnostic::error(error).at(field.span));
            };
            *self.used.entry(name).or_default() += 1;
            line.words.push((line.text.len() as u32, node.span));
            line.text += &spell(node, forms::kind_of(name))?;
        }
        Ok(())
    }
}

fn list<'t>(node: &'t Node<'t>) -> Parse<&'t [Node<'t>]> {
    match &node.value {
        Value::List(items) => Ok(items),
        _ => Err(node.expected("a list")),
    }
}

fn tokens_of(text: &str) -> Tokens<'_> {
    Tokens::new(Line::alone(text))
}

/// The word of IR text for a value. It is never more than one, so no value can pass for syntax.
fn spell(node: &Node, kind: Kind) -> Parse<String> {
    let is_one_word = |text: &str| tokens_of(text).peek().text == text;
    let is_name = |text: &str| is_one_word(text) && tokens_of(text).at_name();
    let is_number = |text: &str| is_one_word(text) && tokens_of(text).number().is_ok();
    let is_test =
        |text: &str| text == "outside" || Comparison::ALL.iter().any(|it| it.symbol() == text);

    let word = match (kind, &node.value) {
        (Kind::Flag, Value::Bool(true)) => "",
        (Kind::Text, Value::String(_)) | (Kind::Op, _) => node.word.text,
        (Kind::Name | Kind::Operand, Value::String(text)) if is_name(text) => text,
        (Kind::Operand | Kind::Number, Value::String(text)) if is_number(text) => text,
        (Kind::Operand | Kind::Number, Value::Number(text)) if is_number(text) => text,
        (Kind::Operand | Kind::Number, Value::Number(_)) => {
            return Err(Diagnostic::error("this integer does not fit in 64 bits").at(node.span));
        }
        (Kind::Integer | Kind::Position, Value::Number(text)) if text.parse::<i64>().is_ok() => {
            text
        }
        (Kind::Position, Value::String(text)) if text == "?" => text,
        (Kind::Type, Value::String(text)) if text == "int" || text == "float" => text,
        (Kind::Test, Value::String(text)) if is_test(text) => text,
        _ => return Err(wrong_kind(node, kind)),
    };
    Ok(if kind == Kind::Op { word.trim_matches('"') } else { word }.to_owned())
}

fn wrong_kind(node: &Node, kind: Kind) -> Diagnostic {
    let error = node.expected(match kind {
        Kind::Name | Kind::Op => "a name",
        Kind::Operand => "a variable or a number",
        Kind::Number => "a number",
        Kind::Integer | Kind::Position => "an integer",
        Kind::Text => "a string",
        Kind::Type => "`\"int\"` or `\"float\"`",
        Kind::Test => "a comparison, such as `\"<\"`, or `\"outside\"`",
        Kind::Flag => "`true` or `false`",
    });
    if matches!((kind, &node.value), (Kind::Name | Kind::Operand, Value::String(_))) {
        return error
            .help("a name has letters, digits, `_` and `.`, and starts with a letter or `_`");
    }
    error
}

//! Parses JSON into a tree whose nodes know where they stand in the file.
//!
//! `serde_json` forgets that, and every later error has to point at its mistake. It also refuses
//! the `Infinity` and `NaN` that Python writes.

use crate::frontend::ir::tokens::{Parse, Tokens};
use crate::source::{Diagnostic, Source, Span, Word, printable_name};

/// The IR needs 6. A bound keeps the parser's recursion from overflowing the stack.
const DEEPEST: usize = 32;

pub struct Node<'a> {
    /// The first token, which for a list or an object is its bracket.
    pub word: Word<'a>,
    /// All of the node, if it is on one line. Otherwise its first token.
    pub span: Span,
    pub value: Value<'a>,
}

pub enum Value<'a> {
    Null,
    Bool(bool),
    /// As IR text spells it, so that `1` and `1.0` stay apart.
    Number(&'a str),
    String(String),
    List(Vec<Node<'a>>),
    Object(Vec<Field<'a>>),
}

pub struct Field<'a> {
    pub name: String,
    pub name_span: Span,
    pub node: Node<'a>,
}

impl Node<'_> {
    /// The error for a node that is not `what` it should be.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.value {
            Value::List(_) => "a list".to_owned(),
            Value::Object(_) => "an object".to_owned(),
            _ => self.word.to_string(),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(self.span)
    }

    /// The way from here to what starts at `span`, such as `.blocks[0].name`.
    pub fn path_to(&self, span: Span) -> String {
        let has_begun = |other: Span| (other.line, other.start) <= (span.line, span.start);
        match &self.value {
            Value::List(items) => {
                let begun = items.partition_point(|item| has_begun(item.span));
                let Some(index) = begun.checked_sub(1) else { return String::new() };
                format!("[{index}]{}", items[index].path_to(span))
            }
            Value::Object(fields) => {
                let begun = fields.partition_point(|field| has_begun(field.name_span));
                let Some(field) = fields[..begun].last() else { return String::new() };
                format!(".{}{}", printable_name(&field.name), field.node.path_to(span))
            }
            _ => String::new(),
        }
    }
}

pub fn parse(source: &Source) -> Parse<Node<'_>> {
    let mut parser = Parser {
        source,
        last_line: source.lines().count() as u32,
        tokens: Tokens::new(source.line(1)),
        last: Span { line: 1, start: 0, end: 0 },
    };
    let root = parser.value(0)?;
    if !parser.peek().text.is_empty() {
        return Err(parser.expected("the end of the file"));
    }
    Ok(root)
}

/// JSON's tokens are among those of IR text, and none spans two lines.
struct Parser<'a> {
    source: &'a Source,
    last_line: u32,
    tokens: Tokens<'a>,
    /// The span of the token that was taken last.
    last: Span,
}

impl<'a> Parser<'a> {
    /// The next token, which is empty at the end of the file.
    fn peek(&mut self) -> Word<'a> {
        while self.tokens.at_end() && self.tokens.line.number < self.last_line {
            self.tokens = Tokens::new(self.source.line(self.tokens.line.number + 1));
        }
        self.tokens.peek()
    }

    fn take(&mut self) {
        self.last = self.tokens.take().span;
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        if is_next {
            self.take();
        }
        is_next
    }

    fn expected(&mut self, what: &str) -> Diagnostic {
        let found = self.peek();
        if found.text.is_empty() {
            return Diagnostic::error(format!("expected {what}, but the file ends")).at(self.last);
        }
        let error = Diagnostic::error(format!("expected {what}, found {found}")).at(found.span);
        error.help("this is not JSON. In Python, write it with `json.dump`, and send any notes to `sys.stderr`")
    }

    fn value(&mut self, depth: usize) -> Parse<Node<'a>> {
        let word = self.peek();
        if depth > DEEPEST {
            return Err(Diagnostic::error("this is nested too deeply to be IR").at(word.span));
        }
        let value = if self.eat("[") {
            Value::List(self.items("]", |parser| parser.value(depth + 1))?)
        } else if self.eat("{") {
            Value::Object(self.items("}", |parser| parser.field(depth + 1))?)
        } else {
            let Some(value) = scalar(word.text) else { return Err(self.expected("a value")) };
            self.take();
            value
        };
        let is_on_one_line = self.last.line == word.span.line;
        let span = if is_on_one_line { word.span.to(self.last) } else { word.span };
        Ok(Node { word, span, value })
    }

    /// What follows an opening bracket: items with commas between them, and then `close`.
    fn items<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn field(&mut self, depth: usize) -> Parse<Field<'a>> {
        let word = self.peek();
        let Some(Value::String(name)) = scalar(word.text) else {
            return Err(self.expected("a field's name in double quotes"));
        };
        self.take();
        if !self.eat(":") {
            return Err(self.expected("`:`"));
        }
        Ok(Field { name, name_span: word.span, node: self.value(depth)? })
    }
}

fn scalar(text: &str) -> Option<Value<'_>> {
    let is_numeral = text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    match text {
        "null" => Some(Value::Null),
        "true" => Some(Value::Bool(true)),
        "false" => Some(Value::Bool(false)),
        "Infinity" => Some(Value::Number("+inf")),
        "-Infinity" => Some(Value::Number("-inf")),
        "NaN" => Some(Value::Number("+nan")),
        _ if is_numeral && text.parse::<f64>().is_ok() => Some(Value::Number(text)),
        _ => serde_json::from_str(text).ok().map(Value::String),
    }
}

//! Statements. The first word is the command, and chooses the rule for the rest.

use super::names::Use;
use super::{Parse, Parser, Part};
use crate::frontend::simple::advice::doubtful_item;
use crate::frontend::simple::ast::{Action, Destination, Item, LabelId, Loop, LoopId, StringId};
use crate::frontend::simple::token::Kind;
use crate::ir::Comparison;
use crate::source::Diagnostic;

/// These are about the text of the program, so they cannot depend on an `if`.
const NOT_AFTER_IF: [&str; 6] = ["rem", "if", "for", "next", "dim", "data"];

pub const COMPARISONS: [(&str, Comparison); 8] = [
    ("<", Comparison::Lt),
    ("<=", Comparison::Le),
    (">", Comparison::Gt),
    (">=", Comparison::Ge),
    ("==", Comparison::Eq),
    ("=", Comparison::Eq),
    ("!=", Comparison::Ne),
    ("<>", Comparison::Ne),
];

impl Parser<'_> {
    /// Gives `None` for a statement that leaves nothing to run.
    pub(super) fn statement(&mut self) -> Parse<Option<Action>> {
        if self.eat("rem")? {
            return Ok(None);
        }
        let action = if self.eat("dim")? {
            self.list(Self::dimension)?;
            None
        } else if self.eat("data")? {
            self.list(Self::datum)?;
            None
        } else if self.eat("if")? {
            Some(self.if_statement()?)
        } else if self.eat("for")? {
            Some(self.for_statement()?)
        } else if self.eat("next")? {
            Some(self.next_statement()?)
        } else {
            Some(self.plain_statement()?)
        };
        if self.peek().kind != Kind::End {
            return Err(self.expected("the end of the statement"));
        }
        Ok(action)
    }

    /// One of those that may also follow an `if`.
    fn plain_statement(&mut self) -> Parse<Action> {
        let command = self.peek().word;
        if self.peek().kind != Kind::Name {
            return Err(self.expected("a command, such as `let` or `print`"));
        }
        if !self.peek().is_command() {
            return Err(Diagnostic::error(format!("unknown command {command}")).at(command.span));
        }
        self.take(Part::Command)?;
        Ok(match &*command.text.to_lowercase() {
            "input" => Action::Input(self.list(Self::destination)?),
            "let" => self.let_statement()?,
            "print" => {
                self.print_statement(|parser| Ok(Item::Number(parser.tree(Self::expression)?)))?
            }
            "goto" => Action::Goto(self.label()?),
            "gosub" | "call" => Action::Gosub(self.label()?),
            "return" | "ret" => Action::Return,
            "sinput" => Action::InputStrings(self.list(|parser| parser.string(Use::Set))?),
            "sprint" => {
                self.print_statement(|parser| Ok(Item::String(parser.string(Use::Read)?)))?
            }
            "end" => Action::End,
            _ => unreachable!("the callers deal with the other commands"),
        })
    }

    /// `"let" destination ["=" expression]`
    fn let_statement(&mut self) -> Parse<Action> {
        let destination = self.destination()?;
        if self.peek().kind == Kind::End {
            return Ok(Action::Let(destination, self.implied(0.0)));
        }
        self.expect("=")?;
        Ok(Action::Let(destination, self.tree(Self::expression)?))
    }

    /// `("print" | "sprint") [item {"," item}]`, where an item is a TEXT or else follows the rule `other`.
    fn print_statement(&mut self, other: fn(&mut Self) -> Parse<Item>) -> Parse<Action> {
        let item = |parser: &mut Self| match parser.peek() {
            text if text.kind == Kind::Text => {
                parser.take(Part::Value).map(|_| Item::Text(text.unquoted()))
            }
            _ => other(parser),
        };
        let start = self.tokens;
        let items = if self.peek().kind == Kind::End { Vec::new() } else { self.list(item)? };
        let rest = self.peek();
        if rest.kind == Kind::End
            && let Some(warning) = doubtful_item(start)
        {
            self.report.push(warning);
        }
        if rest.kind == Kind::End && rest.word.text.len() > ";".len() {
            let warning =
                Diagnostic::warning("`;` starts a comment, so what follows it is not printed");
            let cure = "put commas between the items, or move the comment to a `rem` line";
            self.doubt = Some(warning.at(rest.word.span).help(cure));
        }
        Ok(Action::Print(items))
    }

    /// `"if" expression comparison expression [","] ["then"] (NUMBER | plain_statement)`
    fn if_statement(&mut self) -> Parse<Action> {
        let left = self.tree(Self::expression)?;
        let test = self.comparison()?;
        let right = self.tree(Self::expression)?;
        let has_comma = self.eat(",")?;
        let has_then = self.eat("then")?;
        if !has_comma {
            self.eat(",")?;
        }
        let next = self.peek();
        let then = if has_then && next.kind == Kind::Number {
            Action::Goto(self.label()?)
        } else if next.is_any(&NOT_AFTER_IF) {
            let error =
                Diagnostic::error(format!("{} cannot follow `if`", next.word)).at(next.word.span);
            return Err(
                error.help("put it on a line of its own, and let the `if` jump to it or past it")
            );
        } else if self.peek().is_command() {
            self.plain_statement()?
        } else {
            return Err(self.expected("`goto`, or another statement"));
        };
        Ok(Action::If { left, test, right, then: Box::new(then) })
    }

    fn comparison(&mut self) -> Parse<Comparison> {
        let next = self.peek();
        match COMPARISONS.into_iter().find(|(symbol, _)| next.is(symbol)) {
            Some((_, test)) => self.take(Part::Punctuation).map(|_| test),
            None => Err(self.expected("a comparison")),
        }
    }

    /// `"for" NAME "=" expression "to" expression ["step" expression]`
    fn for_statement(&mut self) -> Parse<Action> {
        // Even a `for` with an error is open, so that its `next` gets no error of its own.
        let command = self.last_span();
        let nesting = self.open_loops.len();
        self.open_loops.push((command, None));
        let name = self.name("the loop's variable")?;
        let counter = self.names.variable(name, false, Use::Set)?;
        self.expect("=")?;
        let start = self.tree(Self::expression)?;
        self.expect("to")?;
        let limit = self.tree(Self::expression)?;
        let step = if self.eat("step")? { self.tree(Self::expression)? } else { self.implied(1.0) };

        let id = self.loops.len();
        let first = self.statements.len();
        self.loops.push(Loop { counter, first, last: first });
        self.open_loops[nesting] = (command, Some(id));
        Ok(Action::For { id: LoopId(id), start, limit, step })
    }

    /// `"next" [NAME]`
    fn next_statement(&mut self) -> Parse<Action> {
        let Some((opening, id)) = self.open_loops.pop() else {
            let error = Diagnostic::error("this `next` has no `for` above it").at(self.last_span());
            return Err(error
                .help("a loop starts with a line such as `for i = 1 to 9`, and has one `next`"));
        };
        let name = if self.peek().kind == Kind::Name { Some(self.take(Part::Name)?) } else { None };
        if self.peek().kind != Kind::End {
            return Err(self.expected("the end of the statement"));
        }
        // The file is refused already, and any action will do.
        let Some(id) = id else { return Ok(Action::End) };
        let counter = self.names.name_of(self.loops[id].counter);
        if let Some(name) = name.filter(|name| name.text.to_lowercase() != counter) {
            let error = format!(
                "the loop that is open here, from line {} of the file, counts `{counter}`",
                opening.line
            );
            return Err(Diagnostic::error(error).at(name.span).help(format!(
                "the inner loop ends first, so `next {counter}` comes before this, or in its place"
            )));
        }
        self.loops[id].last = self.statements.len();
        Ok(Action::Next(LoopId(id)))
    }

    /// `NAME "(" NUMBER ")"`
    fn dimension(&mut self) -> Parse<()> {
        const LARGEST_INDEX: usize = 9999;
        let name = self.name("an array's name")?;
        if !self.at_index() {
            return Err(self.expected("`(` and the array's last index"));
        }
        let close = self.opening_bracket()?;
        let written = self.peek().word.text.parse().ok().filter(|&last| last <= LARGEST_INDEX);
        let wanted =
            || self.expected(&format!("a whole number from 0 to {LARGEST_INDEX}, written out"));
        let last_index = written.ok_or_else(wanted)?;
        self.take(Part::Value)?;
        self.expect(close)?;
        self.names.dimension(name, last_index)
    }

    /// `["+" | "-"] NUMBER`
    fn datum(&mut self) -> Parse<()> {
        let is_negative = !self.eat("+")? && self.eat("-")?;
        if self.peek().kind != Kind::Number {
            return Err(self.expected("a number"));
        }
        let value = self.value(if is_negative { -1.0 } else { 1.0 })?;
        self.data.push((value, self.last_span()));
        Ok(())
    }

    /// `NAME [group]`
    fn destination(&mut self) -> Parse<Destination> {
        let name = self.name("a variable")?;
        let is_array = self.at_index();
        let variable = self.names.variable(name, is_array, Use::Set)?;
        let index = if is_array { Some(self.tree(Self::group)?) } else { None };
        Ok(Destination { variable, index })
    }

    fn string(&mut self, how: Use) -> Parse<StringId> {
        let name = self.name("a string's name")?;
        self.names.string(name, how)
    }

    /// `NUMBER | NAME`
    fn label(&mut self) -> Parse<LabelId> {
        let label = match self.peek().kind {
            Kind::Number => self.line_number()?,
            Kind::Name => self.take(Part::Label)?,
            _ => return Err(self.expected("a line number or a label")),
        };
        Ok(self.labels.jump_to(label))
    }

    /// `item {"," item}`
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

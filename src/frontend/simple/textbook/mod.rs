//! The textbook's translation to SML, word for word, so that a student can hold their own against it.
//!
//! Code goes up from the first cell, and data down from the last. The first pass makes every word,
//! but leaves open the operand of a jump forward. The second pass fills those in. `listing` prints both.

mod listing;

use std::collections::HashMap;

use super::ast::{
    Action, Ast, Destination, Expression, Item, Node, Operator, Statement, VariableId,
};
use crate::frontend::sml::Operation;
use crate::ir::{Comparison, Type};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    /// A result that would be stored only to be loaded again stays in the accumulator.
    Optimised,
}

pub struct Translation<'a> {
    ast: &'a Ast,
    style: Style,
    code: Vec<Word>,
    /// From the last cell down.
    data: Vec<Datum>,
    symbols: HashMap<Datum, usize>,
    /// The address of each statement's first word, and of the place after the last.
    starts: Vec<usize>,
    /// The temporary whose value is in the accumulator, and has not been stored yet.
    unstored: Option<usize>,
    /// How many results there have been. Each is a new temporary.
    results: usize,
}

struct Word {
    /// The instruction's name.
    name: &'static str,
    operand: Operand,
}

#[derive(Clone, Copy)]
enum Operand {
    None,
    /// An index into [`Translation::data`].
    Data(usize),
    /// The start of the statement with this index.
    Statement(usize),
    Address(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Datum {
    Variable(VariableId),
    Constant(i64),
    Temporary(usize),
}

impl<'a> Translation<'a> {
    /// Fails with all that the textbook has no code for.
    pub fn of(ast: &'a Ast, style: Style) -> Result<Self, Vec<Diagnostic>> {
        let mut refusals: Vec<_> =
            ast.statements.iter().filter_map(|it| refusal(ast, it)).take(100).collect();
        if let Some(&(_, span)) = ast.data.first() {
            refusals.push(no_sml_for("`data`", span));
            refusals.sort_by_key(Diagnostic::line);
        }
        if !refusals.is_empty() {
            return Err(refusals);
        }
        if ast.machine.word_type == Type::Float {
            let error = Diagnostic::error("the textbook has no SML for floats");
            return Err(vec![match ast.first_fraction {
                Some(span) => error.at(span),
                None => error.help("leave out `--float`"),
            }]);
        }
        let mut translation = Self {
            ast,
            style,
            code: Vec::new(),
            data: Vec::new(),
            symbols: HashMap::new(),
            starts: Vec::new(),
            unstored: None,
            results: 0,
        };
        translation.first_pass().map_err(|error| vec![error])?;
        Ok(translation)
    }

    fn first_pass(&mut self) -> Result<(), Diagnostic> {
        let mut span = Span::default();
        for statement in &self.ast.statements {
            span = statement.span;
            self.starts.push(self.code.len());
            self.give_cells(&statement.action);
            self.statement(&statement.action);
            self.check_fit(span)?;
        }
        self.starts.push(self.code.len());
        if self.ast.way_past_the_end().is_some() {
            self.emit("halt", Operand::None);
        }
        self.check_fit(span)
    }

    /// Each variable and constant on the line that has no cell takes the next, from left to right.
    fn give_cells(&mut self, action: &Action) {
        let (destinations, expressions) = parts_of(action);
        let set = destinations.iter().map(|destination| Datum::Variable(destination.variable));
        let nodes = expressions.iter().flat_map(|expression| self.ast.postfix(expression));
        for datum in set.chain(nodes.filter_map(|&node| datum_of(node))) {
            self.cell(datum);
        }
    }

    fn statement(&mut self, action: &Action) {
        match action {
            Action::Input(destinations) => {
                for destination in destinations {
                    self.work_on("read", Datum::Variable(destination.variable));
                }
            }
            Action::Print(_) => {
                for item in parts_of(action).1 {
                    let value = self.expression(item);
                    self.work_on("write", value);
                }
            }
            Action::Let(destination, value) => {
                let value = self.expression(value);
                self.work_on("load", value);
                self.work_on("store", Datum::Variable(destination.variable));
            }
            Action::Goto(label) => self.emit("branch", Operand::Statement(self.ast.target(*label))),
            Action::If { left, test, right, then } => {
                let target = then
                    .label()
                    .map_or(Operand::None, |it| Operand::Statement(self.ast.target(it)));
                let left = self.expression(left);
                let right = self.expression(right);
                self.conditional_jump(left, *test, right, target);
            }
            // `refusal` has turned away all the others.
            _ => self.emit("halt", Operand::None),
        }
    }

    /// The machine can only test the accumulator's sign, so a comparison is a subtraction.
    fn conditional_jump(&mut self, left: Datum, test: Comparison, right: Datum, target: Operand) {
        let is_reversed = matches!(test, Comparison::Gt | Comparison::Ge);
        self.work_on("load", if is_reversed { right } else { left });
        self.work_on("subtract", if is_reversed { left } else { right });
        let jumps: &[_] = match test {
            Comparison::Eq => &["branchzero"],
            Comparison::Lt | Comparison::Gt => &["branchneg"],
            Comparison::Le | Comparison::Ge => &["branchneg", "branchzero"],
            Comparison::Ne => {
                self.emit("branchzero", Operand::Address(self.code.len() + 2));
                &["branch"]
            }
        };
        for name in jumps {
            self.emit(name, target);
        }
    }

    /// Goes through the postfix form with a stack of cells, and gives the cell of the result.
    fn expression(&mut self, expression: &Expression) -> Datum {
        let mut stack = Vec::new();
        let pop = |stack: &mut Vec<Datum>| stack.pop().expect("a node comes after its children");
        for &node in self.ast.postfix(expression) {
            if let Node::Operation { operator, .. } = node {
                let right = pop(&mut stack);
                let left = pop(&mut stack);
                self.work_on("load", left);
                self.work_on(instruction_for(operator), right);
                self.results += 1;
                self.unstored = Some(self.results);
            }
            stack.extend(datum_of(node).or(self.unstored.map(Datum::Temporary)));
        }
        pop(&mut stack)
    }

    /// Emits an instruction on a datum's cell. Storing a result is put off until now, because the
    /// optimised style leaves out both that and the load that would fetch it back.
    fn work_on(&mut self, name: &'static str, datum: Datum) {
        if let Some(result) = self.unstored.take().map(Datum::Temporary) {
            if self.style == Style::Optimised && name == "load" && datum == result {
                return;
            }
            self.work_on("store", result);
        }
        let cell = self.cell(datum);
        self.emit(name, Operand::Data(cell));
    }

    fn emit(&mut self, name: &'static str, operand: Operand) {
        self.code.push(Word { name, operand });
    }

    /// Looks it up in the symbol table, and gives it the next cell if it is not there.
    fn cell(&mut self, datum: Datum) -> usize {
        *self.symbols.entry(datum).or_insert_with(|| {
            self.data.push(datum);
            self.data.len() - 1
        })
    }

    /// Whether the machine has the room, and the instructions, for all up to the statement at `span`.
    fn check_fit(&self, span: Span) -> Result<(), Diagnostic> {
        let cells = self.ast.machine.addressable();
        if self.code.len() + self.data.len() > cells {
            let error = format!("here the code meets the data: the machine has only {cells} cells");
            let cure = "`--machine large` has 1000 cells, and `--machine wide` 10000";
            return Err(Diagnostic::error(error).at(span).help(cure));
        }
        let newest = &self.code[self.starts.last().copied().unwrap_or(0)..];
        match newest.iter().find(|word| self.opcode(word).is_none()) {
            Some(Word { name, .. }) => {
                let error =
                    Diagnostic::error(format!("this needs `{name}`, which the machine lacks"));
                Err(error.at(span).help(format!("give it a number with `--opcodes {name}=N`")))
            }
            None => Ok(()),
        }
    }

    fn opcode(&self, word: &Word) -> Option<i64> {
        self.ast.machine.opcode(Operation::named(word.name)?)
    }

    /// The second pass: by now every statement has its address.
    fn address(&self, operand: Operand) -> usize {
        match operand {
            Operand::None => 0,
            Operand::Data(index) => self.ast.machine.addressable() - 1 - index,
            Operand::Statement(index) => self.starts[index],
            Operand::Address(address) => address,
        }
    }
}

fn datum_of(node: Node) -> Option<Datum> {
    match node {
        Node::Number(value) => Some(Datum::Constant(value as i64)),
        Node::Variable(variable) => Some(Datum::Variable(variable)),
        Node::Element { .. } | Node::Operation { .. } => None,
    }
}

fn instruction_for(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "add",
        Operator::Subtract => "subtract",
        Operator::Multiply => "multiply",
        Operator::Divide => "divide",
        Operator::Remainder => "remainder",
        Operator::Power => "exponent",
    }
}

/// What a statement of the textbook's sets, and then what it works out, in the order of the text.
fn parts_of(action: &Action) -> (&[Destination], Vec<&Expression>) {
    match action {
        Action::Input(destinations) => (destinations, Vec::new()),
        Action::Let(destination, value) => (std::slice::from_ref(destination), vec![value]),
        Action::Print(items) => {
            let numbers = items
                .iter()
                .filter_map(|item| if let Item::Number(it) = item { Some(it) } else { None });
            (&[], numbers.collect())
        }
        Action::If { left, right, .. } => (&[], vec![left, right]),
        _ => (&[], Vec::new()),
    }
}

/// The error for a statement that the textbook has no code for.
fn refusal(ast: &Ast, statement: &Statement) -> Option<Diagnostic> {
    let (destinations, expressions) = parts_of(&statement.action);
    let mut nodes = expressions.iter().flat_map(|expression| ast.postfix(expression));
    let has_element = destinations.iter().any(|destination| destination.index.is_some())
        || nodes.any(|node| matches!(node, Node::Element { .. }));
    let what = match &statement.action {
        Action::For { .. } | Action::Next(_) => "loops",
        Action::Gosub(_) | Action::Return => "subroutines",
        Action::InputStrings(_) => "strings",
        Action::Print(items) if items.is_empty() => "a `print` of nothing",
        Action::Print(items) if items.len() > expressions.len() => "strings",
        Action::If { then, .. } if !matches!(**then, Action::Goto(_)) => {
            "an `if` with anything but `goto`"
        }
        _ if has_element => "arrays",
        _ => return None,
    };
    Some(no_sml_for(what, statement.span))
}

fn no_sml_for(what: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("the textbook has no SML for {what}")).at(span);
    error.help("`toycc run` and `toycc build` take the whole language")
}

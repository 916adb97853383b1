//! Simple to IR.
//!
//! A plain variable becomes a variable. Arrays, strings and the stack of waiting calls go in memory,
//! which `storage` lays out. A statement is a step, and then the code of `expression`,
//! `loops` and `subroutines`.

mod expression;
mod loops;
mod messages;
mod storage;
mod subroutines;

use super::ast::{Action, Ast, Destination, Item};
use super::calls::CallGraph;
use crate::frontend::blocks::{StatementBlocks, named_by_line};
use crate::frontend::{Subroutines, Symbols};
use crate::ir::{
    BinaryOp, Builder, Comparison, Expr, Fault, Op, Operand, Position, Program, Request, Service,
    Type, Var,
};
use crate::source::Source;
use loops::LoopState;
use messages::Messages;
use storage::{Data, Home, Storage};
use subroutines::Subroutine;

/// Translates a parsed program. The symbols are for the debugger.
pub fn lower(ast: &Ast, source: &Source) -> (Program, Symbols) {
    let mut program = Program::new(source.name());
    let lines = ast.statements.iter().map(|statement| statement.span.line);
    program.origin.lines = lines.map(|line| (line, source.line(line).excerpt())).collect();
    let calls = CallGraph::of(ast);
    let storage = Storage::lay_out(ast, calls.may_recurse.contains(&true), &mut program);
    let subroutines = Subroutine::of_each(&calls, &mut program);
    let messages = Messages::add_to(&mut program, ast);
    let loops = LoopState::of_each(ast, &mut program);
    let ty = ast.machine.word_type;
    let address = program.add_var("address", Type::Int.number(0));
    let scratch = program.add_var("value", ty.number(0));
    let waiting = program.add_var("waiting", Type::Int.number(0));

    let mut builder = Builder::new(&mut program, "start", Position(ast.statements[0].span.line));
    let mut lowering = Lowering {
        blocks: make_blocks(ast, &mut builder),
        ast,
        builder,
        storage,
        messages,
        loops,
        ty,
        temporaries: Vec::new(),
        address,
        scratch,
        waiting,
        calls,
        subroutines,
    };
    let mut falls_through = true;
    for (index, statement) in ast.statements.iter().enumerate() {
        lowering.blocks.enter(&mut lowering.builder, index, falls_through);
        lowering.builder.at = Position(statement.span.line);
        lowering.builder.step();
        falls_through = lowering.action(&statement.action, index);
    }
    if lowering.blocks.enter(&mut lowering.builder, ast.statements.len(), falls_through) {
        lowering.builder.halt();
    }
    lowering.go_back_to_callers();
    let mut symbols = lowering.storage.symbols(ast);
    symbols.subroutines = Subroutines::Counted(waiting);
    (program, symbols)
}

/// Makes an empty block for each statement that is jumped to, or that follows one which may jump.
fn make_blocks(ast: &Ast, builder: &mut Builder) -> StatementBlocks {
    let mut leaders = Vec::new();
    for (index, statement) in ast.statements.iter().enumerate() {
        if let Some(label) = statement.action.label() {
            leaders.push(ast.target(label));
        }
        if !statement.action.is_straight() {
            leaders.push(index + 1);
        }
    }
    // A statement is known by the last number or label before it.
    let mut names = vec![None; ast.statements.len() + 1];
    for label in ast.labels_in_order() {
        names[label.statement] = Some(&label.name);
    }
    let name = |index: usize| match names[index] {
        Some(number) if number.starts_with(|first: char| first.is_ascii_digit()) => {
            format!("at{number}")
        }
        Some(label) => label.clone(),
        None => named_by_line(ast.statements.get(index).map(|statement| statement.span.line)),
    };
    StatementBlocks::new(builder, ast.statements.len(), leaders, name)
}

struct Lowering<'a> {
    ast: &'a Ast,
    builder: Builder<'a>,
    blocks: StatementBlocks,
    storage: Storage,
    messages: Messages,
    loops: Vec<LoopState>,
    /// The type of every value in the program.
    ty: Type,
    /// For the parts of an expression that have been worked out, by their height in the stack.
    temporaries: Vec<Var>,
    /// These two hold something for the length of a few instructions.
    address: Var,
    scratch: Var,
    /// How many calls are waiting to return.
    waiting: Var,
    calls: CallGraph,
    subroutines: Vec<Subroutine>,
}

impl Lowering<'_> {
    /// Lowers the action of the statement at `index`. Returns whether execution falls through.
    fn action(&mut self, action: &Action, index: usize) -> bool {
        match action {
            Action::Input(destinations) => {
                for destination in destinations {
                    self.input(destination);
                }
            }
            Action::Let(destination, value) => {
                self.assign(destination, |this| this.expression(value, 1))
            }
            Action::Print(items) if items.is_empty() => {
                self.builder.call(None, Service::Newline, &[])
            }
            Action::Print(items) => {
                for item in items {
                    self.print(item);
                }
            }
            Action::InputStrings(strings) => {
                for &string in strings {
                    let start = self.storage.string(string);
                    self.builder.call(Some(self.address), Service::ReadString, &[start.into()]);
                }
            }
            Action::Goto(label) => self.builder.jump(self.blocks.at(self.ast.target(*label))),
            Action::If { left, test, right, then } => {
                let when = test.of(self.expression(left, 0), self.expression(right, 1));
                let next = self.blocks.at(index + 1);
                if let Action::Goto(label) = **then {
                    self.builder.branch(when, self.blocks.at(self.ast.target(label)), next);
                } else {
                    let taken = self.builder.block("then");
                    self.builder.branch(when, taken, next);
                    self.builder.switch_to(taken);
                    return self.action(then, index);
                }
            }
            Action::Gosub(label) => self.call(self.ast.target(*label), index + 1),
            Action::Return => self.leave_subroutine(index),
            Action::For { id, start, limit, step } => self.enter_loop(*id, [start, limit, step]),
            Action::Next(id) => self.repeat_loop(*id),
            Action::End => self.builder.halt(),
        }
        action.is_straight()
    }

    fn input(&mut self, destination: &Destination) {
        let largest = self.ast.machine.layout.largest_word();
        let request = Request { is_float: self.ty == Type::Float, largest, end_halts: false };
        self.assign(destination, |this| {
            match this.storage.data {
                Some(data) => this.take_datum(data),
                None => this.builder.call(Some(this.scratch), Service::Read(request), &[]),
            }
            this.scratch.into()
        });
    }

    /// Leaves the next number of the `data` in `scratch`.
    fn take_datum(&mut self, data: Data) {
        self.builder.fault_if(Comparison::Ge.of(data.next, data.end), Fault::new(data.ran_out));
        self.builder.assign(self.scratch, Expr::Load(data.next.into()));
        self.builder.assign(data.next, BinaryOp::Add.of(data.next, 1));
    }

    fn print(&mut self, item: &Item) {
        match item {
            Item::Number(value) => {
                let value = self.expression(value, 0);
                self.builder.call(None, Service::Print, &[value]);
            }
            Item::Text(text) => {
                let text = self.builder.program.texts.push(text.clone());
                self.builder.call(None, Service::PrintText(text), &[]);
            }
            Item::String(string) => {
                self.builder.call(
                    None,
                    Service::WriteString,
                    &[self.storage.string(*string).into()],
                );
            }
        }
    }

    /// An element's index is worked out and checked before the value, in the order of the text.
    fn assign(&mut self, destination: &Destination, value: impl FnOnce(&mut Self) -> Operand) {
        match (self.storage.home(destination.variable), &destination.index) {
            (Home::Variable(variable), _) => {
                let value = value(self);
                self.builder.copy(variable, value);
            }
            (Home::Cells(_), index) => {
                let index = self.expression(index.as_ref().expect("an array is given an index"), 0);
                let address = self.storage.destination;
                self.locate_element(address, destination.variable, index);
                let value = value(self);
                self.builder.emit(Op::Store { address: address.into(), value });
            }
        }
    }
}

//! Simple to IR.
//!
//! A plain variable becomes a variable. Arrays, strings and the stack of waiting calls go in memory,
//! which `storage` lays out. A statement is a step, and then the code of `expression` and `loops`.

mod expression;
mod loops;
mod messages;
mod storage;

use super::ast::{Action, Ast, DEEPEST_CALLS, Destination, Item};
use crate::frontend::Symbols;
use crate::frontend::blocks::{StatementBlocks, named_by_line};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Expr, Fault, Op, Operand, Position, Program, Request,
    Service, Terminator, Type, Var,
};
use crate::source::Source;
use loops::LoopState;
use messages::Messages;
use storage::{Home, Storage};

/// Translates a parsed program. The symbols are for the debugger.
pub fn lower(ast: &Ast, source: &Source) -> (Program, Symbols) {
    let mut program = Program::new(source.name());
    let lines = ast.statements.iter().map(|statement| statement.span.line);
    program.origin.lines = lines.map(|line| (line, source.line(line).excerpt())).collect();
    let storage = Storage::lay_out(ast, &mut program);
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
        after_calls: Vec::new(),
        returning: None,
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
    lowering.go_back_to_caller();
    let symbols = lowering.storage.symbols(ast);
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
    /// Where each `gosub` goes on. The stack of calls holds indices into this.
    after_calls: Vec<Block>,
    /// The one block that every `return` goes through.
    returning: Option<Block>,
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
            Action::Return => self.leave_subroutine(),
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
            this.builder.call(Some(this.scratch), Service::Read(request), &[]);
            this.scratch.into()
        });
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

    fn call(&mut self, subroutine: usize, after: usize) {
        let is_full = Comparison::Ge.of(self.waiting, DEEPEST_CALLS as i64);
        self.builder.fault_if(is_full, Fault::new(self.messages.too_deep));
        let call_number = self.ty.number(self.after_calls.len() as i64);
        self.after_calls.push(self.blocks.at(after));
        self.builder.assign(self.address, BinaryOp::Add.of(self.waiting, self.storage.calls));
        self.builder.emit(Op::Store { address: self.address.into(), value: call_number.into() });
        self.builder.assign(self.waiting, BinaryOp::Add.of(self.waiting, 1));
        self.builder.jump(self.blocks.at(subroutine));
    }

    fn leave_subroutine(&mut self) {
        self.builder
            .fault_if(Comparison::Le.of(self.waiting, 0), Fault::new(self.messages.no_call));
        let returning = *self.returning.get_or_insert_with(|| self.builder.block("return"));
        self.builder.jump(returning);
    }

    /// Fills in the block that takes the latest call off the stack, and goes on after it.
    fn go_back_to_caller(&mut self) {
        let Some(returning) = self.returning else { return };
        self.builder.at = self.builder.program.blocks[returning].end_at;
        self.builder.switch_to(returning);
        // With no `gosub` at all, every `return` has faulted before it gets here.
        let Some((&last, others)) = self.after_calls.split_last() else { return };
        let cases = (0..).zip(others.iter().copied()).collect();
        self.builder.assign(self.waiting, BinaryOp::Sub.of(self.waiting, 1));
        self.builder.assign(self.address, BinaryOp::Add.of(self.waiting, self.storage.calls));
        self.builder.assign(self.scratch, Expr::Load(self.address.into()));
        let value = self.as_integer(self.scratch.into());
        self.builder.end(Terminator::Switch { value, cases, default: last });
    }
}

//! Toy to IR. This is called *lowering*, since the IR is nearer to the machine.
//!
//! The accumulator and each cell become a variable, and each label that is jumped to starts a block.
//! Every statement becomes a `step`, which counts it against the limit, and then an instruction or two:
//!
//! ```text
//! add one        step
//!                acc = add acc, one
//! ifzero done    step
//!                if acc == 0.0 goto done else line5
//! ```
//!
//! A statement *falls through* if execution goes on to the next one without a jump.

use std::collections::HashMap;

use super::ast::{Ast, CellId, Kind, Opcode, Operand as ToyOperand, Statement};
use crate::frontend::blocks::{StatementBlocks, named_by_line};
use crate::frontend::{Symbol, Symbols, division_by_zero};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Fault, MessageId, Number, Operand, Position, Program,
    Request, Service, UNBOUNDED, Var,
};
use crate::source::{Line, Source};

/// The original simulator gives up after this many steps.
const DEFAULT_STEP_LIMIT: u64 = 1000;

/// Translates a parsed program. It cannot fail, since the parser has found every error. The symbols
/// are for the debugger.
pub fn lower(ast: &Ast, source: &Source) -> (Program, Symbols) {
    let mut program = Program::new(source.name());
    program.step_limit = Some(DEFAULT_STEP_LIMIT);
    let accumulator = program.add_var("acc", Number::Float(0.0));
    let mut cells = Vec::new();
    for cell in &ast.cells {
        cells.push(program.add_var(&cell.name, Number::Float(cell.initial)));
    }
    let cure = "put a `stop` or a `goto` before the data";
    let into_data = program.add_message("into_data", "execution ran into data", cure);
    let cure = "end the program with `stop`";
    let off_the_end =
        program.add_message("off_the_end", "execution ran off the end of the program", cure);

    let mut builder = Builder::new(&mut program, "start", Position(ast.statements[0].span.line));
    let blocks = make_blocks(ast, &mut builder);
    let mut lowering = Lowering {
        ast,
        source,
        builder,
        accumulator,
        cells: &cells,
        blocks,
        into_data,
        off_the_end,
        by_zero: HashMap::new(),
    };
    lowering.statements();
    (program, symbols(ast, source, accumulator, &cells))
}

/// Makes an empty block for each *leader*: a statement that is jumped to, or that follows a jump.
fn make_blocks(ast: &Ast, builder: &mut Builder) -> StatementBlocks {
    let mut leaders = Vec::new();
    for (index, statement) in ast.statements.iter().enumerate() {
        if let Some(target) = ast.target(statement) {
            leaders.push(target);
        }
        let next_is_leader = match statement.kind {
            // Data after one of these never runs, so it needs no block unless it is jumped to.
            Kind::Instruction(Opcode::Goto | Opcode::Stop, _) | Kind::Data(_) => {
                ast.statements.get(index + 1).is_some_and(Statement::is_instruction)
            }
            Kind::Instruction(opcode, _) => opcode.is_jump(),
        };
        if next_is_leader {
            leaders.push(index + 1);
        }
    }

    let labels = ast.labels();
    let name_of_block = |index: usize| match labels[index] {
        Some(label) => label.to_owned(),
        None => named_by_line(ast.statements.get(index).map(|statement| statement.span.line)),
    };
    StatementBlocks::new(builder, ast.statements.len(), leaders, name_of_block)
}

struct Lowering<'a> {
    ast: &'a Ast,
    source: &'a Source,
    builder: Builder<'a>,
    accumulator: Var,
    /// The variable of each cell.
    cells: &'a [Var],
    blocks: StatementBlocks,
    into_data: MessageId,
    off_the_end: MessageId,
    /// The message for a division by zero names the divisor, so there is one for each cell. The key
    /// `None` is for a divisor that is written as a number.
    by_zero: HashMap<Option<CellId>, MessageId>,
}

impl Lowering<'_> {
    /// Lowers the whole program.
    fn statements(&mut self) {
        let statements = &self.ast.statements;
        let mut falls_through = true;
        for (index, statement) in statements.iter().enumerate() {
            let is_reached = self.blocks.enter(&mut self.builder, index, falls_through);
            if is_reached || statement.is_instruction() {
                falls_through = self.statement(index, statement);
            }
        }
        let end_is_reached = self.blocks.enter(&mut self.builder, statements.len(), falls_through);
        if end_is_reached {
            self.step(statements[statements.len() - 1].span.line);
            self.builder.fault(Fault::new(self.off_the_end));
        }
    }

    /// Moves on to a source line, keeps its text for messages to quote, and counts a step there.
    fn step(&mut self, line: u32) {
        self.builder.program.origin.lines.insert(line, self.source.line(line).excerpt());
        self.builder.at = Position(line);
        self.builder.step();
    }

    /// Lowers one statement. Returns whether it falls through.
    fn statement(&mut self, index: usize, statement: &Statement) -> bool {
        self.step(statement.span.line);
        let Kind::Instruction(opcode, operand) = statement.kind else {
            self.builder.fault(Fault::new(self.into_data));
            return false;
        };
        let acc = self.accumulator;
        match opcode {
            Opcode::Get => {
                let request = Request { is_float: true, largest: UNBOUNDED, end_halts: true };
                self.builder.call(Some(acc), Service::Read(request), &[]);
            }
            Opcode::Print => self.builder.call(None, Service::Print, &[acc.into()]),
            Opcode::Load => self.builder.copy(acc, self.value(operand)),
            Opcode::Store => {
                let cell = operand.cell().expect("the parser gives a `store` a cell");
                self.builder.copy(self.cells[cell], acc);
            }
            Opcode::Add => self.arithmetic(BinaryOp::Add, operand),
            Opcode::Sub => self.arithmetic(BinaryOp::Sub, operand),
            Opcode::Mul => self.arithmetic(BinaryOp::Mul, operand),
            Opcode::Div => self.divide(BinaryOp::DIV, operand),
            Opcode::Mod => self.divide(BinaryOp::REM, operand),
            Opcode::Goto => self.builder.jump(self.target(index)),
            Opcode::IfZero => self.branch(index, Comparison::Eq),
            Opcode::IfNeg => self.branch(index, Comparison::Lt),
            Opcode::IfPos if self.ast.ifpos_takes_zero => self.branch(index, Comparison::Ge),
            Opcode::IfPos => self.branch(index, Comparison::Gt),
            Opcode::Stop => self.builder.halt(),
        }
        !opcode.is_jump() && opcode != Opcode::Stop
    }

    /// The IR's operand for one of Toy's.
    fn value(&self, operand: ToyOperand) -> Operand {
        match operand {
            ToyOperand::None => Operand::Var(self.accumulator),
            ToyOperand::Number(value) => Operand::Const(Number::Float(value)),
            ToyOperand::Cell(cell) => Operand::Var(self.cells[cell]),
        }
    }

    /// Emits `acc = op acc, operand`.
    fn arithmetic(&mut self, op: BinaryOp, operand: ToyOperand) {
        let result = op.of(self.accumulator, self.value(operand));
        self.builder.assign(self.accumulator, result);
    }

    /// The IR's division requires a divisor that is not zero, so a check goes before it.
    fn divide(&mut self, op: BinaryOp, divisor: ToyOperand) {
        let is_zero = Comparison::Eq.of(self.value(divisor), 0.0);
        let message = self.message_for_division_by(divisor.cell());
        self.builder.fault_if(is_zero, Fault::new(message).quoting(self.accumulator));
        self.arithmetic(op, divisor);
    }

    fn message_for_division_by(&mut self, cell: Option<CellId>) -> MessageId {
        if let Some(&message) = self.by_zero.get(&cell) {
            return message;
        }
        let cause = division_by_zero(cell.map(|cell| self.ast.cells[cell].name.as_str()));
        let message = self.builder.program.add_message("by_zero", cause, "");
        self.by_zero.insert(cell, message);
        message
    }

    /// Emits the jump at `index`, which is taken if the accumulator compares with zero in this way.
    fn branch(&mut self, index: usize, comparison: Comparison) {
        let when = comparison.of(self.accumulator, 0.0);
        self.builder.branch(when, self.target(index), self.blocks.at(index + 1));
    }

    /// The block that the jump at `index` goes to.
    fn target(&self, index: usize) -> Block {
        let statement = self.ast.target(&self.ast.statements[index]).expect("a jump has a target");
        self.blocks.at(statement)
    }
}

/// The names that a debugger shows. A name that is only jumped to is a label, but not a variable.
fn symbols(ast: &Ast, source: &Source, accumulator: Var, cells: &[Var]) -> Symbols {
    let mut holds_value = vec![false; cells.len()];
    for statement in &ast.statements {
        match statement.kind {
            Kind::Instruction(opcode, _) if opcode.is_jump() => {}
            Kind::Instruction(_, ToyOperand::Cell(id)) | Kind::Data(id) => holds_value[id] = true,
            Kind::Instruction(..) => {}
        }
    }
    let mut symbols =
        Symbols { accumulator: Some(accumulator), ignores_case: true, ..Symbols::default() };
    for statement in &ast.statements {
        if statement.is_instruction() {
            let line = source.line(statement.span.line);
            let as_read = Line { text: &line.text[..statement.span.end as usize], ..line };
            symbols.code.insert(line.number);
            symbols.lines_as_read.insert(line.number, as_read.code());
        }
    }
    for (id, cell) in ast.cells.iter().enumerate() {
        if holds_value[id] {
            let name = cell.name.clone();
            symbols.variables.push(Symbol { name, value: cells[id], stamp: None });
        }
        if let Some(statement) = ast.labelled_by(cell) {
            symbols.labels.push((cell.name.clone(), statement.span.line));
        }
    }
    symbols
}

//! Toy to IR. The accumulator and each cell become a variable, and each label a block.

use std::collections::HashMap;

use super::ast::{Ast, CellId, Kind, Opcode, Operand as ToyOperand, Statement};
use crate::frontend::blocks::{StatementBlocks, named_by_line};
use crate::frontend::{Symbol, Symbols};
use crate::ir::{
    BinaryOp, Builder, Comparison, Fault, MessageId, Number, Operand, Position, Program, Request,
    Service, UNBOUNDED, Var,
};
use crate::source::{Source, printable};

/// The original simulator gives up after this many.
const DEFAULT_STEP_LIMIT: u64 = 1000;

pub fn lower(ast: &Ast, source: &Source) -> (Program, Symbols) {
    let mut program = Program::new(source.name());
    program.step_limit = Some(DEFAULT_STEP_LIMIT);
    let accumulator = program.add_var("acc", Number::Float(0.0));
    let cells = ast
        .cells
        .iter()
        .map(|cell| program.add_var(&cell.name, Number::Float(cell.initial)))
        .collect();
    let cure = "put a `stop` or a `goto` before the data";
    let into_data = program.add_message("into_data", "execution ran into data", cure);
    let cure = "end the program with `stop`";
    let off_the_end =
        program.add_message("off_the_end", "execution ran off the end of the program", cure);

    let mut b = Builder::new(&mut program, "start", Position(ast.statements[0].span.line));
    let blocks = blocks_of(ast, &mut b);
    let mut lowering =
        Lowering { ast, b, accumulator, cells, blocks, by_zero: HashMap::new(), into_data };
    let mut falls_through = true;
    for (index, statement) in ast.statements.iter().enumerate() {
        if lowering.blocks.enter(&mut lowering.b, index, falls_through)
            || matches!(statement.kind, Kind::Instruction(..))
        {
            let line = statement.span.line;
            lowering.b.program.origin.lines.insert(line, source.line(line).excerpt());
            falls_through = lowering.statement(index, statement);
        }
    }
    if lowering.blocks.enter(&mut lowering.b, ast.statements.len(), falls_through) {
        let last = ast.statements[ast.statements.len() - 1].span.line;
        lowering.b.program.origin.lines.insert(last, source.line(last).excerpt());
        lowering.b.at = Position(last);
        lowering.b.step();
        lowering.b.fault(Fault::new(off_the_end));
    }
    let symbols = symbols(ast, accumulator, &lowering.cells);
    (program, symbols)
}

/// Data after a jump is never run, so it needs no block unless something jumps to it.
fn blocks_of(ast: &Ast, b: &mut Builder) -> StatementBlocks {
    let starts = ast.statements.iter().enumerate().flat_map(|(index, statement)| {
        let next = ast.statements.get(index + 1);
        let ends_block = match statement.kind {
            Kind::Instruction(Opcode::Goto | Opcode::Stop, _) | Kind::Data(_) => {
                next.is_some_and(|next| matches!(next.kind, Kind::Instruction(..)))
            }
            Kind::Instruction(opcode, _) => opcode.is_jump(),
        };
        ast.target(statement).into_iter().chain(ends_block.then_some(index + 1))
    });
    let labels = ast.labels();
    let line = |index: usize| ast.statements.get(index).map(|statement| statement.span.line);
    let name =
        |index: usize| labels[index].map_or_else(|| named_by_line(line(index)), String::from);
    StatementBlocks::new(b, ast.statements.len(), starts, name)
}

struct Lowering<'a> {
    ast: &'a Ast,
    b: Builder<'a>,
    accumulator: Var,
    cells: Vec<Var>,
    blocks: StatementBlocks,
    /// For each divisor: a cell, or the number 0.
    by_zero: HashMap<Option<CellId>, MessageId>,
    into_data: MessageId,
}

impl Lowering<'_> {
    /// Returns whether the current block is still open.
    fn statement(&mut self, index: usize, statement: &Statement) -> bool {
        let acc = self.accumulator;
        self.b.at = Position(statement.span.line);
        self.b.step();
        let Kind::Instruction(opcode, operand) = statement.kind else {
            self.b.fault(Fault::new(self.into_data));
            return false;
        };
        let value = match operand {
            ToyOperand::None => Operand::Var(acc),
            ToyOperand::Number(value) => value.into(),
            ToyOperand::Cell(cell) => self.cells[cell].into(),
        };
        match opcode {
            Opcode::Get => {
                let request = Request { is_float: true, largest: UNBOUNDED, end_halts: true };
                self.b.call(Some(acc), Service::Read(request), &[]);
            }
            Opcode::Print => self.b.call(None, Service::Print, &[acc.into()]),
            Opcode::Load => self.b.copy(acc, value),
            Opcode::Store => value.var().into_iter().for_each(|cell| self.b.copy(cell, acc)),
            Opcode::Add => self.b.assign(acc, BinaryOp::Add.of(acc, value)),
            Opcode::Sub => self.b.assign(acc, BinaryOp::Sub.of(acc, value)),
            Opcode::Mul => self.b.assign(acc, BinaryOp::Mul.of(acc, value)),
            Opcode::Div => self.divide(BinaryOp::DIV, operand, value),
            Opcode::Mod => self.divide(BinaryOp::REM, operand, value),
            Opcode::Goto => self.jump(index, None),
            Opcode::IfZero => self.jump(index, Some(Comparison::Eq)),
            Opcode::IfNeg => self.jump(index, Some(Comparison::Lt)),
            Opcode::IfPos if self.ast.ifpos_takes_zero => self.jump(index, Some(Comparison::Ge)),
            Opcode::IfPos => self.jump(index, Some(Comparison::Gt)),
            Opcode::Stop => self.b.halt(),
        }
        !opcode.is_jump() && opcode != Opcode::Stop
    }

    fn divide(&mut self, op: BinaryOp, written: ToyOperand, divisor: Operand) {
        let cell = if let ToyOperand::Cell(cell) = written { Some(cell) } else { None };
        let message = *self.by_zero.entry(cell).or_insert_with(|| {
            let name = cell.map(|cell| printable(&self.ast.cells[cell].name, 40));
            let divisor = name.map_or("0".into(), |name| format!("`{name}`, which is 0"));
            let cause = format!("division by zero: {{}} is divided by {divisor}");
            self.b.program.add_message("by_zero", cause, "")
        });
        let fault = Fault::new(message).quoting(self.accumulator);
        self.b.fault_if(Comparison::Eq.of(divisor, 0.0), fault);
        self.b.assign(self.accumulator, op.of(self.accumulator, divisor));
    }

    fn jump(&mut self, index: usize, against_zero: Option<Comparison>) {
        let target = self.ast.target(&self.ast.statements[index]).expect("a jump has a target");
        let target = self.blocks.at(target);
        match against_zero {
            Some(test) => {
                self.b.branch(test.of(self.accumulator, 0.0), target, self.blocks.at(index + 1))
            }
            None => self.b.jump(target),
        }
    }
}

fn symbols(ast: &Ast, accumulator: Var, cells: &[Var]) -> Symbols {
    let mut holds_value = vec![false; cells.len()];
    for statement in &ast.statements {
        match statement.kind {
            Kind::Instruction(opcode, ToyOperand::Cell(id)) => holds_value[id] |= !opcode.is_jump(),
            Kind::Data(id) => holds_value[id] = true,
            Kind::Instruction(..) => {}
        }
    }
    let mut symbols =
        Symbols { accumulator: Some(accumulator), ignores_case: true, ..Symbols::default() };
    for (id, cell) in ast.cells.iter().enumerate() {
        if holds_value[id] {
            symbols.variables.push(Symbol {
                name: cell.name.clone(),
                value: cells[id],
                stamp: None,
            });
        }
        let labelled = cell.labels.and_then(|index| ast.statements.get(index));
        symbols.labels.extend(labelled.map(|statement| (cell.name.clone(), statement.span.line)));
    }
    symbols
}

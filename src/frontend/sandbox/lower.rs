//! Sandbox to IR.
//!
//! A variable that may be read while unset gets a *stamp*. Setting it copies the current *epoch* to
//! its stamp, and `clearmem` starts a new epoch, which unsets everything in one instruction.

use std::collections::{BTreeSet, HashMap};

use super::advice::not_meant_as_variable;
use super::ast::{Ast, Kind, Operand as SandboxOperand, VariableId};
use super::unset::doubtful_reads;
use crate::frontend::blocks::{StatementBlocks, named_by_line};
use crate::frontend::{Purpose, Symbol, Symbols, division_by_zero};
use crate::ir::{
    BinaryOp, Builder, Comparison, Fault, MessageId, Number, Operand, Position, Program, Service,
    UnaryOp, Var,
};
use crate::source::{Source, printable_name};

/// Translates a parsed program. The symbols are for the debugger and the console.
pub fn lower(ast: &Ast, source: &Source, purpose: Purpose) -> (Program, Symbols) {
    let mut program = Program::new(source.name());
    for statement in &ast.statements {
        let line = statement.span.line;
        program.origin.lines.insert(line, source.line(line).excerpt());
    }
    let doubtful = match purpose {
        Purpose::Running => Some(doubtful_reads(ast, false)),
        Purpose::Inspecting => None,
    };
    let variables = add_variables(ast, doubtful.as_ref(), &mut program);
    let epoch = program.add_var("epoch", Number::Int(1));
    let fraction = program.add_var("fraction", Number::Float(0.0));
    let messages = Messages::add_to(&mut program, &variables);

    let mut builder = Builder::new(&mut program, "start", Position(ast.statements[0].span.line));
    let blocks = make_blocks(ast, &mut builder);
    let mut lowering = Lowering {
        ast,
        builder,
        variables: &variables,
        doubtful,
        epoch,
        fraction,
        messages,
        blocks,
    };
    let mut falls_through = true;
    for index in 0..ast.statements.len() {
        lowering.blocks.enter(&mut lowering.builder, index, falls_through);
        falls_through = lowering.statement(index);
    }
    lowering.blocks.enter(&mut lowering.builder, ast.statements.len(), falls_through);
    lowering.builder.halt();
    (program, Symbols { variables, epoch: Some(epoch), ..Symbols::default() })
}

/// Pairs of a statement's index and a variable that it reads.
type Reads = BTreeSet<(usize, VariableId)>;

/// Declares each variable, and a stamp for each that has a doubtful read. With no list of those, every
/// read is doubtful.
fn add_variables(ast: &Ast, doubtful: Option<&Reads>, program: &mut Program) -> Vec<Symbol> {
    let mut needs_stamp = vec![doubtful.is_none(); ast.variables.len()];
    if let Some(reads) = doubtful {
        for &(_, id) in reads {
            needs_stamp[id] = true;
        }
    }
    let mut variables = Vec::new();
    for (id, name) in ast.variables.iter().enumerate() {
        let value = program.add_var(name, Number::Float(0.0));
        let mut stamp = None;
        if needs_stamp[id] {
            stamp = Some(program.add_var(format!("{name}.stamp"), Number::Int(0)));
        }
        variables.push(Symbol { name: name.clone(), value, stamp });
    }
    variables
}

/// Makes an empty block for each statement that is jumped to, or that follows a branch or an `exit`.
fn make_blocks(ast: &Ast, builder: &mut Builder) -> StatementBlocks {
    let mut leaders = Vec::new();
    for (index, statement) in ast.statements.iter().enumerate() {
        if let Kind::Branch { line, .. } = statement.kind
            && let Some(target) = ast.statement_at(line)
        {
            leaders.push(target);
        }
        if matches!(statement.kind, Kind::Branch { .. } | Kind::Exit) {
            leaders.push(index + 1);
        }
    }
    let name = |index: usize| {
        named_by_line(ast.statements.get(index).map(|statement| statement.span.line))
    };
    StatementBlocks::new(builder, ast.statements.len(), leaders, name)
}

struct Messages {
    /// For each divisor: a variable, or the number 0.
    by_zero: HashMap<Option<VariableId>, MessageId>,
    root: MessageId,
    zero_power: MessageId,
    fractional_power: MessageId,
    before_start: MessageId,
    /// For each variable that has a stamp.
    unset: Vec<Option<MessageId>>,
}

impl Messages {
    fn add_to(program: &mut Program, variables: &[Symbol]) -> Self {
        let mut unset = |symbol: &Symbol| {
            let name = printable_name(&symbol.name);
            let give_value = || "give it its value first, with `SET`".to_owned();
            let cure = not_meant_as_variable(&name).map_or_else(give_value, String::from);
            program.add_message(
                &format!("unset.{name}"),
                format!("the variable `{name}` is unset"),
                &cure,
            )
        };
        let unset = variables.iter().map(|symbol| symbol.stamp.map(|_| unset(symbol))).collect();
        let mut add = |name, cause, cure| program.add_message(name, cause, cure);
        Self {
            by_zero: HashMap::new(),
            root: add("root", "the square root of a negative number, {}", ""),
            zero_power: add("zero_power", "0 to a negative power, {}, is a division by zero", ""),
            fractional_power: add(
                "fractional_power",
                "a negative number to a fractional power: {acc} to the power {}",
                "",
            ),
            before_start: add(
                "before_start",
                "a jump to line {}, which is before line 1",
                "a branch goes on at its own line + its distance + 1",
            ),
            unset,
        }
    }
}

struct Lowering<'a> {
    ast: &'a Ast,
    builder: Builder<'a>,
    variables: &'a [Symbol],
    /// The reads to check. `None` means all of them.
    doubtful: Option<Reads>,
    epoch: Var,
    fraction: Var,
    messages: Messages,
    blocks: StatementBlocks,
}

impl Lowering<'_> {
    /// Lowers one statement. Returns whether execution falls through to the next.
    fn statement(&mut self, index: usize) -> bool {
        let statement = &self.ast.statements[index];
        self.builder.at = Position(statement.span.line);
        self.builder.step();
        for (id, _) in statement.kind.reads() {
            self.check_set(index, id);
        }

        let variables = self.variables;
        let value = |operand| match operand {
            SandboxOperand::Number(value) => Operand::from(value),
            SandboxOperand::Variable(id, _) => variables[id].value.into(),
        };
        match statement.kind {
            Kind::Binary(op, result, left, written) => {
                let left = value(left);
                let right = value(written);
                if op == BinaryOp::DIV {
                    let fault = Fault::new(self.by_zero(written)).quoting(left);
                    self.builder.fault_if(Comparison::Eq.of(right, 0.0), fault);
                } else if op == BinaryOp::Pow {
                    self.check_power(left, right);
                }
                self.builder.assign(variables[result].value, op.of(left, right));
            }
            Kind::Sqrt(result, operand) => {
                let operand = value(operand);
                self.builder.fault_if(
                    Comparison::Lt.of(operand, 0.0),
                    Fault::new(self.messages.root).quoting(operand),
                );
                self.builder.assign(variables[result].value, UnaryOp::Sqrt.of(operand));
            }
            Kind::Set(result, operand) => {
                self.builder.copy(variables[result].value, value(operand))
            }
            Kind::Branch { line, test, left, right } => {
                let when = test.of(value(left), value(right));
                let next = self.blocks.at(index + 1);
                match self.ast.statement_at(line).map(|target| self.blocks.at(target)) {
                    Some(target) => self.builder.branch(when, target, next),
                    None => {
                        self.builder
                            .fault_if(when, Fault::new(self.messages.before_start).quoting(line));
                        self.builder.jump(next);
                    }
                }
            }
            Kind::Print(operand) => {
                let service = if self.ast.precise { Service::Print } else { Service::PrintRounded };
                self.builder.call(None, service, &[value(operand)]);
            }
            Kind::ClearMemory => self.builder.assign(self.epoch, BinaryOp::Add.of(self.epoch, 1)),
            Kind::ClearScreen => self.builder.call(None, Service::ClearScreen, &[]),
            Kind::Exit => self.builder.halt(),
        }
        if let Some(stamp) = statement.kind.sets().and_then(|id| variables[id].stamp) {
            self.builder.copy(stamp, self.epoch);
        }
        !matches!(statement.kind, Kind::Branch { .. } | Kind::Exit)
    }

    fn check_set(&mut self, index: usize, id: VariableId) {
        if let (Some(stamp), Some(message)) = (self.variables[id].stamp, self.messages.unset[id])
            && self.doubtful.as_ref().is_none_or(|reads| reads.contains(&(index, id)))
        {
            self.builder.fault_if(Comparison::Ne.of(stamp, self.epoch), Fault::new(message));
        }
    }

    fn by_zero(&mut self, divisor: SandboxOperand) -> MessageId {
        let id = if let SandboxOperand::Variable(id, _) = divisor { Some(id) } else { None };
        *self.messages.by_zero.entry(id).or_insert_with(|| {
            let cause = division_by_zero(id.map(|id| self.ast.variables[id].as_str()));
            self.builder.program.add_message("by_zero", cause, "")
        })
    }

    /// Only a base of zero or below can fault, so a positive one pays for a single test.
    fn check_power(&mut self, base: Operand, exponent: Operand) {
        let [not_positive, zero, negative, allowed] =
            ["not_positive", "zero_base", "negative_base", "power"]
                .map(|name| self.builder.block(name));
        self.builder.branch(Comparison::Le.of(base, 0.0), not_positive, allowed);
        self.builder.switch_to(not_positive);
        self.builder.branch(Comparison::Eq.of(base, 0.0), zero, negative);

        self.builder.switch_to(zero);
        self.builder.fault_if(
            Comparison::Lt.of(exponent, 0.0),
            Fault::new(self.messages.zero_power).quoting(exponent),
        );
        self.builder.jump(allowed);

        // Two tests, because an infinite exponent leaves NaN, which is no fraction.
        self.builder.switch_to(negative);
        self.builder.assign(self.fraction, BinaryOp::REM.of(exponent, 1.0));
        // There is no dump here, so the accumulator's place is free to carry a second value.
        self.builder.accumulator = Some(base);
        for test in [Comparison::Gt, Comparison::Lt] {
            let fault = Fault::new(self.messages.fractional_power).quoting(exponent);
            self.builder.fault_if(test.of(self.fraction, 0.0), fault);
        }
        self.builder.accumulator = None;
        self.builder.jump(allowed);
        self.builder.switch_to(allowed);
    }
}

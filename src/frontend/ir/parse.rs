//! Reads IR text, and verifies it.

use cranelift_entity::SecondaryMap;

use super::declarations::{self, Declarations, MAX_POSITION, Names};
use super::tokens::{Parse, Tokens};
use crate::frontend::no_instructions;
use crate::ir::verify::verify;
use crate::ir::{
    BasicBlock, BinaryOp, Block, Comparison, Condition, Expr, Fault, Op, Operand, Position,
    Program, Request, Service, Terminator, Type, UNBOUNDED, UnaryOp, Var,
};
use crate::source::{Diagnostic, Diagnostics, Line, MAX_INSTRUCTIONS, Span};

/// One source instruction becomes a handful of lines, and the largest program's IR must load.
/// Each case of a switch counts as a line.
const MAX_LINES: usize = 10 * MAX_INSTRUCTIONS;

pub fn parse_lines<'a>(
    file_name: &str,
    lines: impl Iterator<Item = Line<'a>>,
    report: &mut Diagnostics,
) -> Option<Program> {
    let lines = lines.map(Tokens::new).filter(|tokens| !tokens.at_end());
    let mut lines: Vec<Tokens> = lines.take(MAX_LINES + 1).collect();
    if lines.len() + lines.iter().map(cases_on).sum::<usize>() > MAX_LINES {
        report.push(
            Diagnostic::error("the IR is longer than the limit of 1,000,000 lines")
                .help("each case of a `switch` counts as a line"),
        );
        return None;
    }
    let version = lines.first_mut().map_or(Err(no_instructions()), declarations::version);
    version.map_err(|error| report.push(error)).ok()?;

    let is_label = |tokens: &Tokens| tokens.second() == ":";
    let first_label = lines.iter().position(is_label).unwrap_or(lines.len());
    let (head, body) = lines[1..].split_at_mut(first_label - 1);
    let mut declared = Declarations::new(file_name);
    for tokens in head {
        declared.declaration(tokens).unwrap_or_else(|error| report.push(error));
    }

    let mut parser = Parser {
        declared,
        blocks: Names::new("block"),
        spans: SecondaryMap::new(),
        at: Position(0),
    };
    let mut bodies: Vec<_> = body.chunk_by_mut(|_, next| !is_label(next)).collect();
    for lines in &mut bodies {
        if let Err(error) = parser.label(&mut lines[0]) {
            report.push(error);
        }
    }
    for (block, lines) in parser.declared.program.blocks.keys().zip(bodies) {
        parser.block(block, lines, report);
    }

    let Parser { declared: Declarations { program, .. }, spans, .. } = parser;
    if program.blocks.is_empty() {
        report.push(
            no_instructions()
                .help("a program has at least one block, such as `start:` and then `halt`"),
        );
    }
    if !report.has_errors() {
        for violation in verify(&program) {
            report.push(
                Diagnostic::error(violation.rule).at(spans[violation.block][violation.index]),
            );
        }
    }
    if report.has_errors() { None } else { Some(program) }
}

/// How many cases a line has, as far as [`MAX_LINES`].
fn cases_on(line: &Tokens) -> usize {
    let mut tokens = line.clone();
    if !tokens.eat("switch") {
        return 0;
    }
    let words = std::iter::repeat_with(|| tokens.take().text).take_while(|word| !word.is_empty());
    words.filter(|&word| word == ":").take(MAX_LINES).count()
}

enum Statement {
    Op(Op),
    End(Terminator),
}

struct Parser<'a> {
    declared: Declarations<'a>,
    blocks: Names<'a, Block>,
    /// Of each instruction and terminator, for the verifier's messages.
    spans: SecondaryMap<Block, Vec<Span>>,
    at: Position,
}

impl<'a> Parser<'a> {
    fn label(&mut self, tokens: &mut Tokens<'a>) -> Parse<()> {
        let blocks = &mut self.declared.program.blocks;
        let end = Terminator::Halt { accumulator: None };
        let block = blocks.push(BasicBlock::new(tokens.peek().text, Vec::new(), end, self.at));
        self.blocks.define(tokens.name()?, block)?;
        tokens.expect(":")?;
        blocks[block].cold = tokens.eat("cold");
        tokens.finish()
    }

    fn block(&mut self, block: Block, lines: &mut [Tokens], report: &mut Diagnostics) {
        let mut ended = false;
        let mut failed = false;
        for tokens in &mut lines[1..] {
            let span = tokens.line.span();
            let statement = match self.line(tokens) {
                Ok(None) => continue,
                Ok(Some(_)) if ended => {
                    let error = Diagnostic::error("this comes after the end of its block");
                    return report
                        .push(error.at(span).help("move it up, or start a new block for it"));
                }
                Ok(Some(statement)) => statement,
                Err(error) => {
                    failed = true;
                    report.push(error);
                    continue;
                }
            };
            self.spans[block].push(span);
            let data = &mut self.declared.program.blocks[block];
            match statement {
                Statement::Op(op) => data.insts.push(op.at(self.at)),
                Statement::End(end) => {
                    data.end = end;
                    data.end_at = self.at;
                    ended = true;
                }
            }
        }
        if !ended && !failed {
            let error = Diagnostic::error("this block has no end").at(lines[0].line.span());
            report.push(
                error.help("end it with a `goto`, a branch, a `switch`, a `halt` or a `fault`"),
            );
        }
    }

    /// Gives `None` for a line that only sets the position.
    fn line(&mut self, tokens: &mut Tokens) -> Parse<Option<Statement>> {
        if tokens.eat("@") {
            self.at = position(tokens)?;
            return tokens.finish().map(|()| None);
        }
        if !self.declared.has_source {
            self.at = Position(tokens.line.number);
            self.declared.program.origin.lines.insert(tokens.line.number, tokens.line.excerpt());
        }
        let statement = self.statement(tokens)?;
        tokens.finish().map(|()| Some(statement))
    }

    fn statement(&mut self, tokens: &mut Tokens) -> Parse<Statement> {
        if tokens.second() == "=" {
            let result = self.declared.vars.read(tokens)?;
            tokens.take();
            return self.assignment(result, tokens).map(Statement::Op);
        }
        Ok(if tokens.eat("if") {
            self.conditional(tokens)?
        } else if tokens.eat("goto") {
            Statement::End(Terminator::Jump(self.blocks.read(tokens)?))
        } else if tokens.eat("switch") {
            Statement::End(self.switch(tokens)?)
        } else if tokens.eat("halt") {
            Statement::End(Terminator::Halt { accumulator: self.showing(tokens)? })
        } else if tokens.eat("fault") {
            Statement::End(Terminator::Fault(self.fault(tokens)?))
        } else if tokens.eat("step") {
            Statement::Op(self.step(tokens)?)
        } else if tokens.eat("spend") {
            Statement::Op(Op::Spend(self.operand(tokens)?))
        } else if tokens.eat("locate") {
            Statement::Op(Op::Locate(self.operand(tokens)?))
        } else if tokens.eat("[") {
            let address = self.operand(tokens)?;
            tokens.expect("]").and_then(|()| tokens.expect("="))?;
            Statement::Op(Op::Store { address, value: self.operand(tokens)? })
        } else {
            Statement::Op(self.call(None, tokens)?)
        })
    }

    fn step(&self, tokens: &mut Tokens) -> Parse<Op> {
        if !tokens.eat("if") {
            return Ok(Op::Step(if tokens.at_end() { vec![self.at] } else { positions(tokens)? }));
        }
        let steps = |tokens: &mut Tokens| {
            if tokens.eat("none") { Ok(Vec::new()) } else { positions(tokens) }
        };
        let (when, then, otherwise) = self.choice(tokens, steps)?;
        Ok(Op::StepEither { when, then, otherwise })
    }

    /// `CONDITION then ITEM else ITEM`.
    fn choice<T>(
        &self,
        tokens: &mut Tokens,
        item: impl Fn(&mut Tokens) -> Parse<T>,
    ) -> Parse<(Condition, T, T)> {
        let when = self.condition(tokens)?;
        tokens.expect("then")?;
        let then = item(tokens)?;
        tokens.expect("else")?;
        Ok((when, then, item(tokens)?))
    }

    fn assignment(&mut self, result: Var, tokens: &mut Tokens) -> Parse<Op> {
        let name = tokens.peek().text;
        let expr = if tokens.second().is_empty() {
            Expr::Copy(self.operand(tokens)?)
        } else if tokens.eat("[") {
            let address = self.operand(tokens)?;
            tokens.expect("]")?;
            Expr::Load(address)
        } else if let Some(op) = UnaryOp::ALL.into_iter().find(|op| op.name() == name) {
            tokens.take();
            op.of(self.operand(tokens)?)
        } else if let Some(op) = BinaryOp::all().find(|op| op.name() == name) {
            tokens.take();
            let left = self.operand(tokens)?;
            tokens.expect(",")?;
            op.of(left, self.operand(tokens)?)
        } else if tokens.eat("if") {
            let (when, then, otherwise) = self.choice(tokens, |tokens| self.operand(tokens))?;
            Expr::Select(when, then, otherwise)
        } else if tokens.eat("fuel") {
            tokens.expect("left")?;
            return Ok(Op::Fuel(result));
        } else if tokens.eat("afford") {
            let trips = self.operand(tokens)?;
            tokens.expect(",")?;
            return Ok(Op::Afford { result, trips, steps_each: tokens.count(1..=u32::MAX)? });
        } else {
            return self.call(Some(result), tokens);
        };
        Ok(Op::Assign(result, expr))
    }

    fn call(&mut self, result: Option<Var>, tokens: &mut Tokens) -> Parse<Op> {
        let mut arguments = Vec::new();
        let service = if tokens.eat("read") {
            let is_float = tokens.ty()? == Type::Float;
            let largest = if tokens.eat("within") { tokens.integer()? } else { UNBOUNDED };
            let end_halts = tokens.eat("or");
            if end_halts {
                tokens.expect("halt")?;
            }
            Service::Read(Request { is_float, largest, end_halts })
        } else if tokens.eat("print_text") {
            Service::PrintText(self.declared.program.texts.push(tokens.string()?))
        } else {
            let service = tokens.read("an instruction", |name| {
                Service::NAMED.into_iter().find(|it| it.name() == name)
            })?;
            if !matches!(service, Service::Newline | Service::ClearScreen) {
                arguments.push(self.operand(tokens)?);
                while tokens.eat(",") {
                    arguments.push(self.operand(tokens)?);
                }
            }
            service
        };
        Ok(Op::Call { result, service, arguments, accumulator: self.showing(tokens)? })
    }

    fn condition(&self, tokens: &mut Tokens) -> Parse<Condition> {
        let subject = self.operand(tokens)?;
        if tokens.eat("outside") {
            let low = tokens.integer()?;
            tokens.expect("to")?;
            let high = tokens.integer()?;
            return Ok(Condition::Outside(subject, low, high));
        }
        let named = |symbol| Comparison::ALL.into_iter().find(|it| it.symbol() == symbol);
        let comparison = tokens.read("a comparison, such as `<`, or `outside`", named)?;
        Ok(comparison.of(subject, self.operand(tokens)?))
    }

    fn conditional(&self, tokens: &mut Tokens) -> Parse<Statement> {
        let when = self.condition(tokens)?;
        if tokens.eat("fault") {
            let fault = self.fault(tokens)?;
            let unpaid = if tokens.eat("after") { positions(tokens)? } else { Vec::new() };
            return Ok(Statement::Op(Op::Check { when, fault, unpaid }));
        }
        tokens.expect("goto")?;
        let then = self.blocks.read(tokens)?;
        tokens.expect("else")?;
        Ok(Statement::End(Terminator::Branch { when, then, otherwise: self.blocks.read(tokens)? }))
    }

    fn switch(&self, tokens: &mut Tokens) -> Parse<Terminator> {
        let value = self.operand(tokens)?;
        let mut cases = Vec::new();
        tokens.expect(",")?;
        while !tokens.eat("else") {
            let case = tokens.integer()?;
            tokens.expect(":")?;
            cases.push((case, self.blocks.read(tokens)?));
            tokens.expect(",")?;
        }
        Ok(Terminator::Switch { value, cases, default: self.blocks.read(tokens)? })
    }

    fn fault(&self, tokens: &mut Tokens) -> Parse<Fault> {
        let mut fault = Fault::new(self.declared.messages.read(tokens)?);
        if tokens.eat("(") {
            fault = fault.quoting(self.operand(tokens)?);
            tokens.expect(")")?;
        }
        Ok(Fault { accumulator: self.showing(tokens)?, ..fault })
    }

    fn showing(&self, tokens: &mut Tokens) -> Parse<Option<Operand>> {
        if tokens.eat("showing") { Ok(Some(self.operand(tokens)?)) } else { Ok(None) }
    }

    fn operand(&self, tokens: &mut Tokens) -> Parse<Operand> {
        if tokens.at_name() {
            self.declared.vars.read(tokens).map(Operand::Var)
        } else {
            tokens
                .number()
                .map(Operand::Const)
                .map_err(|_| tokens.expected("a variable or a number"))
        }
    }
}

fn position(tokens: &mut Tokens) -> Parse<Position> {
    if tokens.eat("?") {
        Ok(Position::LOCATED)
    } else {
        tokens.count(0..=MAX_POSITION).map(Position)
    }
}

fn positions(tokens: &mut Tokens) -> Parse<Vec<Position>> {
    let mut list = vec![position(tokens)?];
    while !tokens.at_end() && tokens.peek().text != "else" {
        list.push(position(tokens)?);
    }
    Ok(list)
}

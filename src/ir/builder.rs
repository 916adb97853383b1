//! Appends instructions to a program, one block at a time.
//!
//! A builder is a cursor. It remembers the *current block*, to which instructions are added, and the
//! position in the source that they are given. A front end makes its blocks first, so that a jump can
//! name one that is still empty, and then switches to each in turn and fills it.

use super::{
    BasicBlock, Block, Condition, Expr, Fault, Op, Operand, Position, Program, Service, Terminator,
    Var,
};

/// A place in a program at which to add instructions.
pub struct Builder<'a> {
    pub program: &'a mut Program,
    /// The position of whatever is emitted next.
    pub at: Position,
    /// What dumps show as the accumulator.
    pub accumulator: Option<Operand>,
    current: Block,
}

impl<'a> Builder<'a> {
    /// Starts in a new block, which is the entry if the program has no other.
    pub fn new(program: &'a mut Program, name: &str, at: Position) -> Self {
        let mut builder = Self { program, at, accumulator: None, current: Program::ENTRY };
        builder.current = builder.block(name);
        builder
    }

    /// Carries on at the end of `block`.
    pub fn appending_to(program: &'a mut Program, block: Block) -> Self {
        Self { at: program.blocks[block].end_at, program, accumulator: None, current: block }
    }

    /// Makes an empty block, without switching to it. Until it is given another terminator, it halts.
    pub fn block(&mut self, name: impl Into<String>) -> Block {
        let end = Terminator::Halt { accumulator: None };
        self.program.blocks.push(BasicBlock::new(name, Vec::new(), end, self.at))
    }

    /// Makes an empty block that is expected to run rarely.
    pub fn cold_block(&mut self, name: impl Into<String>) -> Block {
        let block = self.block(name);
        self.program.blocks[block].cold = true;
        block
    }

    /// The block to which instructions are being added.
    pub fn current(&self) -> Block {
        self.current
    }

    /// Makes `block` the current block.
    pub fn switch_to(&mut self, block: Block) {
        self.current = block;
    }

    /// Adds an instruction to the current block.
    pub fn emit(&mut self, op: Op) {
        self.program.blocks[self.current].insts.push(op.at(self.at));
    }

    /// Counts one step of the user's program, at the current position.
    pub fn step(&mut self) {
        self.emit(Op::Step(vec![self.at]));
    }

    /// Emits `var = value`, where the value is computed.
    pub fn assign(&mut self, var: Var, value: Expr) {
        self.emit(Op::Assign(var, value));
    }

    /// Emits `var = value`, where the value is a variable or a constant.
    pub fn copy(&mut self, var: Var, value: impl Into<Operand>) {
        self.assign(var, Expr::Copy(value.into()));
    }

    /// Emits a check, which ends the run with `fault` if `when` holds.
    pub fn fault_if(&mut self, when: Condition, fault: Fault) {
        let fault = Fault { accumulator: self.accumulator, ..fault };
        self.emit(Op::Check { when, fault, unpaid: Vec::new() });
    }

    /// Emits a call to the runtime. `result` gets its answer, if the service has one.
    pub fn call(&mut self, result: Option<Var>, service: Service, arguments: &[Operand]) {
        let arguments = arguments.to_vec();
        self.emit(Op::Call { result, service, arguments, accumulator: self.accumulator });
    }

    /// Gives the current block its terminator.
    pub fn end(&mut self, end: Terminator) {
        let block = &mut self.program.blocks[self.current];
        block.end = end;
        block.end_at = self.at;
    }

    /// Ends the current block with a jump to `target`.
    pub fn jump(&mut self, target: Block) {
        self.end(Terminator::Jump(target));
    }

    /// Ends the current block with a choice between two others.
    pub fn branch(&mut self, when: Condition, then: Block, otherwise: Block) {
        self.end(Terminator::Branch { when, then, otherwise });
    }

    /// Goes to `then` if `when` holds, and otherwise carries on in a new block.
    pub fn leave_if(&mut self, when: Condition, then: Block) {
        let current = &self.program.blocks[self.current];
        let name = current.name.clone();
        let rest = if current.cold { self.cold_block(name) } else { self.block(name) };
        self.branch(when, then, rest);
        self.switch_to(rest);
    }

    /// Ends the current block, and the run, with success.
    pub fn halt(&mut self) {
        self.end(Terminator::Halt { accumulator: self.accumulator });
    }

    /// Ends the current block, and the run, with an error.
    pub fn fault(&mut self, fault: Fault) {
        self.end(Terminator::Fault(Fault { accumulator: self.accumulator, ..fault }));
    }
}

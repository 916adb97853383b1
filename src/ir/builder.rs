//! Appends instructions to a program, one block at a time.

use super::{
    BasicBlock, Block, Condition, Expr, Fault, Op, Operand, Position, Program, Service, Terminator,
    Var,
};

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

    /// A new empty block. Until it is ended otherwise, it halts.
    pub fn block(&mut self, name: impl Into<String>) -> Block {
        let end = Terminator::Halt { accumulator: None };
        self.program.blocks.push(BasicBlock::new(name, Vec::new(), end, self.at))
    }

    pub fn cold_block(&mut self, name: impl Into<String>) -> Block {
        let block = self.block(name);
        self.program.blocks[block].cold = true;
        block
    }

    pub fn current(&self) -> Block {
        self.current
    }

    pub fn switch_to(&mut self, block: Block) {
        self.current = block;
    }

    pub fn emit(&mut self, op: Op) {
        self.program.blocks[self.current].insts.push(op.at(self.at));
    }

    pub fn step(&mut self) {
        self.emit(Op::Step(vec![self.at]));
    }

    pub fn assign(&mut self, var: Var, value: Expr) {
        self.emit(Op::Assign(var, value));
    }

    pub fn copy(&mut self, var: Var, value: impl Into<Operand>) {
        self.assign(var, Expr::Copy(value.into()));
    }

    pub fn fault_if(&mut self, when: Condition, fault: Fault) {
        let fault = Fault { accumulator: self.accumulator, ..fault };
        self.emit(Op::Check { when, fault, unpaid: Vec::new() });
    }

    pub fn call(&mut self, result: Option<Var>, service: Service, arguments: &[Operand]) {
        let (arguments, accumulator) = (arguments.to_vec(), self.accumulator);
        self.emit(Op::Call { result, service, arguments, accumulator });
    }

    pub fn end(&mut self, end: Terminator) {
        let block = &mut self.program.blocks[self.current];
        (block.end, block.end_at) = (end, self.at);
    }

    pub fn jump(&mut self, target: Block) {
        self.end(Terminator::Jump(target));
    }

    pub fn branch(&mut self, when: Condition, then: Block, otherwise: Block) {
        self.end(Terminator::Branch { when, then, otherwise });
    }

    /// Goes to `then` if `when` holds, and otherwise carries on in a new block.
    pub fn leave_if(&mut self, when: Condition, then: Block) {
        let current = &self.program.blocks[self.current];
        let (name, cold) = (current.name.clone(), current.cold);
        let rest = if cold { self.cold_block(name) } else { self.block(name) };
        self.branch(when, then, rest);
        self.switch_to(rest);
    }

    pub fn halt(&mut self) {
        self.end(Terminator::Halt { accumulator: self.accumulator });
    }

    pub fn fault(&mut self, fault: Fault) {
        self.end(Terminator::Fault(Fault { accumulator: self.accumulator, ..fault }));
    }
}

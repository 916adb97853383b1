//! Translates our IR into Cranelift's, one instruction at a time.
//!
//! The two are much alike, for both are graphs of basic blocks. The main difference is that
//! Cranelift's is in *static single assignment* form (SSA), where each value is made once and never
//! changes. Its `FunctionBuilder` bridges that gap: we tell it what we assign to each variable, and
//! it works out which value each use means. For that it must be told when it has seen every jump
//! into a block, which is called *sealing* the block.
//!
//! This file makes the function and its blocks. Then read:
//!
//! 1. `storage`, for where variables and memory are kept;
//! 2. `instructions`, with an arm for each instruction, and its helper `arithmetic`;
//! 3. `exits`, for counting steps and ending the run;
//! 4. `calls`, for calling the runtime.
//!
//! `crossings` matters only to a program that is too large for one function.
//!
//! Nothing here tries to be clever, and this is all that `-O0` runs. At `-O2` the folder `tuning`
//! drives the same translator, and takes over the instructions for which it knows faster code.

mod arithmetic;
mod calls;
mod crossings;
mod exits;
mod instructions;
mod storage;

use std::collections::{BTreeMap, HashMap};

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, FuncRef, InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};
use cranelift_module::Module;

use super::Translation;
use super::notes::{InstructionId, Note, Notes, Role};
use super::regions::{Region, Regions};
use crate::engine::Settings;
use crate::engine::describe::Describer;
use crate::ir::{Block, Operand, Position, Program, Terminator, Var};
pub use arithmetic::{float_test, int_test};
use storage::clif_type;
pub use storage::{Address, Storage, WORD_BYTES};

/// What kind of code is wanted.
#[derive(Clone, Copy)]
pub struct CodeOptions {
    pub translation: Translation,
    /// The runtime will be linked next to the code, so a short relative call can reach it.
    pub runtime_is_near: bool,
    /// A debugger will step through the code, so each `step` needs an instruction to stop at.
    pub marks_lines: bool,
}

/// What the functions of one program have in common.
pub struct Shared<'a> {
    pub regions: &'a Regions<'a>,
    pub options: CodeOptions,
    pub counts_steps: bool,
    pub describer: Describer<'a>,
    pub notes: Notes,
}

impl<'a> Shared<'a> {
    pub fn new(regions: &'a Regions<'a>, settings: Settings, options: CodeOptions) -> Self {
        Self {
            regions,
            options,
            counts_steps: settings.fuel.is_some(),
            describer: Describer::new(&regions.program),
            notes: Notes::new(),
        }
    }
}

/// Builds one function.
pub struct Translator<'f, 'a, Extra> {
    pub builder: FunctionBuilder<'f>,
    pub module: &'f mut dyn Module,
    pub shared: &'f mut Shared<'a>,
    pub program: &'a Program,
    /// The part of the program that this function holds. Usually that is all of it.
    region: &'a Region,
    /// The function's parameter, which is the address of the frame.
    pub frame: Value,
    /// How many more steps may run.
    pub fuel: Variable,
    /// Cranelift's variable for each of ours that has one. The others stay in the frame.
    pub variables: BTreeMap<Var, Variable>,
    /// Cranelift's block for each of ours.
    blocks: BTreeMap<Block, clif::Block>,
    /// The runtime's functions that have been called so far, by name.
    imports: HashMap<&'static str, FuncRef>,
    /// Every way out of the function jumps to this block, with the value to return.
    return_block: clif::Block,
    /// What is being translated now.
    pub note: Note,
    /// `tuning` keeps its own state here. The plain translation has none.
    pub extra: Extra,
}

/// Fills the function in `builder` with the code for `region`.
pub fn translate<'f, 'a>(
    builder: FunctionBuilder<'f>,
    module: &'f mut dyn Module,
    shared: &'f mut Shared<'a>,
    region: &'a Region,
) {
    let vars = shared.regions.register_candidates(region);
    let mut translator = Translator::new(builder, module, shared, region, &vars, ());
    translator.initialise_variables();
    translator.jump_to_entry();
    for &block in &region.blocks {
        translator.block(block);
    }
    translator.finish();
}

impl<'f, 'a, Extra> Translator<'f, 'a, Extra>
where
    Self: Storage,
{
    /// Starts the function, with an empty block for each of ours and a variable for each of `vars`.
    pub fn new(
        mut builder: FunctionBuilder<'f>,
        module: &'f mut dyn Module,
        shared: &'f mut Shared<'a>,
        region: &'a Region,
        vars: &[Var],
        extra: Extra,
    ) -> Self {
        let program: &Program = &shared.regions.program;
        builder.set_srcloc(Notes::nowhere());

        let start_block = builder.create_block();
        builder.append_block_params_for_function_params(start_block);
        builder.switch_to_block(start_block);
        builder.seal_block(start_block);
        let frame = builder.block_params(start_block)[0];

        let return_block = builder.create_block();
        builder.append_block_params_for_function_returns(return_block);
        builder.set_cold_block(return_block);

        let fuel = builder.declare_var(I64);
        let mut variables = BTreeMap::new();
        for &var in vars {
            variables.insert(var, builder.declare_var(clif_type(program.type_of(var))));
        }
        let mut blocks = BTreeMap::new();
        for &block in &region.blocks {
            blocks.insert(block, builder.create_block());
        }
        Self {
            builder,
            module,
            shared,
            program,
            region,
            frame,
            fuel,
            variables,
            blocks,
            imports: HashMap::new(),
            return_block,
            note: Note::default(),
            extra,
        }
    }

    /// Translates a block's instructions, and then its terminator.
    fn block(&mut self, block: Block) {
        let data = &self.program.blocks[block];
        self.begin_block(block);
        for (index, inst) in data.insts.iter().enumerate() {
            self.annotate(block, index, inst.at);
            self.instruction(inst);
        }
        self.annotate(block, data.insts.len(), data.end_at);
        self.terminator(&data.end, data.end_at);
    }

    /// Translates the instruction that ends a block.
    pub fn terminator(&mut self, end: &Terminator, at: Position) {
        match *end {
            Terminator::Jump(target) => {
                let target = self.clif_block(target);
                self.builder.ins().jump(target, &[]);
            }
            Terminator::Branch { when, then, otherwise } => {
                let holds = self.condition(when);
                self.branch(holds, then, otherwise);
            }
            Terminator::Switch { value, ref cases, default } => self.switch(value, cases, default),
            Terminator::Halt { accumulator } => {
                let exit = self.shared.describer.halt(at, accumulator);
                self.exit(exit);
            }
            Terminator::Fault(fault) => {
                let exit = self.shared.describer.fault(at, fault, &[]);
                self.exit(exit);
            }
        }
    }

    /// Goes to `then` if `holds` is not zero.
    pub fn branch(&mut self, holds: Value, then: Block, otherwise: Block) {
        let then = self.clif_block(then);
        let otherwise = self.clif_block(otherwise);
        self.builder.ins().brif(holds, then, &[], otherwise, &[]);
    }

    /// Cranelift's `Switch` chooses between jump tables and a binary search.
    fn switch(&mut self, value: Operand, cases: &[(i64, Block)], default: Block) {
        let value = self.operand(value);
        let default = self.clif_block(default);
        let mut switch = Switch::new();
        for &(case, target) in cases {
            switch.set_entry(u128::from(case as u64), self.clif_block(target));
        }
        switch.emit(&mut self.builder, value, default);
    }

    /// Adds the function's one `return`, and completes it.
    pub fn finish(mut self) {
        self.builder.set_srcloc(Notes::nowhere());
        self.fill_stubs();
        self.builder.switch_to_block(self.return_block);
        let result = self.builder.block_params(self.return_block)[0];
        self.builder.ins().return_(&[result]);
        self.builder.seal_all_blocks();
        self.builder.finalize(self.module.target_config());
    }

    /// Finds Cranelift's block for one of ours. A block of another region gets a stub.
    pub fn clif_block(&mut self, block: Block) -> clif::Block {
        *self.blocks.entry(block).or_insert_with(|| self.builder.create_block())
    }

    /// Makes the code that follows go into `block`.
    pub fn begin_block(&mut self, block: Block) {
        self.builder.switch_to_block(self.blocks[&block]);
        if self.program.blocks[block].cold {
            self.builder.set_cold_block(self.blocks[&block]);
        }
    }

    /// Makes a block for a branch within one of our instructions. It is cold if the current one is.
    pub fn new_block(&mut self) -> clif::Block {
        let current = self.builder.current_block().expect("a block has been begun");
        if self.builder.func.layout.is_cold(current) {
            self.new_cold_block()
        } else {
            self.builder.create_block()
        }
    }

    /// Makes a block that rarely runs. Cranelift moves such blocks to the end of the function.
    pub fn new_cold_block(&mut self) -> clif::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Makes the code that follows go into `block`. Every jump to it must have been made by now.
    pub fn enter(&mut self, block: clif::Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// Notes which of our instructions the code that follows comes from.
    pub fn annotate(&mut self, block: Block, index: usize, at: Position) {
        self.note.instruction = Some(InstructionId { block, index });
        self.note.line = self.program.origin.line_at(at);
        self.set_role(Role::Ordinary);
    }

    /// Notes which part of that instruction's work the code that follows does.
    pub fn set_role(&mut self, role: Role) {
        self.note.role = role;
        let location = self.shared.notes.add(self.note);
        self.builder.set_srcloc(location);
    }
}

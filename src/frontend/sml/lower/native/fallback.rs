//! The ways from native code into the general loop, and the way back in. This file is optional reading.

use super::Native;
use crate::frontend::sml::Address;
use crate::frontend::sml::lower::general::GeneralLoop;
use crate::frontend::sml::lower::instruction::Cell;
use crate::frontend::sml::lower::resume::Resumption;
use crate::frontend::sml::plan::Home;
use crate::ir::{Block, Expr, Number, Operand, Position, Program, Terminator, Var};

#[derive(Clone, Copy)]
pub struct Fallback {
    general: GeneralLoop,
    /// See [`Resumption`].
    open_from: Var,
}

impl Native<'_, '_> {
    /// A block that leaves the code of the cell `from`, to go on at `counter` in the general loop.
    pub(super) fn way_out(
        &mut self,
        from: Address,
        counter: impl Into<Operand>,
        way_in: impl FnOnce(GeneralLoop) -> Block,
    ) -> Block {
        let Fallback { general, open_from } = *self.fallback.get_or_insert_with(|| Fallback {
            general: GeneralLoop::new(self.emitter),
            open_from: self.emitter.builder.program.add_var("open_from", Number::Int(0)),
        });
        self.aside("unexpected", |this| {
            if this.strategy.overwrites_earlier_stages() {
                this.emitter.builder.copy(open_from, this.strategy.stage(from) as i64);
            }
            this.emitter.builder.copy(general.counter, counter);
            this.emitter.builder.jump(way_in(general));
        })
    }

    /// Leaves the instruction at `address` to the general loop.
    pub(super) fn miss(&mut self, address: Address) -> Block {
        self.way_out(address, address as i64, |general| general.miss)
    }

    pub(super) fn emit_fallback(&mut self, Fallback { general, open_from }: Fallback) {
        let reload = self.emit_entrance(general.counter);
        let resumption = Resumption::new(self.strategy, open_from, reload);
        if let Some(overrun) = self.overrun {
            self.emitter.builder.switch_to(overrun);
            resumption.note_string(self.emitter, self.emitter.registers.address.into());
            self.emitter.builder.jump(general.arrive);
        }
        general.emit(self.emitter, Some(&resumption));
    }

    /// Returns the block that resumes at `counter`. The run starts through the same switch, which
    /// makes that the header of one outermost loop, and leaves the program's own loops in plain view.
    fn emit_entrance(&mut self, counter: Var) -> Block {
        let builder = &mut self.emitter.builder;
        builder.at = Position(0);
        let entrance = builder.block("entrance");
        builder.switch_to(Program::ENTRY);
        builder.jump(entrance);
        builder.switch_to(entrance);
        let cases = self.strategy.entries().range(1..).map(|it| (*it as i64, self.blocks[it]));
        let cases = cases.collect();
        let default = self.blocks[&0];
        builder.end(Terminator::Switch { value: counter.into(), cases, default });

        builder.at = Position::LOCATED;
        let reload = builder.cold_block("resume");
        builder.switch_to(reload);
        for (&address, &variable) in &self.variables {
            if self.strategy.home(address) == Home::Variable {
                builder.assign(variable, Expr::Load((address as i64).into()));
            }
        }
        let Cell { address, variable } = self.emitter.registers.index;
        if let Some(index) = variable
            && self.image.machine.has_index_register()
        {
            builder.assign(index, Expr::Load(address));
        }
        builder.jump(entrance);
        reload
    }
}

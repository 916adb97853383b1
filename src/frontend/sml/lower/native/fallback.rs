//! The ways from native code into the general loop, and the way back in. This file is optional reading.

use super::Native;
use crate::frontend::sml::Address;
use crate::frontend::sml::lower::general::GeneralLoop;
use crate::frontend::sml::lower::instruction::Cell;
use crate::frontend::sml::lower::resume::Resumption;
use crate::ir::{Block, Expr, Number, Operand, Position, Program, Terminator, Var};

/// The title under which a listing folds the careful version away.
const CAREFUL: &str = "The loops again with all data in memory, for after a wrong guess";

#[derive(Clone, Copy)]
pub struct Fallback {
    general: GeneralLoop,
    /// See [`Resumption`].
    open_from: Var,
    /// Where a string that has outgrown its window goes, if any string is read.
    overrun: Option<Block>,
}

impl Native<'_, '_> {
    fn fallback(&mut self) -> Fallback {
        *self.fallback.get_or_insert_with(|| Fallback {
            general: GeneralLoop::new(self.emitter),
            open_from: self.emitter.builder.program.add_var("open_from", Number::Int(0)),
            overrun: None,
        })
    }

    pub(super) fn overrun(&mut self) -> Block {
        let mut fallback = self.fallback();
        let builder = &mut self.emitter.builder;
        let overrun = *fallback.overrun.get_or_insert_with(|| builder.cold_block("overrun"));
        self.fallback = Some(fallback);
        overrun
    }

    /// A block that leaves the code of the cell `from`, to go on at `counter` in the general loop.
    pub(super) fn way_out(
        &mut self,
        from: Address,
        counter: impl Into<Operand>,
        way_in: impl FnOnce(GeneralLoop) -> Block,
    ) -> Block {
        let Fallback { general, open_from, .. } = self.fallback();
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

    /// Emits the careful version, and the general loop that leads to it.
    pub(super) fn careful_version(&mut self) {
        let first_block = self.emitter.builder.program.blocks.len() - self.blocks.len();
        self.all_cells();
        if !self.strategy.starts_carefully() {
            for block in self.emitter.builder.program.blocks.values_mut().skip(first_block) {
                block.aside = Some(CAREFUL);
            }
        }

        let Fallback { general, open_from, overrun } = self.fallback();
        let reload = self.emit_entrance(general);
        let resumption = Resumption::new(self.strategy, open_from, reload);
        if let Some(overrun) = overrun {
            self.emitter.builder.switch_to(overrun);
            resumption.note_string(self.emitter, self.emitter.registers.address.into());
            self.emitter.builder.jump(general.arrive);
        }
        general.emit(self.emitter, Some(&resumption));
    }

    /// Returns the block that resumes at the counter. A run that starts carefully goes through the same
    /// switch, which makes that the header of one outermost loop, and leaves the program's own loops in
    /// plain view.
    fn emit_entrance(&mut self, general: GeneralLoop) -> Block {
        let builder = &mut self.emitter.builder;
        builder.at = if self.strategy.starts_carefully() { Position(0) } else { Position::LOCATED };
        let entrance = builder.block("entrance");
        let mut default = general.miss;
        if self.strategy.starts_carefully() {
            default = self.blocks[&0];
            builder.switch_to(Program::ENTRY);
            builder.jump(entrance);
        }
        builder.switch_to(entrance);
        let cases = self.strategy.entries().iter().map(|it| (*it as i64, self.blocks[it]));
        let cases = cases.collect();
        builder.end(Terminator::Switch { value: general.counter.into(), cases, default });

        builder.at = Position::LOCATED;
        let reload = builder.cold_block("resume");
        builder.switch_to(reload);
        let Cell { address, variable, .. } = self.emitter.registers.index;
        if let Some(index) = variable
            && self.image.machine.has_index_register()
        {
            builder.assign(index, Expr::Load(address));
        }
        builder.jump(entrance);
        reload
    }
}

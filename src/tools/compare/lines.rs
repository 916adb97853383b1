//! Observers that tie a run to the lines of its source.

use std::collections::BTreeSet;

use super::probe::{Observer, Probe};
use crate::ir::Position;

/// The code that some run has reached.
pub struct Reached {
    stretches: Vec<bool>,
    located: BTreeSet<Position>,
    /// How many positions can be located.
    positions: u32,
}

impl Reached {
    pub fn nothing_of(probe: &Probe) -> Self {
        let origin = &probe.program().origin;
        let last = origin.cell_lines.keys().next_back().or(origin.lines.keys().next_back());
        Self {
            stretches: vec![false; probe.stretches().len()],
            located: BTreeSet::new(),
            positions: last.map_or(0, |last| last.saturating_add(1)),
        }
    }

    /// The numbers of the lines that have code, none of which has been reached.
    pub fn lines_missed(&self, probe: &Probe) -> Vec<u32> {
        let mut reached = self.located.clone();
        let mut others = BTreeSet::new();
        for (positions, &is_reached) in probe.stretches().iter().zip(&self.stretches) {
            let set = if is_reached { &mut reached } else { &mut others };
            set.extend(positions);
        }
        let lines_of = |positions: BTreeSet<Position>| -> BTreeSet<u32> {
            positions.into_iter().filter_map(|at| probe.program().origin.line_at(at)).collect()
        };
        lines_of(others).difference(&lines_of(reached)).copied().collect()
    }
}

impl Observer for Reached {
    fn enter(&mut self, stretch: u32) {
        self.stretches[stretch as usize] = true;
    }

    fn locate(&mut self, position: Position) {
        if position.0 < self.positions {
            self.located.insert(position);
        }
    }
}

/// Each instruction that printed, with the offset in the output at which it began.
#[derive(Default)]
pub struct Printers(Vec<(usize, Position)>);

impl Printers {
    /// The instruction that printed the line of `output` with this index, if there is such a line.
    pub fn of_line(&self, output: &[u8], index: usize) -> Option<Position> {
        let lines = output.split_inclusive(|&byte| byte == b'\n');
        let start: usize = lines.take(index).map(<[u8]>::len).sum();
        if start == output.len() {
            return None;
        }
        let (_, at) = self.0.iter().rfind(|(offset, _)| *offset <= start)?;
        Some(*at)
    }
}

impl Observer for Printers {
    fn print(&mut self, offset: usize, at: Position) {
        self.0.push((offset, at));
    }
}

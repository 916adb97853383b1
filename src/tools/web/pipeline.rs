//! Every stage of one program, as the pages want it.

use crate::api::{Options, Parsed};
use crate::engine::native::{BackendError, Cpu, Target};
use crate::ir::print::Printer;
use crate::source::{Listing, printable};
use crate::tools::stages::{self, Change, Drawing, PassChanges, Recorder};

/// A browser slows down with more rows than this in a pane. `toycc emit` has no such bound.
const MOST_ROWS: usize = 5000;

#[derive(serde::Serialize)]
pub struct Pipeline {
    stages: Vec<Stage>,
    passes: Vec<PassChanges>,
    /// Before the passes and after them.
    graphs: [Option<Drawing>; 2],
}

#[derive(serde::Serialize)]
struct Stage {
    id: &'static str,
    title: &'static str,
    summary: &'static str,
    rows: Listing,
}

impl Stage {
    fn new(
        id: &'static str,
        title: &'static str,
        summary: &'static str,
        mut rows: Listing,
    ) -> Self {
        if rows.rows.len() > MOST_ROWS {
            let more = rows.rows.drain(MOST_ROWS..).count();
            rows.push(None, format!("... and {more} more rows, which `toycc emit` shows"));
        }
        Self { id, title, summary, rows }
    }
}

impl Pipeline {
    pub fn of(parsed: &Parsed, options: &Options) -> Result<Self, BackendError> {
        let (mut recorder, mut passes, mut first) = (Recorder::default(), Vec::new(), None);
        let program = parsed.lower_watching(options, None, |pass, ir| {
            first.get_or_insert_with(|| (Printer::new(ir).code(), stages::draw(ir)));
            passes.extend(recorder.record(pass, ir).map(shortened));
        });
        let (ir, graph) = first.unwrap_or_default();
        let native = program.listings(&Target::host(Cpu::Baseline))?;
        let mut source = Listing::default();
        if program.ir.origin.file_name == parsed.source.name() {
            let shown = |text: &str| printable(&text.replace('\t', "    "), 200);
            parsed.source.lines().for_each(|line| source.push(Some(line.number), shown(line.text)));
        } else {
            program.ir.origin.lines.iter().for_each(|(&line, text)| source.push(Some(line), text));
        }

        let stages = vec![
            Stage::new(
                "source",
                "Source",
                "Your program. Point at a line, or use the arrow keys, to see what it becomes.",
                source,
            ),
            Stage::new(
                "ir",
                "IR",
                "The front end restates each line in a few simple instructions, the same for every language.",
                ir,
            ),
            Stage::new(
                "opt",
                "Optimised IR",
                "Passes rewrite it to do less work, with the same output and step count.",
                Printer::new(&program.ir).code(),
            ),
            Stage::new(
                "clif",
                "Cranelift IR",
                "For the code generator, every value gets a name of its own and is assigned once.",
                native.clif,
            ),
            Stage::new(
                "asm",
                "Machine code",
                "Values get registers, and instructions become the bytes that the processor runs.",
                native.asm,
            ),
        ];
        Ok(Self { stages, passes, graphs: [graph, stages::draw(&program.ir)] })
    }
}

fn shortened(mut pass: PassChanges) -> PassChanges {
    if pass.rows.len() > MOST_ROWS {
        let first_change = pass.rows.iter().position(|row| row.change != Change::Same).unwrap_or(0);
        pass.rows = pass.rows.drain(first_change..).take(MOST_ROWS).collect();
    }
    pass
}

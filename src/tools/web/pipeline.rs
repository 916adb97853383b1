//! Every stage of one program, as the pages want it.
//!
//! The pages offer a pane for each [`Stage`] in the list, and link the panes by the source line of
//! each row. So a front end's own stage needs only a place in the list.

use serde::Serialize;

use super::glossary::{self, Entry};
use crate::api::{Options, Parsed, Program};
use crate::engine::native::BackendError;
use crate::frontend::Ast;
use crate::frontend::simple::{self, Translation};
use crate::passes::{self, Pass};
use crate::source::{Listing, printable};
use crate::tools::stages::{
    self, Architecture, Change, Choices, Detail, Drawing, PassChanges, PassName, Recorder,
};
use crate::{ir, link};

/// A browser slows down with more rows than this in a pane. `toycc emit` has no such bound.
pub const MOST_ROWS: usize = 5000;
/// In characters. A row of source is cut to this, and so is any row of a page that is short of room.
const WIDEST_ROW: usize = 200;

#[derive(Serialize)]
pub struct Pipeline {
    stages: Vec<Stage>,
    passes: Vec<PassChanges>,
    /// Before the passes and after them.
    graphs: [Drawing; 2],
    folded_graphs: [Drawing; 2],
    /// One for each pass that the options call for, whether it ran or not.
    pub switches: Vec<Switch>,
    architectures: [Architecture; 3],
    choices: Choices,
    pub cost: Cost,
    /// What it would be with every pass on, if some are off.
    pub full_cost: Option<Cost>,
    /// The start of the input of the run that was counted, and how far the count can go.
    input: String,
    most_executed: i64,
    /// In IR instructions, before the passes or after them, whichever is more.
    #[serde(skip)]
    pub size: usize,
    #[serde(skip)]
    program: Program,
}

#[derive(Serialize)]
pub struct Switch {
    pub name: PassName,
    summary: &'static str,
}

#[derive(Clone, Copy, Serialize)]
pub struct Cost {
    /// Of the optimised IR.
    instructions: usize,
    /// Of machine code.
    bytes: usize,
    /// How many IR instructions one run executes, unless that is too many to count.
    executed: Option<i64>,
}

#[derive(Serialize)]
struct Stage {
    #[serde(flatten)]
    heading: Heading,
    rows: Listing,
    /// Empty unless the rows are instructions.
    glossary: Vec<Entry>,
    /// How many rows there were before any were left out.
    #[serde(skip)]
    full_length: usize,
}

#[derive(Clone, Copy, Serialize)]
struct Heading {
    id: &'static str,
    title: &'static str,
    summary: &'static str,
    notation: Notation,
    /// A screen with room for only some panes opens with those of the lowest rank.
    rank: u8,
}

/// Tells the page how to colour a row, and which parts are detail, to be left out until asked for.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Notation {
    /// Shown as it is, with the number of its line.
    Source,
    /// Shown as it is.
    Plain,
    /// A place, a kind of token, and its text.
    Tokens,
    /// A statement, and the branches below it.
    Tree,
    /// An address, a word of SML, and after a `;` what it means.
    Words,
    /// `;` starts a comment, and a row that is not indented is a label.
    Code,
    /// As code, after an offset and some bytes.
    Disassembly,
    /// Headings, addresses and symbols.
    Linking,
}

const SOURCE: Heading = Heading {
    id: "source",
    title: "Source",
    summary: "Your program. Each line has the colour of the code that is made from it.",
    notation: Notation::Source,
    rank: 0,
};
const QUOTED_SOURCE: Heading = Heading {
    id: "quoted",
    title: "Quoted source",
    summary: "This IR was made from another program. These are the lines that it quotes.",
    ..SOURCE
};
const LOADED_WORDS: Heading = Heading {
    id: "cells",
    title: "SML words",
    summary: "Each word goes in a cell. Those that a run can reach are read as instructions.",
    notation: Notation::Words,
    rank: 5,
};
const TOKENS: Heading = Heading {
    id: "tokens",
    title: "Tokens",
    summary: "The tokenizer cuts each line into names, numbers, texts and symbols, for the parser to read.",
    notation: Notation::Tokens,
    rank: 7,
};
const TREE: Heading = Heading {
    id: "tree",
    title: "Tree",
    summary: "The parser gives each statement a tree. What is lower in it is worked out first.",
    notation: Notation::Tree,
    rank: 5,
};
const FIRST_PASS: Heading = Heading {
    id: "first-pass",
    title: "SML, pass 1",
    summary: "The textbook's first pass puts each expression in postfix form and makes the words. \
              It cannot know where a jump forward goes.",
    notation: Notation::Words,
    rank: 6,
};
const SECOND_PASS: Heading = Heading {
    id: "words",
    title: "SML, pass 2",
    summary: "The second pass fills in the jumps from the symbol table. toycc's own code does not go this way.",
    notation: Notation::Words,
    rank: 1,
};
const NO_TRANSLATION: Heading = Heading {
    id: "words",
    title: "SML",
    summary: "The textbook's compiler cannot translate this program. toycc's own code does not go this way.",
    notation: Notation::Plain,
    rank: 6,
};
const IR: Heading = Heading {
    id: "ir",
    title: "IR",
    summary: "The front end restates each line in a few simple instructions, the same for every language.",
    notation: Notation::Code,
    rank: 3,
};
const OPTIMISED_IR: Heading = Heading {
    id: "opt",
    title: "Optimised IR",
    summary: "Simple instructions, which passes have rewritten to do less work for the same result.",
    notation: Notation::Code,
    rank: 1,
};
const WEBASSEMBLY: Heading = Heading {
    id: "wasm",
    title: "WebAssembly",
    summary: "For a browser, values go on a stack, and jumps become nested blocks and loops. \
              Machine code does not go this way.",
    notation: Notation::Code,
    rank: 4,
};
const CRANELIFT_IR: Heading = Heading {
    id: "clif",
    title: "Cranelift IR",
    summary: "For the code generator, every value gets a name of its own and is assigned once.",
    notation: Notation::Code,
    rank: 4,
};
const MACHINE_CODE: Heading = Heading {
    id: "asm",
    title: "Machine code",
    summary: "Values get registers, and instructions become the bytes that the processor runs.",
    notation: Notation::Disassembly,
    rank: 2,
};
const LINKING: Heading = Heading {
    id: "link",
    title: "Linking",
    summary: "The linker puts the code beside the runtime, and fills in where each call goes.",
    notation: Notation::Linking,
    rank: 8,
};

impl Heading {
    fn over(self, rows: Listing) -> Stage {
        self.explaining(rows, Vec::new())
    }

    fn explaining(self, rows: Listing, glossary: Vec<Entry>) -> Stage {
        let mut stage = Stage { heading: self, full_length: rows.rows.len(), rows, glossary };
        stage.keep_rows(MOST_ROWS);
        stage
    }
}

impl Stage {
    fn keep_rows(&mut self, most_rows: usize) {
        if self.full_length > most_rows {
            let more = self.full_length - most_rows;
            self.rows.rows.truncate(most_rows);
            self.rows.push(None, format!("... and {more} more rows, which are not shown"));
        }
    }
}

impl Pipeline {
    /// `input` is for the run that counts what the passes save.
    pub fn of(
        parsed: &Parsed,
        options: &Options,
        choices: &Choices,
        input: &[u8],
    ) -> Result<Self, BackendError> {
        let mut pipeline = Self::up_to_backend(parsed, options, &choices.without, input);
        pipeline.compile_for(choices.architecture)?;
        if !choices.without.is_empty() {
            let full = parsed.lower(options);
            let bytes = full.listings(&choices.architecture.target())?.bytes;
            pipeline.full_cost = Some(Cost { bytes, ..Cost::before_backend(&full, input) });
        }
        Ok(pipeline)
    }

    /// All that is the same for every processor. [`Pipeline::compile_for`] adds the rest.
    pub fn up_to_backend(
        parsed: &Parsed,
        options: &Options,
        without: &[PassName],
        input: &[u8],
    ) -> Self {
        let mut unoptimised = parsed.lower_watching(options, Some(&[]), |_, _| {});
        let planned = options.passes(unoptimised.settings);
        let is_on = |pass: &&Pass| !without.contains(&PassName::of(pass));
        let (chosen, left_out): (Vec<_>, Vec<_>) = planned.iter().copied().partition(is_on);
        // Steps that are not dropped need a counter to count them.
        let keeps_steps = left_out.iter().any(|pass| pass.name == passes::DROP_STEPS.name);
        let options = Options { stats: options.stats || keeps_steps, ..*options };

        let mut recorder = Recorder::default();
        let mut changes = Vec::new();
        let mut program = parsed.lower_watching(&options, Some(&chosen), |pass, ir| {
            if let Some(mut change) = recorder.record(pass, ir) {
                keep_changed_rows(&mut change, MOST_ROWS);
                changes.push(change);
            }
        });
        stages::set_cold_blocks_aside(&mut unoptimised.ir);
        stages::set_cold_blocks_aside(&mut program.ir);
        let draw = |detail| [&unoptimised.ir, &program.ir].map(|ir| stages::draw(ir, detail));
        let input_start = String::from_utf8_lossy(&input[..input.len().min(200)]);
        let mut panes = vec![source_stage(parsed, &program.ir)];
        panes.extend(front_end_stages(parsed, &options));
        panes.push(IR.explaining(stages::folded_code(&unoptimised.ir), glossary::ir()));
        panes.push(OPTIMISED_IR.explaining(stages::folded_code(&program.ir), glossary::ir()));
        panes.push(WEBASSEMBLY.explaining(program.wasm_listing(), glossary::webassembly()));
        Self {
            stages: panes,
            passes: changes,
            graphs: draw(Detail::EveryBlock),
            folded_graphs: draw(Detail::Folded),
            switches: switches(&planned),
            architectures: Architecture::ALL,
            choices: Choices { without: without.to_vec(), ..Choices::default() },
            cost: Cost::before_backend(&program, input),
            full_cost: None,
            input: printable(&Vec::from_iter(input_start.split_whitespace()).join(" "), 24),
            most_executed: stages::MOST_EXECUTED,
            size: instruction_count(&unoptimised).max(instruction_count(&program)),
            program,
        }
    }

    /// Adds the native backend's stages, in place of any that it made before.
    pub fn compile_for(&mut self, architecture: Architecture) -> Result<(), BackendError> {
        let target = architecture.target();
        let native = self.program.listings(&target)?;
        let linking =
            link::listing(&native, &self.program.ir.origin, &target).unwrap_or_else(|error| {
                let mut reason = Listing::default();
                reason.push(None, error.to_string());
                reason
            });
        let new = [
            CRANELIFT_IR.explaining(native.clif, glossary::cranelift_ir()),
            MACHINE_CODE.explaining(native.asm, glossary::machine_code(architecture)),
            LINKING.over(linking),
        ];
        self.stages.retain(|old| new.iter().all(|stage| stage.heading.id != old.heading.id));
        self.stages.extend(new);
        self.choices.architecture = architecture;
        self.cost.bytes = native.bytes;
        Ok(())
    }

    /// Cuts every listing down to `most_rows`, and every row to [`WIDEST_ROW`].
    pub fn shorten(&mut self, most_rows: usize) {
        for stage in &mut self.stages {
            stage.keep_rows(most_rows);
            for row in &mut stage.rows.rows {
                row.text = printable(&row.text, WIDEST_ROW);
            }
        }
        for pass in &mut self.passes {
            keep_changed_rows(pass, most_rows);
            for changed in &mut pass.rows {
                changed.row.text = printable(&changed.row.text, WIDEST_ROW);
            }
        }
    }
}

impl Cost {
    fn before_backend(program: &Program, input: &[u8]) -> Self {
        Self {
            instructions: instruction_count(program),
            bytes: 0,
            executed: stages::count_executed(&program.ir, program.settings, input),
        }
    }
}

fn instruction_count(program: &Program) -> usize {
    program.ir.size_of(&Vec::from_iter(program.ir.blocks.keys()))
}

/// The stages that a front end has of its own.
fn front_end_stages(parsed: &Parsed, options: &Options) -> Vec<Stage> {
    match &parsed.ast {
        Ast::Simple(ast) => simple_stages(ast, parsed, options),
        Ast::Sml(ast) => {
            vec![LOADED_WORDS.explaining(ast.loaded_words(), glossary::loaded_words(ast.machine()))]
        }
        Ast::Toy(_) | Ast::Sandbox(_) | Ast::Ir(_) => Vec::new(),
    }
}

/// Where the textbook has no translation, the pane gives the first reason.
fn simple_stages(ast: &simple::Ast, parsed: &Parsed, options: &Options) -> Vec<Stage> {
    let mut stages =
        vec![TOKENS.over(simple::tokens(ast, &parsed.source)), TREE.over(ast.listing())];
    match Translation::of(ast, options.textbook_style()) {
        Ok(translation) => {
            let glossary = glossary::compiled_words(&ast.machine);
            let first_pass = translation.first_pass_listing(&parsed.source);
            stages.push(FIRST_PASS.explaining(first_pass, glossary.clone()));
            stages.push(SECOND_PASS.explaining(translation.listing(&parsed.source), glossary));
        }
        Err(errors) => {
            let mut reason = Listing::default();
            if let Some(error) = errors.first() {
                reason.push(error.line(), error.to_string());
            }
            stages.push(NO_TRANSLATION.over(reason));
        }
    }
    stages
}

/// IR that was saved from another program quotes that one, and its rows belong to those lines.
fn source_stage(parsed: &Parsed, ir: &ir::Program) -> Stage {
    let mut source = Listing::default();
    if ir.origin.file_name == parsed.source.name() {
        for line in parsed.source.lines() {
            let text = line.text.replace('\t', "    ");
            source.push(Some(line.number), printable(&text, WIDEST_ROW));
        }
        SOURCE.over(source)
    } else {
        for (&line, text) in &ir.origin.lines {
            source.push(Some(line), text);
        }
        QUOTED_SOURCE.over(source)
    }
}

/// In the order in which they first run.
fn switches(planned: &[&Pass]) -> Vec<Switch> {
    let mut switches: Vec<Switch> = Vec::new();
    for pass in planned {
        let name = PassName::of(pass);
        if switches.iter().all(|switch| switch.name != name) {
            switches.push(Switch { name, summary: pass.summary });
        }
    }
    switches
}

/// Of a listing that is too long, keeps the rows from the first change on.
fn keep_changed_rows(pass: &mut PassChanges, most_rows: usize) {
    if pass.rows.len() > most_rows {
        let first_change = pass.rows.iter().position(|row| row.change != Change::Same).unwrap_or(0);
        pass.rows = pass.rows.drain(first_change..).take(most_rows).collect();
    }
}

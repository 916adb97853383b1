//! The control-flow graph as text for Graphviz.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::outline::labelled_targets;
use crate::ir::Program;
use crate::ir::print::Printer;
use crate::source::printable;
use crate::tools::escape;

pub fn graphviz(program: &Program) -> String {
    let printer = Printer::new(program);
    let title = escape::dot(&printable(&program.origin.file_name, 200));
    let mut text = format!(
        "digraph program {{\n  label=\"{title}\";\n  node [shape=box, fontname=\"monospace\"];\n"
    );
    for (block, data) in &program.blocks {
        // Graphviz refuses one long string, but joins short ones.
        let rows: Vec<_> = printer
            .block(block)
            .rows
            .iter()
            .map(|row| format!("\"{}\\l\"", escape::dot(&printable(&row.text, 200))))
            .collect();
        let style = if data.cold { ", style=dashed" } else { "" };
        let _ = writeln!(text, "  b{} [label={}{style}];", block.index(), rows.join("\n    + "));
        for (target, label) in labelled_targets(&data.end) {
            let _ = writeln!(
                text,
                "  b{} -> b{} [label=\"{}\"];",
                block.index(),
                target.index(),
                printable(&label, 200)
            );
        }
    }
    text + "}\n"
}

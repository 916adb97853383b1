//! The control-flow graph: as Graphviz text, and laid out for the page to draw.

use std::collections::BTreeMap;
use std::fmt::Write;

use cranelift_entity::EntityRef;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::ir::print::Printer;
use crate::ir::{Block, Program, Terminator};
use crate::source::{Listing, printable};
use crate::tools::escape;

/// A larger graph takes long to lay out, and says nothing to the eye.
const MOST_BLOCKS: usize = 90;
const MOST_EDGES: usize = 200;
/// Up to here, the layout also tries to avoid crossings.
const MOST_EDGES_UNTANGLED: usize = 60;
const MOST_ROWS: usize = 14;
/// In pixels. The page's style sheet agrees.
const CHARACTER_WIDTH: f64 = 7.9;
const ROW_HEIGHT: f64 = 18.0;

/// The blocks that `end` leads to, each with when it does.
fn edges(end: &Terminator) -> BTreeMap<Block, String> {
    let labelled: Vec<(Block, String)> = match end {
        Terminator::Branch { then, otherwise, .. } => {
            vec![(*then, "yes".into()), (*otherwise, "no".into())]
        }
        Terminator::Switch { cases, default, .. } => cases
            .iter()
            .map(|(value, target)| (*target, value.to_string()))
            .chain([(*default, "else".into())])
            .collect(),
        _ => end.targets().map(|target| (target, String::new())).collect(),
    };
    let mut edges = BTreeMap::<Block, String>::new();
    for (target, label) in labelled {
        edges.entry(target).and_modify(|known| *known += &format!(", {label}")).or_insert(label);
    }
    edges
}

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
        for (target, label) in edges(&data.end) {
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

#[derive(Default, serde::Serialize)]
pub struct Drawing {
    boxes: Vec<DrawnBox>,
    arrows: Vec<DrawnArrow>,
    labels: Vec<(f64, f64, String)>,
}

#[derive(serde::Serialize)]
struct DrawnBox {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    cold: bool,
    rows: Listing,
}

#[derive(serde::Serialize)]
struct DrawnArrow {
    /// An SVG path.
    path: String,
    /// Whether there is a head at the start, and at the end.
    heads: (bool, bool),
}

/// Gives `None` for a graph that is too large.
pub fn draw(program: &Program) -> Option<Drawing> {
    let edge_count: usize = program.blocks.values().map(|data| data.end.targets().count()).sum();
    if program.blocks.len() > MOST_BLOCKS || edge_count > MOST_EDGES {
        return None;
    }
    let printer = Printer::new(program);
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut drawing = Drawing::default();
    let mut nodes = Vec::new();
    for (block, data) in &program.blocks {
        let rows = caption(program, &printer, block);
        let width = 24.0
            + CHARACTER_WIDTH
                * rows.rows.iter().map(|row| row.text.chars().count()).max().unwrap_or(0) as f64;
        let height = 12.0 + ROW_HEIGHT * rows.rows.len() as f64;
        let shape = ShapeKind::new_box("");
        nodes.push(graph.add_node(Element::create(
            shape,
            StyleAttr::simple(),
            Orientation::LeftToRight,
            Point::new(width, height),
        )));
        drawing.boxes.push(DrawnBox { x: 0.0, y: 0.0, width, height, cold: data.cold, rows });
    }
    // The crate's search for cycles takes exponential time. So its own checks are off, and it gets
    // the edges all pointing forward and in order, which leaves the search nothing to follow.
    graph.dag.set_validate(false);
    let mut arrows = Vec::new();
    for (from, data) in &program.blocks {
        for (to, label) in edges(&data.end) {
            let arrow = Arrow::simple(&printable(&label, 12));
            arrows.push(if to < from { (to, from, arrow.reverse()) } else { (from, to, arrow) });
        }
    }
    arrows.sort_by_key(|&(upper, ..)| upper);
    for (upper, lower, arrow) in arrows {
        graph.add_edge(arrow, nodes[upper.index()], nodes[lower.index()]);
    }
    graph.do_it(false, edge_count > MOST_EDGES_UNTANGLED, false, &mut drawing);
    for (drawn, node) in drawing.boxes.iter_mut().zip(nodes) {
        let corner = graph.pos(node).bbox(false).0;
        (drawn.x, drawn.y) = (corner.x, corner.y);
    }
    Some(drawing)
}

/// The block's name and the source lines that it holds, or if there are none, its IR.
fn caption(program: &Program, printer: &Printer, block: Block) -> Listing {
    let (data, origin) = (&program.blocks[block], &program.origin);
    let mut lines: Vec<u32> = data
        .insts
        .iter()
        .map(|inst| inst.at)
        .chain([data.end_at])
        .filter_map(|at| origin.line_at(at))
        .collect();
    lines.dedup();
    if block == Program::ENTRY && data.insts.is_empty() {
        lines.clear();
    }
    let mut caption = Listing::default();
    caption.push(None, printable(&printer.blocks[block], 30));
    for &line in lines.iter().take(MOST_ROWS) {
        caption.push(Some(line), format!("{line:2} {}", printable(&origin.code(line), 28)));
    }
    if lines.is_empty() {
        printer
            .instructions(block)
            .take(MOST_ROWS)
            .for_each(|text| caption.push(None, printable(&text, 30)));
    } else if lines.len() > MOST_ROWS {
        caption.push(None, "...");
    }
    caption
}

/// Takes the arrows and their labels. The boxes are read from the graph, which knows which is which.
impl RenderBackend for Drawing {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut text = String::new();
        for (index, (a, b)) in path.iter().enumerate() {
            let (before, between) = [("M", "C"), (" ", " "), ("S", " ")][index.min(2)];
            let _ = write!(text, "{before}{:.1} {:.1}{between}{:.1} {:.1}", a.x, a.y, b.x, b.y);
        }
        self.arrows.push(DrawnArrow { path: text, heads });
    }

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        self.labels.extend((!text.is_empty()).then(|| (at.x, at.y, text.to_owned())));
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

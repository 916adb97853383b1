//! The control-flow graph, laid out for the page to draw.

use std::fmt::Write;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::outline::{Detail, Node, Outline};
use crate::ir::print::Printer;
use crate::ir::{Block, Program};
use crate::source::{Listing, printable};

/// Up to here, the layout also tries to avoid crossings.
const MOST_EDGES_UNTANGLED: usize = 60;
const MOST_ROWS: usize = 14;
/// In characters.
const WIDEST_ROW: usize = 28;
/// In pixels. The page's style sheet agrees.
const CHARACTER_WIDTH: f64 = 7.9;
const ROW_HEIGHT: f64 = 18.0;

#[derive(Default, serde::Serialize)]
pub struct Drawing {
    /// The entry is first.
    boxes: Vec<DrawnBox>,
    arrows: Vec<DrawnArrow>,
    labels: Vec<(f64, f64, String)>,
    bounds: Bounds,
}

#[derive(serde::Serialize)]
struct DrawnBox {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    cold: bool,
    /// It stands for several blocks, and its rows name them.
    folded: bool,
    rows: Listing,
}

#[derive(serde::Serialize)]
struct DrawnArrow {
    /// An SVG path.
    path: String,
    /// Whether there is a head at the start, and at the end.
    heads: (bool, bool),
    cold: bool,
}

#[derive(serde::Serialize)]
struct Bounds {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

/// Covers nothing.
impl Default for Bounds {
    fn default() -> Self {
        Self { left: f64::MAX, top: f64::MAX, right: f64::MIN, bottom: f64::MIN }
    }
}

impl Bounds {
    fn cover(&mut self, Point { x, y }: Point) {
        (self.left, self.right) = (self.left.min(x), self.right.max(x));
        (self.top, self.bottom) = (self.top.min(y), self.bottom.max(y));
    }
}

pub fn draw(program: &Program, detail: Detail) -> Drawing {
    let Outline { nodes, edges } = Outline::of(program, detail);
    let printer = Printer::new(program);
    let boxes = nodes.iter().map(|node| DrawnBox::unplaced(program, &printer, node)).collect();
    let mut drawing = Drawing { boxes, ..Drawing::default() };

    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut handles = Vec::new();
    for drawn in &drawing.boxes {
        let (shape, size) = (ShapeKind::new_box(""), Point::new(drawn.width, drawn.height));
        let element = Element::create(shape, StyleAttr::simple(), Orientation::LeftToRight, size);
        handles.push(graph.add_node(element));
    }
    // The crate's search for cycles takes exponential time. So its own checks are off, and it gets
    // the edges all pointing forward and in order, which leaves the search nothing to follow.
    graph.dag.set_validate(false);
    let mut arrows = Vec::new();
    for (&(from, to), edge) in &edges {
        let mut arrow = Arrow::simple(&printable(&edge.label, 12));
        if edge.is_cold {
            arrow.line_style = LineStyleKind::Dashed;
        }
        arrows.push(if to < from { (to, from, arrow.reverse()) } else { (from, to, arrow) });
    }
    arrows.sort_by_key(|&(upper, ..)| upper);
    for (upper, lower, arrow) in arrows {
        graph.add_edge(arrow, handles[upper], handles[lower]);
    }
    graph.do_it(false, edges.len() > MOST_EDGES_UNTANGLED, false, &mut drawing);
    for (drawn, handle) in drawing.boxes.iter_mut().zip(handles) {
        let (corner, opposite) = graph.pos(handle).bbox(false);
        (drawn.x, drawn.y) = (corner.x.round(), corner.y.round());
        drawing.bounds.cover(corner);
        drawing.bounds.cover(opposite);
    }
    drawing
}

fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}

impl DrawnBox {
    fn unplaced(program: &Program, printer: &Printer, node: &Node) -> Self {
        let rows = match node.fold {
            Some(name) => fold_caption(name, node.blocks.len()),
            None => caption(program, printer, &node.blocks),
        };
        let widest = rows.rows.iter().map(|row| text_width(&row.text)).fold(0.0, f64::max);
        Self {
            x: 0.0,
            y: 0.0,
            width: 24.0 + widest.ceil(),
            height: 12.0 + ROW_HEIGHT * rows.rows.len() as f64,
            cold: node.blocks.iter().all(|&block| program.blocks[block].cold),
            folded: node.fold.is_some(),
            rows,
        }
    }
}

fn fold_caption(name: &str, block_count: usize) -> Listing {
    let text =
        format!("{name} ({block_count}\u{a0}block{})", if block_count == 1 { "" } else { "s" });
    let mut caption = Listing::default();
    for word in text.split(' ') {
        match caption.rows.last_mut() {
            Some(row) if row.text.len() + word.len() < WIDEST_ROW - 6 => {
                row.text += &format!(" {word}")
            }
            _ => caption.push(None, word),
        }
    }
    caption
}

/// The first block's name, and the source lines that the blocks hold, or if there are none, their IR.
fn caption(program: &Program, printer: &Printer, blocks: &[Block]) -> Listing {
    let mut lines = Vec::new();
    for &block in blocks {
        let data = &program.blocks[block];
        let only_starts = block == Program::ENTRY && data.insts.is_empty();
        let positions = data.insts.iter().map(|inst| inst.at).chain([data.end_at]);
        lines
            .extend(positions.filter(|_| !only_starts).filter_map(|at| program.origin.line_at(at)));
    }
    lines.dedup();

    let mut caption = Listing::default();
    caption.push(None, printable(&printer.blocks[blocks[0]], WIDEST_ROW));
    for &line in lines.iter().take(MOST_ROWS + 1) {
        let code = printable(&program.origin.code(line), WIDEST_ROW);
        caption.push(Some(line), format!("{line:2} {code}"));
    }
    if lines.is_empty() {
        for text in blocks.iter().flat_map(|&block| printer.instructions(block)).take(MOST_ROWS + 1)
        {
            caption.push(None, printable(&text, WIDEST_ROW));
        }
    }
    if caption.rows.len() > 1 + MOST_ROWS {
        caption.rows.truncate(MOST_ROWS);
        caption.push(None, "...");
    }
    caption
}

/// Takes the arrows and their labels. The boxes are read from the graph, which knows which is which.
impl RenderBackend for Drawing {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        cold: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut text = String::new();
        for (index, (a, b)) in path.iter().enumerate() {
            self.bounds.cover(*a);
            self.bounds.cover(*b);
            let (before, between) = [("M", "C"), (" ", " "), ("S", " ")][index.min(2)];
            let _ = write!(text, "{before}{:.1} {:.1}{between}{:.1} {:.1}", a.x, a.y, b.x, b.y);
        }
        self.arrows.push(DrawnArrow { path: text, heads, cold });
    }

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            let half = Point::new(text_width(text) / 2.0, ROW_HEIGHT / 2.0);
            self.bounds.cover(at.sub(half));
            self.bounds.cover(at.add(half));
            self.labels.push((at.x.round(), at.y.round(), text.to_owned()));
        }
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

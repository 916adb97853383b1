//! The control-flow graph, laid out for the page to draw.

use std::fmt::Write;

use super::layout::{self, Layout, Point, Route, SELF_LOOP_REACH, Size};
use super::outline::{Detail, Node, Outline};
use crate::ir::print::Printer;
use crate::ir::{Block, Origin, Program};
use crate::source::{Listing, printable};

const MOST_ROWS: usize = 14;
/// In characters.
const WIDEST_ROW: usize = 28;
/// In pixels. The page's style sheet agrees.
const CHARACTER_WIDTH: f64 = 7.9;
const ROW_HEIGHT: f64 = 18.0;

#[derive(serde::Serialize)]
pub struct Drawing {
    /// The entry is first.
    boxes: Vec<DrawnBox>,
    arrows: Vec<DrawnArrow>,
    labels: Vec<(f64, f64, String)>,
    extent: Size,
}

#[derive(serde::Serialize)]
struct DrawnBox {
    x: f64,
    y: f64,
    #[serde(flatten)]
    size: Size,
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

pub fn draw(program: &Program, detail: Detail) -> Drawing {
    let Outline { nodes, edges } = Outline::of(program, detail);
    let printer = Printer::new(program);
    let mut boxes: Vec<DrawnBox> =
        nodes.iter().map(|node| DrawnBox::unplaced(program, &printer, node)).collect();
    let sizes: Vec<Size> = boxes.iter().map(|drawn| drawn.size).collect();
    let Layout { corners, routes, extent } =
        layout::lay_out(&sizes, &Vec::from_iter(edges.keys().copied()));
    for (drawn, corner) in boxes.iter_mut().zip(corners) {
        drawn.x = corner.x.round();
        drawn.y = corner.y.round();
    }

    let mut arrows = Vec::new();
    let mut labels = Vec::new();
    for (edge, route) in edges.values().zip(&routes) {
        arrows.push(DrawnArrow { path: svg_path(route), heads: (false, true), cold: edge.is_cold });
        if !edge.label.is_empty() {
            let Point { x, y } = label_point(route);
            labels.push((x.round(), y.round(), printable(&edge.label, 12)));
        }
    }
    Drawing { boxes, arrows, labels, extent }
}

fn svg_path(route: &Route) -> String {
    match route {
        Route::Around(Point { x, y }, end) => {
            let far = x + SELF_LOOP_REACH;
            format!("M{x:.0} {y:.0}C{far:.0} {y:.0} {far:.0} {0:.0} {x:.0} {0:.0}", end.y)
        }
        Route::Through(points) => {
            let mut path = format!("M{:.0} {:.0}", points[0].x, points[0].y);
            for (from, Point { x, y }) in points.iter().zip(&points[1..]) {
                let middle = (from.y + y) / 2.0;
                let _ = if (from.x - x).abs() < 0.5 {
                    write!(path, "V{y:.0}")
                } else {
                    write!(path, "C{:.0} {middle:.0} {x:.0} {middle:.0} {x:.0} {y:.0}", from.x)
                };
            }
            path
        }
    }
}

/// On the arrow, just after it leaves the test that the label answers.
fn label_point(route: &Route) -> Point {
    match route {
        Route::Around(start, _) => Point { x: start.x + SELF_LOOP_REACH / 2.0, y: start.y + 8.0 },
        Route::Through(points) => {
            let start = points[0];
            let next = points[1];
            // About where the curve is, a third of the way to the next layer.
            Point {
                x: start.x + 0.25 * (next.x - start.x),
                y: start.y + 16f64.copysign(next.y - start.y),
            }
        }
    }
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
            size: Size {
                width: 24.0 + widest.ceil(),
                height: 12.0 + ROW_HEIGHT * rows.rows.len() as f64,
            },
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
        if !only_starts {
            let positions = data.insts.iter().map(|inst| inst.at).chain([data.end_at]);
            lines.extend(positions.filter_map(|at| program.origin.line_at(at)));
        }
    }
    lines.dedup();

    let mut caption = Listing::default();
    caption.push(None, printable(&printer.blocks[blocks[0]], WIDEST_ROW));
    for &line in lines.iter().take(MOST_ROWS + 1) {
        caption.push(Some(line), quoted_line(&program.origin, line));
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

/// A word machine's line has its address already, and its comment says more than its digits do.
fn quoted_line(origin: &Origin, line: u32) -> String {
    if origin.cell_lines.is_empty() {
        format!("{line:2} {}", printable(&origin.code(line), WIDEST_ROW))
    } else {
        printable(&Vec::from_iter(origin.text(line).split_whitespace()).join(" "), WIDEST_ROW)
    }
}

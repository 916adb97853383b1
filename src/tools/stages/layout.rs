//! Places the boxes of a graph in layers, and routes its arrows between them (Sugiyama's method).
//!
//! 1. Each box goes one layer below the lowest of the earlier boxes that it is joined to.
//! 2. An arrow that passes a layer by becomes a narrow node in it, a *lane*, so it crosses no box.
//!    Arrows that go the same way to one box share their lanes, which keeps a graph of many guards slim.
//! 3. Each layer is sorted by where its neighbours are, which undoes most crossings.
//! 4. Each node moves as near to its neighbours as the others in its layer allow.
//!
//! If the boxes come in the flow's order, only the arrows that close loops point up.

use std::collections::BTreeMap;

/// In pixels.
const LAYER_GAP: f64 = 46.0;
const BOX_GAP: f64 = 22.0;
const LANE_GAP: f64 = 14.0;
/// How far an arrow from a box to itself stands out from its right side.
pub const SELF_LOOP_REACH: f64 = 26.0;
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

pub enum Route {
    /// From the first point to the last, and upright as it passes each.
    Through(Vec<Point>),
    /// Out of a box's side at the first point, and back in at the second.
    Around(Point, Point),
}

pub struct Layout {
    /// The top left corner of each box.
    pub corners: Vec<Point>,
    /// One for each edge.
    pub routes: Vec<Route>,
    /// All lies between the origin and this.
    pub extent: Size,
}

/// A box, or one layer of a lane. The boxes come first, under their own indices.
#[derive(Default)]
struct Node {
    layer: usize,
    size: Size,
    is_lane: bool,
    has_self_loop: bool,
    above: Vec<usize>,
    below: Vec<usize>,
    centre: f64,
}

impl Node {
    fn left(&self) -> f64 {
        self.centre - self.size.width / 2.0
    }

    /// From the centre to the right, with room for a loop.
    fn reach(&self) -> f64 {
        self.size.width / 2.0 + if self.has_self_loop { SELF_LOOP_REACH } else { 0.0 }
    }

    /// The least distance from its centre to that of the node on its right.
    fn distance_to(&self, next: &Self) -> f64 {
        let gap = if self.is_lane || next.is_lane { LANE_GAP } else { BOX_GAP };
        self.reach() + gap + next.size.width / 2.0
    }
}

struct Grid {
    nodes: Vec<Node>,
    /// The nodes of each layer, from left to right.
    layers: Vec<Vec<usize>>,
    /// By the box that it leads to, and its layer.
    lanes: BTreeMap<(usize, usize), usize>,
}

/// `edges` are pairs of indices into `sizes`.
pub fn lay_out(sizes: &[Size], edges: &[(usize, usize)]) -> Layout {
    let mut grid = Grid::in_layers(sizes, edges);
    let paths: Vec<Vec<usize>> = edges.iter().map(|&(from, to)| grid.connect(from, to)).collect();
    grid.sort_layers();
    grid.align_layers();

    let bands = grid.bands();
    let corner = |node: &Node| Point { x: node.left(), y: bands[node.layer].top };
    let width = grid.nodes.iter().map(|node| node.centre + node.reach()).fold(0.0, f64::max);
    Layout {
        corners: grid.nodes[..sizes.len()].iter().map(corner).collect(),
        routes: paths.iter().map(|path| grid.route(path, &paths, &bands)).collect(),
        extent: Size { width, height: bands.last().map_or(0.0, |band| band.bottom) },
    }
}

/// The heights that a layer lies between.
struct Band {
    top: f64,
    bottom: f64,
}

impl Grid {
    fn in_layers(sizes: &[Size], edges: &[(usize, usize)]) -> Self {
        let mut nodes: Vec<Node> =
            sizes.iter().map(|&size| Node { size, ..Node::default() }).collect();
        // The entry has the first layer to itself, even if nothing leads to some other box.
        nodes.iter_mut().skip(1).for_each(|node| node.layer = 1);
        for &(from, to) in edges.iter().filter(|(from, to)| from != to) {
            let (upper, lower) = (from.min(to), from.max(to));
            nodes[lower].above.push(upper);
        }
        for index in 0..nodes.len() {
            for upper in std::mem::take(&mut nodes[index].above) {
                nodes[index].layer = nodes[index].layer.max(nodes[upper].layer + 1);
            }
        }
        let depth = nodes.iter().map(|node| node.layer + 1).max().unwrap_or(0);
        let mut layers = vec![Vec::new(); depth];
        nodes.iter().enumerate().for_each(|(index, node)| layers[node.layer].push(index));
        Self { nodes, layers, lanes: BTreeMap::new() }
    }

    /// Gives the nodes that the edge goes through, with its own ends.
    fn connect(&mut self, from: usize, to: usize) -> Vec<usize> {
        if from == to {
            self.nodes[from].has_self_loop = true;
            return vec![from];
        }
        let (start, end) = (self.nodes[from].layer, self.nodes[to].layer);
        let passed: Vec<usize> =
            if start < end { (start + 1..end).collect() } else { (end + 1..start).rev().collect() };
        let mut path = vec![from];
        path.extend(passed.into_iter().map(|layer| self.lane(to, layer)));
        path.push(to);
        for pair in path.windows(2) {
            let (upper, lower) = if start < end { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
            if !self.nodes[upper].below.contains(&lower) {
                self.nodes[upper].below.push(lower);
                self.nodes[lower].above.push(upper);
            }
        }
        path
    }

    fn lane(&mut self, to: usize, layer: usize) -> usize {
        *self.lanes.entry((to, layer)).or_insert_with(|| {
            self.layers[layer].push(self.nodes.len());
            self.nodes.push(Node { layer, is_lane: true, ..Node::default() });
            self.nodes.len() - 1
        })
    }

    fn mean_centre(&self, nodes: &[usize]) -> Option<f64> {
        let sum: f64 = nodes.iter().map(|&node| self.nodes[node].centre).sum();
        (!nodes.is_empty()).then(|| sum / nodes.len() as f64)
    }

    /// Sweeps down and up by turns, and keeps the order with the fewest crossings.
    fn sort_layers(&mut self) {
        (0..self.layers.len()).for_each(|layer| self.number(layer));
        let mut best = (self.crossings(), self.layers.clone());
        for sweep in 0..SWEEPS {
            let goes_down = sweep % 2 == 0;
            for step in 0..self.layers.len() {
                let layer = if goes_down { step } else { self.layers.len() - 1 - step };
                let pull = |index: usize| {
                    let node = &self.nodes[index];
                    let neighbours = if goes_down { &node.above } else { &node.below };
                    self.mean_centre(neighbours).unwrap_or(node.centre)
                };
                let mut sorted = self.layers[layer].clone();
                sorted.sort_by(|&first, &second| pull(first).total_cmp(&pull(second)));
                self.layers[layer] = sorted;
                self.number(layer);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        self.layers = best.1;
    }

    /// While the layers are being sorted, a node's centre is only its number from the middle.
    fn number(&mut self, layer: usize) {
        let middle = self.layers[layer].len() as f64 / 2.0;
        for (number, &node) in self.layers[layer].iter().enumerate() {
            self.nodes[node].centre = number as f64 - middle;
        }
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for layer in &self.layers {
            // Where the arrows from nodes further left end.
            let mut ends: Vec<f64> = Vec::new();
            for &node in layer {
                let own = self.nodes[node].below.iter().map(|&lower| self.nodes[lower].centre);
                for end in own.clone() {
                    crossings += ends.iter().filter(|&&earlier| earlier > end).count();
                }
                ends.extend(own);
            }
        }
        crossings
    }

    fn align_layers(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.centre = 0.0);
        for _ in 0..SWEEPS {
            (0..self.layers.len()).for_each(|layer| self.align(layer));
            (0..self.layers.len()).rev().for_each(|layer| self.align(layer));
        }
        let left = self.nodes.iter().map(Node::left).fold(f64::INFINITY, f64::min);
        self.nodes.iter_mut().for_each(|node| node.centre -= left);
    }

    /// Where a node would like its centre to be, and how much that matters. Links between two lanes
    /// pull hardest, so that a long arrow runs straight.
    fn wish(&self, node: &Node) -> (f64, f64) {
        let (mut sum, mut weight) = (node.centre * 0.01, 0.01);
        for neighbour in node.above.iter().chain(&node.below).map(|&index| &self.nodes[index]) {
            let pull = match (node.is_lane, neighbour.is_lane) {
                (true, true) => 8.0,
                (false, false) => 2.0,
                (true, false) | (false, true) => 0.5,
            };
            (sum, weight) = (sum + pull * neighbour.centre, weight + pull);
        }
        (sum / weight, weight)
    }

    /// Places that would overlap are pooled into a run, which lies at the mean of their wishes.
    fn align(&mut self, layer: usize) {
        struct Run {
            first: usize,
            /// How far it lies from where it would if the whole layer were packed from 0.
            shift: f64,
            weight: f64,
        }
        let members = &self.layers[layer];
        let mut packed = vec![0.0];
        for (index, pair) in members.windows(2).enumerate() {
            packed.push(packed[index] + self.nodes[pair[0]].distance_to(&self.nodes[pair[1]]));
        }
        let mut runs: Vec<Run> = Vec::new();
        for (first, &node) in members.iter().enumerate() {
            let (centre, weight) = self.wish(&self.nodes[node]);
            let mut run = Run { first, shift: centre - packed[first], weight };
            while let Some(left) = runs.pop_if(|left| left.shift > run.shift) {
                let weight = left.weight + run.weight;
                let shift = (left.shift * left.weight + run.shift * run.weight) / weight;
                run = Run { first: left.first, shift, weight };
            }
            runs.push(run);
        }
        for (index, &node) in members.iter().enumerate() {
            let run = &runs[runs.partition_point(|run| run.first <= index) - 1];
            self.nodes[node].centre = packed[index] + run.shift;
        }
    }

    fn bands(&self) -> Vec<Band> {
        let mut bands: Vec<Band> = Vec::new();
        for layer in &self.layers {
            let top = bands.last().map_or(0.0, |above| above.bottom + LAYER_GAP);
            let heights = layer.iter().map(|&node| self.nodes[node].size.height);
            bands.push(Band { top, bottom: top + heights.fold(0.0, f64::max) });
        }
        bands
    }

    /// Where on the side of box `at` the arrow meets it that comes from or goes to `link`. The arrows
    /// of one side are spread out, in the order of their other ends.
    fn port(&self, at: usize, link: Link, paths: &[Vec<usize>]) -> f64 {
        let node = &self.nodes[at];
        let layer_of = |link: &Link| self.nodes[link.other].layer;
        let leaving =
            paths.iter().filter(|path| path[0] == at).filter_map(|path| Link::leaving(path));
        let arriving = paths.iter().filter(|path| path.last() == Some(&at));
        let mut links: Vec<Link> =
            leaving.chain(arriving.filter_map(|path| Link::arriving(path))).collect();
        links.retain(|other| layer_of(other) == layer_of(&link));
        links.sort();
        links.dedup();
        let key = |link: &Link| (self.nodes[link.other].centre, link.goes_up);
        let to_the_left = links.iter().filter(|other| key(other) < key(&link)).count();
        node.left() + node.size.width * (to_the_left + 1) as f64 / (links.len() + 1) as f64
    }

    fn route(&self, path: &[usize], paths: &[Vec<usize>], bands: &[Band]) -> Route {
        let (from, to) = (path[0], path[path.len() - 1]);
        let (Some(leaving), Some(arriving)) = (Link::leaving(path), Link::arriving(path)) else {
            let node = &self.nodes[from];
            let (x, top) = (node.left() + node.size.width, bands[node.layer].top);
            let at = |part: f64| Point { x, y: top + part * node.size.height };
            return Route::Around(at(0.75), at(0.25));
        };
        // The points are found from the top down.
        let mut stops: Vec<(&Node, f64)> =
            path.iter().map(|&index| (&self.nodes[index], self.nodes[index].centre)).collect();
        stops[0].1 = self.port(from, leaving, paths);
        stops[path.len() - 1].1 = self.port(to, arriving, paths);
        if leaving.goes_up {
            stops.reverse();
        }
        let mut points = Vec::new();
        for (index, &(node, x)) in stops.iter().enumerate() {
            let Band { top, bottom } = bands[node.layer];
            points.push(Point { x, y: if index == 0 { top + node.size.height } else { top } });
            if index + 1 < stops.len() && points[points.len() - 1].y < bottom {
                points.push(Point { x, y: bottom });
            }
        }
        if leaving.goes_up {
            points.reverse();
        }
        Route::Through(points)
    }
}

/// An arrow as one of its boxes sees it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    /// The next node along it.
    other: usize,
    goes_up: bool,
}

impl Link {
    fn leaving(path: &[usize]) -> Option<Self> {
        Some(Self { other: *path.get(1)?, goes_up: path.last()? < path.first()? })
    }

    fn arriving(path: &[usize]) -> Option<Self> {
        Some(Self { other: *path.iter().nth_back(1)?, ..Self::leaving(path)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_box_overlaps_another_or_an_arrow_and_arrows_join_their_own() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let count = random.usize(1..20);
            let mut side = || f64::from(random.u8(30..));
            let sizes: Vec<Size> =
                (0..count).map(|_| Size { width: side(), height: side() }).collect();
            let edges: Vec<_> =
                (0..2 * count).map(|_| (random.usize(..count), random.usize(..count))).collect();
            let Layout { corners, routes, extent } = lay_out(&sizes, &edges);
            // How far inside a box the point is, or if it is negative, outside.
            let depth = |index: usize, Point { x, y }| {
                let (corner, size) = (corners[index], sizes[index]);
                let across = (x - corner.x).min(corner.x + size.width - x);
                across.min(y - corner.y).min(corner.y + size.height - y)
            };
            for (index, (corner, size)) in corners.iter().zip(&sizes).enumerate() {
                assert!(corner.x > -0.01 && corner.x + size.width < extent.width + 0.01);
                assert!((0..count).all(|other| other == index || depth(other, *corner) < -1.0));
            }
            for (route, &(from, to)) in routes.into_iter().zip(&edges) {
                let points = match route {
                    Route::Through(points) => points,
                    Route::Around(start, end) => vec![start, end],
                };
                assert!(depth(from, points[0]).abs() < 0.01);
                assert!(depth(to, points[points.len() - 1]).abs() < 0.01);
                for &point in &points[1..points.len() - 1] {
                    assert!((0..count).all(|index| depth(index, point) < 0.0));
                }
            }
        }
    }
}

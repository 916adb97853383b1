//! Where execution can go, as far as the plan foresees it.

use crate::frontend::graph::{Graph, Node, Role, Signs};
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation, Successor, When};
use crate::frontend::sml::plan::{Plan, Variant};
use crate::frontend::sml::{Address, Image};
use crate::ir::analysis::graph::{depth_first, reachable};

/// A node for each cell as far as the program goes, one for the place past the end of memory, and one
/// through which every computed branch goes to its landings.
pub struct Flow<'a> {
    pub image: &'a Image,
    pub plan: &'a Plan,
    pub graph: Graph,
    /// How many cells have nodes. The last of them stands for all the empty cells from there on.
    pub extent: usize,
    /// Cells whose value some instruction uses, by naming them outright.
    pub is_read: Vec<bool>,
    /// Cells of code that get their instruction from the input or from a calculation, so that nobody
    /// can say what they do or where execution goes from there.
    pub is_open: Vec<bool>,
}

impl<'a> Flow<'a> {
    pub fn of(image: &'a Image, plan: &'a Plan) -> Self {
        Self::with_variables(image, plan, image.cells.len())
    }

    /// For assembly, which says that the cells from `first_variable` on are meant as data.
    pub fn with_variables(image: &'a Image, plan: &'a Plan, first_variable: Address) -> Self {
        let is_used = |&cell: &Address| plan.is_code(cell) || image.spans[cell].is_some();
        let last_used = (0..image.cells.len()).rfind(is_used).unwrap_or(0);
        let extent = image.cells.len().min(last_used + 2);
        let is_read = cells_read(image, plan);
        let is_open = open_cells(image, plan, &is_read, extent, first_variable);
        let role = if image.machine.zero_is_nop { Role::Halts } else { Role::Faults };
        let nodes = (0..extent).map(|cell| node(image, plan, cell, is_open[cell], extent));
        let past_the_end = Node { role, ..Node::default() };
        let edges = plan.landings().iter().map(|&landing| (landing, Signs::ANY)).collect();
        let dispatch = Node { edges, ..Node::default() };
        let graph = Graph::new(nodes.chain([past_the_end, dispatch]).collect());
        Self { image, plan, graph, extent, is_read, is_open }
    }

    /// Whether the program may use cells that no instruction names.
    pub fn has_arrays(&self) -> bool {
        self.plan.all_variants().any(|variant| {
            let operation = variant.operation();
            matches!(variant, Variant::Indexed { .. }) && operation.uses_cell()
                || operation.operand() == OperandKind::AtIndex
                || operation.effect() == Effect::WriteString
        })
    }

    /// For each node, whether the accumulator that execution brings to it may yet be used.
    pub fn needs_accumulator(&self) -> Vec<bool> {
        let graph = &self.graph;
        let count = graph.nodes.len();
        let uses_it = |variant: &Variant| match variant.operation().effect() {
            Effect::Store | Effect::Calculate(_) | Effect::SwapIndex => true,
            Effect::Branch(when) => when != When::Always,
            _ => variant.operation().operand() == OperandKind::Accumulator,
        };
        let is_user = |&cell: &Address| {
            self.is_open[cell] || self.plan.variants(cell).unwrap_or_default().iter().any(uses_it)
        };
        let predecessors = depth_first(count, 0, |node| graph.successors(node)).predecessors;
        let keeps_it = |node: &usize| graph.nodes[*node].leaves.is_none();
        let users = (0..self.extent).filter(is_user).collect();
        reachable(count, users, |node: usize| predecessors[node].iter().copied().filter(keeps_it))
    }

    /// For each node, whether some path to it sets the accumulator.
    pub fn may_have_set_accumulator(&self) -> Vec<bool> {
        let graph = &self.graph;
        let sets_it = |&node: &usize| graph.reachable[node] && graph.nodes[node].leaves.is_some();
        let after = (0..self.extent).filter(sets_it).flat_map(|node| graph.successors(node));
        reachable(graph.nodes.len(), after.collect(), |node| graph.successors(node))
    }

    /// The last cell that a new line moves: the file's last word, or the variables straight after it.
    pub fn last_moved(&self) -> Address {
        let last_given = self.image.last_given().unwrap_or(0);
        (last_given..self.image.cells.len())
            .take_while(|&cell| self.is_taken(cell))
            .last()
            .unwrap_or(0)
    }

    /// Whether the file gives the cell a word, or some instruction names it.
    pub fn is_taken(&self, cell: Address) -> bool {
        self.image.spans[cell].is_some() || self.plan.is_named(cell)
    }

    /// What a cure must add, if it moves the words from `first` on. It may have `replaced` one word.
    pub fn renumbering(&self, first: Address, replaced: Option<Address>) -> String {
        let last = self.last_moved();
        let names_moved_cell = |(address, it): (Address, Instruction)| {
            Some(address) != replaced
                && it.operation.takes_address()
                && (first..=last).contains(&it.operand)
        };
        if !self.plan.exact_instructions().any(names_moved_cell) {
            return String::new();
        }
        let moved = self.operands_between(first, last);
        format!("; that moves the later words down a cell, so add 1 to {moved}")
    }

    /// A cell after the file's words that nothing uses, and how a cure should speak of it. The first
    /// `taken` of them have gone to other cures.
    pub fn free_cell(&self, taken: usize) -> Option<(Address, String)> {
        let machine = &self.image.machine;
        let is_operand = self.image.operands();
        let after_last = self.image.last_given().map_or(0, |last| last + 1);
        let is_free = |&cell: &Address| !is_operand[cell] && !self.plan.is_code(cell);
        let free = (after_last..machine.addressable()).filter(is_free).nth(taken)?;
        let cell = machine.address_text(free);
        let place = if free == after_last {
            "after the last word".to_owned()
        } else {
            format!("in a file with no addresses, a line `@{cell}` puts the next word there")
        };
        Some((free, format!("a free cell such as {cell} ({place})")))
    }

    /// How a cure speaks of the operands that name the cells from `first` to `last`.
    pub fn operands_between(&self, first: Address, last: Address) -> String {
        let [first, last] = [first, last].map(|it| self.image.machine.address_text(it));
        if first == last {
            format!("each operand {first}")
        } else {
            format!("each operand from {first} to {last}")
        }
    }

    /// Whether some path from the start ends in a halt, or might.
    pub fn can_halt(&self) -> bool {
        let mut nodes = self.graph.nodes.iter().zip(&self.graph.reachable);
        nodes.any(|(node, &is_reached)| is_reached && node.role == Role::Halts)
    }
}

/// What a cell is expected to hold. For one that is never reached, that is what the file gives it.
pub fn expected(image: &Image, plan: &Plan, address: Address) -> Vec<Variant> {
    if let Some(variants) = plan.variants(address) {
        return variants.to_vec();
    }
    match image.machine.deliberate(image.cells[address]) {
        Some(instruction) if !plan.is_named(address) => vec![Variant::Exact(instruction)],
        _ => Vec::new(),
    }
}

fn cells_read(image: &Image, plan: &Plan) -> Vec<bool> {
    let mut is_read = vec![false; image.cells.len()];
    for (_, Instruction { operation, operand }) in plan.exact_instructions() {
        if operation.reads_cell() {
            is_read[operand] = true;
        }
    }
    is_read
}

fn open_cells(
    image: &Image,
    plan: &Plan,
    is_read: &[bool],
    extent: usize,
    first_variable: Address,
) -> Vec<bool> {
    let mut is_target = vec![false; image.cells.len()];
    for (_, Instruction { operation, operand }) in plan.exact_instructions() {
        if operation.is_branch() {
            is_target[operand] = true;
        }
    }
    let lowest_loaded = plan.all_variants().filter_map(Variant::lowest_cell_swept).min();
    let is_open = |cell: Address| {
        // Execution comes to a variable only by straying.
        let is_variable = is_read[cell] || cell >= first_variable && !is_target[cell];
        let is_supplied =
            !is_variable && plan.writes(cell).iter().any(|write| !write.is_instruction);
        // A loader fills empty cells in a loop, and then branches to them.
        let is_loaded = is_target[cell]
            && !image.looks_like_code(cell)
            && lowest_loaded.is_some_and(|lowest| lowest <= cell);
        plan.is_code(cell) && (is_supplied || is_loaded)
    };
    (0..extent).map(is_open).collect()
}

fn node(image: &Image, plan: &Plan, address: Address, is_open: bool, extent: usize) -> Node {
    let variants = expected(image, plan, address);
    let mut node = Node { span: image.spans[address], ..Node::default() };
    // A calculated operand can carry into the opcode, and a store by the index can land in the code.
    let may_end = |variant: &Variant| {
        variant.operation().halts() || variant.moves() || variant.operation().writes_at_index()
    };
    if is_open || variants.iter().any(may_end) {
        node.role = Role::Halts;
    } else if variants.is_empty() {
        node.role = Role::Faults;
    }
    for variant in &variants {
        let operation = variant.operation();
        let taken = signs_taken(operation);
        // The edge to the next cell goes last, so that a search with a stack follows it first.
        for successor in variant.successors(address).rev() {
            node.edges.push(match successor {
                Successor::Target(target) => (target.min(extent - 1), taken),
                Successor::Computed => (extent + 1, taken),
                Successor::Next(next) if operation.is_branch() => (next, taken.others()),
                Successor::Next(next) => (next, Signs::ANY),
            });
        }
        if matches!(operation.effect(), Effect::Load | Effect::Calculate(_) | Effect::SwapIndex) {
            node.leaves = match constant_loaded(image, plan, variant) {
                Some(constant) if variants.len() == 1 => Some(Signs::of(constant)),
                _ => Some(Signs::ANY),
            };
        }
    }
    node
}

fn signs_taken(operation: Operation) -> Signs {
    match operation.effect() {
        Effect::Branch(When::Negative) => Signs::NEGATIVE,
        Effect::Branch(When::Zero) => Signs::ZERO,
        Effect::Branch(When::Positive) => Signs::POSITIVE,
        Effect::Branch(When::NotZero) => Signs::ZERO.others(),
        _ => Signs::ANY,
    }
}

fn constant_loaded(image: &Image, plan: &Plan, variant: &Variant) -> Option<f64> {
    let &Variant::Exact(Instruction { operation, operand }) = variant else { return None };

    match (operation.effect(), operation.operand()) {
        (Effect::Load, OperandKind::Value) => Some(operand as f64),
        (Effect::Load, OperandKind::NegatedValue) => Some(-(operand as f64)),
        (Effect::Load, OperandKind::Cell) if plan.is_constant(operand) => {
            Some(image.cells[operand].as_float())
        }
        _ => None,
    }
}

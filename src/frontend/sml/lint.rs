//! Warnings about what an SML program will do when it runs.

use super::machine::{Instruction, Operation};
use super::plan::{Motion, Variant, Write};
use super::{Address, Ast};
use crate::frontend::graph::{Graph, Node, Role, Signs};
use crate::ir::Number;
use crate::source::{Diagnostic, Diagnostics};

/// Telling a deliberate rewrite from an accident takes a search, so only this many get one.
const MOST_OVERLAPS_EXAMINED: usize = 200;

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    let count = ast.image.cells.len();
    let role = if ast.image.machine.zero_is_nop { Role::Halts } else { Role::Faults };
    let nodes = (0..count).map(|address| node(ast, address));
    let graph = Graph::new(nodes.chain([Node { role, ..Node::default() }]).collect());

    warn_of_short_sentinel(ast, report);
    let overlaps = warn_of_overlaps(ast, &graph, report);
    warn_of_faults(ast, &graph, report);
    // Once code has been overwritten with data, nobody can say where execution goes.
    if !overlaps {
        graph.warn_of_endless_loop(
            "leave the loop with a `branchneg` or `branchzero` that leads to a halt",
            report,
        );
        graph.warn_of_unreachable_code(|run| is_lost_code(ast, run), report);
    }
}

/// What a cell is expected to hold. For one that is never reached, that is what the file gives it.
fn variants(ast: &Ast, address: Address) -> Vec<Variant> {
    ast.plan.variants[address].clone().unwrap_or_else(|| {
        let initial = ast.image.machine.runnable(ast.image.cells[address]);
        let is_code =
            |it: &Instruction| !ast.plan.is_named[address] && it.operation != Operation::Nop;
        initial.filter(is_code).map(Variant::Exact).into_iter().collect()
    })
}

fn node(ast: &Ast, address: Address) -> Node {
    let Ast { image, plan } = ast;
    let variants = variants(ast, address);
    let mut node = Node { span: image.spans[address], ..Node::default() };
    if variants.is_empty() {
        node.role = Role::Faults;
    }
    for variant in &variants {
        let operation = variant.operation();
        let taken = match operation {
            Operation::BranchNeg => Signs::NEGATIVE,
            Operation::BranchZero => Signs::ZERO,
            _ => Signs::ANY,
        };
        match variant {
            _ if operation == Operation::Halt => node.role = Role::Halts,
            Variant::Exact(it) if operation.is_branch() => node.edges.push((it.operand, taken)),
            _ if operation.is_branch() => {
                node.edges.extend(plan.landings.iter().map(|&it| (it, taken)))
            }
            &Variant::Exact(Instruction { operation: Operation::Load, operand })
                if variants.len() == 1
                    && plan.writes[operand].is_empty()
                    && !plan.is_in_window[operand] =>
            {
                node.leaves = Some(Signs::of(image.cells[operand].as_float()));
            }
            _ if (Operation::Add..=Operation::Exponent).contains(&operation)
                || operation == Operation::Load =>
            {
                node.leaves = Some(Signs::ANY);
            }
            _ => {}
        }
        if operation.falls_through() {
            node.edges
                .push((address + 1, if operation.is_branch() { taken.others() } else { taken }));
        }
    }
    node
}

/// Places a warning on the cell's line, if the file gives it one.
fn about(ast: &Ast, address: Address, warning: Diagnostic) -> Diagnostic {
    match ast.image.spans[address] {
        Some(span) => warning.at(span),
        None => warning,
    }
}

fn warn_of_short_sentinel(ast: &Ast, report: &mut Diagnostics) {
    let Some((address, span)) = ast.image.short_sentinel else { return };
    if ast.plan.is_named.get(address) == Some(&true) && ast.plan.writes[address].is_empty() {
        let layout = ast.image.machine.layout;
        let (word, cell) =
            (layout.word(Number::Int(-layout.largest_word())), layout.address(address as u32));
        let warning = format!(
            "{word} is taken as the sentinel, so cell {cell}, which the program reads, holds 0"
        );
        let nines = "9".repeat(layout.word_digits() as usize + 1);
        report.push(
            Diagnostic::warning(warning)
                .at(span)
                .help(format!("if it is data, put the sentinel -{nines} after it")),
        );
    }
}

/// Returns whether it found any.
fn warn_of_overlaps(ast: &Ast, graph: &Graph, report: &mut Diagnostics) -> bool {
    let Ast { image, plan } = ast;
    let all_variants = || plan.variants.iter().flatten().flatten();
    let holds_instruction = |cell| {
        image.machine.runnable(image.cells[cell]).is_some_and(|it| it.operation != Operation::Nop)
    };
    let rewritten =
        (0..image.cells.len()).filter(|&cell| plan.is_rewritten(cell) && holds_instruction(cell));
    let mut found = false;
    for cell in rewritten.take(MOST_OVERLAPS_EXAMINED) {
        // A deliberate rewrite stores an instruction that can then run. Nobody prints one, or counts
        // in the operand of a halt.
        let printed = Instruction { operation: Operation::Write, operand: cell };
        let is_printed =
            all_variants().any(|it| matches!(it, Variant::Exact(it) if *it == printed));
        let counts_in_halt = variants(ast, cell).iter().any(|it| match it {
            Variant::Indexed { operation, bases } => {
                *operation == Operation::Halt && bases.iter().any(|base| base.1 != Motion::Fixed)
            }
            Variant::Exact(_) => false,
        });
        let writes = &plan.writes[cell];
        let runs_afterwards = writes.iter().take(8).any(|it| graph.reachable_from(it.by + 1)[cell]);
        let is_accident = |write: &&Write| {
            !write.is_instruction || is_printed || counts_in_halt || !runs_afterwards
        };
        if let Some(write) = writes.iter().find(is_accident) {
            let meaning = image.machine.disassemble(image.cells[cell]).unwrap_or_default();
            let cell = image.machine.layout.address(cell as u32);
            let warning = format!(
                "the variable in cell {cell} overlaps the code: this overwrites the instruction `{meaning}`"
            );
            let warning = Diagnostic::warning(warning)
                .help("keep the variable in a cell after the last instruction");
            report.push(about(ast, write.by, warning));
            found = true;
        }
    }
    found
}

fn warn_of_faults(ast: &Ast, graph: &Graph, report: &mut Diagnostics) {
    let machine = &ast.image.machine;
    for (address, from) in graph.faults_run_into() {
        let cell = machine.layout.address(address as u32);
        let word = ast.image.cells.get(address);
        let warning = match word {
            None => Diagnostic::warning(
                "execution can run off the end of memory from here, which is a fault",
            )
            .help("end the program with a halt"),
            Some(&word) if machine.decode(word).is_some() => Diagnostic::warning(format!(
                "this address is beyond the {} cells of memory, which is a fault",
                machine.cells
            ))
            .help("`--memory N` gives the machine more cells"),
            Some(&word) => {
                let word = machine.layout.word(word);
                Diagnostic::warning(format!("execution can run into data: cell {cell} holds {word}, which is no instruction"))
                    .help("put a halt or a branch before it; for another course's numbering, see `--opcodes` and `--zero-is-nop`")
            }
        };
        let has_line = ast.image.spans.get(address).is_some_and(Option::is_some);
        report.push(about(ast, if has_line { address } else { from.unwrap_or(0) }, warning));
    }
}

/// Data often reads as instructions by chance. Code runs on into more code, or ends in a jump or halt.
fn is_lost_code(ast: &Ast, run: &[Address]) -> bool {
    let plan = &ast.plan;
    let is_array = |variant: &Variant| match variant {
        Variant::Indexed { operation, bases } => {
            operation.uses_cell() && bases.iter().any(|base| base.0 <= run[0])
        }
        Variant::Exact(it) => it.operation == Operation::WriteString && it.operand <= run[0],
    };
    let last = run[run.len() - 1];
    let ends = |address| variants(ast, address).iter().any(|it| !it.operation().falls_through());
    let is_amid_code = plan.is_code(last + 1);
    last < ast.image.cells.len()
        && !variants(ast, 0).is_empty()
        && (is_amid_code || ends(last) && !plan.variants.iter().flatten().flatten().any(is_array))
}

//! Warnings about what a well-formed Toy program will do when it runs.
//!
//! Most come from `frontend::graph`, which follows the paths through a program while it keeps track of
//! the signs that the accumulator may have. This file describes each statement to it as a node.

use super::ast::{Ast, Kind, Opcode, Operand, Statement};
use crate::frontend::graph::{Graph, Node, Role, Signs};
use crate::source::{Diagnostic, Diagnostics};

/// Adds a warning to `report` for each likely mistake.
pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    let is_stored = check_stores(ast, report);
    let mut nodes = Vec::with_capacity(ast.statements.len() + 1);
    for index in 0..ast.statements.len() {
        nodes.push(node(ast, index, &is_stored));
    }
    let past_the_end = Node { role: Role::Faults, ..Node::default() };
    nodes.push(past_the_end);
    let graph = Graph::new(nodes);

    for (index, from) in graph.faults_run_into() {
        report.push(fault_warning(ast, index, from));
    }
    graph.warn_of_endless_loop(
        "leave the loop with `ifzero`, `ifpos` or `ifneg`, and end at a `stop`",
        report,
    );
    // Data at the top has had its warning, and would make all the code unreachable.
    let starts_with_code = ast.statements[0].is_instruction();
    graph.warn_of_unreachable_code(|_| starts_with_code, report);
}

/// Warns of the first store to each label of an instruction. Returns which cells are stored to.
fn check_stores(ast: &Ast, report: &mut Diagnostics) -> Vec<bool> {
    let mut is_stored = vec![false; ast.cells.len()];
    for statement in &ast.statements {
        let Kind::Instruction(Opcode::Store, Operand::Cell(id)) = statement.kind else { continue };
        let cell = &ast.cells[id];
        let labels_code = ast.labelled_by(cell).is_some_and(Statement::is_instruction);
        if labels_code && !is_stored[id] {
            let warning = format!(
                "`{}` labels an instruction, and storing to it does not change the code",
                cell.name
            );
            let help = "keep the value in a data cell with a name of its own";
            report.push(Diagnostic::warning(warning).at(statement.span).help(help));
        }
        is_stored[id] = true;
    }
    is_stored
}

/// The warning that execution can reach `index`, which is data or the end. It comes from the statement
/// `from`, or else it starts there.
fn fault_warning(ast: &Ast, index: usize, from: Option<usize>) -> Diagnostic {
    let came_from = ast.statements[from.unwrap_or(0)].span;
    let Some(data) = ast.statements.get(index) else {
        return Diagnostic::warning("execution can run off the end from here, which is a fault")
            .at(came_from)
            .help("end the program with `stop`");
    };
    if from.is_none() {
        return Diagnostic::warning("execution starts in data, which is a fault")
            .at(data.span)
            .help("move the data after the last instruction");
    }
    let line = came_from.line;
    Diagnostic::warning("execution can run into this data, which is a fault")
        .at(data.span)
        .help(format!("it comes from line {line}; put a `stop` or a `goto` before the data"))
}

/// Describes a statement: what it does to the accumulator, and where it can go next.
fn node(ast: &Ast, index: usize, is_stored: &[bool]) -> Node {
    let statement = &ast.statements[index];
    let span = Some(statement.span);
    let Kind::Instruction(opcode, operand) = statement.kind else {
        return Node { span, role: Role::Faults, ..Node::default() };
    };
    // These are the signs that it leaves in the accumulator, if it changes that.
    let leaves = match (opcode, operand) {
        (Opcode::Load, Operand::Number(value)) => Some(Signs::of(value)),
        (Opcode::Load, Operand::Cell(id)) if !is_stored[id] => {
            Some(Signs::of(ast.cells[id].initial))
        }
        (Opcode::Print | Opcode::Store, _) => None,
        _ if opcode.is_jump() => None,
        _ => Some(Signs::ANY),
    };
    // These are the signs for which it jumps.
    let taken = match opcode {
        Opcode::IfZero => Signs::ZERO,
        Opcode::IfNeg => Signs::NEGATIVE,
        Opcode::IfPos if ast.ifpos_takes_zero => Signs::NEGATIVE.others(),
        Opcode::IfPos => Signs::POSITIVE,
        _ => Signs::ANY,
    };
    let edges = match (opcode, ast.target(statement)) {
        (Opcode::Stop, _) => Vec::new(),
        (Opcode::Goto, Some(target)) => vec![(target, taken)],
        (_, Some(target)) => vec![(target, taken), (index + 1, taken.others())],
        (_, None) => vec![(index + 1, Signs::ANY)],
    };
    // A `get` halts at the end of the input.
    let role = if matches!(opcode, Opcode::Stop | Opcode::Get) { Role::Halts } else { Role::Plain };
    Node { span, role, leaves, edges }
}

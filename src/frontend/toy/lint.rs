//! Warnings about what a well-formed Toy program will do when it runs.

use super::ast::{Ast, Kind, Opcode, Operand};
use crate::frontend::graph::{Graph, Node, Role, Signs};
use crate::source::{Diagnostic, Diagnostics};

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    let mut is_stored = vec![false; ast.cells.len()];
    for statement in &ast.statements {
        let Kind::Instruction(Opcode::Store, Operand::Cell(id)) = statement.kind else { continue };
        let cell = &ast.cells[id];
        let labelled = cell.labels.and_then(|index| ast.statements.get(index));
        if !std::mem::replace(&mut is_stored[id], true)
            && labelled.is_some_and(|it| matches!(it.kind, Kind::Instruction(..)))
        {
            let warning = format!(
                "`{}` labels an instruction, and storing to it does not change the code",
                cell.name
            );
            let help = "keep the value in a data cell with a name of its own";
            report.push(Diagnostic::warning(warning).at(statement.span).help(help));
        }
    }

    let past_the_end = Node { role: Role::Faults, ..Node::default() };
    let nodes = (0..ast.statements.len()).map(|index| node(ast, index, &is_stored));
    let graph = Graph::new(nodes.chain([past_the_end]).collect());
    for (index, from) in graph.faults_run_into() {
        let came_from = &ast.statements[from.unwrap_or(0)];
        let warning = match (ast.statements.get(index), from) {
            (Some(data), None) => Diagnostic::warning("execution starts in data, which is a fault")
                .at(data.span)
                .help("move the data after the last instruction"),
            (Some(data), Some(_)) => {
                Diagnostic::warning("execution can run into this data, which is a fault")
                    .at(data.span)
                    .help(format!(
                        "it comes from line {}; put a `stop` or a `goto` before the data",
                        came_from.span.line
                    ))
            }
            (None, _) => {
                Diagnostic::warning("execution can run off the end from here, which is a fault")
                    .at(came_from.span)
                    .help("end the program with `stop`")
            }
        };
        report.push(warning);
    }
    graph.warn_of_endless_loop(
        "leave the loop with `ifzero`, `ifpos` or `ifneg`, and end at a `stop`",
        report,
    );
    // Data at the top has had its warning, and would make all the code unreachable.
    graph.warn_of_unreachable_code(|_| graph.nodes[0].role != Role::Faults, report);
}

fn node(ast: &Ast, index: usize, is_stored: &[bool]) -> Node {
    let statement = &ast.statements[index];
    let span = Some(statement.span);
    let Kind::Instruction(opcode, operand) = statement.kind else {
        return Node { span, role: Role::Faults, ..Node::default() };
    };
    let leaves = match (opcode, operand) {
        (Opcode::Load, Operand::Number(value)) => Some(Signs::of(value)),
        (Opcode::Load, Operand::Cell(id)) if !is_stored[id] => {
            Some(Signs::of(ast.cells[id].initial))
        }
        (Opcode::Print | Opcode::Store, _) => None,
        _ => (!opcode.is_jump()).then_some(Signs::ANY),
    };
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
    let role = if matches!(opcode, Opcode::Stop | Opcode::Get) { Role::Halts } else { Role::Plain };
    Node { span, role, leaves, edges }
}

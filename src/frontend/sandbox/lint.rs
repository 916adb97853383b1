//! Warnings about what a well-formed sandbox program will do when it runs.

use std::collections::HashSet;

use super::advice::not_meant_as_variable;
use super::ast::{Ast, Kind, Operand, VariableId};
use super::unset::doubtful_reads;
use crate::frontend::advice::number_called;
use crate::frontend::graph::{Graph, Node, Role, Signs};
use crate::source::{Diagnostic, Diagnostics};

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    warn_of_unset_variables(ast, report);
    warn_of_idle_last_branch(ast, report);

    let mut nodes = Vec::new();
    for (index, statement) in ast.statements.iter().enumerate() {
        let role = match statement.kind {
            Kind::Exit => Role::Halts,
            Kind::Branch { line: line @ ..1, .. }
                if statement.kind.is_taken(true) != Some(false) =>
            {
                let warning =
                    format!("this branch goes to line {line}, before the start, which is a fault");
                let help = "a branch goes on at its own line + its distance + 1";
                report.push(Diagnostic::warning(warning).at(statement.span).help(help));
                Role::Faults
            }
            _ => Role::Plain,
        };
        let edges = ast.successors(index, true).map(|next| (next, Signs::ANY)).collect();
        nodes.push(Node { span: Some(statement.span), role, leaves: None, edges });
    }
    nodes.push(Node { role: Role::Halts, ..Node::default() });
    let graph = Graph::new(nodes);
    graph.warn_of_endless_loop("give the loop a branch that leaves it", report);
    graph.warn_of_unreachable_code(|_| true, report);
}

/// A forward branch on the last line halts either way. Its distance was probably meant as a line's
/// number, or lacks its minus.
fn warn_of_idle_last_branch(ast: &Ast, report: &mut Diagnostics) {
    let Some(last) = ast.statements.last() else { return };
    let here = i64::from(last.span.line);
    if let Kind::Branch { line, .. } = last.kind
        && line > here
    {
        let warning = "this branch does nothing, since the program ends whether or not it is taken";
        let distance = line - here - 1;
        let mut help =
            "its distance is no line's number, but counts from the next line: ".to_owned();
        if (1..here).contains(&distance) {
            help += &format!("to go back to line {distance}, make it {}", distance - here - 1);
        } else {
            help += &format!("to go back to a line, take {} from that line's number", here + 1);
        }
        let line_with_minus = here + 1 - distance;
        if (1..here).contains(&line_with_minus) && line_with_minus != distance {
            help += &format!("; with only a minus added, it would go to line {line_with_minus}");
        }
        report.push(Diagnostic::warning(warning).at(last.span).help(help));
    }
}

/// The cure for a variable that nothing sets, which `kind` reads, as do `reads` operands in all.
fn cure_for_never_set(
    ast: &Ast,
    id: VariableId,
    kind: Kind,
    reads: usize,
    set_names: &HashSet<&str>,
) -> String {
    let name = &ast.variables[id];
    let is_last_operand = match kind {
        Kind::Binary(.., Operand::Variable(last, _))
        | Kind::Set(_, Operand::Variable(last, _))
        | Kind::Sqrt(_, Operand::Variable(last, _)) => last == id,
        _ => false,
    };
    if let Some(number) = number_called(name) {
        format!("numbers have no names of their own: use {number}")
    } else if set_names.contains(name.trim_start_matches(|c: char| c.is_ascii_digit())) {
        "this is one name, and a product needs a `MUL` of its own".into()
    } else if is_last_operand && reads > 1 {
        format!(
            "the result comes first, so if this line is meant to set `{name}`, make that its first operand"
        )
    } else if matches!(kind, Kind::Print(_)) {
        "the sandbox has no text, so this is a variable: give it its value first, with `SET`".into()
    } else {
        "give it its value first, with `SET`".into()
    }
}

fn warn_of_unset_variables(ast: &Ast, report: &mut Diagnostics) {
    let is_set = ast.variables_set();
    let mut set_names = Vec::new();
    for (id, name) in ast.variables.iter().enumerate() {
        if is_set[id] {
            set_names.push(name.as_str());
        }
    }
    let is_set_name: HashSet<&str> = set_names.iter().copied().collect();
    let mut read_counts = vec![0; ast.variables.len()];
    for (id, _) in ast.statements.iter().flat_map(|statement| statement.kind.reads()) {
        read_counts[id] += 1;
    }
    let mut warned = vec![false; ast.variables.len()];
    for (index, id) in doubtful_reads(ast, true) {
        if warned[id] {
            continue;
        }
        warned[id] = true;
        let mut reads = ast.statements[index].kind.reads();
        let Some((_, span)) = reads.find(|&(read, _)| read == id) else { continue };
        let name = &ast.variables[id];
        // The parser has said what is really wrong with these.
        if not_meant_as_variable(name).is_some() && (!is_set[id] || name.contains(',')) {
            continue;
        }
        let warning = if is_set[id] {
            Diagnostic::warning(format!(
                "`{name}` may be unset here, and reading it then is a fault"
            ))
            .help("`SET` it to its starting value earlier, on a line that no branch skips")
        } else {
            let cure = cure_for_never_set(
                ast,
                id,
                ast.statements[index].kind,
                read_counts[id],
                &is_set_name,
            );
            let suggestion = report.nearest_name(name, set_names.iter().copied());
            let warning = format!("`{name}` is always unset, and reading it is a fault");
            Diagnostic::warning(warning).help(cure).suggest(suggestion)
        };
        report.push(warning.at(span));
    }
}

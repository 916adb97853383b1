//! Warnings about what a well-formed sandbox program will do when it runs.

use super::ast::{Ast, Kind};
use super::mistakes::not_meant_as_variable;
use super::unset::doubtful_reads;
use crate::frontend::graph::{Graph, Node, Role, Signs};
use crate::source::{Diagnostic, Diagnostics};

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    warn_of_unset_variables(ast, report);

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

fn warn_of_unset_variables(ast: &Ast, report: &mut Diagnostics) {
    let is_set = ast.variables_set();
    let mut set_names = Vec::new();
    for (id, name) in ast.variables.iter().enumerate() {
        if is_set[id] {
            set_names.push(name.as_str());
        }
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
        let cure = format!("give it a value first, as in `SET {name} 0`");
        let warning = if is_set[id] {
            Diagnostic::warning(format!(
                "`{name}` may be unset here, and reading it then is a fault"
            ))
            .help(cure)
        } else {
            let suggestion = report.nearest(name, set_names.iter().copied());
            let warning = format!("`{name}` is always unset, and reading it is a fault");
            Diagnostic::warning(warning).help(cure).suggest(suggestion)
        };
        report.push(warning.at(span));
    }
}

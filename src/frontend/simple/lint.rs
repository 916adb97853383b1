//! The warnings that need the whole program. The parser gives those about a single line.

use super::Ast;
use crate::source::{Diagnostic, Diagnostics, printable};

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    for (variables, start, setters) in
        [(&ast.variables, "0", "`let` or `input`"), (&ast.strings, "empty", "`sinput`")]
    {
        let set_variables = variables.iter().filter(|variable| variable.is_set);
        let set_names: Vec<&str> = set_variables.map(|variable| variable.name.as_str()).collect();
        for variable in variables.iter().filter(|variable| !variable.is_set) {
            let Some(span) = variable.first_read else { continue };
            let name = printable(&variable.name, 40);
            let warning =
                Diagnostic::warning(format!("`{name}` is set nowhere, so it is always {start}"))
                    .help(format!("give it a value with {setters}"))
                    .suggest(report.nearest(&variable.name, set_names.iter().copied()));
            report.push(warning.at(span));
        }
    }
    if let Some(statement) = ast.way_past_the_end() {
        let warning =
            Diagnostic::warning("from here the program runs past its last statement, and halts");
        report.push(warning.at(statement.span).help("add `end` as the last line"));
    }
}

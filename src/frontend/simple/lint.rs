//! The warnings that need the whole program. The parser gives those about a single line.

use std::collections::HashSet;

use super::Ast;
use super::advice::instead_of_function;
use super::ast::{Action, Expression, LabelId, Node, Variable};
use crate::frontend::advice::number_called;
use crate::source::{Diagnostic, Diagnostics, printable_name};

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    warn_of_unset_names(ast, report);
    warn_of_doubtful_loops(ast, report);
    warn_of_else(ast, report);
    if let Some(statement) = ast.way_past_the_end() {
        let warning =
            Diagnostic::warning("from here the program runs past its last statement, and halts");
        report.push(warning.at(statement.span).help("add `end` as the last line"));
    }
}

fn names_set(variables: &[Variable]) -> Vec<&str> {
    variables.iter().filter(|it| it.is_set).map(|it| it.name.as_str()).collect()
}

fn warn_of_unset_names(ast: &Ast, report: &mut Diagnostics) {
    let numbers = names_set(&ast.variables);
    let strings = names_set(&ast.strings);
    let is_number: HashSet<&str> = numbers.iter().copied().collect();
    let is_string: HashSet<&str> = strings.iter().copied().collect();

    for variable in ast.variables.iter().filter(|variable| !variable.is_set) {
        let Some(span) = variable.first_read else { continue };
        let name = printable_name(&variable.name);
        let warning =
            Diagnostic::warning(format!("`{name}` is set nowhere, so it is always 0")).at(span);
        let is_array = variable.last_index.is_some();
        let warning = if is_string.contains(&*variable.name) {
            warning.help(format!("this is a number, and not the string `{name}`, which only `sprint {name}` can print"))
        } else if let Some(number) = number_called(&name) {
            warning.help(format!("numbers have no names of their own: use {number}"))
        } else if is_array && !variable.has_dim {
            let message = format!(
                "Simple has no functions, so `{name}` is an array that is set nowhere, and this is 0"
            );
            let warning = Diagnostic::warning(message).at(span);
            match instead_of_function(&name) {
                Some(advice) => warning.help(advice),
                None => warning
                    .help("work the value out with + - * / % and ^, or in a subroutine that `gosub` calls")
                    .suggest(report.nearest_name(&name, numbers.iter().copied())),
            }
        } else {
            let index = ast.statements.partition_point(|it| it.span.line < span.line);
            let is_printed = matches!(ast.statements[index].action.without_if(), Action::Print(_));
            let cure = cure_for_unset(&name, &is_number, is_printed);
            warning.help(cure).suggest(report.nearest_name(&name, numbers.iter().copied()))
        };
        report.push(warning);
    }
    for string in ast.strings.iter().filter(|string| !string.is_set) {
        let Some(span) = string.first_read else { continue };
        let name = printable_name(&string.name);
        let warning =
            Diagnostic::warning(format!("`{name}` is set nowhere, so it is always empty")).at(span);
        let warning = if is_number.contains(&*string.name) {
            warning.help(format!(
                "this is a string, and not the number `{name}`: `print` goes with `input` and `let`, and `sprint` with `sinput`"
            ))
        } else {
            let suggestion = report.nearest_name(&name, strings.iter().copied());
            warning.help("give it a value with `sinput`").suggest(suggestion)
        };
        report.push(warning);
    }
}

/// `is_set` has the variables that do get a value.
fn cure_for_unset(name: &str, is_set: &HashSet<&str>, is_printed: bool) -> String {
    for (index, _) in name.char_indices() {
        let (left, right) = name.split_at(index);
        if is_set.contains(left) && is_set.contains(right) {
            return format!(
                "this is one name, and a product needs its `*`, as in `{left} * {right}`"
            );
        }
        if is_set.contains(left) && matches!(right, "²" | "³") {
            let power = if right == "²" { 2 } else { 3 };
            return format!("a power is written with `^`, as in `{left} ^ {power}`");
        }
    }
    match name {
        "rem" => "a line that starts with `rem` is a comment, so set it with `let rem =`".into(),
        "true" | "false" => "Simple has only numbers: use 1 for true and 0 for false".into(),
        _ if !is_printed => "give it a value with `let` or `input`".into(),
        _ => "give it a value with `let` or `input`, or put it in double quotes if it is a text"
            .into(),
    }
}

fn warn_of_doubtful_loops(ast: &Ast, report: &mut Diagnostics) {
    let written_number = |expression: &Expression| match ast.postfix(expression) {
        [Node::Number(value)] => Some(*value),
        _ => None,
    };
    // For each variable, the lines of the open loops that count it.
    let mut open = vec![Vec::new(); ast.variables.len()];
    for statement in &ast.statements {
        if let Action::Next(id) = statement.action {
            open[ast.loops[id.0].counter.0].pop();
        }
        let Action::For { id, start, limit, step } = &statement.action else { continue };
        let counter = ast.loops[id.0].counter;
        if let Some(line) = open[counter.0].last() {
            let name = printable_name(ast.name(counter));
            let warning = format!(
                "the loop from line {line} of the file counts `{name}` too, so it may never end, or end early"
            );
            let cure =
                "give this loop a variable of its own, in its `for`, its body and its `next`";
            report.push(Diagnostic::warning(warning).at(statement.span).help(cure));
        }
        open[counter.0].push(statement.span.line);

        if let [Some(start), Some(limit), Some(step)] = [start, limit, step].map(written_number)
            && start > limit
            && step > 0.0
        {
            let warning =
                format!("this loop counts up, and {start} is past {limit}, so its body never runs");
            let cure = format!("to count down, give it `step -{step}`");
            report.push(Diagnostic::warning(warning).at(statement.span).help(cure));
        }
    }
}

/// Python's `else:` is a label here, so what follows it runs whatever the `if` above it found.
fn warn_of_else(ast: &Ast, report: &mut Diagnostics) {
    let Some(index) = ast.labels.iter().position(|label| label.name == "else") else { return };
    let is_used = ast.statements.iter().any(|it| it.action.label() == Some(LabelId(index)));
    if !is_used && let Some(statement) = ast.statements.get(ast.labels[index].statement) {
        let warning = "`else:` is only a label, so this runs whether or not an `if` above it held";
        let cure = "when the `if` holds, jump past these lines with a `goto`";
        report.push(Diagnostic::warning(warning).at(statement.span).help(cure));
    }
}

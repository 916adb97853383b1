//! What each fault says. `{acc}` and `{}` stand for two values that took part.

use std::collections::HashMap;

use crate::frontend::division_by_zero;
use crate::frontend::simple::ast::{Ast, DEEPEST_CALLS, Operator, VariableId, WIDER_MACHINES};
use crate::ir::{MessageId, Program, Type};
use crate::source::printable_name;

pub struct Messages {
    /// For each of [`Operator::ALL`].
    pub out_of_range: [MessageId; 6],
    pub by_zero: MessageId,
    pub zero_power: MessageId,
    pub bad_index: HashMap<VariableId, MessageId>,
    pub zero_step: MessageId,
    pub no_for: MessageId,
    pub too_deep: MessageId,
    pub no_call: MessageId,
}

impl Messages {
    pub fn add_to(program: &mut Program, ast: &Ast) -> Self {
        let largest = ast.machine.layout.largest_word();
        let out_of_range = Operator::ALL.map(|operator| {
            let may_be_no_number =
                operator == Operator::Power && ast.machine.word_type == Type::Float;
            let trouble =
                if may_be_no_number { "is no number, or is outside" } else { "is outside" };
            let cause = format!(
                "{{acc}} {} {{}} {trouble} the range -{largest} to {largest}",
                operator.symbol()
            );
            let cure = if largest < 999_999 { WIDER_MACHINES } else { "" };
            program.add_message("out_of_range", cause, cure)
        });
        let mut bad_index = HashMap::new();
        for (id, array) in ast.variables.iter().enumerate() {
            let Some(last) = array.last_index else { continue };
            let name = printable_name(&array.name);
            let cause = format!(
                "there is no `{name}({{}})`: the indexes are the whole numbers from 0 to {last}"
            );
            let cure = if array.is_set || array.has_dim {
                format!(
                    "if an index above {last} is meant, make the array larger with `dim {name}(N)`"
                )
            } else {
                format!("Simple has no functions, so `{name}` is an array, and nothing sets it")
            };
            bad_index.insert(
                VariableId(id),
                program.add_message(&format!("outside.{name}"), cause, &cure),
            );
        }
        let mut add = |name, cause: &str, cure| program.add_message(name, cause, cure);
        Self {
            out_of_range,
            bad_index,
            by_zero: add("by_zero", &division_by_zero(None), ""),
            zero_power: add("zero_power", "0 to a negative power, {}, is a division by zero", ""),
            zero_step: add("zero_step", "the loop's step is 0, so it would never end", ""),
            no_for: add(
                "no_for",
                "this `next` was reached, but its `for` has never run",
                "jump to the `for`, not into the loop",
            ),
            too_deep: add(
                "too_deep",
                &format!("{DEEPEST_CALLS} calls are already waiting to return"),
                "leave a subroutine by `return`, and give a recursion a case that ends it",
            ),
            no_call: add(
                "no_call",
                "`return` was reached with no `gosub` waiting",
                "put `end` before the subroutine, so that the program cannot run into it",
            ),
        }
    }
}

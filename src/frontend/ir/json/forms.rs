//! The table that pairs each line of IR text with a JSON object.
//!
//! A *form* is the line, with `$name` for each word that comes from a field. If the field is a list,
//! each `$name` takes its next item. So `$dest = $op $args , $args` pairs `x = add y, 1` with
//! `{"op": "add", "dest": "x", "args": ["y", 1]}`.

use Part::{Always, Condition, Many, Maybe, Steps};

use crate::ir::{BinaryOp, UnaryOp};

pub type Form = &'static [Part];

/// Some words of a form, and how often they occur.
#[derive(Clone, Copy)]
pub enum Part {
    Always(&'static str),
    /// They are there if their first field is.
    Maybe(&'static str),
    /// They are repeated for as long as their first field has items.
    Many(&'static str),
    /// As `Many`, but the text has the word `none` for an empty list.
    Steps(&'static str),
    /// `$args`, and then [`COMPARISON`] or [`OUTSIDE`].
    Condition,
}

pub const COMPARISON: &str = "$test $args";
pub const OUTSIDE: &str = "$test $low to $high";

/// What a field holds. For a list, this is what each item is.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    /// A variable or a number.
    Operand,
    Number,
    Integer,
    /// An integer, or `?`.
    Position,
    Text,
    Type,
    Test,
    /// The instruction's `op`.
    Op,
    /// `true` if its part is there. It has no word of its own.
    Flag,
}

pub fn kind_of(field: &str) -> Kind {
    match field {
        "name" | "dest" | "labels" | "message" => Kind::Name,
        "args" | "quoting" | "showing" => Kind::Operand,
        "value" => Kind::Number,
        "at" | "steps" | "then" | "else" | "after" => Kind::Position,
        "source" | "text" | "cause" | "cure" => Kind::Text,
        "type" => Kind::Type,
        "test" => Kind::Test,
        "op" => Kind::Op,
        "cold" | "or_halt" | "unpacked" | "indexed" => Kind::Flag,
        _ => Kind::Integer,
    }
}

pub fn is_list(field: &str) -> bool {
    matches!(field, "args" | "labels" | "cases" | "steps" | "then" | "else" | "after")
}

/// The fields that some words of a form name.
pub fn fields_in(words: &'static str) -> impl Iterator<Item = &'static str> {
    words.split(' ').filter_map(|word| word.strip_prefix('$'))
}

/// How a kind of declaration stands in the program's object.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// As one plain value.
    Value,
    Object,
    ListOfObjects,
}

/// Each kind of declaration, under its field's name, in an order that IR text allows.
pub const DECLARATIONS: [(&str, Shape, Form); 9] = [
    ("toycc-ir", Shape::Value, &[Always("toycc-ir $toycc-ir")]),
    ("source", Shape::Value, &[Always("source $source")]),
    ("lines", Shape::ListOfObjects, &[Always("line $line $text")]),
    ("limit", Shape::Value, &[Always("limit $limit")]),
    ("memory", Shape::Object, &[Always("memory $size $type"), Maybe("and $ints int")]),
    (
        "machine",
        Shape::Object,
        &[
            Always("machine radix $radix digits $opcode_digits $address_digits"),
            Maybe("unpacked $unpacked"),
            Maybe("indexed $indexed"),
        ],
    ),
    ("cells", Shape::ListOfObjects, &[Always("cell $address = $value"), Maybe("line $line")]),
    ("messages", Shape::ListOfObjects, &[Always("message $name $cause"), Maybe("$cure")]),
    ("vars", Shape::ListOfObjects, &[Always("var $name $type"), Maybe("= $value")]),
];

pub const LABEL: Form = &[Always("$name :"), Maybe("cold $cold")];
/// This is a line of its own in text. In JSON its field is in each instruction that it applies to.
pub const POSITION: Form = &[Always("@ $at")];

const UNARY: Form = &[Always("$dest = $op $args")];
const BINARY: Form = &[Always("$dest = $op $args , $args")];
const QUOTING: Part = Maybe("( $quoting )");
const SHOWING: Part = Maybe("showing $showing");

const OTHER_INSTRUCTIONS: &[(&str, Form)] = &[
    ("step", &[Always("step"), Many("$steps")]),
    ("copy", &[Always("$dest = $args")]),
    ("select", &[Always("$dest = if"), Condition, Always("then $args else $args")]),
    ("load", &[Always("$dest = [ $args ]")]),
    ("store", &[Always("[ $args ] = $args")]),
    (
        "read",
        &[
            Always("$dest = read $type"),
            Maybe("within $within"),
            Maybe("or halt $or_halt"),
            SHOWING,
        ],
    ),
    ("print", &[Always("$op $args"), SHOWING]),
    ("print_rounded", &[Always("$op $args"), SHOWING]),
    ("print_text", &[Always("$op $text"), SHOWING]),
    ("newline", &[Always("$op"), SHOWING]),
    ("clear_screen", &[Always("$op"), SHOWING]),
    ("read_string", &[Always("$dest = $op $args"), SHOWING]),
    ("write_string", &[Always("$op $args"), SHOWING]),
    ("dump", &[Always("$op $args , $args"), SHOWING]),
    (
        "check",
        &[
            Always("if"),
            Condition,
            Always("fault $message"),
            QUOTING,
            SHOWING,
            Maybe("after $after"),
            Many("$after"),
        ],
    ),
    (
        "step_if",
        &[
            Always("step if"),
            Condition,
            Always("then"),
            Steps("$then"),
            Always("else"),
            Steps("$else"),
        ],
    ),
    ("afford", &[Always("$dest = $op $args , $steps_each")]),
    ("fuel", &[Always("$dest = fuel left")]),
    ("spend", &[Always("$op $args")]),
    ("locate", &[Always("$op $args")]),
    ("goto", &[Always("goto $labels")]),
    ("branch", &[Always("if"), Condition, Always("goto $labels else $labels")]),
    ("switch", &[Always("switch $args ,"), Many("$cases : $labels ,"), Always("else $labels")]),
    ("halt", &[Always("halt"), SHOWING]),
    ("fault", &[Always("fault $message"), QUOTING, SHOWING]),
];

/// Each instruction's `op`, with its form. Terminators are among them.
pub fn instructions() -> Vec<(&'static str, Form)> {
    let mut all = OTHER_INSTRUCTIONS.to_vec();
    all.extend(BinaryOp::all().map(|op| (op.name(), BINARY)));
    all.extend(UnaryOp::ALL.map(|op| (op.name(), UNARY)));
    all
}

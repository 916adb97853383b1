//! Writes a sketch in each language.

use std::collections::HashMap;

use toycc::Language;

use super::sketch::{Cell, Item, Label, Op, Sketch, Value, When};
use crate::Case;
use crate::model::Machine;

const ARRAY_LENGTH: usize = 8;

pub fn render(sketch: &mut Sketch, case: &mut Case) {
    case.lines = match case.language {
        Language::Sml => sml(sketch, &mut case.machine),
        Language::Sandbox => sandbox(sketch),
        _ => toy(sketch),
    };
}

fn number(value: Value) -> f64 {
    if let Value::Number(number) = value {
        number
    } else {
        unreachable!("only SML has other values")
    }
}

fn is_variable(sketch: &Sketch, cell: Cell) -> bool {
    let assigns = |item: &Item| matches!(item, Item::Do(Op::Store | Op::Read, it) if *it == cell);
    cell < sketch.variables || sketch.items.iter().any(assigns)
}

/// Each cell that is assigned by its name, and each constant by its name or its value.
fn operands(sketch: &mut Sketch) -> Vec<String> {
    let named: Vec<bool> = (0..sketch.cells.len()).map(|cell| is_variable(sketch, cell)).collect();
    let operand = |(cell, is_named)| {
        if is_named || sketch.random.u32(..3) == 0 {
            format!("v{cell}")
        } else {
            number(sketch.cells[cell]).to_string()
        }
    };
    named.into_iter().enumerate().map(operand).collect()
}

fn toy(sketch: &mut Sketch) -> Vec<String> {
    let (operands, mut lines) = (operands(sketch), Vec::new());
    for &item in &sketch.items {
        let text = match item {
            Item::Label(label) => format!("l{label}"),
            Item::Do(Op::Read, cell) => format!(" get\n store v{cell}"),
            Item::Do(Op::Print, cell) => format!(" load v{cell}\n print"),
            Item::Do(op, cell) => format!(
                " {} {}",
                ["load", "store", "add", "sub", "mul", "div", "mod", "mul"][op as usize],
                operands[cell]
            ),
            Item::Jump(when, label) => {
                format!(" {} l{label}", ["goto", "ifzero", "ifneg", "ifpos"][when as usize])
            }
            Item::Halt => " stop".into(),
            _ => (*sketch
                .random
                .choice(&[
                    " print",
                    " get",
                    " load 1e308\n mul 10\n mul 0\n store v0",
                    " load 1e308\n mul -10\n store v1",
                ])
                .unwrap())
            .into(),
        };
        lines.extend(text.lines().map(String::from));
    }
    let data = operands.iter().zip(&sketch.cells).filter(|it| it.0.starts_with('v'));
    lines
        .into_iter()
        .chain(data.map(|(name, &value)| format!("{name} {}", number(value))))
        .collect()
}

fn sandbox(sketch: &mut Sketch) -> Vec<String> {
    let operands = operands(sketch);
    let mut lines = vec!["SET acc 0".to_owned()];
    let is_small = sketch.items.len() < 500;
    for (name, &value) in operands.iter().zip(&sketch.cells).filter(|it| it.0.starts_with('v')) {
        lines.push(if is_small && sketch.random.u32(..30) == 0 {
            String::new()
        } else {
            format!("SET {name} {}", number(value))
        });
    }
    let (mut places, mut jumps) = (HashMap::new(), Vec::new());
    // A load that feeds an operation is folded into it, as someone with three addresses would write.
    let mut pending = None::<&str>;
    for (index, &item) in sketch.items.iter().enumerate() {
        let acc = pending.take().unwrap_or("acc");
        let next = sketch.items.get(index + 1);
        lines.push(match item {
            Item::Label(label) => {
                places.insert(label, lines.len());
                String::new()
            }
            Item::Do(Op::Load, cell)
                if matches!(next, Some(Item::Do(Op::Add | Op::Sub | Op::Mul, _))) =>
            {
                pending = Some(&operands[cell]);
                continue;
            }
            Item::Do(Op::Load, cell) => format!("CP acc {}", operands[cell]),
            Item::Do(Op::Store, cell) => format!("SET v{cell} acc"),
            // There is no input, so a call that gives back its operand stands in for it.
            Item::Do(Op::Read, cell) => format!("POW v{cell} v{cell} 1"),
            Item::Do(Op::Print, cell) => format!("PRINT v{cell}"),
            Item::Do(Op::Mod, _) if !is_small => "MUL acc acc 0".into(),
            Item::Do(op, cell) => format!(
                "{} acc {acc} {}",
                ["", "", "ADD", "SUB", "MUL", "DIV", "SUB", "POW"][op as usize],
                operands[cell]
            ),
            Item::Jump(when, label) => {
                jumps.push((lines.len(), label));
                let tests: [&[&str]; 4] = [
                    &["BEQ _ 0 0", "BGE _ acc acc"],
                    &["BEQ _ acc 0", "BEQ _ 0 acc", "BNE _ acc v0"],
                    &["BLT _ acc 0", "BGE _ 0 acc"],
                    &["BGT _ acc 0", "BLE _ 0 acc"],
                ];
                tests[when as usize]
                    [if is_small { sketch.random.usize(..tests[when as usize].len()) } else { 0 }]
                .into()
            }
            Item::Halt => "EXIT".into(),
            _ => (*sketch
                .random
                .choice(&[
                    "SQRT v0 v1",
                    "POW v1 10 400",
                    "SUB v0 v1 v1",
                    "POW v0 v1 0.5",
                    "POW v1 v0 2",
                    "CLEARMEM",
                    "CLEAR",
                    "BLT -99 v0 0",
                    "BGT 99 v1 5",
                ])
                .unwrap())
            .into(),
        });
    }
    for (line, label) in jumps {
        lines[line] =
            lines[line].replace('_', &(places[&label] as i64 - line as i64 - 1).to_string());
    }
    lines
}

/// An instruction that the machine lacks gets opcode 0.
pub fn instruction_word(machine: &Machine, name: &str, operand: i64) -> i64 {
    machine.opcode(name).unwrap_or(0) * machine.addresses()
        + operand.rem_euclid(machine.addresses())
}

fn sml_name(op: Op) -> &'static str {
    [
        "load",
        "store",
        "add",
        "subtract",
        "multiply",
        "divide",
        "remainder",
        "exponent",
        "read",
        "write",
        "readstring",
        "writestring",
    ][op as usize]
}

/// The instruction that has a constant cell's value in its operand, if the machine has one.
fn immediate(sketch: &Sketch, machine: &Machine, op: Op, cell: Cell) -> Option<Value> {
    let names = ["loadi", "addi", "subtracti", "multiplyi", "dividei", "remainderi"];
    let name = names.into_iter().find(|name| name.strip_suffix('i') == Some(sml_name(op)))?;
    let Value::Number(value) = sketch.cells[cell] else { return None };
    let fits = value.fract() == 0.0 && value.abs() < machine.addresses() as f64;
    let is_possible = fits && (value >= 0.0 || op == Op::Load) && machine.opcode(name).is_some();
    (is_possible && !is_variable(sketch, cell)).then_some(Value::Immediate(name, value as i64))
}

/// Code, then the cells and the array in either order. Memory grows to fit, if need be.
fn sml(sketch: &mut Sketch, machine: &mut Machine) -> Vec<String> {
    let mut places = HashMap::<Label, i64>::new();
    let mut length = 0;
    let has_branchpos = machine.opcode("branchpos").is_some();
    for item in &sketch.items {
        match item {
            Item::Label(label) => _ = places.insert(*label, length),
            Item::Jump(When::Positive, _) if !has_branchpos => length += 2,
            _ => length += 1,
        }
    }
    let array_is_first = sketch.random.u32(..3) == 0;
    let (first_cell, array) = if array_is_first {
        (length + ARRAY_LENGTH as i64, length)
    } else {
        (length, length + sketch.cells.len() as i64)
    };

    let word = |opcode, operand| instruction_word(machine, opcode, operand) as f64;
    let jump = |when: When| ["branch", "branchzero", "branchneg", "branchpos"][when as usize];
    let value = |value: Value| match value {
        Value::Number(number) => number,
        Value::Template(op, offset) => {
            word(sml_name(op), offset.map_or(0, |offset| array + offset))
        }
        Value::Address(label) => label.map_or(array, |label| places[&label]) as f64,
        Value::JumpTo(when, label) => word(jump(when), label.map_or(0, |label| places[&label])),
        Value::On(op, cell) => word(sml_name(op), first_cell + cell as i64),
        Value::OnCode(op, label) => word(sml_name(op), places[&label]),
        Value::HalfOfOpcode(op) => word(sml_name(op), 0) / 2.0,
        Value::Immediate(name, operand) => word(name, operand.abs()).copysign(operand as f64),
    };
    let mut words = Vec::new();
    for &item in &sketch.items {
        match item {
            Item::Label(_) => {}
            Item::Do(op, cell) => {
                let immediate =
                    immediate(sketch, machine, op, cell).filter(|_| sketch.random.bool());
                words.push(immediate.map_or(word(sml_name(op), first_cell + cell as i64), value))
            }
            Item::Named(name, cell) => words.push(word(name, first_cell + cell as i64)),
            Item::Jump(When::Positive, label) if !has_branchpos => words.extend([
                word("branchneg", words.len() as i64 + 2),
                word("branch", places[&label]),
            ]),
            Item::Jump(When::Negative, label) if has_branchpos && sketch.random.u32(..4) == 0 => {
                words.push(word("branchnonzero", places[&label]))
            }
            Item::Jump(when, label) => words.push(word(jump(when), places[&label])),
            Item::Halt => words.push(word("halt", sketch.random.i64(0..100))),
            Item::OnCode(op, label) => words.push(word(sml_name(op), places[&label])),
            Item::Slot(initial) => words.push(value(initial)),
            Item::Oddity => {
                let anywhere = sketch.random.i64(0..machine.cells as i64 + 3);
                let choices = [
                    ("newline", 0),
                    ("debug", 0),
                    ("debug", anywhere),
                    ("readstring", array),
                    ("writestring", array),
                    ("readstring", first_cell),
                    ("nop", anywhere),
                    ("write", array + 1),
                    ("load", array),
                    ("store", array + 2),
                    ("store", anywhere),
                    ("branchneg", anywhere),
                ];
                words.extend(
                    sketch.random.choice(choices).map(|(opcode, operand)| word(opcode, operand)),
                );
            }
        }
    }
    let cells: Vec<f64> = sketch.cells.iter().map(|&cell| value(cell)).collect();
    let array: Vec<f64> = (0..ARRAY_LENGTH)
        .map(|_| if sketch.random.bool() { 0.0 } else { sketch.value() })
        .collect();
    words.extend(if array_is_first { [array, cells] } else { [cells, array] }.concat());

    machine.cells = machine.cells.max(words.len());
    let is_written = |&(address, &word): &(usize, &f64)| word != 0.0 || address == 0;
    let line = |(address, &word): (usize, &f64)| {
        format!(
            "{} {}",
            machine.digits(address as i64, 2),
            if word.fract() == 0.0 { machine.word(word) } else { format!("{word:+}") }
        )
    };
    // The sentinel keeps a last word of all nines from being taken for one.
    words.iter().enumerate().filter(is_written).map(line).chain(["-9999999".to_owned()]).collect()
}

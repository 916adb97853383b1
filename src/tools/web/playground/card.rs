//! A card of the instructions that the current machine has.

use serde::Serialize;

use crate::frontend::sml::{Machine, Model};
use crate::frontend::{Dialect, Language, sandbox, simple};

#[derive(Serialize)]
pub struct Card {
    title: String,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    /// Empty unless the machine's instructions are numbers.
    opcode: String,
    form: &'static str,
    effect: &'static str,
}

/// How an instruction is written, and what it does.
type Entry = (&'static str, &'static str);

fn toy(ifpos: &'static str) -> [Entry; 15] {
    [
        ("get", "read a number into the accumulator; halt if the input has ended"),
        ("print", "print the accumulator"),
        ("load V", "copy V, a number or a cell, to the accumulator"),
        ("store N", "copy the accumulator to the cell N"),
        ("add V", "add V to the accumulator"),
        ("sub V", "subtract V from the accumulator"),
        ("mul V", "multiply the accumulator by V"),
        ("div V", "divide the accumulator by V, keeping any fraction"),
        ("mod V", "keep the remainder after dividing by V"),
        ("goto L", "go on at the label L"),
        ("ifzero L", "go on at L if the accumulator is 0"),
        ("ifpos L", ifpos),
        ("ifneg L", "go on at L if the accumulator is below 0"),
        ("stop", "halt"),
        ("N 5", "after the last instruction: a cell named N, which starts as 5"),
    ]
}

const IR: [Entry; 14] = [
    ("var x int = 1", "before the blocks: a variable, int or float"),
    ("message m \"why\"", "before the blocks: the text of a fault"),
    ("memory 10 int", "before the blocks: an array of cells"),
    ("L:", "start the block L"),
    ("x = a", "copy"),
    ("x = add a, b", "likewise sub, mul, div, rem, pow, min and max"),
    ("x = sqrt a", "likewise to_float and to_int"),
    ("x = [a]", "load a cell; [a] = x stores it"),
    ("x = read int", "read a number"),
    ("print a", "print a number"),
    ("step", "count one step"),
    ("goto L", "end the block, and go on at L"),
    ("if a < b goto L else M", "end the block with a choice"),
    ("halt", "end the run; `fault m` ends it with a message"),
];

impl Card {
    /// `machine` is the one that the program turned out to be for, if it could be read.
    pub fn of(language: Language, dialect: &Dialect, machine: Option<&Machine>) -> Option<Self> {
        let entries: &[Entry] = match language {
            Language::Toy => &toy("go on at L if the accumulator is 0 or above"),
            Language::Toy2005 => &toy("go on at L if the accumulator is above 0"),
            Language::Sandbox => &sandbox::CARD,
            Language::Simple => &simple::CARD,
            Language::Ir => &IR,
            Language::Sml | Language::SmlAsm => return Self::of_simpletron(dialect, machine),
        };
        let row = |&(form, effect): &Entry| Row { opcode: String::new(), form, effect };
        Some(Self { title: language.title().into(), rows: entries.iter().map(row).collect() })
    }

    /// There is no card while the options describe a machine that cannot exist.
    fn of_simpletron(dialect: &Dialect, machine: Option<&Machine>) -> Option<Self> {
        if let Some(machine) = machine {
            return Some(Self::of_machine(machine));
        }
        let model = dialect.sml.machine.unwrap_or(Model::Classic);
        let chosen = Machine::new(model, &dialect.sml).ok()?;
        Some(Self::of_machine(&chosen))
    }

    fn of_machine(machine: &Machine) -> Self {
        let rows = machine.card().into_iter();
        let rows = rows.map(|row| Row { opcode: row.opcode, form: row.name, effect: row.about });
        Self { title: format!("Simpletron: {machine}"), rows: rows.collect() }
    }
}

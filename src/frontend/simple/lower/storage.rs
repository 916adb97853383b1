//! Where each value lives. Memory holds the arrays, the strings, the stack of calls and the `data`.

use crate::frontend::simple::ast::{Ast, DEEPEST_CALLS, LONGEST_STRING, StringId, VariableId};
use crate::frontend::{Region, Symbol, Symbols};
use crate::ir::{MessageId, Number, Program, Var};
use crate::source::counted;

/// A cell for its length, and one for each character.
const STRING_CELLS: usize = LONGEST_STRING + 1;

#[derive(Clone, Copy)]
pub enum Home {
    Variable(Var),
    /// An array, which starts at this address.
    Cells(usize),
}

/// The numbers of the `data` statements, as `input` goes through them.
#[derive(Clone, Copy)]
pub struct Data {
    /// Holds the address of the next one to be read.
    pub next: Var,
    /// The address after the last.
    pub end: i64,
    pub ran_out: MessageId,
}

pub struct Storage {
    homes: Vec<Home>,
    strings: usize,
    /// The address of the stack of calls.
    pub calls: i64,
    /// Holds the address of the element that a statement will set.
    pub destination: Var,
    pub data: Option<Data>,
}

impl Data {
    fn append_to(program: &mut Program, ast: &Ast) -> Self {
        let next = program.add_var("data.next", Number::Int(program.memory.cells.len() as i64));
        for &(value, _) in &ast.data {
            program.memory.cells.push(ast.machine.word_of(value));
        }
        let count = counted(ast.data.len(), "number");
        let ran_out = program.add_message(
            "no_data",
            format!("`input` has used up the `data`, which has {count}"),
            "a program with `data` reads no other numbers: add more, or remove every `data`",
        );
        Self { next, end: program.memory.cells.len() as i64, ran_out }
    }
}

impl Storage {
    pub fn lay_out(ast: &Ast, has_recursion: bool, program: &mut Program) -> Self {
        let zero = ast.machine.word_type.number(0);
        let mut used = 0;
        let mut reserve = |cells: usize| {
            used += cells;
            used - cells
        };
        let homes = ast.variables.iter().map(|variable| match variable.last_index {
            Some(last) => Home::Cells(reserve(last + 1)),
            None => Home::Variable(program.add_var(&variable.name, zero)),
        });
        let homes = homes.collect();
        let strings = reserve(ast.strings.len() * STRING_CELLS);
        let calls = reserve(if has_recursion { DEEPEST_CALLS } else { 0 }) as i64;
        program.memory.ty = ast.machine.word_type;
        program.memory.cells = vec![zero; used];
        let destination = program.add_var("destination", Number::Int(0));
        let data = if ast.data.is_empty() { None } else { Some(Data::append_to(program, ast)) };
        Self { homes, strings, calls, destination, data }
    }

    pub fn home(&self, variable: VariableId) -> Home {
        self.homes[variable.0]
    }

    /// The address of a string.
    pub fn string(&self, string: StringId) -> i64 {
        (self.strings + string.0 * STRING_CELLS) as i64
    }

    pub fn symbols(&self, ast: &Ast) -> Symbols {
        let mut symbols = Symbols {
            ignores_case: true,
            largest: Some(ast.machine.layout.largest_word()),
            ..Symbols::default()
        };
        let mut regions = Vec::new();
        for (variable, home) in ast.variables.iter().zip(&self.homes) {
            let name = variable.name.clone();
            match *home {
                Home::Variable(value) => {
                    symbols.variables.push(Symbol { name, value, stamp: None })
                }
                Home::Cells(start) => {
                    let cells = start..start + variable.last_index.unwrap_or(0) + 1;
                    regions.push(Region { name, cells, is_string: false });
                }
            }
        }
        for (index, string) in ast.strings.iter().enumerate() {
            let start = self.string(StringId(index)) as usize;
            let cells = start..start + STRING_CELLS;
            regions.push(Region { name: string.name.clone(), cells, is_string: true });
        }
        for label in &ast.labels {
            if let Some(statement) = ast.statements.get(label.statement) {
                symbols.labels.push((label.name.clone(), statement.span.line));
            }
        }
        Symbols { regions: Some(regions), ..symbols }
    }
}

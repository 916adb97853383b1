//! Writes a module in WebAssembly's text format, with the source line above each piece of code and
//! the IR beside it. An assembler such as `wat2wasm` makes the same code of it as `binary` does.

use cranelift_entity::PrimaryMap;
use wasm_encoder::ValType;

use super::code::{Code, Instruction, Note, OWN_LOCALS, RUNTIME, WORD_BYTES, value_type};
use crate::engine::native::ENTRY_SYMBOL;
use crate::engine::{WAYS_OUT, quotation};
use crate::ir::print::Printer;
use crate::ir::{Block, Number, Type};
use crate::source::{Listing, Row};

/// Deeper scopes are indented no further. A switch opens one for each of its cases.
const DEEPEST_INDENT: usize = 12;
const LABELS_IN_A_ROW: usize = 8;
const LONGEST_NAME: usize = 40;

struct Lister<'a> {
    code: &'a Code,
    locals: Vec<String>,
    labels: PrimaryMap<Block, String>,
    /// The text of each instruction of the IR.
    ir: PrimaryMap<Block, Vec<String>>,
    /// The scopes that are open, each with its label unless it is an `if`.
    scopes: Vec<Option<Block>>,
    /// What the last row came from.
    source: Option<(Block, usize)>,
    line: Option<u32>,
    listing: Listing,
}

pub fn listing(code: &Code) -> Listing {
    let printer = Printer::new(&code.program);
    let mut locals: Vec<String> = OWN_LOCALS.iter().map(|(name, _)| format!("${name}")).collect();
    for &var in &code.function.vars {
        locals.push(identifier(&printer.vars[var], var.as_u32()));
    }
    let quote = |block| printer.instructions(block).map(|text| quotation(&text)).collect();
    let mut lister = Lister {
        code,
        locals,
        labels: printer
            .blocks
            .iter()
            .map(|(block, name)| identifier(name, block.as_u32()))
            .collect(),
        ir: code.program.blocks.keys().map(quote).collect(),
        scopes: Vec::new(),
        source: None,
        line: None,
        listing: Listing::default(),
    };
    lister.declarations();
    for (instruction, note) in &code.function.body {
        lister.instruction(instruction, *note);
    }
    lister.listing.push(None, "  )");
    lister.listing.push(None, ")");
    lister.listing
}

impl Lister<'_> {
    fn declarations(&mut self) {
        let Code { program, function, .. } = self.code;
        let mut rows = vec![format!("  (import \"{RUNTIME}\" \"memory\" (memory 0))")];
        for import in &function.imports {
            let name = import.name;
            let parameters = Vec::from_iter(import.parameters.iter().copied().map(type_name));
            let result = type_name(import.result);
            let signature = format!("(param {}) (result {result})", parameters.join(" "));
            rows.push(format!("  (import \"{RUNTIME}\" \"{name}\" (func ${name} {signature}))"));
        }
        rows.push(format!("  (func (export \"{ENTRY_SYMBOL}\") (param $frame i32) (result i32)"));
        let own_types = OWN_LOCALS.iter().map(|&(_, ty)| ty);
        let var_types = function.vars.iter().map(|&var| value_type(program.type_of(var)));
        for (name, ty) in self.locals.iter().zip(own_types.chain(var_types)).skip(1) {
            rows.push(format!("    (local {name} {})", type_name(ty)));
        }
        self.listing.push(None, "(module");
        for row in rows {
            self.listing.push(None, row);
        }
        self.listing.fold_from(1, Some("Imports and locals"));
    }

    fn instruction(&mut self, instruction: &Instruction, note: Note) {
        let program = &self.code.program;
        let mut text = self.text(instruction);
        let mut depth = self.scopes.len();
        match *instruction {
            Instruction::Block(block) | Instruction::Loop(block) => self.scopes.push(Some(block)),
            Instruction::If => self.scopes.push(None),
            Instruction::Else => depth -= 1,
            Instruction::End => {
                depth -= 1;
                if let Some(Some(block)) = self.scopes.pop() {
                    text = format!("end {}", self.labels[block]);
                }
            }
            _ => {}
        }
        let indent = "  ".repeat(2 + depth.min(DEEPEST_INDENT));

        let mut line = None;
        let mut fold = None;
        if let Some((block, index)) = note.source {
            let data = &program.blocks[block];
            line = program.origin.line_at(data.insts.get(index).map_or(data.end_at, |it| it.at));
            fold = if note.is_way_out { data.aside.or(Some(WAYS_OUT)) } else { data.aside };
            if note.source != self.source {
                let (first_row, other_rows) = text.split_once('\n').unwrap_or((&text, ""));
                text = format!("{first_row:28} ;; {}\n{other_rows}", self.ir[block][index]);
            }
        }
        if let Some(number) = line
            && line != self.line
        {
            text = format!(";; {number}: {}\n{text}", quotation(program.origin.text(number)));
        }
        for row in text.lines() {
            self.listing.rows.push(Row { text: format!("{indent}{row}"), line, fold });
        }
        self.source = note.source;
        self.line = line;
    }

    fn text(&self, instruction: &Instruction) -> String {
        let access = |ty: Type, verb: &str, slot: usize| {
            format!("{}.{verb} offset={}", type_name(value_type(ty)), slot * WORD_BYTES)
        };
        match *instruction {
            // The encoder calls `i64.lt_s` by the name `i64_lt_s`, and `return` by `return_`.
            Instruction::Simple { method, .. } => {
                method.trim_end_matches('_').replacen('_', ".", 1)
            }
            Instruction::Const(Number::Int(value)) => format!("i64.const {value}"),
            Instruction::Const(Number::Float(value)) => format!("f64.const {}", float(value)),
            Instruction::Const32(value) => format!("i32.const {value}"),
            Instruction::Get(local) => format!("local.get {}", self.locals[local as usize]),
            Instruction::Set(local) => format!("local.set {}", self.locals[local as usize]),
            Instruction::Load(ty, slot) => access(ty, "load", slot),
            Instruction::Store(ty, slot) => access(ty, "store", slot),
            Instruction::Call(import) => {
                format!("call ${}", self.code.function.imports[import as usize].name)
            }
            Instruction::Block(block) => format!("block {}", self.labels[block]),
            Instruction::Loop(block) => format!("loop {}", self.labels[block]),
            Instruction::If => "if".into(),
            Instruction::Else => "else".into(),
            Instruction::End => "end".into(),
            Instruction::Br(target) => format!("br {}", self.labels[target]),
            Instruction::BrIf(target) => format!("br_if {}", self.labels[target]),
            Instruction::BrTable(ref table, default) => {
                let mut text = String::from("br_table");
                for (index, &target) in table.iter().chain([&default]).enumerate() {
                    text += if index % LABELS_IN_A_ROW == 0 { "\n  " } else { " " };
                    text += &self.labels[target];
                }
                text
            }
        }
    }
}

/// The text format allows only ASCII in a name. One that has to be changed, or that is taken, is
/// kept apart from the others by its `index`.
fn identifier(name: &str, index: u32) -> String {
    let usable: String = name.chars().filter(char::is_ascii).take(LONGEST_NAME).collect();
    let is_taken = OWN_LOCALS.iter().any(|&(own, _)| own == name);
    if usable == name && !is_taken { format!("${name}") } else { format!("${usable}#{index}") }
}

fn float(value: f64) -> String {
    match (value.is_nan(), value.is_sign_negative()) {
        (true, true) => "-nan".into(),
        (true, false) => "nan".into(),
        (false, _) => format!("{value:?}"),
    }
}

fn type_name(ty: ValType) -> String {
    format!("{ty:?}").to_lowercase()
}

//! The editor's colours, from what the front ends made of each line. Whatever they passed over is
//! coloured as a comment, marked or not, so a word that was taken for prose shows at once.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::api::Parsed;
use crate::frontend::sml::assembly;
use crate::frontend::{Ast, Language, sandbox, simple, toy};
use crate::ir::Program;
use crate::runtime::number::parse_float;
use crate::source::{Line, Source, Span, Word};

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Instruction,
    Label,
    Name,
    Number,
    Comment,
}

/// Columns count characters from 1, and the end is past the last.
#[derive(Serialize)]
pub struct Token {
    line: u32,
    column: usize,
    end_column: usize,
    kind: Kind,
}

type Code = BTreeMap<Span, Kind>;

/// `parsed` may have been read from a copy of `source` in which some lines are blank.
pub fn tokens(source: &Source, language: Language, parsed: Option<&Parsed>) -> Vec<Token> {
    // Assembly is read a line at a time, so its colours need no parse of the whole.
    if language == Language::SmlAsm {
        return all_tokens(source, &source.lines().flat_map(assembly_code).collect());
    }
    let Some(Parsed { source, ast, .. }) = parsed else { return Vec::new() };
    let code = match ast {
        Ast::Toy(ast) => toy_code(source, ast),
        Ast::Sandbox(ast) => sandbox_code(source, ast),
        Ast::Simple(ast) => simple_code(ast),
        Ast::Ir(program) => ir_code(source, program),
        Ast::Sml(ast) => {
            let kind = |is_code| if is_code { Kind::Instruction } else { Kind::Number };
            ast.cells().map(|cell| (cell.span, kind(cell.is_code))).collect()
        }
    };
    all_tokens(source, &code)
}

fn all_tokens(source: &Source, code: &Code) -> Vec<Token> {
    source.lines().flat_map(|line| line_tokens(line, code)).collect()
}

/// The line's code, and comments for all the text around it.
fn line_tokens(line: Line, code: &Code) -> Vec<Token> {
    let start_of = |line| Span { line, start: 0, end: 0 };
    let mut tokens = Vec::new();
    let mut done = 0;
    let mut column = 1;
    let mut extend_to = |end: usize, kind| {
        let Some(text) = line.text.get(done..end) else { return };
        let end_column = column + text.chars().count();
        if !text.trim().is_empty() {
            tokens.push(Token { line: line.number, column, end_column, kind });
        }
        done = end;
        column = end_column;
    };
    for (span, &kind) in code.range(start_of(line.number)..start_of(line.number + 1)) {
        extend_to(span.start as usize, Kind::Comment);
        extend_to(span.end as usize, kind);
    }
    extend_to(line.text.len(), Kind::Comment);
    tokens
}

fn words_in(source: &Source, span: Span) -> impl Iterator<Item = Word<'_>> {
    let line = source.line(span.line);
    let text = line.text.get(span.start as usize..span.end as usize).unwrap_or_default();
    text.split_whitespace().map(move |word| line.word(word))
}

fn toy_code(source: &Source, ast: &toy::Ast) -> Code {
    let mut code = Code::new();
    for statement in &ast.statements {
        let operand = if ast.target(statement).is_some() { Kind::Label } else { Kind::Name };
        for (index, word) in words_in(source, statement.span).enumerate() {
            let kind = if parse_float(word.text).is_some() {
                Kind::Number
            } else if index == 0 {
                Kind::Instruction
            } else {
                operand
            };
            code.insert(word.span, kind);
        }
    }
    let targets: BTreeSet<_> = ast.statements.iter().filter_map(|jump| ast.target(jump)).collect();
    for cell in &ast.cells {
        let is_jumped_to = cell.labels.is_some_and(|statement| targets.contains(&statement));
        code.entry(cell.span).or_insert(if is_jumped_to { Kind::Label } else { Kind::Name });
    }
    code
}

fn sandbox_code(source: &Source, ast: &sandbox::Ast) -> Code {
    let variables: BTreeSet<_> = ast.variables.iter().map(String::as_str).collect();
    let mut code = Code::new();
    for statement in &ast.statements {
        for (index, word) in words_in(source, statement.span).enumerate() {
            let kind = if index == 0 {
                Kind::Instruction
            } else if variables.contains(word.text) {
                Kind::Name
            } else {
                Kind::Number
            };
            code.insert(word.span, kind);
        }
    }
    code
}

fn simple_code(ast: &simple::Ast) -> Code {
    let kind = |part| match part {
        simple::Part::Command => Kind::Instruction,
        simple::Part::Label => Kind::Label,
        simple::Part::Name | simple::Part::Punctuation => Kind::Name,
        simple::Part::Value => Kind::Number,
    };
    ast.parts.iter().map(|&(span, part)| (span, kind(part))).collect()
}

fn assembly_code(line: Line) -> impl Iterator<Item = (Span, Kind)> {
    let kind = |token| match token {
        assembly::Token::Label => Kind::Label,
        assembly::Token::Mnemonic => Kind::Instruction,
        assembly::Token::Name => Kind::Name,
        assembly::Token::Number => Kind::Number,
        assembly::Token::Comment => Kind::Comment,
    };
    assembly::tokens(line).into_iter().map(move |(span, token)| (span, kind(token)))
}

fn ir_code(source: &Source, program: &Program) -> Code {
    let blocks: BTreeSet<_> = program.blocks.values().map(|block| &*block.name).collect();
    let variables = program.vars.values().map(|variable| &*variable.name);
    let names: BTreeSet<_> =
        variables.chain(program.messages.values().map(|message| &*message.name)).collect();
    let mut code = Code::new();
    for line in source.lines() {
        let mut tokens = crate::frontend::ir::Tokens::new(line);
        while !tokens.at_end() {
            let is_name = tokens.at_name();
            let word = tokens.take();
            let kind = if blocks.contains(word.text) {
                Kind::Label
            } else if is_name && !names.contains(word.text) {
                Kind::Instruction
            } else if word.text.starts_with('"') || parse_float(word.text).is_some() {
                Kind::Number
            } else {
                Kind::Name
            };
            code.insert(word.span, kind);
        }
    }
    code
}

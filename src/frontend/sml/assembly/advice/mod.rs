//! What to say of a line that cannot be read. This folder is optional reading.
//!
//! A beginner believes the message, so a cure is given only where the line's meaning is plain. The
//! rest of the file helps to tell: a word that other lines use as an operand is a name, and so it is
//! neither a misspelt mnemonic nor the start of a comment.

mod foreign;

use std::collections::HashSet;

use foreign::is_number;

use super::line::{Body, Mistake, Statement, is_name, statement};
use super::mnemonic;
use crate::frontend::advice::{Assignment, Formula, is_quoted};
use crate::frontend::sml::Machine;
use crate::frontend::sml::machine::{Effect, Operation};
use crate::source::{Cure, Diagnostic, Diagnostics, Line, Span, Word, printable_name};

/// A longer line is prose, and is not looked into.
const LONGEST_LINE: usize = 80;

/// The ways in which other languages declare a cell, with its value after them.
const DATA_DIRECTIVES: [&str; 14] = [
    "dat", "data", "db", "dw", "dd", "dq", "word", "dword", "byte", "fill", "long", "equ", "const",
    "int",
];
const SPACE_DIRECTIVES: [&str; 6] = ["space", "resb", "resw", "resd", "blkw", "dup"];
const TEXT_DIRECTIVES: [&str; 4] = ["ascii", "asciiz", "string", "stringz"];

const NO_TEXT: &str = "an operand cannot be text: this machine prints numbers, \
                       and `writestring` prints what `readstring` has read";

const COMMON_MNEMONICS: &str = "the instructions include `read`, `write`, `load`, `store`, `add`, \
                                `sub`, `mul`, `div`, `mod`, `jmp`, `jz`, `jnz`, `jn`, `jg` and `halt`";

#[rustfmt::skip]
const NUMBER_NAMES: [(&str, u32); 15] = [
    ("zero", 0), ("one", 1), ("two", 2), ("three", 3), ("four", 4), ("five", 5), ("six", 6),
    ("seven", 7), ("eight", 8), ("nine", 9), ("ten", 10), ("twelve", 12), ("twenty", 20),
    ("hundred", 100), ("thousand", 1000),
];

/// The number that a name such as `one` spells.
pub fn number_named(name: &str) -> Option<u32> {
    let known = NUMBER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    known.map(|&(_, number)| number)
}

/// The one of `names` that `name` is a slip for. `n1` is no slip for `n2`.
pub fn slip_for<'a>(name: &str, names: &'a [String], report: &mut Diagnostics) -> Option<&'a str> {
    let nearest = report.nearest(name, names.iter().map(String::as_str))?;
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    if stem(nearest) == stem(name) { None } else { Some(nearest) }
}

/// In `ten: #10` and `var ten #10`, the `#` is no operand's, so it starts a comment.
pub fn value_taken_as_comment(statement: &Statement) -> Option<Diagnostic> {
    let lacks_value = match statement.body {
        Ok(Body::Empty) => !statement.labels.is_empty(),
        Ok(Body::Var { value, .. }) => value.is_none(),
        _ => false,
    };
    let Word { text, span } = statement.text;
    let (before, value) = text.split_once('#')?;
    if !lacks_value || !is_number(value) {
        return None;
    }
    let span = Span { start: span.start + before.len() as u32, ..span };
    let warning = Diagnostic::warning("here `#` starts a comment, so this is no value").at(span);
    Some(warning.help(Cure::rewrite("only an operand takes a `#`", [value.to_owned()])))
}

/// In `read x; write x; halt`, all but the first is a comment. A true comment may read as one
/// instruction, so that counts only in a program that lacks its halt.
pub fn instructions_taken_as_comment(line: Line, has_halt: bool) -> Option<Diagnostic> {
    let code = line.text.trim().trim_end_matches(';');
    if code.len() > LONGEST_LINE || !code.contains(';') {
        return None;
    }
    let parts: Vec<&str> = code.split(';').map(str::trim).collect();
    let operation_of = |&text: &&str| statement(Line { text, ..line }).operation();
    let operations: Vec<Operation> = parts.iter().map(operation_of).collect::<Option<_>>()?;
    let may_be_comment = operations.len() == 2 && (has_halt || operations[0] == operations[1]);
    if may_be_comment {
        return None;
    }
    let warning = Diagnostic::warning("`;` starts a comment, so only the first instruction counts");
    let lines = parts.into_iter().map(str::to_owned);
    let cure = Cure::rewrite("a line holds one instruction", lines);
    Some(warning.at(line.word(code).span).help(cure))
}

/// The words of a line, however they are divided.
pub fn pieces(text: &str) -> Vec<&str> {
    text.split([' ', '\t', ',']).filter(|piece| !piece.is_empty()).collect()
}

pub struct Adviser<'a> {
    pub machine: &'a Machine,
    /// The words that the other lines use or define as names, in lower case.
    pub names: &'a HashSet<String>,
    /// Whether the line comes after a halt or a jump, and has no label to lead to it.
    pub is_out_of_reach: bool,
}

impl Adviser<'_> {
    pub fn explain(
        &self,
        statement: &Statement,
        mistake: &Mistake,
        report: &mut Diagnostics,
    ) -> Diagnostic {
        let text = statement.text;
        let error = match mistake {
            Mistake::UnknownMnemonic(word, _) => {
                Diagnostic::error(format!("{word} is no instruction")).at(word.span)
            }
            Mistake::Other(error) => error.clone(),
        };
        if text.text.len() > LONGEST_LINE {
            return error;
        }
        let label = statement.labels.last().copied();
        if let Some(cure) = self.declaration(label, text.text) {
            let span = label.map_or(text.span, |label| label.span.to(text.span));
            return Diagnostic::error("a cell is not declared in this way").at(span).help(cure);
        }
        if let Some(cure) = self.instruction(text.text) {
            return error.at(text.span).help(cure);
        }
        match *mistake {
            Mistake::UnknownMnemonic(word, next) => self.unknown(word, next, text, error, report),
            Mistake::Other(_) => error,
        }
    }

    fn is_known(&self, name: &str) -> bool {
        self.names.contains(&name.to_lowercase())
    }

    /// The cure for `x dat 5`, `x: .word 5`, `int x = 5`, `var a, b` and the like.
    fn declaration(&self, label: Option<Word>, text: &str) -> Option<Cure> {
        let spaced = text.replace('=', " = ");
        let mut words = pieces(&spaced);
        let is_among = |list: &[&str], word: &str| {
            list.contains(&word.trim_start_matches('.').to_lowercase().as_str())
        };
        // With its dot, `.data` starts a section.
        let is_directive =
            |word: &str| is_among(&DATA_DIRECTIVES, word) && !word.eq_ignore_ascii_case(".data");
        if words.iter().skip(usize::from(label.is_none())).any(|it| is_among(&SPACE_DIRECTIVES, it))
            && mnemonic::operation(words[0]).is_none()
            && words.last().is_some_and(|last| is_number(last) || last.ends_with(')'))
        {
            return Some(Cure::advice(
                "an array is a label below the halt, and then a line with `0` for each cell",
            ));
        }

        let first = *words.first()?;
        let names_follow = words.get(1).is_some_and(|second| is_name(second));
        let is_keyword = is_directive(first) || is_among(&["var", "let", "dim"], first);
        let mut name = label.map(|label| label.text);
        if is_keyword && names_follow && label.is_none() && !is_directive(words[1]) {
            if words[1..].iter().all(|word| is_name(word)) {
                let lines = words[1..].iter().map(|name| format!("var {name}"));
                return Some(Cure::rewrite("each variable has a line of its own", lines));
            }
            name = Some(words[1]);
            words.drain(..2);
        } else if is_name(first) && words.get(1).is_some_and(|second| is_directive(second)) {
            name = Some(first);
            words.drain(..2);
        } else if is_directive(first) && (label.is_some() || first != "int") {
            words.remove(0);
        } else if label.is_none() && self.is_known(first) && mnemonic::operation(first).is_none() {
            // Among the instructions, `x = 5` is an assignment.
            if words.len() == 1 || words[1] == "=" && !self.is_out_of_reach {
                return None;
            }
            name = Some(first);
            words.remove(0);
        } else if label.is_none() || !is_number(first) {
            return None;
        }

        words.retain(|&word| word != "=" && word != "?");
        if !words.iter().all(|word| is_number(word)) {
            return None;
        }
        let mut lines: Vec<String> = words.iter().map(|word| word.replace('#', "")).collect();
        let value = lines.first().map_or("0", String::as_str).to_owned();
        let reason = "each cell is a line with a number, below the halt";
        match name {
            Some(name) if lines.len() <= 1 => Some(Cure::rewrite(
                "`var` makes a variable, with its starting value",
                [format!("var {name} {value}")],
            )),
            Some(name) => {
                lines[0] = format!("{name}: {value}");
                Some(Cure::rewrite(reason, lines))
            }
            None if lines.is_empty() => Some(Cure::rewrite(reason, [value])),
            None => Some(Cure::rewrite(reason, lines)),
        }
    }

    /// The cure for an instruction of another machine, or for one of ours with another's operands.
    fn instruction(&self, text: &str) -> Option<Cure> {
        if let Some(assignment) = Assignment::parse(text.trim_start_matches("let ")) {
            return foreign::assignment(&assignment);
        }
        let words = pieces(text);
        let (&first, operands) = words.split_first()?;
        let rest = text.split_once(first)?.1.trim();
        let directive = first.trim_start_matches('.').to_lowercase();
        let is_text = is_quoted(rest) || TEXT_DIRECTIVES.contains(&directive.as_str());
        if is_text {
            return Some(Cure::advice(NO_TEXT));
        }
        if self.starts_with_label(&words) {
            return None;
        }
        if let Some(cure) = foreign::sentence(first, operands) {
            return Some(cure);
        }
        let Some(operation) = mnemonic::operation(first) else {
            return foreign::instruction(first, operands);
        };
        let is_operand =
            |word: &&str| self.is_known(word) || is_number(word) || foreign::is_register(word);
        let ends_in_comment =
            operands.len() > 1 && !rest.contains(',') && !operands[1..].iter().all(is_operand);
        // As in `branch zero done`.
        let is_condition = |words: &[&str]| !words.is_empty() && !words.iter().any(is_operand);
        match *operands {
            [label] if operation.is_branch() && label.ends_with(':') => {
                let line = format!("{first} {}", label.trim_end_matches(':'));
                Some(Cure::rewrite("a label has its colon only where it is defined", [line]))
            }
            [number] if is_number(number.trim_start_matches(['=', '$'])) => {
                let line = format!("{first} #{}", number.trim_start_matches(['=', '$', '#']));
                Some(Cure::rewrite("a constant has `#` before it", [line]))
            }
            [_] if rest.contains(['[', '(']) && !rest.starts_with(['[', '(']) => {
                Some(Cure::advice(
                    "an operand is one fixed cell, such as `table+2`. For a cell that varies, \
                     add the index to an instruction and store that in the code, as examples/sort.sasm does",
                ))
            }
            _ if Formula::parse(rest).is_some_and(|formula| !formula.rest.is_empty()) => {
                Some(Cure::advice(
                    "an operand is one name, of letters, digits and `_`. To calculate, \
                     `load` the first value, and give each operator an instruction of its own",
                ))
            }
            [operand, second, ref last @ ..] if self.is_instruction(second, last) => {
                let lines = [format!("{first} {operand}"), words[2..].join(" ")];
                Some(Cure::rewrite("a line holds one instruction", lines))
            }
            [ref condition @ .., label] if operation.is_branch() && is_condition(condition) => {
                foreign::instruction(&format!("j{}", condition.concat()), &[label])
            }
            _ if ends_in_comment => None,
            [cell] => foreign::plain_operand(first, cell),
            [] if rest.is_empty() && operation.effect() != Effect::Write => None,
            _ => foreign::instruction(first, operands),
        }
    }

    /// Whether these words would be a sound line by themselves.
    fn is_instruction(&self, first: &str, operands: &[&str]) -> bool {
        let Some(operation) = mnemonic::operation(first) else { return false };
        match *operands {
            [] => operation.ignores_operand(),
            [operand] => self.is_known(operand) || is_number(operand),
            _ => false,
        }
    }

    /// Whether the line is like `loop lda x`, where `loop` lacks only its colon.
    fn starts_with_label(&self, words: &[&str]) -> bool {
        let [first, second, ref operands @ ..] = *words else { return false };
        if !is_name(first) || mnemonic::operation(first).is_some() {
            return false;
        }
        let is_instruction = match mnemonic::operation(second) {
            Some(operation) => !operands.is_empty() || operation.ignores_operand(),
            None => foreign::instruction(second, operands).is_some(),
        };
        // In `je end`, the word that looks like an instruction is the operand.
        let is_whole_instruction = foreign::instruction(first, &words[1..]).is_some();
        is_instruction && (self.is_known(first) || !is_whole_instruction)
    }

    fn unknown(
        &self,
        word: Word,
        next: Option<Word>,
        text: Word,
        error: Diagnostic,
        report: &mut Diagnostics,
    ) -> Diagnostic {
        let words = pieces(text.text);
        let is_label = self.starts_with_label(&words);
        let slip = report.nearest(word.text, mnemonic::look_alikes(word.text, self.machine));
        // In `jpm end` the second word is an operand, unless some line jumps to `jpm`.
        let is_slip = slip.is_some() && words.len() <= 2 && !self.is_known(word.text);
        if is_label && !is_slip {
            error.help(Cure::rewrite("a label ends in a colon", [format!("{}:", word.text)]))
        } else if slip.is_some() && words.len() <= 3 {
            error.suggest(slip)
        } else if next.is_none() {
            error.help(format!("{COMMON_MNEMONICS}; a label ends in `:`"))
        } else if words.len() > 2 && words.iter().all(|word| is_name(word.trim_end_matches('.'))) {
            error.help("if this line is a comment, put `;` before it")
        } else {
            error.help(COMMON_MNEMONICS)
        }
    }
}

/// The error for an operand that names nothing. `candidates` are the names that would suit its
/// instruction, which stands at `span`.
pub fn undefined(
    name: Word,
    operation: Operation,
    span: Span,
    candidates: &[String],
    machine: &Machine,
    report: &mut Diagnostics,
) -> Diagnostic {
    let error = Diagnostic::error(format!("the name {name} is never defined")).at(name.span);
    let text = printable_name(name.text);

    let otherwise = if operation.is_branch() {
        match mnemonic::operation(&text) {
            Some(named) if named.halts() => format!("label the halt, as `{text}: halt`"),
            _ => format!("put `{text}:` before the instruction to go to"),
        }
    } else if let Some(number) = number_named(&text) {
        let digits = machine.layout.digits(number.into(), 1);
        return error.help(Cure::rewrite("for the number", [format!("#{digits}")]));
    } else if foreign::is_accumulator(&text) && operation.effect() == Effect::Write {
        return error.at(span).help(Cure::rewrite("to print the accumulator", ["writea".into()]));
    } else if foreign::is_register(&text) {
        return error.help(
            "the one register is the accumulator, which has no name; `store` copies it to a variable",
        );
    } else {
        format!("set it with `read` or `store`, or declare it as `var {text} VALUE`")
    };
    match slip_for(&text, candidates, report) {
        Some(meant) => error.help(format!("did you mean `{meant}`? If not, {otherwise}")),
        None => error.help(otherwise),
    }
}

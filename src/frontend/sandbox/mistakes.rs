//! What beginners write in place of the sandbox language, and the instructions that say the same.

use crate::runtime::number::{parse_float, parse_int};
use crate::source::{Assignment, Cure, Formula, is_quoted};

/// Other languages' words for instructions that take the same operands.
const OTHER_NAMES: [(&str, &[&str]); 8] = [
    ("SET", &["mov", "move", "let", "var", "copy", "assign", "store"]),
    ("SUB", &["subtract", "minus"]),
    ("MUL", &["multiply", "mult", "times"]),
    ("DIV", &["divide"]),
    ("POW", &["power", "exp"]),
    ("ADD", &["plus"]),
    ("PRINT", &["write", "output", "out", "display", "show", "echo", "println", "printf"]),
    ("exit", &["halt", "hlt", "stop", "end", "quit", "return"]),
];

/// Longer signs come first.
const COMPARISONS: [(&str, &str); 8] = [
    ("==", "BEQ"),
    ("!=", "BNE"),
    ("<>", "BNE"),
    (">=", "BGE"),
    ("<=", "BLE"),
    (">", "BGT"),
    ("<", "BLT"),
    ("=", "BEQ"),
];

const NO_ARITHMETIC: &str = "an operand is one variable or number, with no arithmetic";
const NO_TEXT: &str = "the sandbox has only numbers, and no text";
const BRANCHES: &str = "a branch says how many lines to skip";

/// For `code`, on this line of the file, whose first word is no instruction.
pub fn unknown_instruction(code: &str, line: u32) -> Option<Cure> {
    if let Some(cure) = assignment(code) {
        return Some(cure);
    }
    let (name, rest) = code.split_at(code.find([' ', '\t', '(']).unwrap_or(code.len()));
    let name = name.to_lowercase();
    let rest = rest.trim();
    let other_name = OTHER_NAMES.iter().find(|(own, others)| {
        others.contains(&&*name) || own.eq_ignore_ascii_case(&name) && rest.starts_with('(')
    });
    if let Some(&(own, _)) = other_name {
        let operands = rest.trim_matches(['(', ')']).replace(',', " ");
        let code =
            [own].into_iter().chain(operands.split_whitespace()).collect::<Vec<_>>().join(" ");
        let renamed = || Cure::rewrite("the sandbox says this another way", [code]);
        return Some(odd_operands(own, &operands).unwrap_or_else(renamed));
    }
    Some(match &*name {
        "goto" | "go" | "jump" | "jmp" | "branch" | "br" => branch("BEQ", "0", "0", rest, line)
            .unwrap_or_else(|| {
                Cure::advice(format!("{BRANCHES}, and `BEQ 2 0 0` always skips two"))
            }),
        "if" | "while" | "for" | "else" => conditional(rest, line).unwrap_or_else(|| {
            Cure::advice(format!("{BRANCHES}: `BLT 2 a b` skips two if a is less than b"))
        }),
        "read" | "input" | "get" | "scan" => {
            Cure::advice("the sandbox has no input: give the variable its value with `SET`")
        }
        "mod" | "rem" => Cure::advice("the sandbox has no remainder: subtract in a loop instead"),
        "inc" => assignment(&format!("{rest}++"))?,
        "dec" => assignment(&format!("{rest}--"))?,
        _ if name.ends_with(':') => Cure::advice(format!("there are no labels: {BRANCHES}")),
        _ => return None,
    })
}

/// For the `operands` of the instruction `name`, if they are written as in algebra.
pub fn odd_operands(name: &str, operands: &str) -> Option<Cure> {
    let is_arithmetic = |formula: &Formula| !formula.rest.is_empty();
    match &*name.to_uppercase() {
        "SET" | "CP" => assignment(operands).or_else(|| {
            let (target, value) = operands.split_once(char::is_whitespace)?;
            let formula = Formula::parse(value).filter(is_arithmetic)?;
            Some(Cure::rewrite(NO_ARITHMETIC, compute(target, &formula)?))
        }),
        "PRINT" if is_quoted(operands) => Some(Cure::advice(NO_TEXT)),
        "PRINT" => {
            let formula = Formula::parse(operands).filter(is_arithmetic)?;
            let lines = compute("result", &formula)?.into_iter().chain(["PRINT result".to_owned()]);
            Some(Cure::rewrite(NO_ARITHMETIC, lines))
        }
        _ => None,
    }
}

/// Any word with a letter in it is a variable. If this one was surely not meant as one, why it is
/// not what it seems. To give it a value would only hide the mistake.
pub fn not_meant_as_variable(name: &str) -> Option<&'static str> {
    if name.contains(',') {
        Some("operands are separated by spaces, with no commas")
    } else if name.contains(['"', '\'', '“', '”']) {
        Some(NO_TEXT)
    } else if parse_float(name).is_some() {
        Some("a word with a letter in it is a variable, so write the number out in digits")
    } else if name.contains('[') {
        Some("the sandbox has no arrays: give each value a variable of its own")
    } else if name.contains(['+', '*', '/', '%', '^', '(', ')', '=', '<', '>']) || has_minus(name) {
        Some(NO_ARITHMETIC)
    } else {
        None
    }
}

/// `a-1`, `a-b` and `-a` have one, while `my-total` has a hyphen.
fn has_minus(name: &str) -> bool {
    let is_short_or_number = |part: &str| part.len() < 2 || parse_float(part).is_some();
    name.contains('-') && name.split('-').any(is_short_or_number)
}

fn assignment(code: &str) -> Option<Cure> {
    let Assignment { target, formula } = Assignment::parse(code)?;
    Some(Cure::rewrite("an instruction comes first, then its result", compute(target, &formula)?))
}

/// The instructions that give `target` the formula's value.
fn compute(target: &str, formula: &Formula) -> Option<Vec<String>> {
    if formula.rest.is_empty() {
        return Some(vec![format!("SET {target} {}", formula.first)]);
    }
    // The first instruction overwrites the target, so no later one may want its old value.
    if formula.values().skip(2).any(|value| value == target) {
        return None;
    }
    let step = |(index, &(operator, value)): (usize, &(char, &str))| {
        let name = match operator {
            '+' => "ADD",
            '-' => "SUB",
            '*' => "MUL",
            '/' => "DIV",
            '^' => "POW",
            _ => return None,
        };
        let so_far = if index == 0 { formula.first } else { target };
        Some(format!("{name} {target} {so_far} {value}"))
    };
    formula.rest.iter().enumerate().map(step).collect()
}

/// For the `a > b GOTO 7` after an `IF`.
fn conditional(text: &str, line: u32) -> Option<Cure> {
    let (name, (left, rest)) =
        COMPARISONS.iter().find_map(|&(sign, name)| Some((name, text.split_once(sign)?)))?;
    let (right, destination) = rest.trim_start().split_once(char::is_whitespace)?;
    let [left, right] = [left, right].map(|side| side.trim_matches([' ', '(', ')']));
    let is_value = |side: &str| Formula::parse(side).is_some_and(|formula| formula.rest.is_empty());
    if !is_value(left) || !is_value(right) {
        return None;
    }
    branch(name, left, right, destination, line)
}

/// The branch from `line` to the line that `destination` numbers, as in `goto 7`.
fn branch(name: &str, left: &str, right: &str, destination: &str, line: u32) -> Option<Cure> {
    const FILLERS: [&str; 5] = ["then", "goto", "go", "to", "line"];
    let mut words =
        destination.split_whitespace().filter(|word| !FILLERS.contains(&&*word.to_lowercase()));
    let target = parse_int(words.next()?).filter(|&target| target > 0 && words.next().is_none())?;
    let distance = target - i64::from(line) - 1;
    let reason = format!("{BRANCHES}, here to reach line {target}");
    Some(Cure::rewrite(reason, [format!("{name} {distance} {left} {right}")]))
}

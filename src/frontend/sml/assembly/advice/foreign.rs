//! What a line from another assembly language is in this one.
//!
//! x86, MIPS and the Little Man Computer have registers, comparisons and directives that a Simpletron
//! lacks. Another machine's register becomes a variable of the same name, so that the cures of
//! different lines fit together. Each cure says what it takes the line to mean.

use crate::frontend::advice::{Assignment, Formula};
use crate::frontend::sml::assembly::line::is_name;

use crate::runtime::number::parse_float;
use crate::source::{Cure, is_among};

const ACCUMULATOR: [&str; 3] = ["acc", "ac", "accumulator"];

/// A word such as `jle` or `branchz` is one of these, and then a condition.
const BRANCH_PREFIXES: [&str; 8] = ["branch", "jump", "goto", "jmp", "br", "if", "j", "b"];

/// A test of the accumulator: how it is written as a symbol and in mnemonics, and the jumps for it.
struct Condition {
    symbol: &'static str,
    suffixes: &'static [&'static str],
    jumps: &'static [&'static str],
}

#[rustfmt::skip]
const CONDITIONS: [Condition; 6] = [
    Condition { symbol: "==", jumps: &["jz"],       suffixes: &["z", "zero", "e", "eq", "equal"] },
    Condition { symbol: "!=", jumps: &["jnz"],      suffixes: &["nz", "nonzero", "notzero", "ne", "neq"] },
    Condition { symbol: "<",  jumps: &["jn"],       suffixes: &["n", "neg", "negative", "l", "lt", "b", "s", "mi"] },
    Condition { symbol: ">",  jumps: &["jg"],       suffixes: &["pos", "positive", "g", "gt", "a"] },
    Condition { symbol: "<=", jumps: &["jn", "jz"], suffixes: &["le", "be", "ng"] },
    Condition { symbol: ">=", jumps: &["jz", "jg"], suffixes: &["ge", "ae", "nl", "nn", "ns", "pl"] },
];

pub fn is_accumulator(name: &str) -> bool {
    is_among(name, &ACCUMULATOR)
}

/// The cure for an instruction, if `mnemonic` is one that some other machine has.
pub fn instruction(mnemonic: &str, operands: &[&str]) -> Option<Cure> {
    let mnemonic = mnemonic.to_lowercase();
    let mnemonic = mnemonic.as_str();
    if let Some(advice) = without_counterpart(mnemonic) {
        return Some(Cure::advice(advice));
    }
    if let Some(operation) = arithmetic(mnemonic) {
        return calculation(operation, operands);
    }
    let rename = |reason: &str, line: String| Some(Cure::rewrite(reason, [line]));
    match (mnemonic, operands) {
        ("hlt" | "cob" | "stop" | "exit" | "quit", _) => {
            rename("to end the program", "halt".into())
        }
        ("org" | ".org", [address]) => rename("to go on from that address", format!("@{address}")),
        ("bra" | "br" | "b" | "j", [label]) => rename("to jump", format!("jmp {label}")),
        ("lda" | "ld", [cell]) => rename("to load it", format!("load {}", place(cell)?)),
        ("ldi" | "li", [number]) => rename("to load it", format!("load {}", value(number)?)),
        ("sta" | "sto" | "st" | "str" | "save", [cell]) => {
            rename("to store the accumulator", format!("store {}", place(cell)?))
        }
        ("inp" | "in" | "input" | "get", []) => {
            let lines = ["read typed".to_owned(), "load typed".to_owned()];
            Some(Cure::rewrite("input goes to a cell, and from there to the accumulator", lines))
        }
        ("inp" | "in" | "input" | "get" | "scan" | "read", [_, ..]) => each("read", operands),
        ("out" | "output" | "print" | "write", []) => {
            rename("to print the accumulator", "writea".into())
        }
        ("out" | "output" | "print" | "put" | "write", _) => each("write", operands),
        ("mov" | "move" | "li" | "lw" | "ld" | "ldr" | "set" | "load" | "loadi", [to, from]) => {
            let is_backwards = mnemonic == "load" && is_register(from) && !is_register(to);
            if is_backwards { copy(from, to) } else { copy(to, from) }
        }
        ("sw" | "st" | "str" | "store", [first, second]) => {
            let is_backwards = is_register(second) && !is_register(first) || is_number(second);
            if is_backwards { copy(first, second) } else { copy(second, first) }
        }
        ("inc" | "dec" | "neg" | "clr" | "clear", [] | [_]) => {
            let target = operands.first().copied().unwrap_or("acc");
            match mnemonic {
                "inc" => calculation('+', &[target, "1"]),
                "dec" => calculation('-', &[target, "1"]),
                "neg" => calculation('*', &[target, "-1"]),
                _ => copy(target, "0"),
            }
        }
        ("xor", [first, second]) if first == second => copy(first, "0"),
        ("and" | "or" | "xor" | "not" | "shl" | "shr" | "sll" | "srl" | "andi" | "ori", _) => {
            Some(Cure::advice("this machine has no operations on bits, only arithmetic"))
        }
        ("cmp" | "compare", [right]) => comparison("acc", right),
        ("cmp" | "compare", [left, right]) => comparison(left, right),
        ("test", [first, second]) if first == second => comparison(first, "0"),
        ("if", [left, symbol, right, "goto" | "jmp" | "jump", label]) => {
            let symbol = if *symbol == "=" { "==" } else { symbol };
            branch(CONDITIONS.iter().find(|it| it.symbol == symbol)?, &[left, right, label])
        }
        ("if" | "else" | "while" | "for" | "loop", [_, ..]) | ("else", []) => Some(Cure::advice(
            "choices and loops are made of jumps: `load` a value, `sub` another, and go to a label with `jz`, `jn` or `jg`",
        )),
        _ => branch(condition_of(mnemonic)?, operands),
    }
}

/// The cure for an instruction that is written as a sentence, such as `add 1 to x`.
pub fn sentence(verb: &str, words: &[&str]) -> Option<Cure> {
    let verb = verb.to_lowercase();
    let (before, preposition, after) = match *words {
        [preposition, after] => (None, preposition, after),
        [before, preposition, after] => (Some(before), preposition, after),
        _ => return None,
    };
    let rename = |line| Some(Cure::rewrite("the operand follows the instruction", [line]));
    match (verb.as_str(), before, preposition.to_lowercase().as_str()) {
        ("go" | "jump" | "jmp" | "branch", None, "to") => rename(format!("jmp {after}")),
        ("read" | "store" | "load", None, "in" | "into" | "to" | "from") => {
            rename(format!("{verb} {}", place(after)?))
        }
        ("store" | "move" | "mov" | "copy" | "load", Some(source), "in" | "into" | "to") => {
            copy(after, source)
        }
        (_, _, "by") => calculation(arithmetic(&verb)?, &[before.unwrap_or("acc"), after]),
        (_, Some(amount), "to" | "from") => calculation(arithmetic(&verb)?, &[after, amount]),
        _ => None,
    }
}

/// What to say of an instruction or a directive that no line here can stand for.
fn without_counterpart(mnemonic: &str) -> Option<&'static str> {
    Some(match mnemonic {
        ".data" | ".text" | ".code" | ".bss" | ".globl" | ".global" | ".model" | ".stack"
        | ".section" | "section" | "segment" | "global" | "extern" => {
            "there are no sections, and a run starts at the first line: remove this line"
        }
        "call" | "jal" | "jsr" | "bl" | "gosub" => {
            "there are no calls: use `jmp`, and end the subroutine with a `jmp` back. \
             If it has several callers, each must first store its own `jmp` in that last cell"
        }
        "ret" | "return" | "jr" | "rts" => {
            "there are no calls: `halt` ends the program, and `jmp` goes back to a label"
        }
        "push" | "pop" => {
            "there is no stack: keep the value in a variable, with `store` and `load`"
        }
        "syscall" | "int" | "ecall" | "trap" => {
            "there are no system calls: `read x` reads a number, `write x` prints one, and `halt` ends the program"
        }
        "la" | "lea" => "`load #x` loads the address of `x`, and `load x` its value",
        _ => return None,
    })
}

/// The operator that an instruction with several operands applies.
fn arithmetic(mnemonic: &str) -> Option<char> {
    Some(match mnemonic {
        "add" | "addi" | "addu" | "addiu" => '+',
        "sub" | "subi" | "subu" | "subtract" => '-',
        "mul" | "muli" | "mult" | "imul" | "multiply" => '*',
        "div" | "divi" | "idiv" | "divide" => '/',
        "mod" | "modi" | "rem" | "remainder" => '%',
        _ => return None,
    })
}

fn mnemonic_for(operator: char) -> &'static str {
    match operator {
        '+' => "add",
        '-' => "sub",
        '*' => "mul",
        '/' => "div",
        '%' => "mod",
        _ => "pow",
    }
}

fn calculation(operator: char, operands: &[&str]) -> Option<Cure> {
    let (target, left, right) = match *operands {
        [right] => ("acc", "acc", right),
        [left, right] => (left, left, right),
        [first, second, third] if may_end_in_target(first, second, third) => {
            return Some(Cure::advice(format!(
                "this may mean `{first} = {second} {operator} {third}` or `{third} = {first} {operator} {second}`: \
                 `load` the left value, `{}` the right one, and `store` the result",
                mnemonic_for(operator)
            )));
        }
        [target, left, right] => (target, left, right),
        _ => return None,
    };
    let formula = Formula { first: left, rest: vec![(operator, right)] };
    assignment(&Assignment { target, formula })
}

/// Machines with registers put the target first. With three variables, people write it at either end.
fn may_end_in_target(first: &str, second: &str, third: &str) -> bool {
    is_name(first) && is_name(third) && !is_register(first) && first != second
}

fn copy(target: &str, source: &str) -> Option<Cure> {
    assignment(&Assignment { target, formula: Formula { first: source, rest: Vec::new() } })
}

/// The instructions that work a formula out in the accumulator, and store it.
pub fn assignment(Assignment { target, formula }: &Assignment) -> Option<Cure> {
    let mut meaning = format!("{target} = {}", formula.first);
    let mut lines = loading(formula.first)?;
    for &(operator, operand) in &formula.rest {
        meaning += &format!(" {operator} {operand}");
        lines.push(format!("{} {}", mnemonic_for(operator), value(operand)?));
    }
    if !is_accumulator(target) {
        lines.push(format!("store {}", variable(target)?));
    }
    if lines.is_empty() {
        return None;
    }
    Some(Cure::rewrite(format!("`{meaning}` is worked out in the accumulator"), lines))
}

/// The line that brings a value into the accumulator, unless it is there already.
fn loading(operand: &str) -> Option<Vec<String>> {
    if is_accumulator(operand) {
        return Some(Vec::new());
    }
    Some(vec![format!("load {}", value(operand)?)])
}

/// The lines that leave `left - right` in the accumulator.
fn difference(left: &str, right: &str) -> Option<Vec<String>> {
    let mut lines = loading(left)?;
    let right = value(right)?;
    if right != "#0" {
        lines.push(format!("sub {right}"));
    }
    Some(lines)
}

fn comparison(left: &str, right: &str) -> Option<Cure> {
    let lines = difference(left, right)?;
    if lines.is_empty() {
        return Some(Cure::advice("each jump compares the accumulator with 0: remove this line"));
    }
    Some(Cure::rewrite(
        "jumps test the accumulator, so the difference must replace its value",
        lines,
    ))
}

fn condition_of(mnemonic: &str) -> Option<&'static Condition> {
    // The Little Man Computer and Toy count 0 as positive.
    let mnemonic = if ["brp", "ifpos"].contains(&mnemonic) { "jge" } else { mnemonic };
    for prefix in BRANCH_PREFIXES {
        let Some(suffix) = mnemonic.strip_prefix(prefix) else { continue };
        let suffix = suffix.trim_start_matches("if").trim_start_matches('_');
        // MIPS adds a `z` for a comparison with 0, as in `bgtz`.
        for suffix in [suffix, suffix.trim_end_matches('z')] {
            if let Some(condition) = CONDITIONS.iter().find(|it| it.suffixes.contains(&suffix)) {
                return Some(condition);
            }
        }
    }
    None
}

fn branch(condition: &Condition, operands: &[&str]) -> Option<Cure> {
    let (left, right, label) = match *operands {
        [label] => ("acc", "0", label),
        [left, label] => (left, "0", label),
        [left, right, label] => (left, right, label),
        _ => return None,
    };
    let mut lines = difference(left, right)?;
    for jump in condition.jumps {
        lines.push(format!("{jump} {}", place(label)?));
    }
    Some(Cure::rewrite(format!("to jump if `{left} {} {right}`", condition.symbol), lines))
}

/// `read` or `write`, once for each operand.
fn each(mnemonic: &str, operands: &[&str]) -> Option<Cure> {
    let mut lines = Vec::new();
    for operand in operands {
        if mnemonic == "write" && is_accumulator(operand) {
            lines.push("writea".to_owned());
        } else {
            lines.push(format!("{mnemonic} {}", place(operand)?));
        }
    }
    Some(Cure::rewrite(format!("`{mnemonic}` takes one cell at a time"), lines))
}

/// The cure for `load [x]` or `write $t0`.
pub fn plain_operand(mnemonic: &str, operand: &str) -> Option<Cure> {
    let line = format!("{mnemonic} {}", variable(operand)?);
    Some(Cure::rewrite("a variable is written as its name alone", [line]))
}

pub fn is_number(text: &str) -> bool {
    let text = text.trim_start_matches('#');
    text.ends_with(|last: char| last.is_ascii_digit()) && parse_float(text).is_some()
}

/// Whether it is spelled like `eax`, `r1` or `$t0`.
pub fn is_register(text: &str) -> bool {
    let text = text.to_lowercase();
    let is_x86 = ["ax", "bx", "cx", "dx"].contains(&text.trim_start_matches(['e', 'r']));
    let is_numbered = text.strip_prefix('r').is_some_and(|number| number.parse::<u8>().is_ok());
    is_x86 || is_numbered || text.starts_with('$') || is_accumulator(&text)
}

/// The name in `x`, `[x]`, `(x)` or `$t0`.
fn variable(operand: &str) -> Option<&str> {
    let name = operand.trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    // A register in brackets holds an address, which no one instruction here can follow.
    let is_indirect = name != operand && is_register(name);
    let name = name.trim_start_matches('$');
    if is_name(name) && !is_accumulator(name) && !is_indirect { Some(name) } else { None }
}

/// An operand in which a number is an address.
fn place(operand: &str) -> Option<&str> {
    if is_number(operand) { Some(operand) } else { variable(operand) }
}

/// An operand in which a number stands for itself.
fn value(operand: &str) -> Option<String> {
    if operand == "$zero" {
        Some("#0".into())
    } else if is_number(operand) {
        Some(format!("#{}", operand.trim_start_matches('#')))
    } else {
        variable(operand).map(str::to_owned)
    }
}

//! What beginners write in place of Toy, and the Toy that says the same.
//!
//! Each function here is given text that is wrong or ignored. It gives `None` unless it is sure what
//! was meant, since anything else on a line may be a comment in plain prose.

use crate::frontend::toy::ast::Opcode;
use crate::frontend::toy::line::is_name;
use crate::runtime::number::parse_float;
use crate::source::{Assignment, Cure, Formula, is_declaration, is_quoted, number_called};

/// Other machines' words for Toy's instructions, and plain English. Longer phrases come first.
const OTHER_NAMES: [(Opcode, &[&str]); 14] = [
    (Opcode::Get, &["read", "input", "inp", "scan"]),
    (Opcode::Print, &["write", "output", "out", "display", "show", "put", "println", "printf"]),
    (Opcode::Load, &["lda", "ld", "fetch"]),
    (Opcode::Store, &["sta", "sto", "st", "save"]),
    (Opcode::Add, &["plus"]),
    (Opcode::Sub, &["subtract", "substract", "minus"]),
    (Opcode::Mul, &["multiply", "mult", "times"]),
    (Opcode::Div, &["divide"]),
    (Opcode::Mod, &["remainder", "modulo", "modulus", "rem"]),
    (Opcode::IfZero, &["if zero", "if 0", "branchzero", "ifz", "jz", "brz"]),
    (Opcode::IfPos, &["if pos", "if positive", "ifpositive", "branchpos", "brp"]),
    (Opcode::IfNeg, &["if neg", "if negative", "ifnegative", "branchneg", "jn", "brn"]),
    (Opcode::Goto, &["go", "jump", "jmp", "branch", "bra"]),
    (Opcode::Stop, &["halt", "hlt", "end", "exit", "quit"]),
];

/// Words that English puts between an instruction and its operand.
const FILLERS: [&str; 9] = ["to", "in", "into", "from", "by", "then", "go", "goto", "jump"];

/// Words that English puts between two operands.
const PREPOSITIONS: [&str; 5] = ["to", "from", "by", "in", "into"];

/// The instruction that a word from some other machine stands for.
pub fn opcode_also_called(word: &str) -> Option<Opcode> {
    for (opcode, names) in OTHER_NAMES {
        if names.iter().any(|name| name.eq_ignore_ascii_case(word)) {
            return Some(opcode);
        }
    }
    None
}

/// The cure for `code` that starts with no instruction of Toy's. `is_among_data` tells `x = 5` the
/// starting value from `x = 5` the action.
pub fn unknown_instruction(
    code: &str,
    is_among_data: bool,
    is_cell: impl Fn(&str) -> bool,
) -> Option<Cure> {
    const REASON: &str = "Toy says this another way";
    if let Some(cure) = data_line(code, is_among_data).or_else(|| change_to_cell(code)) {
        return Some(cure);
    }
    if let Some(Assignment { target, formula }) = Assignment::parse(code) {
        return Some(through_accumulator(compute(&formula)?, target));
    }
    if let Some((opcode, number)) = without_its_space(code) {
        return Some(Cure::rewrite(
            "a space comes before the operand",
            [format!("{} {number}", opcode.name())],
        ));
    }

    let (opcode, rest) = instruction_meant(code)?;
    let name = opcode.name();
    // More words after `end` or `exit` are probably prose.
    if opcode == Opcode::Stop && !rest.is_empty() {
        return None;
    }
    let operand = without_fillers(rest);
    if operand.is_empty() && opcode.has_operand() {
        return Some(Cure::advice(format!("in Toy it is `{name}`, and needs an operand")));
    }
    if operand.is_empty() {
        return Some(Cure::rewrite(REASON, [name.to_owned()]));
    }
    if opcode == Opcode::Print && has_text(operand) {
        return Some(no_text());
    }
    let is_value = |text: &str| parse_float(text).is_some() || is_cell(text);
    if matches!(opcode, Opcode::Get | Opcode::Print) && operand.contains(',') {
        return operands_of_get_or_print(opcode, operand.trim_matches(['(', ')']), is_value);
    }
    if let Some(cure) = in_plain_english(opcode, operand, is_value) {
        return Some(cure);
    }
    // If the operand is not all one formula, it is one word with a comment after it.
    let formula = match Formula::parse(operand) {
        Some(formula) if !opcode.is_jump() => formula,
        _ => Formula::parse(operand.split_whitespace().next()?)?,
    };
    let reason = match opcode {
        Opcode::IfPos => "Toy has `ifpos`, which jumps on 0 too, unless `--lang toy2005` is given",
        _ => REASON,
    };
    Some(Cure::rewrite(reason, spell_out(opcode, &formula)?))
}

/// The words of `code`, with commas and `=` taken as spaces.
fn words_of(code: &str) -> Vec<&str> {
    code.split([' ', '\t', ',', '=']).filter(|word| !word.is_empty()).take(8).collect()
}

/// The cure for a cell that is declared in another language's way: `x = 5`, `var x 5`, `.word 5`.
pub fn data_line(code: &str, is_among_data: bool) -> Option<Cure> {
    const DIRECTIVES: [&str; 7] = [".word", "word", ".data", "data", "dat", "db", "dw"];
    let is_plain_name =
        |word: &str| is_name(word) && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    let (name, value) = match words_of(code)[..] {
        [directive, value]
            if DIRECTIVES.contains(&&*directive.to_lowercase()) && !code.contains('=') =>
        {
            ("", value)
        }
        _ if !is_among_data => return None,
        [keyword, name] if is_declaration(keyword) && is_plain_name(name) => (name, "0"),
        [keyword, name, value] if is_declaration(keyword) && is_plain_name(name) => (name, value),
        [name, value] if code.contains('=') && is_plain_name(name) => (name, value),
        _ => return None,
    };
    parse_float(value)?;
    let line = format!("{name} {value}").trim_start().to_owned();
    Some(Cure::rewrite("a data line is only a name and its value", [line]))
}

/// The cure for other machines' ways to change a cell: `inc x`, `mov x, 5`, `x = input()`.
fn change_to_cell(code: &str) -> Option<Cure> {
    let mut words = words_of(code);
    words.retain(|word| !word.eq_ignore_ascii_case("to"));
    let (first, operands) = words.split_first()?;
    let is_number = |word: &str| parse_float(word).is_some();
    let step = if first.to_lowercase().starts_with("inc") { "add 1" } else { "sub 1" };
    match (first.to_lowercase().as_str(), operands) {
        (_, ["input()" | "int(input())" | "float(input())" | "get"]) if code.contains('=') => {
            Some(through_accumulator(vec!["get".into()], first))
        }
        _ if code.contains('=') => None,
        ("inc" | "increment" | "dec" | "decrement", []) => {
            Some(Cure::rewrite("Toy says this another way", [step.to_owned()]))
        }
        ("inc" | "increment" | "dec" | "decrement", &[cell]) if is_name(cell) => {
            Some(through_accumulator(vec![format!("load {cell}"), step.into()], cell))
        }
        ("mov" | "move" | "set" | "copy", &[cell, value] | &[value, cell])
            if is_name(cell) && is_number(value) =>
        {
            Some(through_accumulator(vec![format!("load {value}")], cell))
        }
        ("mov" | "move" | "set" | "copy", [_, _]) => {
            Some(Cure::advice("to copy a value, `load` it, and then `store` it in the other cell"))
        }
        _ => None,
    }
}

fn through_accumulator(mut lines: Vec<String>, target: &str) -> Cure {
    lines.push(format!("store {target}"));
    Cure::rewrite("a value reaches a cell through the accumulator", lines)
}

/// The instruction and the number in `add5`.
pub fn without_its_space(code: &str) -> Option<(Opcode, &str)> {
    let (name, number) = code.split_at(code.find(|c: char| c.is_ascii_digit())?);
    let opcode = Opcode::named(name)?;
    parse_float(number)?;
    if opcode.takes_number() { Some((opcode, number)) } else { None }
}

/// The cure for operands such as those of `subtract 2 from x` and `divide x by 2`.
fn in_plain_english(
    opcode: Opcode,
    operands: &str,
    is_value: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let operands = operands.to_lowercase();
    let (first, second) = match (opcode, &words_of(&operands)[..]) {
        (Opcode::Add, &[amount, "to", cell])
            if is_name(cell) && is_value(cell) && is_value(amount) =>
        {
            let lines = vec![format!("load {cell}"), format!("add {amount}")];
            return Some(through_accumulator(lines, cell));
        }
        (Opcode::Sub, &[amount, "from", value]) => (value, amount),
        (Opcode::Store, &[value, "in" | "into" | "to", cell]) => (value, cell),
        (Opcode::Load | Opcode::Get | Opcode::Print, _) => return None,
        (_, &[first, second] | &[first, "by" | "and" | "to", second]) => (first, second),
        _ => return None,
    };
    if is_value(first) && is_value(second) {
        Some(two_operands(opcode, first, second))
    } else {
        None
    }
}

/// Whether there is quoted text in `text`.
fn has_text(text: &str) -> bool {
    is_quoted(text.trim_matches(['(', ')'])) || text.contains(['"', '“'])
}

/// What Toy has instead, for `code` that no few instructions can simply replace.
pub fn missing_feature(code: &str) -> Option<Cure> {
    const TESTS: [&str; 24] = [
        "if",
        "while",
        "else",
        "for",
        "repeat",
        "until",
        "endif",
        "cmp",
        "compare",
        "ifnotzero",
        "ifnonzero",
        "ifnzero",
        "ifnz",
        "jnz",
        "jne",
        "je",
        "jg",
        "jge",
        "jl",
        "jle",
        "beq",
        "bne",
        "bgt",
        "blt",
    ];
    let first = code.split([' ', '\t', '(']).next()?.to_lowercase();
    if code.starts_with(['+', '*', '/', '%']) && Formula::parse(&code[1..]).is_some() {
        return Some(Cure::advice("Toy's arithmetic is `add`, `sub`, `mul`, `div` and `mod`"));
    }
    if code.starts_with(['/', '*', '\'', '%']) {
        return Some(Cure::advice("if this line is a comment, start it with `#`"));
    }
    if !TESTS.contains(&first.as_str()) {
        let advice = "Toy has no formulas: `load` a value, work on it with `add`, `sub`, `mul`, `div` \
                      and `mod`, and `store` each part that is needed later in a cell";
        return if code.contains('=') { Some(Cure::advice(advice)) } else { None };
    }
    Some(Cure::advice(
        "Toy's only tests are `ifzero LABEL`, `ifpos LABEL` and `ifneg LABEL`, on the \
         accumulator; to compare two values, `load` one and `sub` the other, and to jump \
         unless it is 0, let an `ifzero` jump over a `goto`",
    ))
}

/// The cure for text that follows a complete instruction, and so is a comment, but looks like code.
/// `is_cell` knows the program's names.
pub fn ignored_code(
    opcode: Opcode,
    operand: &str,
    ignored: &str,
    is_cell: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let is_letter = |text: &str| text.len() == 1 && is_name(text);
    let is_value = |text: &str| parse_float(text).is_some() || is_cell(text) || is_letter(text);

    if matches!(opcode, Opcode::Get | Opcode::Print) {
        return operands_of_get_or_print(opcode, ignored, is_value);
    }
    if !opcode.has_operand() {
        return None;
    }
    if ignored.starts_with(['+', '-', '*', '/', '%']) && !opcode.is_jump() {
        let whole = format!("{operand} {ignored}");
        let formula = Formula::parse(&whole)?;
        if !formula.values().skip(1).all(is_value) {
            return None;
        }
        return Some(arithmetic_in_operand(opcode, &formula));
    }
    if opcode == Opcode::Store
        && let Some(right) = ignored.strip_prefix('=')
    {
        let mut lines = compute(&formula_of_values(right, is_value)?)?;
        lines.push(format!("store {operand}"));
        return Some(Cure::rewrite("`store` copies the accumulator", lines));
    }
    if let Some(cure) = number_with_spaces(opcode, operand, ignored) {
        return Some(cure);
    }
    if let [word, value] = words_of(ignored)[..]
        && PREPOSITIONS.iter().any(|it| it.eq_ignore_ascii_case(word))
        && is_value(value)
        && !opcode.is_jump()
    {
        let cure = in_plain_english(opcode, &format!("{operand} {ignored}"), is_value);
        let name = opcode.name();
        let advice = format!("`{name}` has one operand, and works on the accumulator");
        return Some(cure.unwrap_or(Cure::advice(advice)));
    }
    if let [left, right] = words_of(ignored)[..]
        && is_value(left)
        && is_value(right)
        && !ignored.contains('=')
        && opcode.takes_number()
        && opcode != Opcode::Load
    {
        let name = opcode.name();
        return Some(Cure::advice(format!(
            "`{name}` has one operand, and works on the accumulator: `load` the first value, `{name}` each other one, and `store` the result"
        )));
    }
    if is_value(ignored) { Some(two_operands(opcode, operand, ignored)) } else { None }
}

/// The cure for `load 1 000`, where `rest` is all but the first group of digits.
fn number_with_spaces(opcode: Opcode, first: &str, rest: &str) -> Option<Cure> {
    let groups: Vec<&str> = rest.split_whitespace().collect();
    let number = format!("{first}{}", groups.concat());
    let are_thousands =
        groups.iter().all(|group| group.len() == 3 && group.bytes().all(|it| it.is_ascii_digit()));
    if !are_thousands || parse_float(first).is_none() || parse_float(&number).is_none() {
        return None;
    }
    let name = opcode.name();
    // Nobody writes `000` as a number by itself, but `add 1 500` may have two.
    if groups.iter().any(|group| group.starts_with('0')) {
        return Some(Cure::rewrite("a number has no spaces in it", [format!("{name} {number}")]));
    }
    Some(Cure::advice(format!(
        "a number has no spaces in it, and `{name}` has one operand: if these are separate numbers, give each an instruction of its own"
    )))
}

/// The cure for the `2 + 3` of a data line.
pub fn arithmetic_in_data(text: &str) -> Option<Cure> {
    let formula = formula_of_values(text, |value| parse_float(value).is_some())?;
    if formula.rest.is_empty() {
        return None;
    }
    Some(Cure::advice("a data line has one number, with no arithmetic: put the result there"))
}

/// The instructions in `print; stop`, if there are several and nothing else.
pub fn several_instructions(text: &str) -> Option<Vec<String>> {
    const MOST: usize = 20;
    let mut lines = Vec::new();
    for piece in text.split(';') {
        whole_instruction(piece, is_name)?;
        lines.push(piece.trim().to_owned());
    }
    if (2..=MOST).contains(&lines.len()) { Some(lines) } else { None }
}

/// The instruction that `text` is, if it is exactly one, whose operand is a number or a cell.
pub fn whole_instruction(text: &str, is_cell: impl Fn(&str) -> bool) -> Option<Opcode> {
    let words: Vec<&str> = text.split_whitespace().take(3).collect();
    let opcode = Opcode::named(words.first()?)?;
    let is_whole = match words[1..] {
        [] => !opcode.has_operand(),
        [operand] => opcode.has_operand() && (is_cell(operand) || parse_float(operand).is_some()),
        _ => false,
    };
    if is_whole { Some(opcode) } else { None }
}

/// The cure for `print x` or `get a, b`.
fn operands_of_get_or_print(
    opcode: Opcode,
    ignored: &str,
    is_value: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let after_text = ignored.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let labels_value =
        after_text.is_some_and(|(_, rest)| is_value(rest.trim_matches([' ', ',', '+'])));
    if is_quoted(ignored) || labels_value {
        return Some(no_text());
    }
    // In brackets or after a dash, a lone word is as likely to be a remark.
    let is_number = parse_float(ignored).is_some();
    if ignored.starts_with(['(', '-']) && !is_number {
        return None;
    }
    let mut formulas = Vec::new();
    for item in ignored.split(',') {
        formulas.push(formula_of_values(item, &is_value)?);
    }
    if opcode == Opcode::Get && is_number {
        let reason = "`get` reads its number from the input";
        return Some(Cure::rewrite(reason, [format!("load {ignored}")]));
    }

    let reason = match opcode {
        Opcode::Print => "`print` alone prints the accumulator, so any other value is loaded first",
        _ => "`get` has no operand, and works on the accumulator",
    };
    let mut lines = Vec::new();
    for formula in &formulas {
        match spell_out(opcode, formula) {
            Some(more) => lines.extend(more),
            None => return Some(Cure::advice(reason)),
        }
    }
    Some(Cure::rewrite(reason, lines))
}

/// Parses `text` as a formula, unless it has a word that is no value, and so is probably prose.
fn formula_of_values(text: &str, is_value: impl Fn(&str) -> bool) -> Option<Formula<'_>> {
    let formula = Formula::parse(text)?;
    if formula.values().all(is_value) { Some(formula) } else { None }
}

/// The cure for an operand that names nothing. `text` is the operand with all that follows it.
pub fn odd_operand(opcode: Opcode, text: &str, is_known: impl Fn(&str) -> bool) -> Option<Cure> {
    let operand = text.split_whitespace().next()?;
    let is_value = |text: &str| parse_float(text).is_some() || is_known(text);
    let alone = |value: &str| [format!("{} {value}", opcode.name())];

    if let Some(number) = number_called(operand)
        && opcode.takes_number()
        && operand == text
    {
        return Some(Cure::rewrite("a number is written in digits", alone(&number)));
    }
    if opcode == Opcode::Store && !is_name(operand) && text != operand {
        return in_plain_english(opcode, text, |word| is_value(word) || is_name(word));
    }
    let after_fillers = without_fillers(text).split_whitespace().next().unwrap_or_default();
    if after_fillers != operand && is_value(after_fillers) {
        let reason = "the operand comes straight after the instruction";
        return Some(Cure::rewrite(reason, alone(after_fillers)));
    }
    if operand.contains(',')
        && let Some((first, second)) = text.split_once(',')
    {
        let is_one_number =
            parse_float(&operand.replace(',', "")).is_some() && !operand.ends_with(',');
        if is_value(first) && is_value(second.trim()) && !is_one_number {
            return Some(two_operands(opcode, first, second.trim()));
        }
    }
    if operand.contains('[') && is_name(operand) {
        return Some(Cure::advice("Toy has no arrays: give each cell a name of its own"));
    }
    let bare = operand.trim_matches(|c: char| "()[]{}<>\"'$@&=,.:".contains(c));
    if bare != operand && is_value(bare) {
        return Some(Cure::rewrite("an operand has no punctuation", alone(bare)));
    }
    // A name may have a hyphen in it, so that is a minus only between things that have values.
    let formula = Formula::parse(operand)?;
    let has_other_operator = formula.rest.iter().any(|&(operator, _)| operator != '-');
    let subtracts_values = !formula.rest.is_empty() && formula.values().all(is_value);
    if has_other_operator || subtracts_values {
        return Some(arithmetic_in_operand(opcode, &formula));
    }
    None
}

/// The cure for a label such as `x,` or `x=4`, where `name` was meant. `code` is its whole line.
pub fn punctuated_label(name: &str, code: &str) -> Cure {
    let rest =
        code[name.len()..].trim_start_matches(|c: char| c.is_whitespace() || ",=".contains(c));
    let first_word = rest.split_whitespace().next().unwrap_or_default();
    if is_name(first_word) && Opcode::named(first_word).is_none() {
        return Cure::advice(
            "each cell has a line of its own, with its name, a space and its value",
        );
    }
    let line = format!("{name} {}", rest.strip_prefix(". ").unwrap_or(rest));
    Cure::rewrite(
        "only a space or a colon ends a label",
        [line.trim_end_matches([' ', '.']).to_owned()],
    )
}

/// The instruction that `code` starts with under another name or before a bracket, and the rest.
fn instruction_meant(code: &str) -> Option<(Opcode, &str)> {
    for (opcode, names) in OTHER_NAMES {
        for name in names {
            if let Some(rest) = after_phrase(code, name) {
                return Some((opcode, rest));
            }
        }
    }
    for (opcode, name) in Opcode::ALL {
        if let Some(rest) = after_phrase(code, name) {
            return Some((opcode, rest));
        }
    }
    None
}

/// If `code` starts with the words of `phrase`, gives what follows them. Empty brackets count as
/// nothing.
fn after_phrase<'a>(mut code: &'a str, phrase: &str) -> Option<&'a str> {
    for word in phrase.split(' ') {
        let (start, rest) = code.split_at_checked(word.len())?;
        let ends_word = rest.is_empty() || rest.starts_with([' ', '\t', '(']);
        if !start.eq_ignore_ascii_case(word) || !ends_word {
            return None;
        }
        code = rest.trim_start();
    }
    Some(if code == "()" { "" } else { code })
}

fn without_fillers(mut text: &str) -> &str {
    while let Some((word, rest)) = text.split_once(char::is_whitespace)
        && FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(word))
    {
        text = rest.trim_start();
    }
    text
}

fn no_text() -> Cure {
    Cure::advice(
        "Toy has only numbers, and no text: `load` a value, and then `print` alone prints it",
    )
}

fn two_operands(opcode: Opcode, first: &str, second: &str) -> Cure {
    let name = opcode.name();
    let mut reason = format!("`{name}` has one operand, and works on the accumulator");
    if opcode.takes_number() && opcode != Opcode::Load {
        reason.push_str(", where the result stays until a `store`");
    }
    let (load, then) = match opcode {
        // Some machines name the destination first, as in `load x 5`.
        Opcode::Load | Opcode::Store if is_name(first) && !is_name(second) => {
            (second, format!("store {first}"))
        }
        Opcode::Store => (first, format!("store {second}")),
        Opcode::Load | Opcode::Goto => {
            return Cure::rewrite(format!("`{name}` has one operand"), [format!("{name} {first}")]);
        }
        _ if opcode.is_jump() && !is_name(second) => return Cure::advice(reason),
        _ => (first, format!("{name} {second}")),
    };
    Cure::rewrite(reason, [format!("load {load}"), then])
}

fn arithmetic_in_operand(opcode: Opcode, formula: &Formula) -> Cure {
    const REASON: &str = "an operand is one name or number, with no arithmetic";
    match spell_out(opcode, formula) {
        Some(lines) => Cure::rewrite(REASON, lines),
        None if opcode.is_jump() => Cure::advice(format!("{REASON}: label the line to go on at")),
        None if opcode == Opcode::Store => {
            Cure::advice(format!("{REASON}: give each cell a name of its own"))
        }
        None => {
            Cure::advice(format!("{REASON}: work the value out first, and `store` it in a cell"))
        }
    }
}

/// The instructions that do what `opcode` would, if a formula could be its operand.
fn spell_out(opcode: Opcode, formula: &Formula) -> Option<Vec<String>> {
    let name = opcode.name();
    let first = formula.first;
    let is_sum = formula.rest.iter().all(|(operator, _)| matches!(operator, '+' | '-'));
    match opcode {
        Opcode::Load => compute(formula),
        Opcode::Print => {
            let mut lines = compute(formula)?;
            lines.push(name.to_owned());
            Some(lines)
        }
        Opcode::Add if is_sum => {
            let mut lines = compute(formula)?;
            lines[0] = format!("add {first}");
            Some(lines)
        }
        // The other instructions can take only a single value, and some only a name.
        _ if !formula.rest.is_empty() => None,
        _ if !opcode.takes_number() && !is_name(first) => None,
        Opcode::Get => Some(vec![name.to_owned(), format!("store {first}")]),
        _ => Some(vec![format!("{name} {first}")]),
    }
}

/// The instructions that leave the formula's value in the accumulator.
fn compute(formula: &Formula) -> Option<Vec<String>> {
    let mut lines = vec![format!("load {}", formula.first)];
    for (index, &(operator, value)) in formula.rest.iter().enumerate() {
        if (index, operator, value) == (0, '^', "2") {
            lines.push(format!("mul {}", formula.first));
            continue;
        }
        let opcode = match operator {
            '+' => Opcode::Add,
            '-' => Opcode::Sub,
            '*' => Opcode::Mul,
            '/' => Opcode::Div,
            '%' => Opcode::Mod,
            _ => return None,
        };
        lines.push(format!("{} {value}", opcode.name()));
    }
    Some(lines)
}

//! What beginners write in place of the sandbox language, and the instructions that say the same.
//!
//! A branch counts lines, so a cure that adds a line must also mend the branches that cross it.

use std::collections::{HashMap, HashSet};

use crate::runtime::number::{parse_float, parse_int};
use crate::source::{Assignment, Cure, Formula, Source, is_quoted};

/// Other languages' words for instructions that take the same operands.
const OTHER_NAMES: [(&str, &[&str]); 8] = [
    ("SET", &["mov", "move", "let", "var", "int", "copy", "assign", "store", "load"]),
    ("SUB", &["subtract", "minus"]),
    ("MUL", &["multiply", "mult", "times"]),
    ("DIV", &["divide"]),
    ("POW", &["power"]),
    ("ADD", &["plus", "sum"]),
    ("PRINT", &["write", "output", "out", "display", "show", "echo", "println", "printf"]),
    ("exit", &["halt", "hlt", "stop", "end", "quit", "return"]),
];

const OPERATORS: [(char, &str); 5] =
    [('+', "ADD"), ('-', "SUB"), ('*', "MUL"), ('/', "DIV"), ('^', "POW")];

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
const NO_BLOCKS: &str = "the sandbox has no blocks: a loop ends with a branch back, as `BGT -3 n 0` goes up two lines \
                         while n is above 0, and a choice is a branch that skips lines";
const NO_SEMICOLON: &str = "`;` ends nothing here, and a comment starts with `#`";
const NO_REMAINDER: &str = "the sandbox has no remainder: subtract in a loop instead";
const NO_INPUT: &str = "the sandbox has no input: give the variable its value with `SET`";
const RESULT_FIRST: &str = "an instruction names its result first, and then each value";
/// With more branches than this, a cure does not list those that it affects.
const MOST_BRANCHES: usize = 500;

/// What the whole file shows, whether or not its lines are right.
#[derive(Default)]
pub struct Survey<'a> {
    /// The variables that some line seems to set.
    results: HashSet<&'a str>,
    /// The line of each `name:`, which may be in a comment.
    labels: HashMap<&'a str, u32>,
    /// The line and the distance of each branch.
    branches: Vec<(i64, i64)>,
    /// For each number that a line starts with, which line of the file that is.
    numbered: HashMap<i64, u32>,
    last_line: u32,
    /// The first line that would open a block in another language, as `while` does.
    first_block: Option<u32>,
}

impl<'a> Survey<'a> {
    pub fn of(source: &'a Source) -> Self {
        let mut survey = Self::default();
        for line in source.lines() {
            survey.last_line = line.number;
            if let Some(number) = line.text.split_whitespace().next().and_then(line_number) {
                survey.numbered.entry(number).or_insert(line.number);
            }
            let words = line.text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            let words: Vec<&str> =
                words.skip_while(|word| parse_int(word).is_some()).take(8).collect();
            for word in &words {
                if let Some(label) = word.strip_suffix(':') {
                    survey.labels.entry(label).or_insert(line.number);
                }
            }
            if survey.first_block.is_none() && opens_block(&words) {
                survey.first_block = Some(line.number);
            }
            let [name, operand, ..] = words[..] else { continue };
            if operand == "=" {
                survey.results.insert(name);
            } else if is_branch(name) {
                survey
                    .branches
                    .extend(parse_int(operand).map(|distance| (line.number.into(), distance)));
            } else if !name.eq_ignore_ascii_case("print") && !name.starts_with(['#', '/']) {
                survey.results.insert(operand);
            }
        }
        survey
    }

    /// Adds to a cure for `line` what its new lines do to the branches across it.
    pub fn keeping_branches(&self, mut cure: Cure, line: u32) -> Cure {
        let added = cure.added_lines as i64;
        if added == 0 {
            return cure;
        }
        if self.branches.len() > MOST_BRANCHES {
            return cure.and("lengthen each branch that jumps across the new lines");
        }
        let here = i64::from(line);
        for &(from, distance) in &self.branches {
            let to = distance.saturating_add(from + 1);
            let longer = if from < here && here < to {
                distance.saturating_add(added)
            } else if to <= here && here < from {
                distance.saturating_sub(added)
            } else {
                continue;
            };
            cure = cure
                .and(&format!("change the distance on line {from} from {distance} to {longer}"));
        }
        cure
    }

    /// For `code`, on this line of the file, whose first word is no instruction.
    pub fn unknown_instruction(&self, code: &str, line: u32) -> Option<Cure> {
        if let Some(cure) = self.assignment(code.trim_end_matches(';')) {
            return Some(cure);
        }
        let (written, rest) = code.split_at(code.find([' ', '\t', '(']).unwrap_or(code.len()));
        let name = written.to_lowercase();
        let rest = rest.trim().trim_end_matches(';');
        if name == "end" && self.first_block.is_some_and(|opening| opening < line) {
            return Some(Cure::advice(NO_BLOCKS));
        }
        for (own, others) in OTHER_NAMES {
            if others.contains(&&*name) || own.eq_ignore_ascii_case(&name) && rest.starts_with('(')
            {
                return self.renamed(&name, own, rest, line);
            }
        }
        let advice: &str = match &*name {
            "goto" | "go" | "jump" | "jmp" | "branch" | "br" => {
                let cure = self.branch("BEQ", "0", "0", rest, line);
                return cure.or(Some(Cure::advice(format!(
                    "{BRANCHES}, and `BEQ 2 0 0` always skips two"
                ))));
            }
            "if" if let Some(cure) = self.conditional(rest, line) => return Some(cure),
            "if" | "while" | "for" | "else" | "endif" | "cmp" | "compare" | "jz" | "jnz" | "bz"
            | "bnz" | "bez" | "beqz" | "bnez" => {
                "a branch compares two values itself, and says how many lines to skip: `BLT 2 a b` skips two if a is less than b"
            }
            "wend" | "endwhile" | "endfor" => NO_BLOCKS,
            "read" | "input" | "get" | "scan" => NO_INPUT,
            _ if code.contains("input(") => NO_INPUT,
            "mod" | "rem" => NO_REMAINDER,
            "inc" => return self.assignment(&format!("{rest}++")),
            "dec" => return self.assignment(&format!("{rest}--")),
            // To remove its line would spoil the branches, and as a comment it can still be looked up.
            _ if name.ends_with(':') => {
                let line = format!("{rest} # {written}").trim_start().to_owned();
                return Some(Cure::rewrite(format!("there are no labels: {BRANCHES}"), [line]));
            }
            _ if code.contains('=') && code.contains('%') => NO_REMAINDER,
            _ if code.contains('=') => {
                "there are no formulas: an instruction does one operation, as `ADD r a b` does, so give each part a variable of its own"
            }
            _ => return None,
        };
        Some(Cure::advice(advice))
    }

    /// For an instruction that is written as `name`, and is called `own` here.
    fn renamed(&self, name: &str, own: &str, operands: &str, line: u32) -> Option<Cure> {
        let bare = operands.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        let operands = bare.unwrap_or(operands).replace(',', " ");
        if let Some(cure) = self.odd_operands(own, &operands, line) {
            return Some(cure);
        }
        let words: Vec<&str> = operands.split_whitespace().collect();
        let wanted = match own {
            "exit" => 0,
            "PRINT" => 1,
            "SET" => 2,
            _ => 3,
        };
        if words.len() != wanted {
            return None;
        }
        // Machines differ on which way these go.
        if matches!(name, "store" | "copy") && is_name(words[1]) {
            return Some(Cure::advice("`SET r a` copies a to r, so name the destination first"));
        }
        let code = [&[own], &words[..]].concat().join(" ");
        Some(Cure::rewrite("the sandbox says this another way", [code]))
    }

    /// For the `operands` of the instruction `name`, if they are written in some other language's way.
    pub fn odd_operands(&self, name: &str, operands: &str, line: u32) -> Option<Cure> {
        let name = name.to_uppercase();
        if name == "PRINT" && (is_quoted(operands) || operands.contains('"')) {
            return Some(Cure::advice(format!(
                "{NO_TEXT}, so `PRINT` takes one variable or number"
            )));
        }
        if let Some((operands, rest)) = operands.split_once(';') {
            return Some(self.semicolon(format!("{name} {}", operands.trim()), rest.trim()));
        }
        let words: Vec<&str> = operands.split_whitespace().collect();
        match (&*name, &words[..]) {
            (
                "SET" | "CP",
                &[value, target]
                | &[value, "to" | "in" | "into", target]
                | &[target, "to" | "TO", value],
            ) if is_name(target) && is_number(value) => {
                Some(Cure::rewrite(RESULT_FIRST, [format!("{name} {target} {value}")]))
            }
            ("SET" | "CP", _) => {
                self.assignment(operands).or_else(|| self.formula_operand(operands))
            }
            ("SQRT", &[value]) if is_name(value) => {
                Some(Cure::rewrite(RESULT_FIRST, [format!("SQRT {value} {value}")]))
            }
            ("PRINT", [_, _, ..]) if words.iter().all(|word| self.is_value(word)) => {
                let lines = words.iter().map(|word| format!("PRINT {word}"));
                Some(Cure::rewrite("`PRINT` prints one value", lines))
            }
            ("PRINT", _) => {
                let formula =
                    Formula::parse(operands).filter(|formula| !formula.rest.is_empty())?;
                let result = self.unused("result");
                let mut lines = self.compute(&result, &formula)?;
                lines.push(format!("PRINT {result}"));
                Some(Cure::rewrite(NO_ARITHMETIC, lines))
            }
            _ if is_branch(&name) => self.branch_operands(&name, &words, line),
            _ => self.arithmetic_operands(&name, operands, &words),
        }
    }

    /// For `code` with a `;` after it, and `rest` after that.
    fn semicolon(&self, code: String, rest: &str) -> Cure {
        let mut words = rest.split([' ', ';']).filter(|word| !word.is_empty());
        let first = words.next().unwrap_or_default();
        let is_own = OTHER_NAMES.iter().any(|(own, _)| own.eq_ignore_ascii_case(first));
        let is_operand = |word: &str| self.is_value(word) || word.len() == 1;
        let is_instruction = (is_own || is_branch(first)) && words.take(3).all(is_operand);
        let lines = match rest {
            "" => vec![code],
            _ if is_instruction => vec![code, rest.to_owned()],
            _ => vec![format!("{code} # {rest}")],
        };
        Cure::rewrite(NO_SEMICOLON, lines)
    }

    /// For `ADD a 1`, `ADD 1 to a`, `ADD c a + 2` and `ADD c a 2 3`.
    fn arithmetic_operands(&self, name: &str, operands: &str, words: &[&str]) -> Option<Cure> {
        let &(operator, _) = OPERATORS.iter().find(|&&(_, own)| own == name)?;
        let may_be_formula = words.len() != 2 || !self.is_value(words[1]);
        if operands.contains(operator)
            && may_be_formula
            && let Some(cure) = self.assignment(operands).or_else(|| self.formula_operand(operands))
        {
            return Some(cure);
        }
        let (target, values) = match (operator, words) {
            ('+', &[value, "to" | "TO", target])
            | ('-', &[value, "from" | "FROM", target])
            | ('*' | '/', &[target, "by" | "BY", value])
            | (_, &[target, value]) => (target, vec![target, value]),
            (_, &[left, right, target]) if is_number(left) => (target, vec![left, right]),
            ('+' | '*', &[target, _, _, _, ..]) => (target, words[1..].to_vec()),
            _ => return None,
        };
        if !is_name(target) || values.len() > 6 || !values.iter().all(|value| self.is_value(value))
        {
            return None;
        }
        let rest = values[1..].iter().map(|&value| (operator, value)).collect();
        let lines = self.compute(target, &Formula { first: values[0], rest })?;
        Some(Cure::rewrite(format!("{RESULT_FIRST}, so this changes `{target}`"), lines))
    }

    /// For `BGT top n 0`, `BGT n 0 -3` and `BGT -3 n > 0`.
    fn branch_operands(&self, name: &str, words: &[&str], line: u32) -> Option<Cure> {
        const REASON: &str = "a branch has its distance, and then the two values";
        match *words {
            [label, left, right] | [left, right, label] if self.labels.contains_key(label) => {
                self.branch(name, left, right, label, line)
            }
            // A number above 0 might be meant as a line's.
            [left, right, distance] if is_name(left) && parse_int(distance)? < 0 => {
                Some(Cure::rewrite(REASON, [format!("{name} {distance} {left} {right}")]))
            }
            [distance, left, sign, right] if COMPARISONS.contains(&(sign, name)) => {
                Some(Cure::rewrite(REASON, [format!("{name} {distance} {left} {right}")]))
            }
            _ => None,
        }
    }

    fn assignment(&self, code: &str) -> Option<Cure> {
        let Assignment { target, formula } = Assignment::parse(code)?;
        Some(Cure::rewrite(
            "an instruction comes first, then its result",
            self.compute(target, &formula)?,
        ))
    }

    /// For the operands of `SET a b + 1`.
    fn formula_operand(&self, operands: &str) -> Option<Cure> {
        let (target, value) = operands.split_once(char::is_whitespace)?;
        let formula = Formula::parse(value).filter(|formula| !formula.rest.is_empty())?;
        if is_name(target) {
            Some(Cure::rewrite(NO_ARITHMETIC, self.compute(target, &formula)?))
        } else {
            None
        }
    }

    /// The instructions that give `target` the formula's value.
    fn compute(&self, target: &str, formula: &Formula) -> Option<Vec<String>> {
        if formula.rest.is_empty() {
            return Some(vec![format!("SET {target} {}", formula.first)]);
        }
        // The target cannot hold the running result while its old value is still wanted.
        let is_wanted_later = formula.values().skip(2).any(|value| value == target);
        let running = if is_wanted_later { self.unused("part") } else { target.to_owned() };
        let mut lines = Vec::new();
        for (index, &(operator, value)) in formula.rest.iter().enumerate() {
            let (_, name) = OPERATORS.iter().find(|&&(own, _)| own == operator)?;
            let so_far = if index == 0 { formula.first } else { &running };
            let result = if index + 1 == formula.rest.len() { target } else { &running };
            lines.push(match (operator, value) {
                ('^', "0.5") => format!("SQRT {result} {so_far}"),
                _ => format!("{name} {result} {so_far} {value}"),
            });
        }
        Some(lines)
    }

    /// For the `a > b GOTO 7` after an `IF`.
    fn conditional(&self, text: &str, line: u32) -> Option<Cure> {
        let (name, (left, rest)) =
            COMPARISONS.iter().find_map(|&(sign, name)| Some((name, text.split_once(sign)?)))?;
        let (right, destination) = rest.trim_start().split_once(char::is_whitespace)?;
        let [left, right] = [left, right].map(|side| side.trim_matches([' ', '(', ')']));
        let is_single = |side: &str| is_name(side) || is_number(side);
        if !is_single(left) || !is_single(right) {
            return None;
        }
        self.branch(name, left, right, destination, line)
    }

    /// The branch from `line` to the line that `destination` numbers or names, as in `goto 7`.
    fn branch(
        &self,
        name: &str,
        left: &str,
        right: &str,
        destination: &str,
        line: u32,
    ) -> Option<Cure> {
        const FILLERS: [&str; 5] = ["then", "goto", "go", "to", "line"];
        let mut words: Vec<&str> = destination.split_whitespace().collect();
        words.retain(|word| !FILLERS.contains(&&*word.to_lowercase()));
        let [place] = words[..] else { return None };
        let target = match self.labels.get(place) {
            Some(&labelled) => labelled,
            None => self.line_called(parse_int(place)?)?,
        };
        let distance = i64::from(target) - i64::from(line) - 1;
        let reason = format!("{BRANCHES}, here to reach line {target}");
        Some(Cure::rewrite(reason, [format!("{name} {distance} {left} {right}")]))
    }

    /// The line that is numbered so, as in BASIC, or else the one at that place in the file.
    fn line_called(&self, number: i64) -> Option<u32> {
        if let Some(&line) = self.numbered.get(&number) {
            return Some(line);
        }
        let line = u32::try_from(number).ok()?;
        if (1..=self.last_line + 1).contains(&line) { Some(line) } else { None }
    }

    fn is_value(&self, word: &str) -> bool {
        is_number(word) || self.results.contains(word)
    }

    /// A name for a new variable.
    fn unused(&self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while self.results.contains(name.as_str()) {
            name.push('_');
        }
        name
    }
}

/// The number in `10`, `10:`, `10.` or `10)`.
pub fn line_number(word: &str) -> Option<i64> {
    parse_int(word.strip_suffix([':', '.', ')']).unwrap_or(word))
}

/// Whether a line of these words starts a loop, or an `if` that has no jump.
fn opens_block(words: &[&str]) -> bool {
    let text = words.join(" ").to_lowercase();
    match text.split([' ', '(']).next() {
        Some("while" | "for" | "repeat" | "do" | "loop") => true,
        Some("if") => !text.contains(" go"),
        _ => false,
    }
}

fn is_branch(name: &str) -> bool {
    COMPARISONS.iter().any(|(_, branch)| branch.eq_ignore_ascii_case(name))
}

fn is_number(word: &str) -> bool {
    parse_float(word).is_some()
}

fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Any word with a letter in it is a variable. If this one was surely not meant as one, why it is
/// not what it seems. To give it a value would only hide the mistake.
pub fn not_meant_as_variable(name: &str) -> Option<&'static str> {
    if name.contains(',') {
        Some("operands are separated by spaces, with no commas")
    } else if name.contains(';') {
        Some(NO_SEMICOLON)
    } else if name.eq_ignore_ascii_case("by") {
        Some(RESULT_FIRST)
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

//! Cures for a line that starts with no instruction of the sandbox's.

use super::{BRANCHES, COMPARISONS, OTHER_NAMES, Survey};
use crate::frontend::advice::{is_number, is_plain_name};
use crate::source::Cure;

const NO_BLOCKS: &str = "the sandbox has no blocks: a loop ends with a branch back, as `BGT -3 n 0` goes up two lines \
                         while n is above 0, and a choice is a branch that skips lines";
const NO_REMAINDER: &str = "the sandbox has no remainder: subtract in a loop instead";
const NO_INPUT: &str = "the sandbox has no input: give the variable its value with `SET`";

impl Survey<'_> {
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
        if matches!(name, "store" | "copy") && is_plain_name(words[1]) {
            return Some(Cure::advice("`SET r a` copies a to r, so name the destination first"));
        }
        let code = [&[own], &words[..]].concat().join(" ");
        Some(Cure::rewrite("the sandbox says this another way", [code]))
    }

    /// For the `a > b GOTO 7` after an `IF`.
    fn conditional(&self, text: &str, line: u32) -> Option<Cure> {
        let (name, (left, rest)) =
            COMPARISONS.iter().find_map(|&(sign, name)| Some((name, text.split_once(sign)?)))?;
        let (right, destination) = rest.trim_start().split_once(char::is_whitespace)?;
        let [left, right] = [left, right].map(|side| side.trim_matches([' ', '(', ')']));
        let is_single = |side: &str| is_plain_name(side) || is_number(side);
        if !is_single(left) || !is_single(right) {
            return None;
        }
        self.branch(name, left, right, destination, line)
    }
}

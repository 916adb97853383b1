//! What Simple does have, for a statement whose meaning toycc cannot be sure of.

use super::Attempt;
use super::phrase::{after, ends_operand, outermost};
use crate::frontend::simple::card::{CARD, COMMANDS};
use crate::frontend::simple::token::{Kind, Token};

/// What to do in place of each function that other languages have.
const FUNCTIONS: [(&[&str], &str); 7] = [
    (
        &["sqrt", "sqr"],
        "a square root is `x ^ 0.5`, though with that decimal point no `/` in the program drops its fraction",
    ),
    (&["pow", "power"], "a power is `x ^ y`"),
    (&["mod"], "a remainder is `x % y`"),
    (&["abs"], "`if x < 0 then let x = -x` takes the sign off `x`"),
    (&["max", "min"], "to find the larger, use `let m = a`, and then `if b > m then let m = b`"),
    (&["int", "floor", "trunc"], "`x - x % 1` is `x` without its fraction"),
    (&["rnd", "rand", "random", "randint"], "it has no random numbers either, so `input` one"),
];

/// Words from other languages, and what Simple has in their place.
const MISSING: [(&[&str], &str); 10] = [
    (
        &["and", "or", "not", "&&", "||"],
        "an `if` tests one whole comparison, so give each its own `if`, as in `if x == 1 goto 50` and then `if x == 2 goto 50`",
    ),
    (
        &[
            "else", "elif", "elseif", "endif", "end if", "fi", "{", "}", "begin", "switch",
            "select", "case",
        ],
        "Simple has no blocks and no `else`: an `if` jumps over the lines that are not to run, as in `if x <= 0 goto 50`",
    ),
    (
        &["while", "wend", "endwhile", "end while", "do", "loop", "repeat", "until"],
        "a loop is a `for` with its `next`, or else an `if` that jumps out and a `goto` that jumps back",
    ),
    (&["break", "exit for", "exit do"], "to leave a loop, `goto` the line after it"),
    (&["continue"], "to go on with a loop's next trip, `goto` the line of its `next`"),
    (
        &[
            "def",
            "function",
            "sub",
            "void",
            "procedure",
            "end sub",
            "end function",
            "main",
            "int main",
        ],
        "Simple has no functions: a program starts at its first line, and `gosub 100` runs the lines from 100 up to a `return`",
    ),
    (
        &["float", "double", "real", "string", "char", "bool"],
        "variables need no declaration: `let` sets a number, `sinput` reads a string, and `--float` keeps fractions",
    ),
    (
        &["printf", "scanf", "cout", "cin", "system", "console"],
        "`input x` reads a number, and `print \"text\", x` prints each item on a line of its own, with no formats",
    ),
    (
        &["//", "\\", "div"],
        "`/` drops the fraction, unless the program uses floats, and a comment starts with `;`",
    ),
    (&["!"], "the operators are + - * / % and ^, and \"not equal\" is `!=`"),
];

/// What to do in place of calling a function called `name`, if it is a well-known one.
pub fn instead_of_function(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    FUNCTIONS.iter().find(|(names, _)| names.contains(&name.as_str())).map(|&(_, advice)| advice)
}

/// The advice for a statement that uses something which Simple lacks.
pub fn missing_feature(&Attempt { tokens, stop, .. }: &Attempt) -> Option<String> {
    for (words, advice) in MISSING {
        if after(tokens, words).is_some() || after(&tokens[stop..], words).is_some() {
            return Some(advice.into());
        }
    }
    for pair in tokens.windows(2) {
        if let Some(advice) = instead_of_function(pair[0].word.text)
            && pair[1].is("(")
        {
            return Some(format!("Simple has no functions: {advice}"));
        }
    }
    let at = *tokens.get(stop)?;
    if at.is("|") && tokens.iter().filter(|token| token.is("|")).count() == 2 {
        return instead_of_function("abs").map(String::from);
    }
    let is_bracketed = !outermost(tokens).contains(&stop);
    let is_call = at.is(")") && stop > 0 && tokens[stop - 1].is("(");
    let has_arguments = tokens[0].is_any(&["gosub", "call"]) && at.is("(");
    let has_dollar = at.is("$") && stop > 1 && tokens[stop - 1].kind == Kind::Name;
    let is_printing = tokens[0].is_any(&["print", "sprint"]);
    let advice = if has_arguments || tokens[0].is_any(&["return", "ret"]) {
        "a subroutine takes and returns no values, but shares every variable with its caller"
    } else if is_call {
        "Simple has no functions: a name with brackets is an array's element, and `gosub` calls a subroutine"
    } else if at.is(",") && is_bracketed || at.is("[") && stop > 0 && tokens[stop - 1].is("]") {
        "Simple has no functions and no lists, and an array has one index: set each element with a `let`, and keep a table of 10 columns as `a(10 * row + column)`"
    } else if !is_printing && (at.kind == Kind::Text || at.is("'") || has_dollar) {
        "a variable holds a number; a string, which has no `$`, can only be read by `sinput` and printed by `sprint`, and `print \"text\"` prints a text"
    } else {
        return None;
    };
    Some(advice.into())
}

/// How the statement's command is written.
pub fn proper_form(&Attempt { tokens, stop, .. }: &Attempt) -> String {
    let count = |brackets: &[&str]| tokens.iter().filter(|&&it| it.is_any(brackets)).count();
    let is_balanced = count(&["("]) == count(&[")"]) && count(&["["]) == count(&["]"]);
    let Some(&command) = tokens.first() else { return "a line starts with a command".into() };
    let at = tokens.get(stop).copied().unwrap_or(command);
    let is_operand =
        |token: Token| matches!(token.kind, Kind::Name | Kind::Number) || token.is("(");
    let lacks_operator = stop > 1 && ends_operand(tokens[stop - 1]) && is_operand(at);

    let advice = match command.word.text.to_lowercase().as_str() {
        _ if at.kind == Kind::BadNumber => {
            "a number has only digits and a point, a name starts with a letter, and a product needs its `*`"
        }
        _ if !is_balanced => "each bracket must be closed, and by one of its own kind",
        "dim" => {
            "`dim a(20)` gives an array's last index in digits, so choose the most that it will need; a plain variable needs no `dim`"
        }
        "if" => {
            "an `if` is one comparison, with < <= > >= == or !=, and then one statement, as in `if a < b goto 10`"
        }
        "let" if lacks_operator => {
            "two values need an operator between them, one of + - * / % ^, and a name has no spaces"
        }
        "let" => {
            "a `let` is one variable, `=` and a value, as in `let x = (a + b) * 2`; the operators are + - * / % and ^"
        }
        "print" | "sprint" => {
            "commas separate the items, and each is a text in double quotes or a value, as in `print \"sum\", a + b`; a name has no spaces"
        }
        "goto" | "gosub" | "call" => {
            "a jump names one line by its number or its label, as in `goto 10`"
        }
        "end" => "`end` stands alone, and halts the whole program",
        other => {
            let row = CARD.iter().find(|(form, _)| form.split(' ').next() == Some(other));
            return match row {
                Some((form, effect)) => format!("it is written like `{form}`: {effect}"),
                None => format!("the commands are {}", COMMANDS.join(", ")),
            };
        }
    };
    advice.into()
}

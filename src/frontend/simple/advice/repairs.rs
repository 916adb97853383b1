//! The repairs within one statement. Each must keep the meaning, and gives `None` where it might not.
//! None has to leave a statement that parses, since the adviser checks that and goes on from there.

use super::phrase::{
    after, ends_operand, find, inside, is_phrase, outermost, replaced, split, text, tokens,
    without_opener,
};
use super::{Attempt, Repair};
use crate::frontend::advice::is_group_of_digits;
use crate::frontend::simple::card::COMMANDS;
use crate::frontend::simple::token::{Kind, Token};
use crate::source::is_digits;

pub type Rule = fn(&Attempt) -> Option<Repair>;

/// In the order in which they are tried.
pub const ALL: [Rule; 14] = [
    other_spelling,
    other_quotes,
    missing_space,
    missing_let,
    other_command,
    update,
    input_function,
    bracketed_operands,
    counting_loop,
    several_statements,
    several_variables,
    comma_in_number,
    item_list,
    missing_times,
];

pub const COUNTING: &str = "a `for` gives its variable's first and last values";
pub const ONE_STATEMENT: &str = "a line has one statement";

/// Why, Simple's symbol or word, and how other languages and algebra spell it.
const SPELLINGS: [(&str, &str, &[&str]); 12] = [
    ("a power is `^`", "^", &["**"]),
    ("a remainder is `%`", "%", &["mod", "modulo"]),
    ("a product is `*`", "*", &["×", "·", "times", "x"]),
    ("a quotient is `/`", "/", &["÷"]),
    ("\"at least\" is `>=`", ">=", &["=>", "≥", "> ="]),
    ("\"at most\" is `<=`", "<=", &["=<", "≤", "< ="]),
    ("\"not equal\" is `!=`", "!=", &["≠", "!==", "><", "! =", "is not", "not ="]),
    ("\"equal\" is `==`", "==", &["===", "= =", "equals", "is"]),
    ("a variable is set with one `=`", "=", &["==", ":=", "< -", "←", "to", "be"]),
    (COUNTING, "=", &["from"]),
    ("a loop's stride is its `step`", "step", &["by"]),
    ("a statement does not end with a full stop", "", &["."]),
];

/// Simple's commands, and other languages' words for them. Longer phrases come first.
const OTHER_COMMANDS: [(&str, &[&str]); 8] = [
    ("gosub", &["go sub"]),
    ("goto", &["go to line", "goto line", "go to", "jump to", "jump", "jmp", "branch"]),
    ("input", &["read", "get", "scan", "enter"]),
    ("print", &["write", "writeln", "output", "display", "show", "echo", "println", "puts", "?"]),
    ("let", &["let int", "int", "integer", "var", "set", "const", "long"]),
    ("next", &["end for", "endfor"]),
    ("end", &["end program", "stop", "halt", "exit", "quit"]),
    ("rem", &["remark", "comment"]),
];

fn one_line(reason: &'static str, line: String) -> Option<Repair> {
    Some(Repair::new(reason, [line]))
}

/// Simple's own spelling of the symbol that `tokens` start with: why, the symbol, and how many
/// tokens it replaces.
pub fn respelling(tokens: &[Token]) -> Option<(&'static str, &'static str, usize)> {
    for (reason, own, others) in SPELLINGS {
        if let Some(rest) = after(tokens, others) {
            return Some((reason, own, tokens.len() - rest.len()));
        }
    }
    None
}

/// `x ** 2`, `x mod 2`, `a => b`.
fn other_spelling(&Attempt { adviser, tokens, stop }: &Attempt) -> Option<Repair> {
    // The parser takes the `>` of `> =` before it stops.
    for at in [stop, stop.checked_sub(1)?] {
        let Some((reason, own, count)) = respelling(&tokens[at..]) else { continue };
        let next = tokens.get(at + count..=at + count).unwrap_or_default();
        let is_word = tokens[at].kind == Kind::Name;
        let may_be_prose = is_word && (adviser.is_set(tokens[at]) || adviser.is_prose(next));
        let is_within = own.is_empty() && !next.is_empty();
        let is_before_sign = tokens[at].is("x") && next.iter().any(|&it| it.is_any(&["+", "-"]));
        if at + count > stop && !may_be_prose && !is_within && !is_before_sign {
            return one_line(reason, replaced(tokens, at, count, own));
        }
    }
    None
}

/// `print 'hello'`, and `print hello world`.
fn other_quotes(&Attempt { adviser, tokens, stop }: &Attempt) -> Option<Repair> {
    const REASON: &str = "a text stands between straight double quotes";
    const QUOTES: [&str; 5] = ["'", "“", "”", "‘", "’"];
    if tokens.get(stop)?.is_any(&QUOTES) {
        let is_double = tokens[stop].is_any(&["“", "”"]);
        let closers: &[&str] = if is_double { &["“", "”"] } else { &["'", "‘", "’"] };
        let length = tokens[stop + 1..].iter().position(|&token| token.is_any(closers))? + 2;
        let quoted = text(&tokens[stop..stop + length]);
        let inner = &quoted[tokens[stop].word.text.len()..];
        let inner = &inner[..inner.len() - tokens[stop + length - 1].word.text.len()];
        let straight = format!("\"{}\"", inner.replace('"', "\\\""));
        return one_line(REASON, replaced(tokens, stop, length, &straight));
    }
    let words = after(tokens, &["print"])?;
    let is_plain = |&token: &Token| {
        let is_word =
            token.kind == Kind::Name && !adviser.is_set(token) && !adviser.is_string(token);
        is_word || token.is_any(&[",", "!", "?", ".", ":"])
    };
    if words.iter().all(is_plain) && adviser.is_prose(words.get(..1)?) {
        return one_line(REASON, format!("print \"{}\"", text(words)));
    }
    None
}

/// `goto10`, `printx`, `1to 5`.
fn missing_space(&Attempt { adviser, tokens: all, stop }: &Attempt) -> Option<Repair> {
    let word = all.get(stop)?.word.text.to_lowercase();
    let is_assigned = all.get(stop + 1).is_some_and(|next| next.is("="));
    for keyword in COMMANDS.into_iter().chain(["to", "step", "then"]) {
        let is_number = |part: &str| part.parse::<u32>().is_ok();
        let spaced = if let Some(operand) = word.strip_prefix(keyword)
            && (is_number(operand) || adviser.names.set.contains(operand))
            && !is_assigned
        {
            format!("{keyword} {operand}")
        } else if let Some(number) = word.strip_suffix(keyword)
            && is_number(number)
        {
            format!("{number} {keyword}")
        } else {
            continue;
        };
        return one_line(
            "a space comes between words and numbers",
            replaced(all, stop, 1, &spaced),
        );
    }
    None
}

/// `x = 1`, `a(i) += 2`, `x++`.
fn missing_let(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    const REASON: &str = "an assignment starts with `let`";
    if let Some(target) = after(tokens, &["+ +", "- -"]) {
        return one_line(REASON, format!("let {}{}", text(target), text(&tokens[..2])));
    }
    let is_index = tokens.get(1)?.is_any(&["(", "["]);
    let is_statement =
        tokens[0].is_any(&["let", "if", "for"]) || tokens[0].is_command() && is_index;
    if tokens[0].kind != Kind::Name || tokens[1].kind != Kind::Symbol || is_statement {
        return None;
    }
    // Without a value, `let` would assign 0.
    let rest = &tokens[*outermost(tokens).get(if is_index { 3 } else { 1 })?..];
    after(rest, &["=", ":=", "< -", "←", "+=", "-=", "*=", "/=", "%=", "^=", "+ +", "- -"])?;
    // `x =+ 1` would parse, but is surely a slip for `x += 1`.
    let assignment = text(tokens);
    if rest[0].is("=") && text(rest).starts_with("=+") {
        return one_line(REASON, format!("let {}", assignment.replacen("=+", "+=", 1)));
    }
    one_line(REASON, format!("let {assignment}"))
}

/// `read x`, `go to 10`, `int x = 5`.
fn other_command(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    for (own, others) in OTHER_COMMANDS {
        if let Some(rest) = after(tokens, others) {
            return one_line("Simple has another word for this", replaced(rest, 0, 0, own));
        }
    }
    None
}

/// `let x += 2`, `let x++`.
fn update(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    let assignment = after(tokens, &["let"])?;
    let at = find(assignment, &["=", "+", "-", "+=", "-=", "*=", "/=", "%=", "^="])?;
    let target = text(&assignment[..at]);
    let rest = &assignment[at..];
    let operator = rest[0].word.text.trim_end_matches('=');
    let value = match rest {
        _ if is_phrase(rest, &["+ +", "- -"]) => "1".to_owned(),
        _ if rest[0].word.text.len() == 1 || find(rest, &[":", ","]).is_some() => return None,
        [_, single] => single.word.text.to_owned(),
        _ => format!("({})", text(&rest[1..])),
    };
    one_line(
        "an update is written out in full",
        format!("let {target} = {target} {operator} {value}"),
    )
}

/// Python's `x = int(input("n"))`.
fn input_function(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    let [target, mut value] = split(after(tokens, &["let"])?, &["="])[..] else { return None };
    if let Some(argument) = after(value, &["int"]) {
        value = inside(argument)?;
    }
    let prompt = inside(after(value, &["input"])?)?;
    let mut lines = vec![format!("input {}", text(target))];
    if !prompt.is_empty() {
        lines.insert(0, format!("print {}", text(prompt)));
    }
    Some(Repair::new("`input` is a statement of its own", lines))
}

/// `print("a", b)`, `input(x)`.
fn bracketed_operands(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    let operands = inside(&tokens[1..])?;
    // `input("n")` asks for a value, but does not say where it goes.
    let is_only_prompt =
        tokens[0].is("input") && operands.last().is_some_and(|it| it.kind == Kind::Text);
    if !tokens[0].is_command() || is_only_prompt {
        return None;
    }
    one_line("a command has no brackets after it", replaced(operands, 0, 0, tokens[0].word.text))
}

/// Python's and C's `for`.
fn counting_loop(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    let header = without_opener(after(tokens, &["for"])?);
    let (counter, first, end, step) = if let Some(parts) = inside(header) {
        c_loop(parts)?
    } else if let Some(arguments) = after(header.get(1..)?, &["in range"]) {
        let arguments = split(inside(arguments)?, &[","]);
        let (first, end, step) = match arguments[..] {
            [end] => ("0".to_owned(), end, 1),
            [first, end] => (text(first), end, 1),
            [first, end, step] => (text(first), end, whole_number(step)?),
            _ => return None,
        };
        (header[0].word.text, first, one_short_of(end, step), step)
    } else if let [start, end] = split(header, &["downto"])[..] {
        return one_line(COUNTING, format!("for {} to {} step -1", text(start), text(end)));
    } else {
        return one_line(
            "nothing follows a loop's range",
            replaced(header, 0, 0, tokens[0].word.text),
        );
    };
    let stride = if step == 1 { String::new() } else { format!(" step {step}") };
    one_line(COUNTING, format!("for {counter} = {first} to {end}{stride}"))
}

/// The counter, its first and last values and its step, from `int i = 0, i < n, i++`.
fn c_loop<'a>(parts: &'a [Token<'a>]) -> Option<(&'a str, String, String, i64)> {
    let [start, test, change] = split(parts, &[","])[..] else { return None };
    let start = after(start, &["int", "let", "var"]).unwrap_or(start);
    let counter = start.first()?.word.text;
    let first = after(start, &[&format!("{counter} =")])?;
    let change = text(change).replace(' ', "");
    let change = change.replace(&format!("{counter}={counter}"), counter).replace('=', "");
    let step = match change.strip_prefix(counter).or(change.strip_suffix(counter))? {
        "++" => 1,
        "--" => -1,
        amount if amount.starts_with(['+', '-']) => amount.parse().ok()?,
        _ => return None,
    };
    let (comparison, end) = after(test, &[counter])?.split_first()?;
    let end = match (comparison.word.text, step > 0) {
        ("<=", true) | (">=", false) => text(end),
        ("<", true) | (">", false) => one_short_of(end, step),
        _ => return None,
    };
    Some((counter, text(first), end, step))
}

fn whole_number(tokens: &[Token]) -> Option<i64> {
    text(tokens).replace(' ', "").parse::<i32>().ok().map(i64::from)
}

/// The last value of a range that stops before `end`.
fn one_short_of(end: &[Token], step: i64) -> String {
    let (back, forth) = if step > 0 { ("-", "+") } else { ("+", "-") };
    match (whole_number(end), end) {
        (Some(end), _) => (end - step.signum()).to_string(),
        (None, [rest @ .., sign, one]) if sign.is(forth) && one.is("1") => text(rest),
        _ => format!("{} {back} 1", text(end)),
    }
}

/// BASIC's `let a = 1 : print a`.
fn several_statements(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    // What follows an `if` on its line depends on it, and so stays with it.
    let at = find(tokens, &[":"])?;
    if at == 0 || tokens[0].is("if") || tokens[0].is("else") {
        return None;
    }
    let mut lines = vec![text(&tokens[..at])];
    if at + 1 < tokens.len() {
        lines.push(text(&tokens[at + 1..]));
    }
    Some(Repair::new(ONE_STATEMENT, lines))
}

/// `let a = 1, b = 2` and `next j, i`.
fn several_variables(&Attempt { tokens, .. }: &Attempt) -> Option<Repair> {
    let parts = split(&tokens[1..], &[","]);
    let reason = if tokens[0].is("next") && parts.iter().all(|part| part.len() == 1) {
        "each loop has a `next` of its own"
    } else if tokens[0].is("let") && parts.iter().all(|part| find(part, &["="]).is_some()) {
        "a `let` sets one variable"
    } else {
        return None;
    };
    Some(Repair::new(reason, parts.iter().map(|part| replaced(part, 0, 0, tokens[0].word.text))))
}

/// `let x = 1,000`.
fn comma_in_number(&Attempt { tokens, stop, .. }: &Attempt) -> Option<Repair> {
    // An `if` takes a comma before it stops.
    let at = if tokens.get(stop)?.is(",") { stop.checked_sub(1)? } else { stop.checked_sub(2)? };
    let number = text(tokens.get(at..at + 3)?);
    let (thousands, units) = number.split_once(',')?;
    if is_digits(thousands) && !thousands.starts_with('0') && is_group_of_digits(units) {
        return one_line(
            "a number has no commas",
            replaced(tokens, at, 3, &number.replace(',', "")),
        );
    }
    None
}

/// `input a b`, `input "n", n`, `print "x is " + x`, `print n$`.
fn item_list(attempt: &Attempt) -> Option<Repair> {
    let Attempt { adviser, tokens: all, .. } = *attempt;
    let reads = all[0].is_any(&["input", "sinput"]);
    if !reads && !all[0].is_any(&["print", "sprint"]) {
        return None;
    }
    let (items, is_recut) = items(attempt)?;
    let mut repair = Repair::default();
    if is_recut {
        let reason = "commas separate the items, each of which is printed on a line of its own";
        repair.note(&[if reads { "commas separate the variables" } else { reason }]);
    }
    let mut command = all[0].word.text.to_lowercase();
    let mut last_command = String::new();
    for item in items {
        let mut written = text(item);
        let name = match item {
            [name] | [name, _] if name.kind == Kind::Name => Some(*name),
            _ => None,
        };
        if let [only] = item
            && only.kind == Kind::Text
        {
            // Other languages would fill these in.
            if written.contains('{') || written.contains("%d") || written.contains("%f") {
                return None;
            }
            if reads {
                repair.note(&["`input` has no prompt"]);
                command = "print".into();
            }
        } else if let Some(name) = name
            && (written.ends_with('$')
                || item.len() == 1 && adviser.is_string(name) && !adviser.is_set(name))
        {
            repair.note(&["a string is a plain name, which `sinput` reads and `sprint` prints"]);
            written = name.word.text.into();
            command = if reads { "sinput" } else { "sprint" }.into();
        } else if !reads && adviser.is_prose(item) {
            return None;
        } else if all[0].is("sinput") {
            command = "sinput".into();
        } else {
            command = if reads { "input" } else { "print" }.into();
        }
        match repair.lines.last_mut() {
            Some(line) if command == last_command => *line += &format!(", {written}"),
            _ => repair.lines.push(format!("{command} {written}")),
        }
        last_command.clone_from(&command);
    }
    let reads_nothing = reads && last_command == "print";
    if repair.reasons.is_empty() || reads_nothing { None } else { Some(repair) }
}

/// Cuts a list into its items. Also gives whether anything but a comma came between two.
fn items<'a>(
    &Attempt { adviser, tokens, .. }: &Attempt<'a>,
) -> Option<(Vec<&'a [Token<'a>]>, bool)> {
    let list = &tokens[1..];
    let is_text =
        |index: usize| list.get(index).is_some_and(|it| it.kind == Kind::Text || it.is("$"));
    let is_variable = |token: Token| {
        let is_read = adviser.names.read.contains(&token.word.text.to_lowercase());
        adviser.is_variable(token) || adviser.is_string(token) || is_read && tokens[0].is("input")
    };
    let mut items = Vec::new();
    let mut start = 0;
    let mut is_recut = false;
    for index in outermost(list).into_iter().skip(1) {
        let last = list[index - 1];
        let token = list[index];
        let joins_text = token.is_any(&["+", "&"]) && (is_text(index - 1) || is_text(index + 1));
        let follows_item = index > start
            && (is_text(index - 1) && token.kind != Kind::Symbol
                || token.kind == Kind::Text
                || is_variable(last) && is_variable(token));
        if token.is(",") || joins_text || token.is("and") && tokens[0].is("input") {
            items.push(&list[start..index]);
            start = index + 1;
            is_recut |= !token.is(",");
        } else if follows_item {
            items.push(&list[start..index]);
            start = index;
            is_recut = true;
        }
    }
    items.push(&list[start..]);
    if items.iter().any(|item| item.is_empty()) { None } else { Some((items, is_recut)) }
}

/// `2x`, `2(x + 1)`, `(a + 1)(a - 1)`.
fn missing_times(&Attempt { adviser, tokens: all, stop }: &Attempt) -> Option<Repair> {
    const REASON: &str = "a product needs its `*`";
    let word = *all.get(stop)?;
    // In algebra, `1/2x` and `2^3x` can each be read in two ways.
    let statement_so_far = &all[..stop];
    let is_doubtful = statement_so_far.iter().any(|&token| token.is_any(&["/", "%", "^"]));
    if is_doubtful {
        return None;
    }
    if word.kind == Kind::BadNumber {
        let name = word.word.text.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
        let number = word.word.text.strip_suffix(name)?;
        if !adviser.is_variable(*tokens(name).first()?) {
            return None;
        }
        return one_line(REASON, replaced(all, stop, 1, &format!("{number} * {name}")));
    }
    let last = *statement_so_far.last()?;
    let touches = last.word.span.end == word.word.span.start;
    // With a space between them, the two might be items of a `print`.
    let is_factor =
        word.is("(") || adviser.is_variable(word) || word.kind == Kind::Number && last.is(")");
    if is_factor && ends_operand(last) && last.kind != Kind::Name && (touches || all[0].is("let")) {
        return one_line(REASON, replaced(all, stop, 0, "*"));
    }
    None
}

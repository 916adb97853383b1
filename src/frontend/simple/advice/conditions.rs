//! Turns conditions with `and`, `or` and `not` into jumps, as a compiler does for `&&` and `||`.

use super::phrase::{after, ends_operand, find, inside, outermost, split, text};
use super::repairs::respelling;
use super::{Adviser, Attempt, Repair};
use crate::frontend::simple::token::{Kind, Token};

/// Each comparison, and the one that holds exactly when it does not.
const OPPOSITES: [(&str, &str); 8] = [
    ("<", ">="),
    ("<=", ">"),
    (">", "<="),
    (">=", "<"),
    ("==", "!="),
    ("=", "!="),
    ("!=", "=="),
    ("<>", "=="),
];

pub enum Condition {
    /// A comparison, and its opposite.
    Test {
        holds: String,
        fails: String,
    },
    Not(Box<Condition>),
    All(Vec<Condition>),
}

impl Condition {
    /// A value alone is compared with 0, as in C.
    pub fn of(tokens: &[Token]) -> Option<Self> {
        match inside(tokens) {
            Some(inner) => Self::of(inner),
            None => Self::disjunction(tokens).or_else(|| Self::nonzero(tokens)),
        }
    }

    fn nonzero(tokens: &[Token]) -> Option<Self> {
        // In `x == 1 or 2` the 2 is not meant as a test, so only a lone value may be one.
        let is_arithmetic = |&token: &Token| {
            let is_logical = token.is_any(&["and", "or", "not", "true", "false"]);
            !is_logical
                && (ends_operand(token) || token.is_any(&["(", "[", "+", "-", "*", "/", "%", "^"]))
        };
        if tokens.is_empty() || !tokens.iter().all(is_arithmetic) {
            return None;
        }
        let value = text(tokens);
        Some(Self::Test { holds: format!("{value} != 0"), fails: format!("{value} == 0") })
    }

    /// `a or b` is `not (not a and not b)`.
    fn disjunction(tokens: &[Token]) -> Option<Self> {
        let mut failures = Vec::new();
        for alternative in split(tokens, &["or", "||"]) {
            let mut parts = Vec::new();
            for part in split(alternative, &["and", "&&"]) {
                parts.push(Self::factor(part)?);
            }
            failures.push(Self::all(parts).not());
        }
        Some(Self::all(failures).not())
    }

    fn factor(tokens: &[Token]) -> Option<Self> {
        if let Some(inner) = inside(tokens) {
            return Self::disjunction(inner);
        }
        match after(tokens, &["not", "!"]) {
            Some(rest @ [_]) => Some(Self::nonzero(rest)?.not()),
            Some(rest) => Some(Self::factor(rest)?.not()),
            None => Self::chain(tokens),
        }
    }

    /// `a < b`, or `a < b < c`, which is `a < b and b < c`.
    fn chain(tokens: &[Token]) -> Option<Self> {
        let mut operands = Vec::new();
        let mut comparisons = Vec::new();
        let mut start = 0;
        for index in outermost(tokens) {
            let (symbol, length) = match respelling(&tokens[index..]) {
                Some((_, own, length)) if own != "=" && tokens[index].kind == Kind::Symbol => {
                    (own, length)
                }
                _ => (tokens[index].word.text, 1),
            };
            if index >= start
                && let Some(&pair) = OPPOSITES.iter().find(|(own, _)| *own == symbol)
            {
                operands.push(text(&tokens[start..index]));
                comparisons.push(pair);
                start = index + length;
            }
        }
        operands.push(text(&tokens[start..]));
        let mut tests = Vec::new();
        for (sides, (holds, fails)) in operands.windows(2).zip(comparisons) {
            let [holds, fails] = [holds, fails].map(|symbol| sides.join(&format!(" {symbol} ")));
            tests.push(Self::Test { holds, fails });
        }
        if tests.is_empty() { None } else { Some(Self::all(tests)) }
    }

    fn all(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::All(parts) }
    }

    pub fn not(self) -> Self {
        match self {
            Self::Test { holds, fails } => Self::Test { holds: fails, fails: holds },
            Self::Not(inner) => *inner,
            Self::All(_) => Self::Not(Box::new(self)),
        }
    }

    /// The lines that jump to `target` if the condition's value is `wanted`, and otherwise go on.
    pub fn jump(&self, wanted: bool, target: &str, adviser: &Adviser) -> Vec<String> {
        match self {
            Self::Test { holds, fails } => {
                vec![format!("if {} goto {target}", if wanted { holds } else { fails })]
            }
            Self::Not(inner) => inner.jump(!wanted, target, adviser),
            Self::All(parts) => {
                // The first part that fails settles it.
                let on_failure = if wanted { adviser.new_label("skip") } else { target.to_owned() };
                let mut lines = Vec::new();
                for part in &parts[..parts.len() - 1] {
                    lines.extend(part.jump(false, &on_failure, adviser));
                }
                lines.extend(parts[parts.len() - 1].jump(wanted, target, adviser));
                if wanted {
                    lines.push(format!("{on_failure}:"));
                }
                lines
            }
        }
    }
}

/// The repair for an `if` on one line: `if a < b and b < c then print a : print b else print c`.
pub fn if_statement(&Attempt { adviser, tokens, .. }: &Attempt) -> Option<Repair> {
    let rest = after(tokens, &["if"])?;
    let (test, body) = rest.split_at(start_of_body(rest)?);
    let condition = Condition::of(test)?;
    let mut repair = Repair::default();
    let mut branches = Vec::new();
    for branch in split(body, &["else"]) {
        let branch = after(branch, &[", then", "then", ",", ":"]).unwrap_or(branch);
        let statement = match branch {
            [number] if number.kind == Kind::Number => format!("goto {}", number.word.text),
            _ => text(branch),
        };
        let mended = adviser.search(statement)?;
        repair.note(&mended.reasons);
        branches.push(mended.lines);
    }
    // These cannot be made to depend on a test, and it is not clear which `if` has the `else`.
    let is_unfit = |line: &String| {
        let command = line.split(' ').next().unwrap_or_default().to_lowercase();
        ["for", "next", "dim", "data", "rem"].contains(&command.as_str())
    };
    if branches.concat().iter().any(is_unfit) || branches.len() > 1 && find(body, &["if"]).is_some()
    {
        return None;
    }

    let is_plain = matches!(&condition, Condition::Test { holds, .. } if same_but_for_spaces(holds, &text(test)));
    if !is_plain {
        repair.note(&["an `if` tests exactly one comparison, with no brackets round it"]);
    }
    let jump_target = match &branches[0][..] {
        [only] => only.to_lowercase().strip_prefix("goto ").map(String::from),
        _ => None,
    };
    if branches.len() > 1 {
        repair.note(&["Simple has no `else`"]);
    }
    repair.lines = match (&branches[..], &condition, jump_target) {
        ([_, otherwise @ ..], _, Some(target)) if otherwise.len() < 2 => {
            [condition.jump(true, &target, adviser), otherwise.concat()].concat()
        }
        ([then], Condition::Test { holds, .. }, _)
            if then.len() == 1 && find(body, &["if"]).is_none() =>
        {
            vec![format!("if {holds} then {}", then[0])]
        }
        ([then], ..) => {
            let end = adviser.new_label("skip");
            [condition.jump(false, &end, adviser), then.clone(), vec![format!("{end}:")]].concat()
        }
        ([then, otherwise], ..) => {
            let [middle, end] = ["else", "skip"].map(|stem| adviser.new_label(stem));
            let between = vec![format!("goto {end}"), format!("{middle}:")];
            let test = condition.jump(false, &middle, adviser);
            [test, then.clone(), between, otherwise.clone(), vec![format!("{end}:")]].concat()
        }
        _ => return None,
    };
    if repair.reasons.is_empty() {
        repair.note(&["one statement, such as a `goto`, follows an `if`'s comparison"]);
    }
    Some(repair)
}

/// The index at which the condition ends, in what follows an `if`.
pub fn start_of_body(tokens: &[Token]) -> Option<usize> {
    const IN_CONDITIONS: [&str; 3] = ["and", "or", "not"];
    let is_operator = |index: usize| {
        let is_respelt = respelling(&tokens[index..]).is_some() && !tokens[index].is("x");
        is_respelt || tokens[index].is_any(&IN_CONDITIONS)
    };
    for index in outermost(tokens).into_iter().skip(1) {
        let token = tokens[index];
        let follows_operand = ends_operand(tokens[index - 1]) && !is_operator(index - 1);
        let is_last_number = token.kind == Kind::Number && index + 1 == tokens.len();
        let is_word = token.kind == Kind::Name && (token.is_command() || !is_operator(index));
        if follows_operand && (is_word || is_last_number || token.is_any(&[":", ","])) {
            return Some(index);
        }
    }
    None
}

fn same_but_for_spaces(one: &str, other: &str) -> bool {
    one.replace(' ', "") == other.replace(' ', "")
}

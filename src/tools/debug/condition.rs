//! The comparison in `break 12 if total > 100`.

use super::{Inspector, Item};
use crate::engine::interpreter::State;
use crate::ir::Comparison;
use crate::runtime::number::parse_float;

/// A symbol comes before any shorter one that is part of it.
const SYMBOLS: [(&str, Comparison); 8] = [
    ("==", Comparison::Eq),
    ("!=", Comparison::Ne),
    ("<>", Comparison::Ne),
    ("<=", Comparison::Le),
    (">=", Comparison::Ge),
    ("<", Comparison::Lt),
    (">", Comparison::Gt),
    ("=", Comparison::Eq),
];

#[derive(Clone, Copy)]
enum Side {
    Item(Item),
    Number(f64),
}

pub struct Condition {
    left: Side,
    comparison: Comparison,
    right: Side,
    /// As the user wrote it, but for the spaces.
    pub text: String,
}

impl Condition {
    pub fn parse(text: &str, inspector: &Inspector) -> Result<Self, String> {
        for (symbol, comparison) in SYMBOLS {
            let Some((left, right)) = text.split_once(symbol) else { continue };
            let left = left.trim();
            let right = right.trim();
            if left.is_empty() || right.is_empty() {
                break;
            }
            let text = format!("{left} {symbol} {right}");
            return match (side(left, inspector)?, side(right, inspector)?) {
                (Side::Number(_), Side::Number(_)) => {
                    Err(format!("`{text}` compares two numbers; a cell is written as `[{left}]`"))
                }
                (left, right) => Ok(Self { left, comparison, right, text }),
            };
        }
        Err("after `if` comes a comparison of two values, with ==, !=, <, <=, > or >=".into())
    }

    /// It never holds of a variable that is unset.
    pub fn holds(&self, inspector: &Inspector, state: &State) -> bool {
        let value = |side| match side {
            Side::Item(item) => inspector.value(state, item).map(|value| value.as_float()),
            Side::Number(number) => Some(number),
        };
        match (value(self.left), value(self.right)) {
            (Some(left), Some(right)) => self.comparison.holds(left, right),
            _ => false,
        }
    }
}

/// Here a bare number is itself, though `print` takes it as an address.
fn side(text: &str, inspector: &Inspector) -> Result<Side, String> {
    let number = match inspector.radix() {
        10 => parse_float(text),
        radix => i64::from_str_radix(text, radix).ok().map(|whole| whole as f64),
    };
    match (inspector.find(text), number) {
        (Some(item), _) if inspector.name(item).eq_ignore_ascii_case(text) && number.is_some() => {
            Ok(Side::Item(item))
        }
        (_, Some(number)) => Ok(Side::Number(number)),
        (Some(Item::String(_)), None) => Err("a string cannot be compared".into()),
        (Some(item), None) => Ok(Side::Item(item)),
        (None, None) => Err(format!("`{text}` is not one variable, cell or number")),
    }
}

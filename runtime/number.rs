//! Numbers as text, in both directions.

use core::fmt::{self, Display, Write};

use super::text::Text;

/// Every whole number up to this size is exactly a float.
pub const EXACT_LIMIT: i64 = 1 << 53;

/// A value of either type. A float is displayed as JavaScript prints it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    pub fn from_bits(bits: u64, is_float: bool) -> Self {
        if is_float { Self::Float(f64::from_bits(bits)) } else { Self::Int(bits as i64) }
    }

    pub fn to_bits(self) -> u64 {
        match self {
            Self::Int(value) => value as u64,
            Self::Float(value) => value.to_bits(),
        }
    }

    pub fn as_float(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }

    /// The value as an integer, if that loses nothing.
    pub fn whole(self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(value),
            Self::Float(value) => {
                let whole = value as i64;
                (whole as f64 == value && value.abs() <= EXACT_LIMIT as f64).then_some(whole)
            }
        }
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let value = self.as_float();
        match self.whole() {
            Some(whole) => write!(f, "{whole}"),
            None if value.is_nan() => f.write_str("NaN"),
            None if value == f64::INFINITY => f.write_str("Infinity"),
            None if value == f64::NEG_INFINITY => f.write_str("-Infinity"),
            None => write_decimal(f, shortest(value).as_str(), -6..21, 1),
        }
    }
}

/// A float as the sandbox prints it: rounded to three places, then written like C's `%g`.
pub struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scaled = self.0 * 1000.0;
        let value = if scaled.is_finite() { floor(scaled + 0.5) / 1000.0 } else { self.0 };
        if value.is_nan() {
            f.write_str("nan")
        } else if value.is_infinite() {
            f.write_str(if value < 0.0 { "-inf" } else { "inf" })
        } else {
            write_decimal(f, Scientific::of(format_args!("{value:.5e}")).as_str(), -4..6, 2)
        }
    }
}

fn floor(value: f64) -> f64 {
    if value.abs() >= EXACT_LIMIT as f64 {
        return value;
    }
    let truncated = value as i64 as f64;
    if truncated > value { truncated - 1.0 } else { truncated }
}

/// A float as Rust's `{:e}` writes it, such as `-1.25e-7`.
type Scientific = Text<32>;

/// The fewest digits that read back as `value`.
fn shortest(value: f64) -> Scientific {
    let text = Scientific::of(format_args!("{value:e}"));
    // Halfway between two such spellings Rust takes the larger, and JavaScript the even one.
    // Only a value with at most 18 decimal digits in all, hence few binary places, lies halfway.
    let has_few_places = Number::Float(value * f64::from(1 << 26)).whole().is_some()
        || value.abs() > f64::from(1 << 26);
    let mantissa = text.as_bytes().iter().take_while(|&&byte| byte != b'e');
    let digits = mantissa.filter(|byte| byte.is_ascii_digit()).count();
    if has_few_places && digits >= 16 {
        let even = Scientific::of(format_args!("{value:.*e}", digits - 1));
        if even.as_str().parse() == Ok(value) {
            return even;
        }
    }
    text
}

/// Writes `scientific` without trailing zeros, and without an exponent if that lies in `plain`.
fn write_decimal(
    f: &mut fmt::Formatter,
    scientific: &str,
    plain: core::ops::Range<i32>,
    exponent_digits: usize,
) -> fmt::Result {
    let (mantissa, exponent) = scientific.split_once('e').ok_or(fmt::Error)?;
    let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
    let (sign, mantissa) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
    let (first, rest) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let rest = rest.trim_end_matches('0');
    let zeros = |f: &mut fmt::Formatter, count| (0..count).try_for_each(|_| f.write_char('0'));
    let places = exponent.unsigned_abs() as usize;

    f.write_str(sign)?;
    if !plain.contains(&exponent) {
        let point = if rest.is_empty() { "" } else { "." };
        let exponent_sign = if exponent < 0 { '-' } else { '+' };
        write!(f, "{first}{point}{rest}e{exponent_sign}{places:0exponent_digits$}")
    } else if exponent < 0 {
        f.write_str("0.")?;
        zeros(f, places - 1)?;
        write!(f, "{first}{rest}")
    } else if places < rest.len() {
        write!(f, "{first}{}.{}", &rest[..places], &rest[places..])
    } else {
        write!(f, "{first}{rest}")?;
        zeros(f, places - rest.len())
    }
}

/// Writes `value` and a line end at the back of `buffer`. Most output is this, and `fmt` is slow.
pub fn integer_line(value: i64, buffer: &mut [u8; 21]) -> &[u8] {
    let mut start = buffer.len() - 1;
    buffer[start] = b'\n';
    let mut rest = value.unsigned_abs();
    loop {
        start -= 1;
        buffer[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    if value < 0 {
        start -= 1;
        buffer[start] = b'-';
    }
    &buffer[start..]
}

/// Reads a decimal integer with an optional sign. One too large for 64 bits saturates.
pub fn parse_int(text: &str) -> Option<i64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(text.parse().unwrap_or(if text.starts_with('-') { i64::MIN } else { i64::MAX }))
}

/// Reads `7`, `-2.5`, `.5` or `1e21`, but not the words `inf` and `nan` that Rust would take.
pub fn parse_float(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.').then(|| text.parse().ok())?
}

//! Numbers in assembly. A float holds any of them exactly, whatever the machine's words are.

use crate::frontend::sml::Machine;
use crate::ir::Type;
use crate::runtime::number::parse_float;
use crate::source::{Diagnostic, Span, Word};

/// Whether a name that means nothing else is a number, as `FF` is on the hexadecimal machine.
pub fn is_hex(machine: &Machine, name: Word) -> bool {
    machine.layout.radix == 16 && name.text.chars().all(|c| c.is_ascii_hexdigit())
}

/// In the machine's radix. One with a decimal point makes the machine's words floats.
pub fn read(machine: &mut Machine, number: Word) -> Result<f64, Diagnostic> {
    let radix = machine.layout.radix;
    let digits = number.text.strip_prefix(['+', '-']).unwrap_or(number.text);
    let size = if radix == 10 && digits.contains('.') {
        machine.word_type = Type::Float;
        parse_float(digits)
    } else {
        let digits = if radix == 16 { digits.strip_prefix("0x").unwrap_or(digits) } else { digits };
        let append = |value: f64, digit: char| {
            Some(value * f64::from(radix) + f64::from(digit.to_digit(radix)?))
        };
        if digits.is_empty() { None } else { digits.chars().try_fold(0.0, append) }
    };
    let not_a_number = || Diagnostic::error(format!("{number} is not a number")).at(number.span);
    let size = size.ok_or_else(not_a_number)?;
    Ok(if number.text.starts_with('-') { 0.0 - size } else { size })
}

pub fn word(machine: &mut Machine, number: Word) -> Result<f64, Diagnostic> {
    let value = read(machine, number)?;
    check_range(machine, value, number.span).map(|()| value)
}

pub fn check_range(machine: &Machine, value: f64, span: Span) -> Result<(), Diagnostic> {
    if value.abs() <= machine.layout.largest_word() as f64 {
        return Ok(());
    }
    let error = format!("this number is outside {}", machine.range_text());
    let is_sentinel = value < 0.0 && value.to_string()[1..].bytes().all(|digit| digit == b'9');
    let help = if is_sentinel {
        "assembly needs no sentinel, so remove it"
    } else {
        "`--machine large` has words of five digits, and `--machine wide` of six"
    };
    Err(Diagnostic::error(error).at(span).help(help))
}

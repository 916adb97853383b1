//! Cuts the input into entries and lines, in whichever encoding it was saved.

use core::fmt::Write;

use super::host::{Host, HostError};
use super::text::Text;

/// The longest entry or line that is read. Without a limit, an endless one would hang the run.
pub const LONGEST_ENTRY: usize = 1024;

pub type Entry = Text<LONGEST_ENTRY>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputError {
    Ended,
    /// Only on a terminal: Enter was pressed with nothing before it.
    EmptyLine,
    TooLong,
    Host(HostError),
}

impl From<HostError> for InputError {
    fn from(error: HostError) -> Self {
        Self::Host(error)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Encoding {
    #[default]
    NotYetKnown,
    Bytes,
    Utf16Little,
    Utf16Big,
}

/// How far the input has been understood. A copy of this and of the host's position is enough to
/// read the same input again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reader {
    encoding: Encoding,
    /// An entry has been taken from the current line, and more may follow it.
    mid_line: bool,
}

/// What stands for a character pasted from a document: its minus signs and its spaces.
pub fn plain(character: char) -> char {
    match character {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ' ',
        other => other,
    }
}

impl Reader {
    /// Takes a short plain integer straight from the host's buffer, if one comes next and is within
    /// `largest`. Nearly all input is this; anything else is left for [`Reader::entry`].
    pub fn quick_integer(&mut self, host: &mut dyn Host, largest: i64) -> Option<i64> {
        if self.encoding != Encoding::Bytes {
            return None;
        }
        let bytes = host.input().ok()?;
        let start = bytes.iter().position(|byte| !byte.is_ascii_whitespace())?;
        let negative = bytes[start] == b'-';
        let first_digit = start + usize::from(negative);
        let (mut end, mut size) = (first_digit, 0);
        while bytes.get(end)?.is_ascii_digit() && end - first_digit < 15 {
            size = size * 10 + i64::from(bytes[end] - b'0');
            end += 1;
        }
        if end == first_digit || !bytes[end].is_ascii_whitespace() || size > largest {
            return None;
        }
        host.consume(end + 1);
        Some(if negative { -size } else { size })
    }

    /// Reads up to the next white space. `prompt` is given only on a terminal.
    pub fn entry(
        &mut self,
        host: &mut dyn Host,
        prompt: Option<&str>,
        entry: &mut Entry,
    ) -> Result<(), InputError> {
        self.read_until(host, prompt, entry, char::is_whitespace)
    }

    /// Reads the next line that has text left on it, from its first character that is not blank.
    pub fn line(
        &mut self,
        host: &mut dyn Host,
        prompt: Option<&str>,
        line: &mut Entry,
    ) -> Result<(), InputError> {
        self.read_until(host, prompt, line, is_line_end)
    }

    /// Drops what is left of a typed line, so that the next entry is asked for afresh.
    pub fn skip_line(&mut self, host: &mut dyn Host) {
        while self.mid_line {
            self.mid_line = matches!(self.next(host), Ok(Some(c)) if !is_line_end(c));
        }
    }

    fn read_until(
        &mut self,
        host: &mut dyn Host,
        prompt: Option<&str>,
        text: &mut Entry,
        ends: fn(char) -> bool,
    ) -> Result<(), InputError> {
        text.clear();
        let mut asked = false;
        loop {
            if let Some(prompt) = prompt.filter(|_| !self.mid_line && !asked) {
                host.report(prompt);
                asked = true;
            }
            match self.next(host)? {
                None if text.is_empty() => return Err(InputError::Ended),
                None => return Ok(()),
                Some(c) if text.is_empty() && is_line_end(c) && asked => {
                    return Err(InputError::EmptyLine);
                }
                Some(c) if text.is_empty() && c.is_whitespace() => self.mid_line &= !is_line_end(c),
                Some(c) if ends(c) => {
                    self.mid_line = !is_line_end(c);
                    return Ok(());
                }
                Some(c) => {
                    self.mid_line = true;
                    text.write_char(c).map_err(|_| InputError::TooLong)?;
                }
            }
        }
    }

    fn next(&mut self, host: &mut dyn Host) -> Result<Option<char>, HostError> {
        let Some(first) = take_byte(host, |_| true)? else { return Ok(None) };
        if self.encoding == Encoding::NotYetKnown {
            self.encoding = detect_encoding(host, first)?;
        }
        let character = if self.encoding == Encoding::Bytes {
            decode_bytes(host, first)?
        } else {
            let mut pair = [first, take_byte(host, |_| true)?.unwrap_or(0)];
            if self.encoding == Encoding::Utf16Big {
                pair.reverse();
            }
            char::from_u32(u16::from_le_bytes(pair).into()).unwrap_or('\u{fffd}')
        };
        // A byte-order mark, and the Ctrl-Z with which DOS ended a file, carry nothing.
        Ok(Some(if matches!(character, '\u{feff}' | '\u{1a}') { ' ' } else { plain(character) }))
    }
}

/// Tells UTF-16 by its byte-order mark, or else by the zero half of its first character.
fn detect_encoding(host: &mut dyn Host, first: u8) -> Result<Encoding, HostError> {
    // After a typed line end, a look at the next byte would wait for another line.
    let second = if first == b'\n' { None } else { host.input()?.first().copied() };
    Ok(match (first, second) {
        (0xff, Some(0xfe)) | (1..0x80, Some(0)) => Encoding::Utf16Little,
        (0xfe, Some(0xff)) | (0, Some(1..0x80)) => Encoding::Utf16Big,
        _ => Encoding::Bytes,
    })
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

fn take_byte(host: &mut dyn Host, wanted: fn(u8) -> bool) -> Result<Option<u8>, HostError> {
    let byte = host.input()?.first().copied().filter(|&byte| wanted(byte));
    host.consume(usize::from(byte.is_some()));
    Ok(byte)
}

/// Decodes UTF-8 where the bytes are that, and otherwise as much of Windows-1252 as a number needs.
fn decode_bytes(host: &mut dyn Host, first: u8) -> Result<char, HostError> {
    let length = first.leading_ones() as usize;
    let mut bytes = [first; 4];
    if (2..=4).contains(&length) {
        for slot in &mut bytes[1..length] {
            match take_byte(host, |byte| byte.leading_ones() == 1)? {
                Some(byte) => *slot = byte,
                None => return Ok(char::from(first)),
            }
        }
        let decoded = core::str::from_utf8(&bytes[..length]).ok();
        return Ok(decoded.and_then(|text| text.chars().next()).unwrap_or('\u{fffd}'));
    }
    Ok(if first == 0x96 { '\u{2013}' } else { char::from(first) })
}

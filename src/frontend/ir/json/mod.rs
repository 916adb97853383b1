//! The IR as JSON, so that a pass can be a script in any language.
//!
//! JSON is only another spelling of IR text: each object stands for one line, and its fields for the
//! words that vary. `forms` is the table that pairs the two. So `write` prints the text and then
//! spells each line as an object, and `read` spells each object as a line and hands those to the
//! parser of text. What the IR allows is thus decided in one place.

mod forms;
mod read;
mod tree;
mod write;

pub use read::parse;
pub use write::to_json;

use crate::ir::MAGIC;
use crate::source::Source;

/// Whether IR is in JSON, and not in text. A script may have printed something before the `{`, and
/// then the file's name decides.
pub fn is_json(source: &Source) -> bool {
    let text = source.text().trim_start();
    let is_named_json = source.name().to_ascii_lowercase().ends_with(".json");
    text.starts_with('{') || (is_named_json && !text.starts_with(MAGIC))
}

/// Whether a file of unknown language is IR in JSON, even if wrong. SML may stand in JSON too.
pub fn recognises_json(source: &Source) -> bool {
    is_json(source) && (source.text().contains(MAGIC) || source.text().contains("\"blocks\""))
}

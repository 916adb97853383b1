//! The files of the page, as `toycc serve` sends them, and the files that a user opens in it.

use std::borrow::Cow;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Refusal;
use super::subject::Answer;
use crate::source::Source;
use crate::tools::web::Asset;
use crate::tools::web::explain::STAGES_FILES;

const PAGE: &str = include_str!("../assets/index.html");

/// The static site has these and its workers.
const FILES: &[Asset] = assets![
    "help/help.css",
    "playground/backdrop.js",
    "playground/check.css",
    "playground/check.js",
    "playground/compiler.js",
    "playground/console.js",
    "playground/editor.css",
    "playground/editor.js",
    "playground/files.js",
    "playground/history.js",
    "playground/lasting.js",
    "playground/layout.css",
    "playground/loading.js",
    "playground/machine.css",
    "playground/machine.js",
    "playground/main.js",
    "playground/memory.js",
    "playground/options.js",
    "playground/payoff.js",
    "playground/playground.css",
    "playground/race.js",
    "playground/reading.js",
    "playground/rename.js",
    "playground/runner.js",
    "playground/shelf.js",
    "playground/speed.css",
    "playground/speed.js",
    "playground/stages.js",
    "playground/text.js",
    "playground/transport.js",
    "playground/views.js",
    "playground/widgets.js",
    "playground/wires.js",
    "playground/work.js",
    "playground/workspace.js",
];

/// `build/help.rs` makes these from `docs/`.
const HELP: &[Asset] = include!(concat!(env!("OUT_DIR"), "/help.rs"));

pub struct File {
    pub content_type: &'static str,
    pub body: Cow<'static, str>,
}

/// The part of the page that has this path, such as `/` or `/page.css`.
pub fn file(path: &str) -> Option<File> {
    if path == "/" {
        let page = PAGE.replace(r#"data-transport="worker""#, r#"data-transport="server""#);
        // Only the static site has that file. A toycc that serves the page came with its own notices.
        let page = page.replace(r#"id="licences""#, r#"id="licences" hidden"#);
        return Some(File { content_type: "text/html", body: page.into() });
    }
    let path = path.strip_prefix('/')?;
    let asset = FILES.iter().chain(STAGES_FILES).chain(HELP).find(|asset| asset.path == path)?;
    let content_type = match path.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        _ => "text/javascript",
    };
    Some(File { content_type, body: asset.text.into() })
}

/// A file's bytes, in whichever encoding it was saved.
#[derive(serde::Deserialize)]
pub struct Upload {
    base64: String,
}

impl Upload {
    pub fn bytes(&self) -> Result<Vec<u8>, Refusal> {
        BASE64_STANDARD.decode(&self.base64).map_err(Refusal::because)
    }
}

pub fn decode(upload: Upload) -> Result<Answer<String>, Refusal> {
    Ok(match Source::new("", upload.bytes()?) {
        Ok(source) => Answer { diagnostics: Vec::new(), result: Some(source.text().to_owned()) },
        Err(error) => {
            Answer { diagnostics: vec![serde_json::json!(error.record("", None))], result: None }
        }
    })
}

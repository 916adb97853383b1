//! The page that `toycc explain` writes: one file, with everything that it needs inside it.

use super::{Asset, variants};
use crate::api::{Options, Parsed};
use crate::engine::native::BackendError;
use crate::source::sample_runs;
use crate::tools::escape;

/// No page is larger, whatever the program.
const MOST_BYTES: usize = 4_000_000;

/// The styles and scripts that show the stages, here and in the playground. `explain` joins them in
/// this order, so a script must not use a later one while it is itself being loaded.
pub const STAGES_FILES: &[Asset] = assets![
    "page.css",
    "pipeline.css",
    "dom.js",
    "stages/caption.js",
    "stages/colours.js",
    "stages/controls.js",
    "stages/glossary.js",
    "stages/graph.js",
    "stages/listing.js",
    "stages/passes.js",
    "stages/place.js",
    "stages/slots.js",
    "stages/switches.js",
    "pipeline.js"
];

const OWN_FILES: &[Asset] = assets!["explain.js"];

/// How every page begins.
const OPENING: &str = "<!doctype html>\n<!-- Written by `toycc explain`. -->\n";

pub fn is_explanation(file: &[u8]) -> bool {
    file.starts_with(OPENING.as_bytes())
}

/// `input` is for the runs that count what each pass saves. Without it, the program's comments decide.
pub fn explain(
    parsed: &Parsed,
    options: &Options,
    input: Option<&[u8]>,
) -> Result<String, BackendError> {
    let suggested = sample_runs::suggested_input(parsed.source.text());
    let input = input.unwrap_or(suggested.as_bytes());
    let name = escape::xml(parsed.source.name());
    let room = MOST_BYTES.saturating_sub(page(&name, "").len());
    let parcels = variants::packed(parsed, options, input, room)?;
    Ok(page(&name, &parcels))
}

/// The files of one kind, end to end. Modules that are joined share one scope, and need no imports.
/// Their comments are left out too, to keep the page small.
fn joined(extension: &str) -> String {
    let files = STAGES_FILES.iter().chain(OWN_FILES).filter(|file| file.path.ends_with(extension));
    let mut joined = String::new();
    let mut is_in_comment = false;
    for line in files.flat_map(|file| file.text.lines()).map(str::trim) {
        is_in_comment |= line.starts_with("/*");
        if is_in_comment {
            if let Some((_, code)) = line.split_once("*/") {
                is_in_comment = false;
                joined += code;
                joined.push('\n');
            }
        } else if !line.starts_with("import ") && !line.starts_with("//") {
            joined += line;
            joined.push('\n');
        }
    }
    joined
}

fn page(name: &str, parcels: &str) -> String {
    let style = joined(".css");
    let script = joined(".js");
    format!(
        r#"{OPENING}<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{name} · toycc</title>
<style>
{style}</style>
</head>
<body>
<header><h1>toycc <span>explains {name}</span></h1></header>
<main id="pipeline" class="whole"></main>
<script type="text/plain" id="data">
{parcels}</script>
<script type="module">
{script}</script>
</body>
</html>
"#
    )
}

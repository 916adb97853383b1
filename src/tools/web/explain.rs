//! The page that `toycc explain` writes: one file, with everything that it needs inside it.

use super::Asset;
use super::pipeline::Pipeline;
use super::variants::Variants;
use crate::api::{Options, Parsed};
use crate::engine::native::BackendError;
use crate::source::Source;
use crate::tools::escape;
use crate::tools::stages::Choices;

/// The styles and scripts that show the stages, here and in the playground. A script comes after
/// those that it imports.
pub const STAGES_FILES: &[Asset] = assets![
    "page.css",
    "pipeline.css",
    "dom.js",
    "stages/controls.js",
    "stages/graph.js",
    "stages/listing.js",
    "stages/place.js",
    "stages/switches.js",
    "pipeline.js"
];

const OWN_FILES: &[Asset] = assets!["explain.js"];

/// How every page begins.
const OPENING: &str = "<!doctype html>\n<!-- Written by `toycc explain`. -->\n";

#[derive(serde::Serialize)]
struct Data {
    #[serde(flatten)]
    pipeline: Pipeline,
    variants: Variants,
}

pub fn is_explanation(file: &[u8]) -> bool {
    file.starts_with(OPENING.as_bytes())
}

/// The input that a program suggests for itself, as the examples do.
fn suggested_input(source: &Source) -> &str {
    source.lines().find_map(|line| line.text.strip_prefix("# input: ")).unwrap_or_default()
}

/// The files of one kind, end to end. Modules that are joined share one scope, and need no imports.
fn joined(extension: &str) -> String {
    let files = STAGES_FILES.iter().chain(OWN_FILES).filter(|file| file.path.ends_with(extension));
    let lines = files.flat_map(|file| file.text.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}

/// `input` is for the runs that count what each pass saves.
pub fn explain(
    parsed: &Parsed,
    options: &Options,
    input: Option<&[u8]>,
) -> Result<String, BackendError> {
    let name = escape::xml(parsed.source.name());
    let input = input.unwrap_or(suggested_input(&parsed.source).as_bytes());
    let pipeline = Pipeline::of(parsed, options, &Choices::default(), input)?;
    let variants = Variants::of(&pipeline, parsed, options, input)?;
    let data = escape::script_json(&Data { pipeline, variants });
    let (style, script) = (joined(".css"), joined(".js"));
    Ok(format!(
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
<script type="application/json" id="data">{data}</script>
<script type="module">
{script}</script>
</body>
</html>
"#
    ))
}

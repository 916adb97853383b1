//! The page that `toycc explain` writes: one file, with everything that it needs inside it.

use super::Asset;
use super::pipeline::Pipeline;
use crate::api::{Options, Parsed};
use crate::engine::native::BackendError;
use crate::tools::escape;

/// The styles and scripts that show the stages, here and in the playground. A script comes after
/// those that it imports.
pub const STAGES_FILES: &[Asset] = assets!["page.css", "pipeline.css", "dom.js", "pipeline.js"];

/// The files of one kind, end to end. Modules that are joined share one scope, and need no imports.
fn joined(extension: &str) -> String {
    let files = STAGES_FILES.iter().filter(|file| file.path.ends_with(extension));
    let lines = files.flat_map(|file| file.text.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}

pub fn explain(parsed: &Parsed, options: &Options) -> Result<String, BackendError> {
    let name = escape::xml(parsed.source.name());
    let data = escape::script_json(&Pipeline::of(parsed, options)?);
    let (style, script) = (joined(".css"), joined(".js"));
    Ok(format!(
        r#"<!doctype html>
<html lang="en">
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
{script}
new PipelineView(byId("pipeline")).show(JSON.parse(byId("data").textContent));
</script>
</body>
</html>
"#
    ))
}

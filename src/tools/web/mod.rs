//! The two pages: `explain`'s, and the playground. Their scripts only draw what the real compiler says.

mod pipeline;
pub mod playground;

use pipeline::Pipeline;

use super::escape;
use crate::api::{Options, Parsed};
use crate::engine::native::BackendError;

const STYLE: &str = include_str!("assets/page.css");
const PIPELINE_SCRIPT: &str = include_str!("assets/pipeline.js");

/// A whole page, with everything that it needs inside it. `data` is for its script.
fn page(title: &str, body: &str, data: &impl serde::Serialize, script: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; \
         script-src 'unsafe-inline'; connect-src 'self'; img-src data:\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{body}\
         <script type=\"application/json\" id=\"data\">{}</script>\n\
         <script>\n{PIPELINE_SCRIPT}\n{script}</script>\n</body>\n</html>\n",
        escape::xml(title),
        escape::script_json(data),
    )
}

pub fn explain(parsed: &Parsed, options: &Options) -> Result<String, BackendError> {
    let name = escape::xml(parsed.source.name());
    let body = format!(
        "<header><h1>toycc <span>explains {name}</span></h1></header>\n<main id=\"pipeline\" class=\"whole\"></main>\n"
    );
    let title = format!("{} · toycc", parsed.source.name());
    Ok(page(
        &title,
        &body,
        &Pipeline::of(parsed, options)?,
        "new PipelineView(byId(\"pipeline\")).show(pageData());\n",
    ))
}

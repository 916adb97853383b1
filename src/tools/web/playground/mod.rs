//! What the playground asks of the compiler, whether that is behind `toycc serve` or in the browser.
//!
//! A request is a route and some JSON, and holds all that its answer depends on.
//! `assets/playground/protocol.d.ts` is the same interface as the page sees it.

mod caps;
mod card;
mod catalogue;
mod check;
mod colours;
mod contents;
mod course;
mod examples;
mod files;
mod products;
mod reading;
mod run;
mod snapshot;
mod story;
mod subject;
#[cfg(target_family = "wasm")]
mod wasm;
mod wording;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use files::{File, file};

use crate::tools::escape;

pub const MOST_REQUEST_BYTES: usize = 256 << 10;

#[derive(Debug)]
pub enum Refusal {
    NotFound,
    BadRequest(String),
}

impl Refusal {
    fn because(cause: impl ToString) -> Self {
        Self::BadRequest(cause.to_string())
    }
}

#[derive(Default)]
pub struct Playground {
    runs: run::RecentRuns,
}

impl Playground {
    /// The answer is JSON.
    pub fn answer(&self, route: &str, body: &[u8]) -> Result<String, Refusal> {
        match route {
            "/api/catalogue" => serve(body, catalogue::catalogue),
            "/api/decode" => serve(body, files::decode),
            "/api/read" => serve(body, reading::read),
            "/api/run" => serve(body, |request| self.runs.answer(request)),
            "/api/pipeline" => serve(body, products::pipeline),
            "/api/time" => serve(body, products::time),
            "/api/check" => serve(body, check::check),
            "/api/convert" => serve(body, products::convert),
            "/api/executable" => serve(body, products::executable),
            _ => Err(Refusal::NotFound),
        }
    }
}

fn serve<Request: DeserializeOwned, Reply: Serialize>(
    body: &[u8],
    action: impl FnOnce(Request) -> Result<Reply, Refusal>,
) -> Result<String, Refusal> {
    let request = serde_json::from_slice(body).map_err(Refusal::because)?;
    action(request).map(|reply| escape::json(&reply))
}

#[cfg(test)]
mod tests;

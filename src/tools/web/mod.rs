//! The two pages: `explain`'s, and the playground. Their scripts only draw what the real compiler says.

/// Files of the folder `assets`, by their paths in it.
macro_rules! assets {
    ($($path:literal),* $(,)?) => {
        &[$($crate::tools::web::Asset {
            path: $path,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/tools/web/assets/", $path)),
        }),*]
    };
}

mod explain;
mod glossary;
mod parcels;
mod pipeline;
pub mod playground;
mod variants;

pub use explain::{explain, is_explanation};

struct Asset {
    path: &'static str,
    text: &'static str,
}

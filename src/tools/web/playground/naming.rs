//! What people call each language.

use crate::frontend::Language;

pub fn title(language: Language) -> &'static str {
    match language {
        Language::Toy => "Toy",
        Language::Toy2005 => "Toy (2005)",
        Language::Sml => "SML",
        Language::SmlAsm => "SML assembly",
        Language::Simple => "Simple",
        Language::Sandbox => "Sandbox",
        Language::Ir => "toycc IR",
    }
}

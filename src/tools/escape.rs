//! Keeps the user's text as text in each format that toycc writes.

/// For XML, SVG and HTML, in content or a quoted attribute.
pub fn xml(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(character)),
            // XML has no way to write these at all.
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push(char::REPLACEMENT_CHARACTER)
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// For a quoted Graphviz label, where entities are read as in HTML.
pub fn dot(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("only maps with keys that are not strings fail")
}

/// One line of CSV. A field that a spreadsheet would take for a formula gets an apostrophe.
pub fn csv_row(fields: &[&str]) -> String {
    let field = |text: &&str| {
        let is_formula =
            text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
        let text = format!("{}{text}", if is_formula { "'" } else { "" });
        if text.contains([',', ';', '"', '\n', '\r', '\t']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        }
    };
    fields.iter().map(field).collect::<Vec<_>>().join(",") + "\n"
}

//! Puts the compiler's messages in the page's terms.
//!
//! A message is written for the command line, and has each flag and each command between backticks.
//! The page has an option where the command has a flag, so a flag is replaced by that option's label.
//! It has no commands, so a clause that sends the reader to one is left out. Any other text between
//! backticks stays, and the page sets it as code.

use crate::frontend::{Language, Named, settings};

/// What a clause can start with, other than the start of the text.
const JOINTS: [&str; 4] = ["; ", ", and ", ", or ", ", which "];

/// What the Options tab calls the flag that has this name.
pub fn label(flag: &str) -> String {
    if flag == "max-steps" {
        return "Step limit".to_owned();
    }
    let (initial, rest) = flag.split_at(1);
    initial.to_uppercase() + &rest.replace('-', " ")
}

/// `line` is the program's line that the message is about. What is quoted from it stays as it is.
pub fn for_page(message: &str, line: &str) -> String {
    let mut text = String::new();
    // Where in `text` the clause in hand starts, and whether it is to be left out.
    let mut clause_start = 0;
    let mut is_unwanted = false;
    let mut nouns_said = Vec::new();
    let pieces: Vec<&str> = message.split('`').collect();
    for (index, &piece) in pieces.iter().enumerate() {
        let is_code = index % 2 == 1;
        if !is_code {
            // An unwanted clause goes on to the next semicolon.
            let mut prose = piece;
            if is_unwanted {
                let Some(end) = prose.find("; ") else { continue };
                prose = if text.is_empty() { &prose[end + 2..] } else { &prose[end..] };
                is_unwanted = false;
            }
            if let Some(joint) = JOINTS.iter().filter_map(|joint| prose.rfind(joint)).max() {
                clause_start = text.len() + joint;
            }
            text += prose;
        } else if is_unwanted {
            continue;
        } else if index + 1 == pieces.len() {
            // The program had a backtick of its own, so this one has no partner.
            text += &format!("`{piece}");
        } else if line.contains(piece) {
            text += &format!("`{piece}`");
        } else if piece.starts_with("toycc ") || piece == "--max-steps none" {
            text.truncate(clause_start);
            is_unwanted = true;
        } else if let Some((noun, choices)) = choices_for(piece) {
            if !nouns_said.contains(&noun) {
                nouns_said.push(noun);
                text += noun;
            }
            text += &choices;
        } else {
            text += &format!("`{piece}`");
        }
    }
    text
}

/// If `code` is flags that the page has, what they choose, with a noun to introduce that.
fn choices_for(code: &str) -> Option<(&'static str, String)> {
    if let Some(name) = code.strip_prefix("--lang ") {
        return Some(("the language ", Language::named(name).ok()?.title().to_owned()));
    }
    let mut choices = Vec::new();
    for flag in code.strip_prefix("--")?.split(" --") {
        let (name, value) = flag.split_once(' ').unwrap_or((flag, ""));
        if name != "max-steps" && settings::named(name).is_err() {
            return None;
        }
        // `N` only stands for a value.
        if value.is_empty() || value == "N" {
            choices.push(format!("“{}”", label(name)));
        } else {
            choices.push(format!("“{}: {value}”", label(name)));
        }
    }
    Some(("the option ", choices.join(" with ")))
}

/// A message of the runtime's, headed as the page heads a problem, and with its help on a second line.
/// The page shows the program and the machine, so the quoted line and the dump are left out.
pub fn fault(message: &str) -> String {
    let report = message.split("\n\n").next().unwrap_or_default();
    let after = |start| report.lines().find_map(|line| line.trim_start().strip_prefix(start));
    let Some(cause) = after("error: ") else { return report.to_owned() };
    let line = after("--> ").and_then(|place| place.rsplit(':').next()?.parse::<u32>().ok());
    // The gutter of SML shows addresses. A cell may have no line, and then the note says so.
    let place = match (after("= note: at address "), line) {
        (Some(note), _) if note.contains(',') => {
            format!(", address {}", note.split(',').next().unwrap_or_default())
        }
        (Some(address), Some(line)) => format!(", address {address} (line {line})"),
        (Some(address), None) => format!(", address {address}"),
        (None, Some(line)) => format!(", line {line}"),
        (None, None) => String::new(),
    };
    let help = for_page(after("= help: ").unwrap_or_default(), "");
    if help.is_empty() {
        return format!("error{place}: {cause}");
    }
    format!("error{place}: {cause}\nhelp: {help}")
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    #[test]
    fn flags_become_options_and_commands_go() {
        for (message, expected) in [
            ("give it more with `--memory N`", "give it more with the option “Memory”"),
            (
                "use `--opcodes halt=45 --strings unpacked`, by which +4500 is `halt`",
                "use the option “Opcodes: halt=45” with “Strings: unpacked”, by which +4500 is `halt`",
            ),
            ("with `--lang toy` or `--lang sml-asm`", "with the language Toy or SML assembly"),
            ("move it; if it is input, use `toycc run - < a`; or `x`", "move it; or `x`"),
            ("correct it, and `toycc emit ast FILE` shows each `x`", "correct it"),
            ("`toycc check` shows more; write `a; b`", "write `a; b`"),
            ("``` is no instruction, nor is `--x`", "``` is no instruction, nor is `--x`"),
        ] {
            assert_eq!(for_page(message, ""), expected);
        }
        assert_eq!(for_page("`--float` is no word", " --float"), "`--float` is no word");
    }

    /// The lines of code under `path` that have a flag or a command in a string.
    fn lines_that_name_flags(path: &Path, found: &mut Vec<String>) {
        if path.is_dir() {
            for entry in fs::read_dir(path).unwrap() {
                lines_that_name_flags(&entry.unwrap().path(), found);
            }
            return;
        }
        let text = fs::read_to_string(path).unwrap();
        for line in text.split("#[cfg(test)]").next().unwrap().lines().map(str::trim) {
            if !line.starts_with("//") && names_flag_or_command(line) {
                found.push(line.to_owned());
            }
        }
    }

    fn names_flag_or_command(text: &str) -> bool {
        let is_flag = |rest: &str| rest.starts_with(|first: char| first.is_ascii_lowercase());
        text.contains("`toycc ") || text.split("--").skip(1).any(is_flag)
    }

    /// This reads the source, so that a message which is added later is held to the same.
    #[test]
    fn no_message_of_a_front_end_or_of_the_runtime_keeps_a_flag_or_a_command() {
        let mut lines = Vec::new();
        for path in ["src/frontend", "src/source", "runtime/report.rs"] {
            lines_that_name_flags(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path), &mut lines);
        }
        assert!(lines.len() > 30, "{lines:?}");
        for line in lines {
            let mut message = line.clone();
            for hole in ["--lang {name}", "--lang {one}", "--lang {other}"] {
                message = message.replace(hole, "--lang toy");
            }
            // Flags that are put together get their backticks afterwards.
            if !message.contains('`') {
                message = format!("`{}`", message.split('"').nth(1).unwrap().trim());
            }
            assert!(!names_flag_or_command(&for_page(&message, "")), "{line}");
        }
    }
}

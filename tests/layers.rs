//! Imports point one way. This reads the source as text, and holds it to three rules:
//!
//! 1. A top-level module imports only from those that `src/lib.rs` declares above it.
//! 2. The passes, the engines and the linker know no language, so they import no front end.
//! 3. Within a folder, at any depth, the files and subfolders do not import each other in a circle.
//!
//! A name that is imported through a re-export counts as coming from where it is defined. A file may
//! use what its own folder's `mod.rs` defines, and unit tests may use anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const KNOW_NO_LANGUAGE: [&str; 3] = ["passes", "engine", "link"];
const DEFINERS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];

/// The segments of a path such as `super::plan::Plan`, or of a module's place under the root.
type Segments = Vec<String>;

/// The text of each file, by the module that it holds.
type Sources = BTreeMap<Segments, String>;

fn segments(path: &str) -> Segments {
    path.split("::").filter(|segment| !segment.is_empty()).map(str::to_owned).collect()
}

fn read_folder(folder: &Path, module: &[String], sources: &mut Sources) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let child = [module, &segments(name)].concat();
        if path.is_dir() {
            read_folder(&path, &child, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "tests" {
            let is_folder_itself = name == "mod" || name == "lib" && module.is_empty();
            let own = if is_folder_itself { module.to_vec() } else { child };
            sources.insert(own, fs::read_to_string(&path).unwrap());
        }
    }
}

fn project_sources() -> Sources {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut sources = Sources::new();
    read_folder(&project.join("src"), &[], &mut sources);
    read_folder(&project.join("runtime"), &segments("runtime"), &mut sources);
    sources
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the comment, string or character that `text` starts with, if it starts with one.
fn length_of_non_code(text: &str) -> Option<usize> {
    let end_of = |closer: &str, from: usize| {
        text[from..].find(closer).map_or(text.len(), |at| from + at + closer.len())
    };
    if text.starts_with("//") {
        return Some(end_of("\n", 2));
    }
    if text.starts_with("/*") {
        return Some(end_of("*/", 2));
    }
    if let Some(raw) = text.strip_prefix("r").or(text.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let closer = format!("\"{}", &raw[..raw.len() - quoted.len()]);
        if quoted.starts_with('"') {
            return Some(end_of(&closer, text.len() - quoted.len() + 1));
        }
    }
    // A lifetime starts as a character does, but is not closed.
    let is_character = text.starts_with("'\\") || text.chars().nth(2) == Some('\'');
    let quote = text.chars().next().filter(|&c| c == '"' || c == '\'' && is_character)?;
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == quote && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// Names, `::` and single marks.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(length) = length_of_non_code(text) {
            text = &text[length..];
            continue;
        }
        let length = if is_in_name(first) {
            text.find(|c| !is_in_name(c)).unwrap_or(text.len())
        } else if text.starts_with("::") {
            2
        } else {
            first.len_utf8()
        };
        if !first.is_whitespace() {
            tokens.push(&text[..length]);
        }
        text = &text[length..];
    }
    tokens
}

/// What lies between a `{` and its `}`, and what follows. `tokens` starts after the `{`.
fn split_at_closing_brace<'a>(tokens: &'a [&'a str]) -> (&'a [&'a str], &'a [&'a str]) {
    let mut depth = 0;
    for (index, &token) in tokens.iter().enumerate() {
        match token {
            "}" if depth == 0 => return (&tokens[..index], &tokens[index + 1..]),
            "}" => depth -= 1,
            "{" => depth += 1,
            _ => {}
        }
    }
    panic!("a brace is not closed");
}

#[derive(Default)]
struct Module {
    /// In the order in which they are declared.
    children: Vec<String>,
    defined: BTreeSet<String>,
    imported: BTreeMap<String, Segments>,
    /// The paths before each `::*`.
    globs: Vec<Segments>,
    /// Every path that it spells out, in an import or in its code.
    paths: Vec<Segments>,
}

impl Module {
    /// Reads what follows `use`, or one member of a group in braces. Returns the tokens after it.
    fn read_import<'a>(&mut self, mut path: Segments, mut rest: &'a [&'a str]) -> &'a [&'a str] {
        loop {
            match rest {
                ["{", after @ ..] => {
                    let (mut members, after) = split_at_closing_brace(after);
                    while !members.is_empty() {
                        members = self.read_import(path.clone(), members);
                        members = members.strip_prefix(&[","]).unwrap_or(members);
                    }
                    return after;
                }
                ["*", after @ ..] => {
                    self.globs.push(path.clone());
                    self.paths.push(path);
                    return after;
                }
                ["::", after @ ..] | ["self", after @ ..] => rest = after,
                [",", ..] | [";", ..] | ["as", ..] | [] => break,
                [name, after @ ..] => {
                    path.push(name.to_string());
                    rest = after;
                }
            }
        }
        let (name, after) = match rest {
            ["as", alias, after @ ..] => (alias.to_string(), after),
            _ => (path[path.len() - 1].clone(), rest),
        };
        // `use clap;` or `use time::time;` names another crate, and would be followed for ever.
        if path[0] != name {
            self.imported.insert(name, path.clone());
        }
        self.paths.push(path);
        after
    }
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Segments, Module>,
}

/// For each folder, which of its members import which, with one import that shows it.
type Imports = BTreeMap<Segments, BTreeMap<(String, String), String>>;

impl Crate {
    fn read(sources: &Sources) -> Self {
        let mut whole = Self::default();
        for (place, text) in sources {
            whole.read_module(place, &tokens(text));
        }
        whole
    }

    fn read_module<'a>(&mut self, place: &[String], mut rest: &'a [&'a str]) {
        let mut module = Module::default();
        while let [first, after_first @ ..] = rest {
            rest = match rest {
                ["mod", "tests", "{", after @ ..] => split_at_closing_brace(after).1,
                ["mod", name, "{", after @ ..] => {
                    let (inside, after) = split_at_closing_brace(after);
                    module.children.push(name.to_string());
                    self.read_module(&[place, &segments(name)].concat(), inside);
                    after
                }
                ["mod", name, ";", after @ ..] => {
                    module.children.push(name.to_string());
                    after
                }
                ["use", next, ..] if *next != "<" => module.read_import(Vec::new(), after_first),
                [_, "::", ..] if first.starts_with(is_in_name) => {
                    let mut path = segments(first);
                    let mut after = after_first;
                    while let ["::", segment, later @ ..] = after {
                        path.push(segment.to_string());
                        after = later;
                    }
                    module.paths.push(path);
                    after
                }
                [_, name, ..] if DEFINERS.contains(first) => {
                    module.defined.insert(name.to_string());
                    after_first
                }
                _ => after_first,
            };
        }
        self.modules.insert(place.to_vec(), module);
    }

    /// The module that defines what `path` names, as seen from the module `from`.
    fn resolve(&self, from: &[String], path: &[String]) -> Segments {
        let (Some(module), [first, rest @ ..]) = (self.modules.get(from), path) else {
            return from.to_vec();
        };
        if first == "crate" {
            return self.resolve(&[], rest);
        }
        if first == "super" {
            return self.resolve(&from[..from.len() - 1], rest);
        }
        if first == "self" {
            return self.resolve(from, rest);
        }
        if module.children.contains(first) {
            return self.resolve(&[from, &path[..1]].concat(), rest);
        }
        if let Some(import) = module.imported.get(first) {
            return self.resolve(from, &[import, rest].concat());
        }
        for glob in module.globs.iter().filter(|glob| self.is_own_path(module, glob)) {
            let source = self.resolve(from, glob);
            if self.modules.get(&source).is_some_and(|source| source.defined.contains(first)) {
                return source;
            }
        }
        from.to_vec()
    }

    fn is_own_path(&self, module: &Module, path: &[String]) -> bool {
        path[0] == "crate" || path[0] == "super" || module.children.contains(&path[0])
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (from, module) in &self.modules {
            for path in &module.paths {
                let to = self.resolve(from, path);
                let shared = from.iter().zip(&to).take_while(|(own, other)| own == other).count();
                if let (Some(importer), Some(imported)) = (from.get(shared), to.get(shared)) {
                    let folder = imports.entry(from[..shared].to_vec()).or_default();
                    let example = format!("{} uses {}", from.join("::"), path.join("::"));
                    folder.entry((importer.clone(), imported.clone())).or_insert(example);
                }
            }
        }
        imports
    }
}

/// Whether imports lead from the member `start` of a folder to the member `goal`.
fn leads_to(imports: &BTreeMap<(String, String), String>, start: &str, goal: &str) -> bool {
    let mut reached = BTreeSet::from([start]);
    let mut pending = vec![start];
    while let Some(member) = pending.pop() {
        for (importer, imported) in imports.keys() {
            if importer == member && reached.insert(imported) {
                pending.push(imported);
            }
        }
    }
    reached.contains(goal)
}

/// A line for each import that breaks a rule.
fn breaches(sources: &Sources) -> Vec<String> {
    let whole = Crate::read(sources);
    let layers = &whole.modules[&Segments::new()].children;
    let depth = |name: &String| layers.iter().position(|layer| layer == name).unwrap_or(usize::MAX);
    let mut breaches = Vec::new();
    for (folder, imports) in whole.imports() {
        for ((importer, imported), example) in &imports {
            if !folder.is_empty() {
                if leads_to(&imports, imported, importer) {
                    breaches.push(format!("in a circle: {example}"));
                }
            } else if depth(imported) > depth(importer) {
                breaches.push(format!("from a later layer: {example}"));
            } else if imported == "frontend" && KNOW_NO_LANGUAGE.contains(&importer.as_str()) {
                breaches.push(format!("from a front end: {example}"));
            }
        }
    }
    breaches
}

#[test]
fn imports_point_one_way() {
    let breaches = breaches(&project_sources());
    assert!(breaches.is_empty(), "these imports point the wrong way:\n{}", breaches.join("\n"));
}

/// The breaches that there would be if `code` were added to a module of the project.
fn breaches_with(module: &str, code: &str) -> String {
    let mut sources = project_sources();
    *sources.get_mut(&segments(module)).unwrap() += code;
    breaches(&sources).join("\n")
}

#[test]
fn a_planted_import_is_found_however_it_is_written() {
    for (module, code, expected) in [
        ("ir", "use crate::api::Options;", "later layer: ir uses crate::api::Options"),
        ("ir", "use crate::{source::Span, api::{self as a}};", "later layer: ir uses crate::api"),
        (
            "source",
            "fn f() { super::ir::Program::new(\"\"); }",
            "later layer: source uses super::ir",
        ),
        ("ir::analysis", "use super::super::passes::*;", "later layer: ir::analysis uses super::"),
        ("runtime::host", "use crate::Source;", "later layer: runtime::host uses crate::Source"),
        ("engine", "use crate::frontend::Language;", "front end: engine uses"),
        (
            "frontend::sml::machine::model",
            "use crate::frontend::{Named, settings::Setting};",
            "circle: frontend::sml::machine::model uses crate::frontend::settings::Setting",
        ),
        // This name is a re-export from `file`.
        ("frontend::sml::machine", "use super::load;", "circle: frontend::sml::machine uses"),
    ] {
        let found = breaches_with(module, code);
        assert!(found.contains(expected), "`{code}` in {module} gave: {found}");
    }
}

#[test]
fn comments_strings_and_unit_tests_import_nothing() {
    let code = r##"
        // use crate::api;
        /* crate::api::Options */
        const TEXTS: [&'static str; 2] = ["\" crate::api::Options", r#"" crate::api::Options"#];
        const MARKS: [char; 3] = ['"', '\'', '{'];
        mod tests { fn f() {} use crate::api::Options; }
    "##;
    assert_eq!(breaches_with("ir", code), breaches_with("ir", ""));
    let after_them = format!("{code} use crate::link;");
    assert!(breaches_with("ir", &after_them).contains("ir uses crate::link"));
}

//! Holds the docs to the project: their listings, the paths that they name, and their links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, expect_file, files_in, project};

/// A path in the docs starts with one of these, unless it is a Rust file at the top.
const FOLDERS: [&str; 8] =
    ["src/", "runtime/", "tests/", "benches/", "examples/", "docs/", ".ci/", ".fuzz/"];

fn pages() -> Vec<PathBuf> {
    let mut pages = files_in("docs");
    for entry in fs::read_dir(project("examples/labs")).unwrap() {
        let path = entry.unwrap().path();
        pages.push(if path.is_dir() { path.join("README.md") } else { path });
    }
    pages.retain(|path| path.is_file() && path.extension().unwrap() == "md");
    pages.push(project("README.md"));
    pages
}

/// The text of a page, without its fenced blocks.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// A `console` block is a command and what it prints. Machine code differs between processors, so
/// those listings are checked on x86-64 Linux only.
#[test]
fn listings_are_what_toycc_prints() {
    let folder = Folder::new();
    folder.run(&format!("cp -r '{}' .", project("examples").display())).prints("");
    let mut checked = 0;
    for path in pages() {
        let text = fs::read_to_string(&path).unwrap();
        let mut parts = text.split("```console\n");
        let mut fresh = parts.next().unwrap().to_owned();
        for part in parts {
            let (block, prose) = part.split_once("```").unwrap();
            let is_native =
                ["emit asm", "emit clif", "emit link"].iter().any(|it| block.contains(it));
            let run = |command| {
                format!("$ {command}\n{}", folder.run(&format!("exec 2>&1; {command}")).stdout)
            };
            let block = if is_native && !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
                block.to_owned()
            } else {
                block.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect()
            };
            fresh += &format!("```console\n{}\n```{prose}", block.trim_end());
            checked += 1;
        }
        expect_file(&path, &fresh);
    }
    assert!(checked > 0);
}

/// A path is written in full, in backquotes. One with a `*` in it is a pattern, and is passed over.
#[test]
fn the_paths_that_the_docs_name_exist() {
    let mut checked = 0;
    let mut missing = Vec::new();
    for page in pages() {
        for quoted in prose(&page).split('`').skip(1).step_by(2) {
            for word in quoted.split_whitespace() {
                let is_in_project = FOLDERS.iter().any(|folder| word.starts_with(folder));
                if (is_in_project || word.ends_with(".rs")) && !word.contains('*') {
                    checked += 1;
                    if !project(word).exists() {
                        missing.push(format!("{}: {word}", page.display()));
                    }
                }
            }
        }
    }
    assert!(checked > 0);
    assert!(missing.is_empty(), "these paths are not in the project: {missing:#?}");
}

#[test]
fn links_lead_to_files_and_headings_that_exist() {
    let mut checked = 0;
    let mut broken = Vec::new();
    for page in pages() {
        for after_text in prose(&page).split("](").skip(1) {
            let (link, _) = after_text.split_once(')').unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            checked += 1;
            if !target.exists() || !anchor.is_empty() && !has_heading(&target, anchor) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(checked > 0);
    assert!(broken.is_empty(), "these links lead nowhere: {broken:#?}");
}

/// A heading's anchor is its words in lower case, with dashes between them and no other punctuation.
fn has_heading(page: &Path, anchor: &str) -> bool {
    for line in prose(page).lines() {
        if line.starts_with('#') {
            let mut heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            heading.retain(|c| c.is_alphanumeric() || c == '-');
            if heading == anchor {
                return true;
            }
        }
    }
    false
}

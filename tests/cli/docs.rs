//! In the docs, a `console` block is a command and what it prints. This runs them all.
//!
//! Machine code differs between processors, so those listings are checked on x86-64 Linux only.

use std::fs;

use crate::support::{Folder, expect_file, files_in, project};

#[test]
fn listings_are_what_toycc_prints() {
    let folder = Folder::new();
    folder.run(&format!("cp -r '{}' .", project("examples").display())).prints("");
    let pages = files_in("docs").into_iter().filter(|path| path.extension().unwrap() == "md");
    let mut checked = 0;
    for path in pages.chain([project("README.md")]) {
        let text = fs::read_to_string(&path).unwrap();
        let mut parts = text.split("```console\n");
        let mut fresh = parts.next().unwrap().to_owned();
        for part in parts {
            let (block, prose) = part.split_once("```").unwrap();
            let is_native = block.contains("emit asm") || block.contains("emit clif");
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

//! `check --format short`, and the settings that `docs/editors.md` gives for it.

use rexpect::reader::Regex;
use serde_json::Value;

use crate::support::{Folder, project};

/// A warning, and then an error, in files whose names an editor might cut short.
fn folder_with_mistakes() -> Folder {
    let folder = Folder::new();
    folder.write("my work.sasm", "read x\n\tload x\n\tadd 50\nhalt\n");
    folder.write("a:1.toy", " get\n lod 5\n stop\n");
    folder
}

/// The fenced block in this language on the editors' page.
fn settings(language: &str) -> String {
    let page = std::fs::read_to_string(project("docs/editors.md")).unwrap();
    let (_, rest) = page.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

#[test]
fn each_message_is_one_line_with_a_place() {
    let folder = folder_with_mistakes();
    let done =
        folder.write("empty.toy", "").run("toycc check --format short a:1.toy empty.toy no.toy");
    let lines: Vec<&str> = done.stderr.lines().collect();
    assert_eq!((done.status, done.stdout.as_str(), lines.len()), (1, "", 3), "{done:#?}");
    assert_eq!(
        lines[0],
        "a:1.toy:2:2: error: unknown instruction `lod`; help: did you mean `load`?"
    );
    assert!(lines[1].starts_with("empty.toy:1:1: error: "));
    assert!(lines[2].starts_with("no.toy:1:1: error: "));
    let warned = folder.run("toycc check --format short 'my work.sasm'").prints("");
    assert!(warned.stderr.starts_with("my work.sasm:3:6: warning: "));
}

#[test]
fn the_problem_matcher_for_vs_code_finds_what_the_json_holds() {
    let tasks: Value = serde_json::from_str(&settings("json")).unwrap();
    let task = &tasks["tasks"][0];
    let pattern = &task["problemMatcher"]["pattern"];
    let regex = Regex::new(pattern["regexp"].as_str().unwrap()).unwrap();
    let folder = folder_with_mistakes();
    for name in ["my work.sasm", "a:1.toy"] {
        let file = folder.path(name).display().to_string();
        let mut command = task["command"].as_str().unwrap().to_owned();
        for argument in task["args"].as_array().unwrap() {
            command += &format!(" '{}'", argument.as_str().unwrap().replace("${file}", &file));
        }
        let said = folder.run(&command).stderr;
        let groups = regex.captures(said.trim_end()).unwrap();
        let group = |field: &str| &groups[pattern[field].as_u64().unwrap() as usize];

        let json = folder.run(&format!("toycc check --format json '{file}'")).stdout;
        let record = &serde_json::from_str::<Value>(&json).unwrap()[0];
        for field in ["file", "line", "column", "severity"] {
            assert_eq!(group(field), record[field].to_string().trim_matches('"'), "{said}");
        }
        assert!(group("message").starts_with(record["message"].as_str().unwrap()));
    }
}

#[test]
#[ignore = "needs Vim"]
fn make_in_vim_goes_to_the_mistake() {
    let folder = folder_with_mistakes();
    folder.write("vimrc", settings("vim")).write(
        "make.vim",
        "silent make\n\
         let entry = getqflist()[0]\n\
         let seen = [len(getqflist()), entry.type, bufname('%'), line('.'), expand('<cword>')]\n\
         call writefile([join(seen, '|'), entry.text], 'seen')\n\
         qall!\n",
    );
    for (name, place, text) in [
        ("my work.sasm", "1|w|my work.sasm|3|50", "this uses cell 50"),
        ("a:1.toy", "1|e|a:1.toy|2|lod", "unknown instruction `lod`; help"),
    ] {
        folder.run(&format!("vim -N -n -i NONE -u vimrc -es -S make.vim '{name}'")).succeeds();
        let seen = String::from_utf8(folder.read("seen")).unwrap();
        assert!(seen.starts_with(&format!("{place}\n{text}")), "{seen}");
    }
}

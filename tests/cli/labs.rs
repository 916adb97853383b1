//! The labs in `examples/labs`, with the answers in `tests/labs`.

use std::fs;

use crate::support::{Done, Folder, expect_file, files_in, project};

/// A copy of the labs, as a student has it.
struct Lab {
    folder: Folder,
    name: &'static str,
    solution: String,
}

impl Lab {
    fn new(name: &'static str) -> Self {
        let folder = Folder::new();
        folder.run(&format!("cp -r '{}' .", project("examples/labs").display())).prints("");
        let path = format!("tests/labs/{}_solution.py", name.replace('-', "_"));
        Self { folder, name, solution: fs::read_to_string(project(&path)).unwrap() }
    }

    /// The search is short, since toycc is not optimised here.
    fn check(&self, arguments: &str) -> Done {
        let name = self.name;
        self.folder.run(&format!("cd labs && python3 check.py {name} --effort 0.002 {arguments}"))
    }

    fn check_answer(&self, answer: &str, flags: &str) -> Done {
        self.folder.write(&format!("labs/{}/answer.py", self.name), answer);
        self.check(&format!("{}/answer.py {flags}", self.name))
    }

    /// The starter is right for the first program, and each goal is just what the solution scores.
    fn can_be_done(self) -> Self {
        assert!(self.check("--only 1-").succeeds().contains("\nRIGHT. Score: "));
        let report = self.check_answer(&self.solution, "").succeeds();
        let (rows, verdict) = report.split_once("\n\n").unwrap();
        assert_eq!(rows.lines().count(), 6, "{report}");
        for row in rows.lines() {
            let words: Vec<&str> = row.split_whitespace().collect();
            assert!(words.ends_with(&["goal", words[3]]), "{report}");
        }
        assert!(verdict.ends_with("Every goal is reached.\n"), "{report}");
        self
    }

    /// With `wrong` in place of `right`, the solution fails on `program`, and is told `why`.
    #[track_caller]
    fn catches(self, right: &str, wrong: &str, program: &str, why: &str) -> Self {
        assert!(self.solution.contains(right));
        let done =
            self.check_answer(&self.solution.replace(right, wrong), &format!("--only {program}"));
        let is_caught = done.status == 1 && done.stdout.contains("WRONG for 1 of 1");
        assert!(is_caught && done.stdout.contains(why), "{done:#?}");
        self
    }
}

#[test]
#[ignore = "needs python3"]
fn front_end() {
    Lab::new("front-end")
        .can_be_done()
        .catches(r#""ifpos": ">=""#, r#""ifpos": ">""#, "sign", "input:    0\n")
        .catches("[ACC, 0.0]", "[ACC, 0]", "sign", "must be float, but is int");
}

#[test]
#[ignore = "needs python3"]
fn dead_code() {
    let lab = Lab::new("dead-code")
        .can_be_done()
        .catches("_, live = sweep", r#"block["instrs"], live = sweep"#, "loop", "output differs")
        .catches(
            r#"instr["op"] not in PURE"#,
            r#""dest" not in instr"#,
            "effects",
            "output differs",
        )
        .catches("not in PURE", r#"not in PURE | {"div"}"#, "effects", "stops: division by zero")
        .catches("live.discard", "live.remove", "unused", "KeyError");
    assert!(lab.check("--only unused").succeeds().ends_with("more to gain in: 1-unused\n"));
}

#[test]
#[ignore = "needs python3"]
fn folding() {
    Lab::new("folding")
        .can_be_done()
        .catches(
            "abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)",
            "a // b",
            "negative",
            "output differs",
        )
        .catches(" % 2**64", "", "edges", "does not fit in 64 bits");
}

#[test]
#[ignore = "needs python3"]
fn invariants() {
    Lab::new("invariants")
        .can_be_done()
        .catches(
            r#"and not is_live(blocks, loop.header, instr["dest"])"#,
            "",
            "old-value",
            "output differs",
        )
        .catches(
            "variable in reads(instr):",
            r#"variable in reads(instr) - {instr.get("dest")}:"#,
            "old-value",
            "output differs",
        )
        .catches("] in PURE", r#"] in PURE | {"div"}"#, "effects", "division by zero");
}

#[test]
#[ignore = "needs python3"]
fn simple_compiler() {
    Lab::new("simple-compiler").can_be_done().catches(
        "]] >= PRECEDENCE",
        "]] > PRECEDENCE",
        "precedence",
        "output differs",
    );
}

#[test]
fn the_simulators_files_are_what_toycc_prints() {
    let folder = Folder::new();
    let mut programs = files_in("examples/labs/simulator");
    programs.retain(|path| path.extension().unwrap() == "sml");
    assert_eq!(programs.len(), 10);
    for path in programs {
        let name = folder.copy(&path);
        let input = fs::read(path.with_extension("in")).unwrap();
        let done = folder.feed(&format!("toycc run {name} --quiet --trace --dump"), &input);
        expect_file(&path.with_extension("out"), &done.stdout);
        expect_file(&path.with_extension("trace"), &done.stderr);

        let bare = format!("toycc emit words {name} --bare > bare.sml && toycc run bare.sml");
        let from_bare = folder.feed(&bare, &input);
        assert_eq!((from_bare.status, from_bare.stdout), (done.status, done.stdout));
    }
}

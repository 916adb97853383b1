//! Each file in `tests/passes` holds some IR, the passes to run, and the code that they must leave.

use std::fs;

use crate::support::{ENGINES, Folder, expect_file, files_in};

#[test]
fn each_pass_leaves_the_expected_code_and_the_same_behaviour() {
    let folder = Folder::new();
    for path in files_in("tests/passes") {
        let (name, text) = (folder.copy(&path), fs::read_to_string(&path).unwrap());
        let (before, rest) = text.split_once("# passes: ").unwrap();
        let passes = rest.lines().next().unwrap();
        let after = folder.run(&format!("toycc emit opt {name} --passes {passes}")).succeeds();
        let code =
            after.split_once("\n\n").unwrap().1.lines().filter(|line| !line.starts_with("  @"));
        expect_file(
            &path,
            &format!(
                "{before}# passes: {passes}\n{}",
                code.map(|line| format!("# {line}\n")).collect::<String>()
            ),
        );

        folder.write("after.ir", after);
        let counting = if passes == "drop-steps" { "" } else { "--stats" };
        let expected = folder.feed(&format!("{} {name} -O0 {counting}", ENGINES[0]), "100 7");
        for engine in ENGINES {
            let done = folder.feed(&format!("{engine} after.ir -O0 {counting}"), "100 7");
            assert_eq!(done, expected, "{name} on `{engine}`");
        }
    }
}

#[test]
fn a_billion_trips_take_no_time_and_are_all_counted() {
    // Far more than a billion, so that without the closed form this test would never end.
    for engine in ENGINES {
        let done = Folder::new()
            .feed(&format!("{engine} multiply.toy --max-steps none --stats"), "7 1000000000000000");
        assert_eq!(done.prints("7000000000000000\n").stderr, "steps: 8000000000000009\n");
    }
    let done = Folder::new()
        .feed("toycc run multiply.toy --max-steps 4000000000000006", "7 1000000000000000");
    done.fails(4, "multiply.toy:11");
}

#[test]
fn a_count_too_large_to_hold_ends_no_run() {
    let folder = Folder::new();
    let rounds = "SET j 0\nSET i 0\nADD i i 1\nBLT -2 i 9000000000000000\nADD j j 1\nBLT -5 j 2000";
    folder.write("huge.sbx", format!("{rounds}\nPRINT j\n"));
    for engine in ENGINES {
        let done = folder.run(&format!("{engine} huge.sbx --stats"));
        assert_eq!(done.prints("2000\n").stderr, "steps: more than 9223372036854775807\n");
    }
}

#[test]
fn the_everyday_forms_of_self_modification_stay_native() {
    let folder = Folder::new();
    let programs = [("sort.sml", "4 9 -2 7 0"), ("subroutine.sml", "3 4"), ("greet.sml", "ADA")];
    let others = [("computed-branch.sml", "1"), ("call-stack.sml", "3"), ("pointer.sml", "5 6 7")];
    others.iter().for_each(|(name, _)| {
        _ = folder.copy(&crate::support::project("tests/programs/sml").join(name))
    });
    for ((name, input), flags) in
        programs.into_iter().chain(others).flat_map(|it| [(it, ""), (it, "--float")])
    {
        // The general loop starts by saying where it is. Here it prints instead, which would show.
        let ir = folder.run(&format!("toycc emit ir {name} {flags}")).succeeds();
        folder.write("watched.ir", ir.replace("locate counter", "print -424242"));
        folder
            .feed("toycc run watched.ir", input)
            .prints(&folder.feed(&format!("toycc run {name} {flags}"), input).succeeds());
    }
    assert!(folder.run("toycc emit ir sort.sml").succeeds().contains("locate counter"));
    assert!(!folder.run("toycc emit ir primes.sml").succeeds().contains("locate counter"));
}

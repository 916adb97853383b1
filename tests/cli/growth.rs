//! A job of four times the size must cost about four times as much. The costs here are sizes and
//! counts, which repeat, and never times.

use crate::support::Folder;

/// What is allowed for four times the job. A cost that grows with its square would be 16 times.
const MOST_GROWTH: f64 = 5.0;

/// `count` copies of `lines`, each with its own number in place of `#`.
fn numbered(lines: &str, count: usize) -> String {
    (0..count).map(|number| lines.replace('#', &number.to_string()) + "\n").collect()
}

#[track_caller]
fn assert_linear(what: &str, size: usize, cost_of: impl Fn(usize) -> usize) {
    let small = cost_of(size);
    let large = cost_of(4 * size);
    assert!(large as f64 <= MOST_GROWTH * small as f64, "{what} grew from {small} to {large}");
}

/// The cases lie far apart, so the switch becomes a tree of tests, and each of those quotes it.
fn large_switch(cases: usize) -> String {
    let targets = numbered("1#000: case#, ", cases).replace('\n', "");
    let blocks = numbered("case#:\n print #\n halt", cases);
    format!(
        "toycc-ir 1\nvar x int\nstart:\n x = read int\n switch x, {targets}else start\n{blocks}"
    )
}

#[test]
fn listings_grow_in_step_with_a_switch() {
    let folder = Folder::new();
    for command in ["emit clif", "emit clif -O0", "emit asm", "emit asm -O0", "emit wasm"] {
        assert_linear(command, 100, |cases| {
            folder.write("p.ir", large_switch(cases));
            let listing = folder.run(&format!("toycc {command} p.ir")).succeeds();
            assert!(listing.contains("; switch x, 10000: case0, 11000: case1, "), "{command}");
            listing.len()
        });
    }
}

#[test]
fn no_row_of_a_listing_quotes_the_whole_of_a_long_name_or_line() {
    let long = "a".repeat(5000);
    let program = format!(
        "toycc-ir 1\nsource \"p\"\nline 1 \"{long}\"\nvar {long} int\nb{long}:\n @1\n {long} = read int\n goto b{long}\n"
    );
    let folder = Folder::new();
    folder.write("p.ir", program);
    for stage in ["clif", "asm", "wasm"] {
        let listing = folder.run(&format!("toycc emit {stage} p.ir")).succeeds();
        assert!(listing.contains("; 1: aaa") && listing.contains("baaa"), "{listing}");
        assert!(listing.lines().all(|row| row.len() < 400), "{listing}");
    }
}

/// How many machine instructions `toycc check` executes. The file must get the `message`.
fn instructions_to_check(folder: &Folder, file: &str, message: &str) -> usize {
    let counter = "valgrind -q --tool=cachegrind --cache-sim=no --cachegrind-out-file=counts";
    let done = folder.run(&format!("{counter} toycc check --format json {file}"));
    assert!(done.stdout.contains(message), "{file}: {}", done.stderr);
    let counts = String::from_utf8(folder.read("counts")).unwrap();
    counts.lines().find_map(|line| line.strip_prefix("summary: ")).unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs valgrind"]
fn checking_grows_in_step_with_the_number_of_unknown_names() {
    let folder = Folder::new();
    for (file, start, lines, message) in [
        ("variables.simple", "", "print v#", "is set nowhere"),
        ("labels.simple", "", "goto l#", "no line has the label"),
        ("variables.sbx", "", "PRINT v#", "is always unset"),
        ("branches.sbx", "", "BEQ -2 v# w#", "is always unset"),
        ("cleared.sbx", "", "clearmem\nPRINT v#", "is always unset"),
        ("cells.toy", "", " load v#", "never declared"),
        ("labels.toy", " store a\n", " goto l#", "there is no label"),
        ("names.sasm", "", "load v#", "is never defined"),
        ("names.ir", "toycc-ir 1\nstart:\n", " print v#", "there is no variable"),
    ] {
        assert_linear(file, 2000, |count| {
            folder.write(file, start.to_owned() + &numbered(lines, count));
            instructions_to_check(&folder, file, message)
        });
    }
}

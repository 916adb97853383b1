//! `toycc emit`. `docs/pipeline.md` holds a listing of each stage, checked too.

use object::{Object, ObjectSection};

use crate::support::{Folder, files_in};

#[test]
fn ir_text_reads_back_and_runs_the_same() {
    let folder = Folder::new();
    for path in files_in("examples") {
        let name = folder.copy(&path);
        let input =
            &toycc::sample_runs::split(&std::fs::read_to_string(&path).unwrap()).1[0].input.clone();
        let expected = folder.feed(&format!("toycc run {name} --stats --dump"), input);
        for stage in ["ir", "opt"] {
            folder.run(&format!("toycc emit {stage} {name} --stats > stage.ir")).prints("");
            assert_eq!(
                folder.feed("toycc build stage.ir --run --stats --dump", input),
                expected,
                "{stage} of {name}"
            );
        }
    }
}

#[test]
fn the_disassembly_is_of_the_bytes_in_the_object() {
    let folder = Folder::new();
    for name in ["sort.sml", "newton.toy"] {
        let listing = folder
            .run(&format!("toycc build -c {name} -o p.o && toycc emit asm {name}"))
            .succeeds();
        let listed: String = listing
            .lines()
            .filter(|line| line.starts_with("    "))
            .map(|line| line.split_whitespace().nth(1).unwrap())
            .collect();
        let bytes = folder.read("p.o");
        let object = object::File::parse(&*bytes).unwrap();
        let text = object.sections().find(|it| it.kind() == object::SectionKind::Text).unwrap();
        assert_eq!(
            listed,
            text.data().unwrap().iter().map(|byte| format!("{byte:02x}")).collect::<String>()
        );
        assert!(listing.contains("toycc_read"));
    }
}

#[test]
fn the_limit_is_tested_once_a_block_or_not_at_all() {
    let folder = Folder::new();
    folder.write("long.toy", format!("{} stop\n", " add 1\n".repeat(100)));
    let subtractions = |flags| {
        folder
            .run(&format!("toycc emit clif long.toy -O0 {flags}"))
            .succeeds()
            .matches("isub")
            .count()
    };
    assert_eq!((subtractions(""), subtractions("--max-steps none")), (1, 0));
}

#[test]
fn each_pass_is_named_with_its_changes() {
    let changes = Folder::new().run("toycc emit opt multiply.toy --each-pass").succeeds();
    let closed_form = changes.split("=== ").find(|it| it.starts_with("closed-form")).unwrap();
    assert!(closed_form.contains("\n+     trips = afford") && changes.contains(": no change"));
    Folder::new().run("toycc emit asm sum.toy --each-pass").fails(2, "opt");
}

#[test]
fn only_the_optimised_level_tunes_the_translation() {
    let folder = Folder::new();
    let body = "a = read int\nif a outside 0 to 99 goto end else divide\n\
                divide:\na = div a, 7\nprint a\ngoto end\nend:\nhalt\n";
    folder.write("p.ir", format!("toycc-ir 1\nvar a int\nstart:\n{body}"));
    let [plain, tuned] =
        [0, 2].map(|level| folder.run(&format!("toycc emit clif p.ir -O{level}")).succeeds());
    assert!(plain.contains("sdiv") && !plain.contains("bitcast"), "{plain}");
    assert!(tuned.contains("bitcast") && !tuned.contains("sdiv"), "{tuned}");
}

#[test]
fn the_count_is_of_the_instructions_in_the_file_without_its_steps() {
    let folder = Folder::new();
    // Reading adds three checks for the division, and a step to the loop that has none.
    let program = |step: &str| {
        format!(
            "toycc-ir 1\nmessage big \"too big\"\nvar n int\nstart:\nn = read int\n\
             if n > 99 fault big\ngoto top\ntop:\n{step}\nn = div n, 2\n\
             if n > 0 goto top else end\nend:\nprint n\nhalt\n"
        )
    };
    for step in ["", "step"] {
        folder.write("p.ir", program(step));
        let halted = folder.feed("toycc run p.ir --count --stats", "8").prints("0\n");
        assert_eq!(halted.stderr, format!("steps: 4\ninstructions: {}\n", 3 + 4 * 2 + 2));
        folder.feed("toycc run p.ir --count", "100").fails(3, "instructions: 2\n");
    }
    folder.run("toycc run p.ir --count --engine jit").fails(2, "--count");
}

#[test]
fn a_program_and_its_ir_have_the_same_count() {
    let folder = Folder::new();
    for name in ["gcd.toy", "gcd.sml", "average.simple"] {
        let direct = folder.feed(&format!("toycc run {name} --count"), "12 18 -1 -9999");
        assert!(direct.stderr.contains("instructions: "), "{direct:?}");
        folder.run(&format!("toycc emit ir {name} > p.ir")).prints("");
        assert_eq!(folder.feed("toycc run p.ir --count", "12 18 -1 -9999"), direct);
    }
}

#[test]
fn tokens_have_their_kinds_and_columns() {
    let folder = Folder::new();
    folder.write("p.simple", "1 rem \"\nif é<=2.5 print \"a b\" ; no\n");
    folder.run("toycc emit tokens p.simple -q").prints(
        "1:1     number  1\n1:3     name    rem\n2:1     name    if\n2:4     name    é\n\
         2:5     symbol  <=\n2:7     number  2.5\n2:11    name    print\n2:17    text    \"a b\"\n",
    );
    folder.run("toycc emit tokens sum.toy").fails(1, "only Simple");
}

#[test]
#[cfg(target_os = "linux")]
fn the_link_stage_tells_the_truth_about_the_object_and_the_executable() {
    use object::{ObjectSegment, ObjectSymbol};

    let folder = Folder::new();
    let commands =
        "toycc build -c sort.sml -o p.o && toycc build sort.sml -o p && toycc emit link sort.sml";
    let listing = folder.run(commands).succeeds();
    let [object, executable] = ["p.o", "p"].map(|name| folder.read(name));
    let [object, executable] = [&object, &executable].map(|it| object::File::parse(&**it).unwrap());
    let address_of = |name| executable.symbol_by_name(name).unwrap().address();
    let hex = |word: &str| u64::from_str_radix(word, 16).unwrap();
    let bytes = |words: &[&str]| words.iter().map(|word| hex(word) as u8).collect::<Vec<_>>();
    assert!(
        listing.contains(&format!("the program\n    {:05x} toycc_main", address_of("toycc_main")))
    );

    let (_, calls) = listing.split_once("patched\n").unwrap();
    let rows: Vec<Vec<&str>> = calls.lines().map(|row| row.split_whitespace().collect()).collect();
    let code = object.section_by_name(".text").unwrap();
    assert_eq!(rows.len(), 6 * code.relocations().count());
    assert!(calls.starts_with("  line "), "{calls}");
    for [_, target, hole, _, before, after] in rows.as_chunks().0 {
        assert_eq!(hex(target[1]), address_of(target[2]));
        let length = after.len() as u64 - 1;
        let start = hex(hole[1]) - u64::from(cfg!(target_arch = "x86_64"));
        let patched = executable.segments().find_map(|it| it.data_range(start, length).unwrap());
        assert_eq!(patched.unwrap(), bytes(&after[1..]));
        let unpatched = code.data_range(start - address_of("toycc_main"), length).unwrap();
        assert_eq!(unpatched.unwrap(), bytes(&before[1..]));
        assert_ne!(before[1..], after[1..]);
    }
}

#[test]
fn with_no_runtime_the_link_stage_shows_the_object() {
    let listing =
        Folder::new().run("toycc emit link sum.toy --target aarch64-apple-darwin").succeeds();
    assert!(listing.contains("_toycc_read") && listing.contains("has no runtime for"), "{listing}");
}

#[test]
fn bare_words_leave_no_cell_out_and_load_again() {
    let folder = Folder::new();
    folder.write("p.sml", "00 +1104 ; write\n01 +4300\n04 -0007\n");
    folder.run("toycc emit words p.sml --bare").prints("+1104\n+4300\n+0000\n+0000\n-0007\n");
    folder.write("p.simple", "10 print -9999\n20 end\n");
    let words = folder.run("toycc emit words p.simple --bare").succeeds();
    assert!(words.lines().count() == 101 && words.ends_with("-9999\n-99999\n"), "{words}");
    folder.write("bare.sml", words).run("toycc run bare.sml").prints("-9999\n");
    folder.run("toycc emit ir p.sml --bare").fails(2, "`words`");
}

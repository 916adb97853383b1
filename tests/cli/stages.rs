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

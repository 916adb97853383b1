//! `toycc emit` and `toycc explain`. `docs/pipeline.md` holds a listing of each stage, checked too.

use object::{Object, ObjectSection};
use serde_json::Value;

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
fn a_graph_with_very_many_paths_is_drawn() {
    let ladder = format!("SET a 1\n{}BGT -82 a 9\n", "BEQ 1 a 2\nPRINT a\n".repeat(40));
    let page = Folder::new().write("p.sbx", ladder).run("toycc explain p.sbx").succeeds();
    assert!(page.contains("\"graphs\":[{\"boxes\""));
}

/// The page's data, whose outer fields are the pipeline with every pass on.
fn explanation(folder: &Folder, arguments: &str) -> Value {
    let page = folder.run(&format!("toycc explain {arguments}")).succeeds();
    let (_, data) = page.split_once("id=\"data\">").unwrap();
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

fn rows<'a>(pipeline: &'a Value, id: &str) -> &'a [Value] {
    let stages = pipeline["stages"].as_array().unwrap();
    stages.iter().find(|stage| stage["id"] == id).unwrap()["rows"].as_array().unwrap()
}

#[test]
fn folds_hide_the_copies_and_leave_every_line_that_does_work() {
    let pipeline = explanation(&Folder::new(), "multiply.toy");
    for (stage, loop_body) in [("opt", "= add product"), ("asm", "; 14:")] {
        let has = |row: &&Value| row["text"].as_str().unwrap().contains(loop_body);
        let all = rows(&pipeline, stage);
        let shown: Vec<_> = all.iter().filter(|row| row["fold"].is_null()).cloned().collect();
        assert!(shown.len() * 3 < all.len(), "{stage}: {} of {}", shown.len(), all.len());
        assert_eq!(shown.iter().filter(has).count(), 1, "{stage}");
        assert!(all.iter().filter(has).count() > 4, "{stage}");
        for pass in ["whole-numbers", "closed-form", "unroll"] {
            let is_named = |row: &Value| row["fold"].as_str().is_some_and(|it| it.contains(pass));
            assert_eq!(all.iter().any(is_named), pass != "unroll", "{stage}: {pass}");
        }
    }
}

#[test]
fn a_graph_too_large_to_draw_is_drawn_from_its_entry() {
    let ladder = format!("SET a 1\n{}", "BEQ 1 a 2\nPRINT a\n".repeat(200));
    let pipeline = explanation(Folder::new().write("p.sbx", ladder), "p.sbx -O0 --stats");
    let boxes = pipeline["folded_graphs"][0]["boxes"].as_array().unwrap();
    assert_eq!((boxes.len(), &boxes[0]["rows"][0]["text"]), (91, &"start".into()));
    assert!(boxes[90]["rows"][0]["text"].as_str().unwrap().starts_with("The rest"));
}

#[test]
fn the_work_of_a_run_is_counted_exactly() {
    let folder = Folder::new();
    folder.write("down.toy", "top get\n ifpos top\n stop\n# input: 1 -1\n").write("in", "1 2 3 -1");
    folder.write("endless.sml", "+4000\n");
    let executed = |arguments| explanation(&folder, arguments)["cost"]["executed"].take();
    // A jump to the top; a step, a read, a step and a branch each trip; a step and the halt.
    assert_eq!(executed("down.toy -O0"), 1 + 2 * 4 + 2);
    assert_eq!(executed("down.toy -O0 --input in"), 1 + 4 * 4 + 2);
    assert_eq!(executed("endless.sml -O0"), Value::Null);
    folder.run("toycc explain down.toy --input in -o in").fails(1, "overwrite");
    folder.run("toycc explain - --input -").fails(2, "cannot both");
}

#[test]
fn on_a_terminal_the_page_goes_to_a_file_and_replaces_only_a_page() {
    let folder = Folder::new();
    for _ in 0..2 {
        let mut terminal = folder.on_terminal("toycc explain sum.toy -O0");
        assert_eq!(terminal.sees("Wrote sum.html"), "");
        assert_eq!(terminal.exit_status(), 0);
    }
    let piped = folder.run("toycc explain sum.toy -O0").succeeds();
    assert!(folder.read("sum.html") == piped.as_bytes());

    folder.write("sum.html", "<p>My notes");
    let mut terminal = folder.on_terminal("toycc explain sum.toy -O0");
    terminal.sees("not a page that toycc wrote");
    assert_eq!(terminal.exit_status(), 1);
    assert_eq!(folder.read("sum.html"), b"<p>My notes");
    folder.on_terminal("toycc explain sum.toy -O0 -o -").sees("</html>");
}

#[test]
fn a_large_program_gets_no_variants_however_small_the_passes_make_it() {
    let folder = Folder::new();
    folder.write("long.toy", format!("{} stop\n", " load 1\n".repeat(7000)));
    let pipeline = explanation(&folder, "long.toy --max-steps none");
    assert_eq!(pipeline["cost"]["instructions"], 1);
    assert_eq!(pipeline["variants"]["pipelines"], Value::Array(Vec::new()));
}

//! The page that `toycc explain` writes. `tests/browser/explain.test.js` tries it in a browser.

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::inflate::decompress_to_vec_zlib;
use serde_json::{Value, json};

use crate::support::Folder;

/// What `docs/pipeline.md` promises of every page.
const MOST_BYTES: usize = 4_000_000;

/// A page's data, unpacked as its script would.
pub struct Page {
    bytes: usize,
    pool: Vec<Value>,
    /// The pipelines, still packed. The page opens on the first, and the others are its variants.
    pipelines: Vec<Value>,
}

impl Page {
    pub fn of(folder: &Folder, arguments: &str) -> Self {
        let html = folder.run(&format!("toycc explain {arguments}")).succeeds();
        let (_, data) = html.split_once("id=\"data\">").unwrap();
        let (parcels, _) = data.split_once("</script>").unwrap();
        let mut page = Self { bytes: html.len(), pool: Vec::new(), pipelines: Vec::new() };
        for parcel in parcels.split_whitespace() {
            let json = decompress_to_vec_zlib(&BASE64_STANDARD.decode(parcel).unwrap()).unwrap();
            let mut contents: Value = serde_json::from_slice(&json).unwrap();
            page.pool.append(contents["pool"].as_array_mut().unwrap());
            let pipelines = page.items(contents["pipelines"].as_array().unwrap());
            page.pipelines.extend(Vec::from_iter(pipelines.into_iter().cloned()));
        }
        page
    }

    pub fn opening(&self) -> Value {
        self.unpack(&self.pipelines[0])
    }

    fn items(&self, differences: &[Value]) -> Vec<&Value> {
        let mut items = Vec::new();
        let mut index = 0;
        for difference in differences {
            index += difference.as_i64().unwrap();
            items.push(&self.pool[index as usize]);
        }
        items
    }

    fn unpack(&self, packed: &Value) -> Value {
        match packed {
            Value::Array(differences) => {
                self.items(differences).into_iter().map(|item| self.unpack(item)).collect()
            }
            Value::Object(fields) => {
                fields.iter().map(|(name, field)| (name, self.unpack(field))).collect()
            }
            plain => plain.clone(),
        }
    }
}

fn explanation(folder: &Folder, arguments: &str) -> Value {
    Page::of(folder, arguments).opening()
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
fn a_graph_with_very_many_paths_is_drawn() {
    let ladder = format!("SET a 1\n{}BGT -82 a 9\n", "BEQ 1 a 2\nPRINT a\n".repeat(40));
    let pipeline = explanation(Folder::new().write("p.sbx", ladder), "p.sbx");
    assert!(pipeline["graphs"][0]["boxes"].as_array().unwrap().len() > 40);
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
    folder.write("long.toy", format!("{} stop\n", " load 1\n".repeat(21_000)));
    let page = Page::of(&folder, "long.toy --max-steps none");
    assert_eq!(page.opening()["cost"]["instructions"], 1);
    assert_eq!(page.pipelines.len(), 1);
}

#[test]
fn the_input_may_be_suggested_in_any_language_with_any_of_its_comments() {
    let folder = Folder::new();
    let marked = ["#", "//", ";"].as_slice();
    let remarks = [";", "rem", "90 REM"].as_slice();
    let ir = "toycc-ir 1\nvar x int\nstart:\n x = read int\n x = read int\n print x\n halt\n";
    for (language, markers, program) in [
        ("toy", marked, " get\n get\n print\n stop\n"),
        ("toy2005", marked, " get\n get\n print\n stop\n"),
        ("sml", marked, "+1009\n+1009\n+1109\n+4300\n"),
        ("sml-asm", marked, "read 9\nread 9\nwrite 9\nhalt\n"),
        ("simple", remarks, "10 input a\n20 input a\n30 print a\n40 end\n"),
        ("ir", &["#", ";"], ir),
        // The sandbox reads nothing, so its page only names the input.
        ("sandbox", &["#", "//"], "PRINT 1\n"),
    ] {
        let arguments = format!("p --lang {language} -O0");
        folder.write("p", program).write("in", "3\n4\n");
        let given = explanation(&folder, &format!("{arguments} --input in"))["cost"].take();
        let with_none = explanation(&folder, &arguments)["cost"].take();
        assert_eq!(given == with_none, language == "sandbox", "{language}");
        for marker in markers {
            // A remark has the last line number, and so cannot be there twice.
            let next_marker = marker.replace("90", "91");
            folder.write("p", format!("{program}{marker} input: 3\n{next_marker} input: 4\n"));
            let page = explanation(&folder, &arguments);
            assert_eq!(page["input"], "3 4", "{language}, {marker}");
            assert_eq!(page["cost"]["executed"], given["executed"], "{language}, {marker}");
        }
    }
    assert_eq!(explanation(&folder, "sieve.simple -O0")["input"], "30");
}

#[test]
fn the_largest_example_fits_with_every_variant() {
    let page = Page::of(&Folder::new(), "sort.sml");
    assert!(page.bytes <= MOST_BYTES, "{}", page.bytes);

    let opening = page.opening();
    let switches = opening["switches"].as_array().unwrap();
    let names: Vec<&Value> = switches.iter().map(|switch| &switch["name"]).collect();
    let mut omissions = vec![json!([]), json!(names)];
    omissions.extend(names.iter().map(|name| json!([name])));
    let mut expected = Vec::new();
    for without in omissions {
        for architecture in opening["architectures"].as_array().unwrap() {
            expected.push(json!({ "without": without, "architecture": architecture }));
        }
    }
    let offered = page.pipelines[1..].iter().map(|variant| page.unpack(&variant["choices"]));
    assert_eq!(offered.collect::<Vec<_>>(), expected);
}

#[test]
fn a_page_that_cannot_be_compressed_to_fit_is_shortened() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut program = String::new();
    for _ in 0..5 {
        let name: String = (0..MOST_BYTES / 16).map(|_| random.alphabetic()).collect();
        program += &format!("input {name}\nprint {name}\n");
    }
    let page = Page::of(Folder::new().write("p.simple", program + "end\n"), "p.simple -O0");
    assert!(page.bytes <= MOST_BYTES, "{}", page.bytes);
    let opening = page.opening();
    let is_cut = |row: &Value| row["text"].as_str().unwrap().ends_with("...");
    assert!(rows(&opening, "ir").iter().any(is_cut));
    assert_eq!(rows(&opening, "source").len(), 11);
}

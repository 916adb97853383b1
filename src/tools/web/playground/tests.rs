use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::Playground;
use crate::frontend::Language;
use crate::frontend::settings::Named;

fn ask(playground: &Playground, route: &str, request: &Value) -> Value {
    let answer = playground.answer(route, request.to_string().as_bytes()).unwrap();
    serde_json::from_str(&answer).unwrap()
}

fn result(route: &str, request: Value) -> Value {
    ask(&Playground::default(), route, &request)["result"].take()
}

fn catalogue(course: &str) -> Value {
    let request = json!({ "course": { "base64": BASE64_STANDARD.encode(course) } });
    ask(&Playground::default(), "/api/catalogue", &request)
}

#[test]
fn a_kept_run_answers_as_a_new_one_would() {
    let source = "top get\n add n\n store n\n print\n div d\n goto top\nn 0\nd 1\n";
    let inputs = ["", "1", "1\n2", "1\n2\n3\n4\n5\n6", "1\nx", "7 8 9"];
    let edits =
        [(0, "n", "10"), (3, "acc", "-1"), (3, "n", "2"), (8, "d", "0"), (9, "nothing", "1")];
    let (kept, mut random) = (Playground::default(), fastrand::Rng::with_seed(1));
    for _ in 0..1500 {
        let chosen = edits.iter().filter(|_| random.u8(..3) == 0);
        let edits: Vec<_> = chosen
            .map(|(step, name, value)| json!({ "step": step, "name": name, "value": value }))
            .collect();
        let watched = json!({ "lines": [random.u32(1..7)], "from_step": random.u64(..20) });
        let request = json!({
            "source": source,
            "limit": 30,
            "input": random.choice(inputs),
            "input_is_closed": random.u8(..5) == 0,
            "edits": edits,
            "steps": random.bool().then(|| random.u64(..35)),
            "breakpoints": random.bool().then_some(watched),
        });
        assert_eq!(
            ask(&kept, "/api/run", &request)["result"],
            result("/api/run", request.clone()),
            "{request}"
        );
    }
}

#[test]
fn a_step_of_a_kept_run_does_not_start_it_again() {
    let playground = Playground::default();
    let go_to = |steps: u64, milliseconds: Option<u64>| {
        let request = json!({ "source": "+4000", "steps": steps, "milliseconds": milliseconds });
        ask(&playground, "/api/run", &request)["result"]["steps"].as_u64().unwrap()
    };
    while go_to(1_000_000, None) < 1_000_000 {}
    // With no time to run in, only a run that was kept can be anywhere near.
    assert!(go_to(1_000_001, Some(0)) >= 1_000_000);
    assert_eq!(go_to(999_999, Some(0)), 999_999);
}

#[test]
fn steps_that_are_afforded_count_as_in_a_plain_run() {
    let source =
        "toycc-ir 1\nvar x int\nstart:\n step\n x = afford 15000, 2\n step\n print x\n halt\n";
    let snapshot = result("/api/run", json!({ "source": source }));
    assert_eq!((&snapshot["output"], &snapshot["steps"]), (&json!("15000\n"), &json!(30002)));
}

#[test]
fn the_text_outweighs_a_wrong_extension_but_not_a_chosen_language() {
    let source = "+1007\n+1107\n+4300\n";
    let pasted = result("/api/read", json!({ "name": "sum.toy", "source": source }));
    assert_eq!((&pasted["language"], &pasted["file_name"]), (&json!("sml"), &json!("sum.sml")));
    let chosen = result("/api/read", json!({ "source": source, "language": "toy" }));
    assert_eq!((&chosen["language"], &chosen["better_language"]), (&json!("toy"), &json!("sml")));
}

#[test]
fn a_wrong_line_leaves_the_others_their_colours() {
    let source = "größe load 5 five\n lod 1\n goto größe\n";
    let tokens =
        result("/api/read", json!({ "source": source, "language": "toy" }))["tokens"].take();
    let brief = |token: &Value| {
        format!("{}:{} {}", token["line"], token["column"], token["kind"].as_str().unwrap())
    };
    assert_eq!(
        tokens.as_array().unwrap().iter().map(brief).collect::<Vec<_>>(),
        [
            "1:1 label",
            "1:7 instruction",
            "1:12 number",
            "1:13 comment",
            "3:2 instruction",
            "3:7 label"
        ]
    );
}

#[test]
fn every_language_has_a_card_even_with_no_text() {
    for language in Language::ALL {
        let card = result("/api/read", json!({ "language": language.name() }))["card"].take();
        assert!(card["rows"].as_array().unwrap().len() > 5, "{language:?}");
    }
}

#[test]
fn every_example_is_offered_and_halts() {
    let examples = catalogue("")["course"]["examples"].take();
    let examples = examples.as_array().unwrap();
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    assert_eq!(examples.len(), folder.filter(|it| it.as_ref().unwrap().path().is_file()).count());
    for example in examples {
        let playground = Playground::default();
        let has_ended = |snapshot: &Value| snapshot["phase"] != "paused";
        let mut request = example.clone();
        request["milliseconds"] = json!(100);
        let mut snapshots =
            std::iter::repeat_with(|| ask(&playground, "/api/run", &request)["result"].take());
        assert_eq!(snapshots.find(has_ended).unwrap()["phase"], "halted", "{}", example["name"]);
    }
}

#[test]
fn a_mistake_in_the_course_file_is_named() {
    for (file, expected) in [
        ("title = \"A\"\nlangauge = \"sml\"", "line 2: unknown field `langauge`"),
        ("language = sml", "line 1: "),
        ("language = \"basic\"", "the language `basic` is not one of toy, "),
        ("machine = \"huge\"", "the option `machine`: `huge` is not one of classic, "),
        ("limit = 99999999999", "the limit can be at most 50000000"),
        ("[options]\nfloats = true", "there is no option `floats`; there are "),
        ("[options]\nfloat = \"no\"", "the option `float` is true or false"),
        ("[[example]]\nname = \"a\"", "missing field `source`"),
        (
            "[[example]]\nname = \"a\"\nsource = \"\"\noptions.memory = 0",
            "the example `a`: the option `memory`",
        ),
    ] {
        let mistake = catalogue(file)["course_mistake"].take();
        assert!(
            mistake.as_str().is_some_and(|mistake| mistake.contains(expected)),
            "{file}: {mistake}"
        );
    }
}

#[test]
fn the_course_file_in_the_manual_is_sound() {
    let manual = include_str!("../../../../docs/hosting.md");
    let catalogue =
        catalogue(manual.split("```toml\n").nth(1).unwrap().split("```").next().unwrap());
    assert_eq!(catalogue["course_mistake"], Value::Null);
    assert_eq!(result("/api/run", catalogue["course"]["examples"][0].clone())["output"], "42\n");
}

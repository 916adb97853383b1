use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::{Playground, file};
use crate::frontend::Language;
use crate::frontend::Named;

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
        ("title = \"A\"\nlangauge = \"sml\"", "line 2: there is no key `langauge`"),
        ("language = sml", "line 1: this is not TOML"),
        ("language = \"basic\"", "line 1: `basic` is not one of toy, "),
        ("machine = \"huge\"", "line 1: in `machine`, `huge` is not one of classic, "),
        ("limit = 99999999999", "line 1: the step limit can be at most 50000000"),
        ("max-steps = -1", "line 1: `max-steps` is a whole number from 0 up"),
        ("limit = 5\nmax-steps = 6", "give only one"),
        ("[options]\nfloats = true", "line 2: there is no option `floats`; there are "),
        ("[options]\nfloat = \"no\"", "line 2: `float` is either true or false"),
        ("[opcodes]\nhalt = 45\nmemory = 50", "line 3: `memory` must come before"),
        ("example = 1", "line 1: each example is a table"),
        ("\n[[example]]\nname = \"a\"", "line 2: this example has no `source`"),
        (
            "[[example]]\nname = 'a'\nsource = ''\n[[example]]\nname = 'a'\nsource = ''",
            "line 4: each example needs a name of its own",
        ),
        (
            "[[example]]\nname = 'a'\nsource = ''\noptions.memory = 0",
            "line 4: in `memory`, memory has from 1",
        ),
        ("[[example]]\nname = 'a'\nsource = ''\ncases = 1", "line 4: each case has a table"),
        ("[[example]]\nname = 'a'\nsource = ''\nhidden = true", "line 4: no case here can be"),
    ] {
        let mistake = catalogue(file)["course_mistake"].take();
        assert!(
            mistake.as_str().is_some_and(|mistake| mistake.contains(expected)),
            "{file}: {mistake}"
        );
    }
}

#[test]
fn a_starter_that_no_answer_could_pass_is_a_mistake() {
    let starter = "lang = 'sml'\n[[example]]\nname = 'a.toy'\nsource = \" get\\n print\\n stop\"\n";
    assert_eq!(catalogue(starter)["course_mistake"], Value::Null);
    let with_case = format!("{starter}[example.cases.t]\noutput = ''");
    let mistake = catalogue(&with_case)["course_mistake"].to_string();
    assert!(mistake.contains("line 2: this example is in another language"), "{mistake}");
}

#[test]
fn a_mistake_in_a_case_names_its_line() {
    for (keys, expected) in [
        ("input = '1'", "line 4: this case has no `output`"),
        ("output = 42", "line 5: `output` takes a text in quotes"),
        ("expected = '1'", "line 5: there is no key `expected`; the keys are input, output, "),
        ("output = ''\npoints = -1", "line 6: `points` is a number from 0"),
        ("output = ''\nhidden = true", "line 6: no case here can be hidden"),
        ("output = ''\nmax-steps = 50000001", "line 6: the step limit can be at most"),
    ] {
        let file = format!("[[example]]\nname = 'a'\nsource = ''\n[example.cases.t]\n{keys}");
        let mistake = catalogue(&file)["course_mistake"].to_string();
        assert!(mistake.contains(expected), "{keys}: {mistake}");
    }
}

#[test]
fn a_fault_gives_the_address_and_the_pages_option() {
    let run = |source: &str| result("/api/run", json!({ "source": source }))["message"].take();
    let overflow = run("; squares\n+2003\n+3303\n+4300\n+9999\n");
    let (heading, help) = overflow.as_str().unwrap().split_once('\n').unwrap();
    assert!(heading.starts_with("error, address 01 (line 3): overflow"), "{heading}");
    assert!(help.ends_with("use the option “Overflow: wrap”"), "{help}");
    assert!(run("+4050\n+4300\n").as_str().unwrap().starts_with("error, address 50: "));
    assert!(run("SET a 0\nDIV a 1 a\n").as_str().unwrap().starts_with("error, line 2: division"));
}

/// The values of each attribute of this name.
fn attributes<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    let opening = format!(" {name}=\"");
    page.split(&opening).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn every_link_in_the_help_leads_to_a_page_and_an_anchor() {
    let mut waiting = vec!["/help/tutorial.html".to_owned()];
    for language in catalogue("")["languages"].as_array().unwrap() {
        waiting.push(format!("/{}", language["help"].as_str().unwrap()));
    }
    let mut seen = BTreeSet::new();
    while let Some(address) = waiting.pop() {
        let (path, anchor) = address.split_once('#').unwrap_or((&address, ""));
        let page = file(path).unwrap_or_else(|| panic!("nothing is at {address}")).body;
        assert!(anchor.is_empty() || attributes(&page, "id").contains(&anchor), "{address}");
        if !path.starts_with("/help/") || !seen.insert(path.to_owned()) {
            continue;
        }
        for link in [attributes(&page, "href"), attributes(&page, "src")].concat() {
            if let Some(above) = link.strip_prefix("..") {
                waiting.push(above.to_owned());
            } else if link.starts_with('#') {
                waiting.push(format!("{path}{link}"));
            } else if link != "data:," {
                waiting.push(format!("/help/{link}"));
            }
        }
    }
    assert!(seen.contains("/help/sml-files.html"), "{seen:?}");
}

#[test]
fn the_course_file_in_the_manual_is_sound() {
    let manual = include_str!("../../../../docs/hosting.md");
    let catalogue =
        catalogue(manual.split("```toml\n").nth(1).unwrap().split("```").next().unwrap());
    assert_eq!(catalogue["course_mistake"], Value::Null);
    assert_eq!(result("/api/run", catalogue["course"]["examples"][0].clone())["output"], "42\n");
}

#[test]
fn a_course_file_takes_the_keys_of_cases_toml() {
    let file = "lang = 'sml'\nmax-steps = 3\nmemory = 20\n[opcodes]\nhalt = 45\n\
        [[example]]\nname = 'own'\nsource = '+4000'\nmax-steps = 7\nmemory = 5\n";
    let course = catalogue(file)["course"].take();
    let run = |source: &str| {
        let mut request = course["blank"].clone();
        request["source"] = json!(source);
        result("/api/run", request)
    };
    assert_eq!(course["blank"]["language"], "sml");
    let halted = run("+4500");
    assert_eq!(halted["phase"], "halted");
    assert_eq!(halted["cells"].as_array().unwrap().len(), 20);
    assert_eq!(run("+4300")["phase"], "fault");
    assert_eq!(run("+4000")["steps"], 3);

    let own = result("/api/run", course["examples"][0].clone());
    assert_eq!(own["steps"], 7);
    assert_eq!(own["cells"].as_array().unwrap().len(), 5);
}

#[test]
fn a_course_file_in_the_released_spellings_opens_whole() {
    let mut catalogue = catalogue(include_str!("../../../../tests/released/playground.toml"));
    assert_eq!(catalogue["course_mistake"], Value::Null);
    let released = include_str!("../../../../tests/released/playground.json");
    let mut expected: Value = serde_json::from_str(released).unwrap();
    // That release had no starters. Its examples are starters now, with no cases.
    expected["starters"] =
        json!([{ "name": "inherits.sml", "cases": [] }, { "name": "own.sbx", "cases": [] }]);
    assert_eq!(catalogue["course"].take(), expected);
}

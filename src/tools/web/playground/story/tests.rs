use std::path::Path;

use serde_json::{Value, json};

use crate::source::sample_runs::suggested_input;
use crate::tools::web::playground::Playground;

fn snapshot(playground: &Playground, request: &Value, steps: u64) -> Value {
    let mut request = request.clone();
    request["steps"] = json!(steps);
    request["input_is_closed"] = json!(true);
    let answer = playground.answer("/api/run", request.to_string().as_bytes()).unwrap();
    serde_json::from_str::<Value>(&answer).unwrap()["result"].take()
}

/// The snapshot after each step, as far as the end of the run or `most` steps.
fn each_step(request: &Value, most: u64) -> Vec<Value> {
    let playground = Playground::default();
    let mut snapshots = Vec::new();
    for steps in 1..=most {
        snapshots.push(snapshot(&playground, request, steps));
        if snapshots[snapshots.len() - 1]["phase"] != "paused" {
            break;
        }
    }
    snapshots
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
fn assert_told(request: Value, expected: &[&str]) {
    let snapshots = each_step(&request, 30);
    let told: Vec<_> = snapshots.iter().map(|it| text(&it["story"]["sentence"])).collect();
    assert_eq!(told, expected, "{told:#?}");
}

fn moves(snapshot: &Value) -> Vec<String> {
    let end = |end: &Value| match &end["at"] {
        Value::Null => text(&end["part"]).to_owned(),
        at => format!("{} {at}", text(&end["part"])),
    };
    let brief =
        |it: &Value| format!("{}: {} > {}", text(&it["value"]), end(&it["from"]), end(&it["to"]));
    list(&snapshot["story"]["moves"]).iter().map(brief).collect()
}

#[test]
fn each_step_of_toy_is_told() {
    let source = "top get\n ifzero done\n mul 2\n store n\n goto top\ndone load n\n print\n div z\n stop\nn 0\nz 0\n";
    assert_told(
        json!({ "source": source, "input": "1.5 0" }),
        &[
            "Line 1: 1.5 goes from the input to the accumulator.",
            "Line 2: 1.5 (accumulator) = 0 is false, so the run goes on to line 3.",
            "Line 3: 1.5 (accumulator) × 2 = 3, which goes to the accumulator.",
            "Line 4: 3 goes from the accumulator to n.",
            "Line 5: the run jumps to line 1 (top).",
            "Line 1: 0 goes from the input to the accumulator.",
            "Line 2: 0 (accumulator) = 0 is true, so the run jumps to line 6 (done).",
            "Line 6: 3 goes from n to the accumulator.",
            "Line 7: 3 goes from the accumulator to the output.",
            "Line 8: 3 (accumulator) ÷ 0 (z) has no answer; the run ends in a fault.",
        ],
    );
}

#[test]
fn a_rewritten_instruction_is_marked_and_told_as_it_ran() {
    let request = json!({ "source": "+2006\n+2102\n+4300\n+4104\n+4005\n+4300\n+3107\n+5000\n" });
    let steps = each_step(&request, 9);
    let kinds = |step: usize| [1, 2, 6, 8].map(|cell| text(&steps[step]["cells"][cell]["kind"]));
    assert_eq!(kinds(0), ["code", "code", "data", "unused"]);
    assert_eq!(kinds(1), ["code", "rewritten", "data", "unused"]);
    assert_eq!(
        steps[2]["story"]["register"],
        json!({ "word": "+3107", "opcode": "31", "operand": "07" })
    );
    assert_eq!(
        moves(&steps[2]),
        [
            "02: counter > cell 2",
            "+3107: cell 2 > instruction",
            "3107: accumulator > left",
            "5000: cell 7 > right",
            "-1893: result > accumulator"
        ]
    );
    // The branch is taken, although it lands where the run would have gone anyway.
    assert_eq!(moves(&steps[3]).last().unwrap(), "04: instruction > counter");
    assert_told(
        request,
        &[
            "Cell 00, load 06: 3107 goes from cell 06 to the accumulator.",
            "Cell 01, store 02: 3107 goes from the accumulator to cell 02, over an instruction.",
            "Cell 02, subtract 07: 3107 (accumulator) − 5000 (cell 07) = -1893, which goes to the accumulator.",
            "Cell 03, branchneg 04: -1893 (accumulator) < 0 is true, so the run jumps to cell 04.",
            "Cell 04, branch 05: the run jumps to cell 05.",
            "Cell 05, halt: the program halts.",
        ],
    );
}

#[test]
fn a_course_s_own_opcodes_are_told() {
    let opcodes = "loadi=50,swap=51,incx=52,addx=53,multiplyi=54";
    assert_told(
        json!({ "source": "+5005\n+5100\n+5200\n+5300\n+5499\n+4300\n+0700\n", "settings": { "opcodes": opcodes } }),
        &[
            "Cell 00, loadi 05: 5 goes from the instruction to the accumulator.",
            "Cell 01, swap: 5 goes from the accumulator to the index register; 0 goes from the index register to the accumulator.",
            "Cell 02, incx: 5 (index register) + 1 = 6, which goes to the index register.",
            "Cell 03, addx: 0 (accumulator) + 700 (cell 06) = 700, which goes to the accumulator.",
            "Cell 04, multiplyi 99: 700 (accumulator) × 99 = 69300; the run ends in a fault.",
        ],
    );
}

#[test]
fn simple_s_statements_are_told_without_the_compiler_s_own_work() {
    let source = "10 input n\n15 sinput s\n20 for i = 1 to n\n30 let a(i) = 2 * (i + a(0))\n40 next i\n\
        50 if a(1) > 1 then sprint s\n60 gosub 80\n70 end\n80 return\n";
    assert_told(
        json!({ "source": source, "input": "1\nAda Byron" }),
        &[
            "Line 1: 1 goes from the input to n.",
            "Line 2: \"Ada Byron\" goes from the input to s.",
            "Line 3: 1 goes from the instruction to i; 1 (i) ≤ 1 (n) is true, so the run goes on to line 4 (30).",
            "Line 4: 1 (i) + 0 (a(0)) = 1; 2 × 1 = 2, which goes to a(1).",
            "Line 5: 1 (i) + 1 = 2; 2 ≤ 1 is false; 2 goes to i.",
            "Line 6: 2 (a(1)) > 1 is true; \"Ada Byron\" goes from s to the output.",
            "Line 7: the run jumps to line 9 (80).",
            "Line 9: the run jumps to line 8 (70).",
            "Line 8: the program halts.",
        ],
    );
}

#[test]
fn the_tests_that_guard_a_power_are_not_told() {
    assert_told(
        json!({ "source": "SET a -2\nPOW b a 2\nSQRT b b\nCLEARMEM\nPRINT b\n" }),
        &[
            "Line 1: -2 goes from the instruction to a.",
            "Line 2: -2 (a) ^ 2 = 4, which goes to b.",
            "Line 3: √ 4 (b) = 2, which goes to b.",
            "Line 4: every variable is unset.",
            "Line 5: the run ends in a fault.",
        ],
    );
    assert_told(json!({ "source": "POW b -2 0.5\n" }), &["Line 1: the run ends in a fault."]);
}

#[test]
fn a_long_calculation_is_told_as_one_and_a_longer_step_is_not_followed() {
    let source = "+2003\n+3504\n+4300\n+0007\n+0009\n";
    let wrapped = each_step(&json!({ "source": source, "settings": { "overflow": "wrap" } }), 2);
    assert_eq!(
        wrapped[1]["story"]["sentence"],
        "Cell 01, exponent 04: a long calculation with 7 (accumulator) and 9 (cell 04) gives 3607, \
         which goes to the accumulator."
    );

    let source = format!("10 let x = 0{}\n20 end\n", " + 1".repeat(900));
    let story = snapshot(&Playground::default(), &json!({ "source": source }), 1)["story"].take();
    assert_eq!(story["sentence"], "Line 1: the step is too long to tell in full.");
}

#[test]
fn an_edit_takes_the_place_of_the_step_before_it() {
    let edits = [json!({ "step": 1, "name": "acc", "value": "9" })];
    let steps = each_step(&json!({ "source": " load 1\n print\n stop\n", "edits": edits }), 2);
    assert_eq!(steps[0]["story"]["sentence"], "You set the accumulator to 9.");
    assert!(moves(&steps[0]).is_empty());
    assert_eq!(moves(&steps[1]).last().unwrap(), "9: accumulator > output");
}

/// The engine is the judge: whatever it changed or printed must have been moved there, with that value.
#[test]
fn the_moves_account_for_all_that_the_examples_change() {
    let mut checked = 0;
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let Ok(source) = std::fs::read_to_string(&path) else { continue };
        let name = path.file_name().unwrap().to_str();
        let request = json!({ "name": name, "input": suggested_input(&source), "source": source });
        let mut printed = 0;
        for (step, snapshot) in each_step(&request, 80).iter().enumerate() {
            let moves = list(&snapshot["story"]["moves"]);
            let moved_to =
                |to: Value| moves.iter().rfind(|it| it["to"] == to).map(|it| text(&it["value"]));
            let has_moved_text = moves.iter().any(|it| text(&it["value"]).starts_with('"'));
            let mut places = vec![(&snapshot["accumulator"], json!({ "part": "accumulator" }))];
            for cell in list(&snapshot["cells"]) {
                places.push((cell, json!({ "part": "cell", "at": cell["address"] })));
            }
            if list(&snapshot["cells"]).is_empty() {
                let elements =
                    list(&snapshot["arrays"]).iter().flat_map(|it| list(&it["elements"]));
                for shown in list(&snapshot["variables"]).iter().chain(elements) {
                    places.push((shown, json!({ "part": "variable", "at": shown["name"] })));
                }
            }
            for (shown, to) in places {
                if shown["changed"] == true && !has_moved_text {
                    let moved = moved_to(to).map(str::parse::<f64>);
                    assert_eq!(moved, Some(text(&shown["value"]).parse()), "{name:?}, step {step}");
                    checked += 1;
                }
            }
            let output = text(&snapshot["output"]);
            if let Some(line) = output[printed..].lines().last()
                && line.parse::<f64>().is_ok()
            {
                assert_eq!(
                    moved_to(json!({ "part": "output" })),
                    Some(line),
                    "{name:?}, step {step}"
                );
            }
            printed = output.len();
        }
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn what_toy_ignores_is_not_drawn_and_a_halt_for_want_of_input_says_so() {
    let source = " load x + 1\ntop print x\n get\n stop\nx 3\n";
    let snapshots = each_step(&json!({ "source": source, "language": "toy" }), 3);
    let memory: Vec<_> = list(&snapshots[0]["code"]).iter().map(|it| text(&it["text"])).collect();
    assert_eq!(memory, ["load x", "print", "get", "stop"]);
    assert_eq!(snapshots[1]["story"]["instruction"], "print");
    let halt = "Line 3: there is no more input; the program halts.";
    assert_eq!(snapshots[2]["story"]["sentence"], halt);
}

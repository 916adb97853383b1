//! The WebAssembly backend: the shapes of its control flow, its limits, and its text. What each
//! instruction does is tested with the other engines.

use toycc::{Dialect, OptLevel, Options, Runner, Source, StepLimit, Streams};

use crate::support::{Done, Folder, files_in, seeds};
use crate::wasm_engine;

pub fn run(runner: &Runner, input: &str) -> Done {
    let (mut output, mut messages) = (Vec::new(), Vec::new());
    let outcome = runner.run(Streams::new(&mut input.as_bytes(), &mut output, &mut messages));
    let [stdout, stderr] = [output, messages].map(|it| String::from_utf8_lossy(&it).into_owned());
    Done { status: outcome.status.code().into(), stdout, stderr }
}

fn lowered(ir: &str, level: OptLevel, max_steps: StepLimit) -> toycc::Program {
    let source = Source::new("p.ir", format!("toycc-ir 1\n{ir}")).unwrap();
    let mut options = Options::default();
    (options.level, options.max_steps, options.stats) = (level, max_steps, true);
    toycc::parse(&source, &Dialect::default()).unwrap().lower(&options)
}

/// Gives what the program does, which must be the same as on the plain interpreter.
#[track_caller]
fn agreed(ir: &str, level: OptLevel, max_steps: StepLimit, input: &str) -> Done {
    let program = lowered(ir, level, max_steps);
    let done = run(&wasm_engine::of(&program), input);
    assert_eq!(done, run(&program.plain_interpreter(), input), "{ir}");
    done
}

/// Blocks that print their numbers, and jump among themselves as a generator of numbers tells them.
fn tangle(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = random.i64(2..60);
    let reach = random.i64(1..=count);
    let mut ir = format!("var x int = {seed}\nvar y int\n");
    for block in 0..count {
        ir += &format!("b{block}:\n step\n print {block}\n x = mul x, 75\n x = add x, 74\n");
        ir += " x = rem x, 65537\n y = rem x, 8\n";
        let kind = random.u32(..10);
        let spacing = [1, 1, 3, 1 << 32][random.usize(..4)];
        let cases = random.i64(1..8);
        let mut target =
            || format!("b{}", (block + random.i64(-reach..=reach + 1)).rem_euclid(count));
        ir += &match kind {
            0 => format!(" goto {}\n", target()),
            1 | 2 => {
                let case = |case| format!("{}: {}, ", (case - 2) * spacing, target());
                let cases: String = (0..cases).map(case).collect();
                format!(
                    " y = sub y, 3\n y = mul y, {spacing}\n switch y, {cases}else {}\n",
                    target()
                )
            }
            _ => format!(" if y < 4 goto {} else {}\n", target(), target()),
        };
    }
    ir
}

#[test]
fn any_graph_takes_the_same_path() {
    for seed in seeds(150) {
        let level = if seed % 4 == 0 { OptLevel::O2 } else { OptLevel::O0 };
        agreed(&tangle(seed), level, StepLimit::Steps(400), "");
    }
}

#[test]
fn a_value_far_outside_a_table_does_not_wrap_into_it() {
    let ir = "var x int\nnext:\n x = read int or halt\n switch x, 0: a, 1: a, 2: a, 3: a, else next\n\
              a:\n print x\n goto next\n";
    agreed(ir, OptLevel::O0, StepLimit::None, "4294967297 -4294967295 2 4 -1").prints("2\n");
}

#[test]
fn only_a_loop_with_two_ways_in_has_a_dispatcher() {
    let folder = Folder::new();
    let has_dispatcher = |ir: &str| {
        agreed(
            ir,
            OptLevel::O0,
            StepLimit::None,
            "1 0 1 1 0 0 0 1 0 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0",
        );
        folder.write("p.ir", format!("toycc-ir 1\n{ir}"));
        folder.run("toycc emit wasm p.ir -O0").succeeds().contains("loop $dispatch")
    };
    let choose = |then: &str, otherwise: &str| {
        format!(" x = read int or halt\n print x\n if x > 0 goto {then} else {otherwise}\n")
    };
    let rest = format!("a:\n print 7\n goto b\nb:\n{}end:\n halt\n", choose("a", "end"));
    assert!(has_dispatcher(&format!("var x int\nstart:\n{}{rest}", choose("a", "b"))));
    assert!(!has_dispatcher(&format!("var x int\nstart:\n{}{rest}", choose("a", "end"))));

    // These loops nest more deeply than the passes look.
    let mut nest = String::from("var x int\n");
    for depth in 0..12 {
        nest += &format!("top{depth}:\n print {depth}\n goto top{}\n", depth + 1);
    }
    nest += "top12:\n goto foot12\nfoot0:\n halt\n";
    for depth in 0..12 {
        let test = choose(&format!("top{depth}"), &format!("foot{depth}"));
        nest += &format!("foot{}:\n{test}", depth + 1);
    }
    assert!(!has_dispatcher(&nest));
}

#[test]
fn steps_that_a_formula_skips_are_counted_to_the_last() {
    let ir = "var n int\nnext:\n n = read int or halt\n n = afford n, 6\n print n\n goto next\n";
    let large = i64::MAX / 4;
    for input in [
        "3 -1 4".to_owned(),
        format!("{large} 1"),
        format!("{large} {large} 5"),
        // Six times this wraps round to 2.
        "3074457345618258603".to_owned(),
    ] {
        for limit in
            [StepLimit::None, StepLimit::Steps(17), StepLimit::Steps(18), StepLimit::Steps(100)]
        {
            agreed(ir, OptLevel::O0, limit, &input);
        }
    }
}

/// Its dominator tree is one long path, and it has more variables than get locals. A test's thread
/// has a small stack.
#[test]
fn a_long_program_overflows_no_stack() {
    let count = 10_000;
    let mut ir: String = (0..1000).map(|var| format!("var v{var} int = {var}\n")).collect();
    for block in 0..count {
        let (sum, other) = (block % 1000, (block + 999) % 1000);
        ir += &format!("b{block}:\n v{sum} = add v{sum}, v{other}\n");
        ir += &format!(" if v{sum} == -1 goto b{} else b{}\n", count - block / 2, block + 1);
    }
    ir += &format!("b{count}:\n print v999\n halt\n");
    assert_eq!(agreed(&ir, OptLevel::O0, StepLimit::None, "").status, 0);
}

#[test]
fn a_function_too_large_for_a_browser_is_refused() {
    let line = format!(" x = afford x, {}\n", u32::MAX >> 12);
    let ir = format!("var x int\nstart:\n{} halt\n", line.repeat(80_000));
    let error = lowered(&ir, OptLevel::O0, StepLimit::None).wasm_module().err().unwrap();
    assert!(error.to_string().contains("too large for WebAssembly"), "{error}");
}

#[test]
fn a_stage_can_go_to_a_file() {
    let folder = Folder::new();
    let text = folder.run("toycc emit wasm sum.toy").succeeds();
    folder.run("toycc emit wasm sum.toy -o sum.wat").prints("");
    assert_eq!(folder.read("sum.wat"), text.as_bytes());
    folder.run("toycc emit ir sum.toy -o sum.wasm").fails(2, "the stage `wasm`");
    folder.run("toycc emit wasm sum.toy -o sum.toy").fails(1, "sum.toy");
    folder.run("toycc check sum.toy").prints("");
}

#[test]
#[ignore = "needs wabt"]
fn the_text_assembles_to_the_binary() {
    let folder = Folder::new();
    let mut names = Vec::new();
    for source in ["examples", "tests/programs/ir"] {
        names.extend(files_in(source).iter().map(|path| folder.copy(path)));
    }
    for seed in 0..10 {
        names.push(format!("{seed}.ir"));
        folder.write(&format!("{seed}.ir"), format!("toycc-ir 1\n{}", tangle(seed)));
    }
    let awkward = "toycc-ir 1\nvar fuel float = -0.0\nvar é float = +nan\nvar è float = -inf\nnaïve:\n\
                   fuel = add é, 1e300\n è = mul fuel, 5e-324\n print è\n goto naïve\n";
    folder.write("awkward.ir", awkward).run("toycc check awkward.ir").succeeds();
    names.push("awkward.ir".into());

    for name in names {
        // Some of the tests' programs are there to be rejected.
        if folder.run(&format!("toycc check {name}")).status != 0 {
            continue;
        }
        for flags in ["-O0", "-O2 --stats"] {
            let emit = format!("toycc emit wasm {name} {flags} -o");
            let assemble = "wat2wasm p.wat -o assembled.wasm";
            folder.run(&format!("{emit} p.wat && {emit} p.wasm && {assemble}")).succeeds();
            // Only the description follows, in a custom section, whose number is 0.
            let binary = folder.read("p.wasm");
            let rest = binary.strip_prefix(&folder.read("assembled.wasm")[..]);
            assert_eq!(rest.map(|rest| rest[0]), Some(0), "{name} {flags}");
        }
    }
}

//! Makes programs that are hard on a compiler.
//!
//! `sketch` draws one in the terms of an accumulator machine, out of the shapes that the passes look
//! for and some that they do not expect. `additions` are the shapes for the instructions that some
//! courses add to SML, and `idioms` those by which it rewrites itself. `render`
//! writes it in each language.

mod additions;
mod array_loops;
mod idioms;
mod raw_ir;
mod render;
mod simple;
mod sketch;

pub use array_loops::{array_loops, repeated_array_loops};
use fastrand::Rng;
pub use raw_ir::raw_ir;
pub use simple::{basic_simple, simple};
use sketch::Sketch;
use toycc::Language;

use crate::Case;
use crate::model::Machine;

const TWO_TO_53: f64 = 9_007_199_254_740_992.0;

pub fn program(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let pieces = random.usize(1..=3);
    generate(random, pieces, |sketch| sketch.draw(pieces))
}

/// Large enough to be compiled as several functions, with more variables than go in registers.
pub fn large_program(seed: u64) -> Case {
    Case { most_steps: 20_000, ..generate(Rng::with_seed(seed), 300, |sketch| sketch.draw(300)) }
}

/// Native code keeps such a loop's variables and constants in the frame.
pub fn long_loop(seed: u64) -> Case {
    let mut case =
        Case { most_steps: 20_000, ..generate(Rng::with_seed(seed), 120, Sketch::draw_long_loop) };
    if seed.is_multiple_of(3) {
        (case.language, case.lines) = (Language::Sandbox, updates_in_place(Rng::with_seed(seed)));
    }
    case
}

/// A long loop whose instructions read the variable that they assign, as no accumulator machine's do.
fn updates_in_place(mut random: Rng) -> Vec<String> {
    let (variables, length) = (random.usize(24..60), random.usize(650..2500));
    let mut lines = vec!["SET trips 0".to_owned()];
    lines.extend((0..variables).map(|index| format!("SET v{index} {index}.5")));
    for _ in 0..length {
        let ([own, other], term) = ([(); 2].map(|()| random.usize(..variables)), random.u32(1..50));
        lines.push(match random.u32(..8) {
            0 => format!("SUB v{own} v{other} v{own}"),
            1 => format!("MUL v{own} v{own} 0.625"),
            _ => format!("ADD v{own} v{own} {term}"),
        });
    }
    lines.extend(["ADD trips trips 1".into(), format!("BLT -{} trips 3", length + 2)]);
    lines.extend((0..variables).map(|index| format!("PRINT v{index}")));
    lines
}

pub fn self_modifying_program(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let (mut machine, language) = (machine(&mut random, false), Language::Sml);
    // Two loops of idioms need more room than the classic machine has.
    let loops = if machine.addresses() > 100 { random.usize(1..=2) } else { 1 };
    // A surprise divides, and with floats that mostly ends the run early.
    machine.float &= random.u32(..3) == 0;
    let mut sketch = Sketch::new(random, language, machine.has_index(), 99.0, false, 1);
    for _ in 0..loops {
        let victim = sketch.idiom_loop();
        sketch.maybe(4, |sketch| sketch.overwrite(victim));
    }
    sketch.finish();
    let number = || match sketch.random.u32(..4) {
        0 => idioms::SURPRISE,
        1 => sketch.random.i32(2 * idioms::SURPRISE + 1..0),
        _ => sketch.random.i32(0..3),
    };
    let input = std::iter::repeat_with(number).take(40).map(|number| number.to_string()).collect();
    let lines = Vec::new();
    let mut case = Case { language, machine, precise: false, lines, input, most_steps: 600 };
    render::render(&mut sketch, &mut case);
    case
}

fn generate(mut random: Rng, pieces: usize, draw: impl FnOnce(&mut Sketch)) -> Case {
    let languages = [
        Language::Toy,
        Language::Toy,
        Language::Toy2005,
        Language::Sandbox,
        Language::Sandbox,
        Language::Sml,
        Language::Sml,
        Language::Sml,
    ];
    let language = *random.choice(&languages).unwrap();
    let machine = machine(&mut random, pieces > 10);
    let is_sml = language == Language::Sml;
    let has_fractions = (!is_sml || machine.float && machine.radix == 10) && random.u32(..3) == 0;
    let edge = if is_sml { machine.largest() as f64 } else { TWO_TO_53 };
    let mut sketch =
        Sketch::new(random, language, is_sml && machine.has_index(), edge, has_fractions, pieces);
    draw(&mut sketch);
    if is_sml && machine.wraps && pieces < 3 {
        sketch.open_with_large_power();
    }
    let input = (0..sketch.random.usize(..8)).map(|_| input_line(&mut sketch, &machine)).collect();
    let (precise, most_steps) =
        (sketch.random.bool(), if sketch.random.u32(..4) == 0 { 150 } else { 1500 });
    let mut case = Case { language, machine, precise, lines: Vec::new(), input, most_steps };
    render::render(&mut sketch, &mut case);
    case
}

fn machine(random: &mut Rng, is_roomy: bool) -> Machine {
    let models = [
        ("wide", 10, 2, 4, 10_000),
        ("large", 10, 2, 3, 1000),
        ("uvsim", 10, 3, 3, 250),
        ("hex", 16, 2, 2, 256),
        ("indexed", 10, 2, 4, 10_000),
        ("classic", 10, 2, 2, 100),
    ];
    let (name, radix, opcode_digits, address_digits, cells) =
        models[if is_roomy { 0 } else { random.usize(..9).min(5) }];
    // The full size of the larger machines is slow to dump, and tells little more.
    let cells = if is_roomy || random.usize(..cells) < 80 { cells } else { random.usize(40..140) };
    let [float, zero_is_nop, is_renumbered] = [(); 3].map(|()| random.u32(..6) == 0);
    let [wraps, unpacked, is_complete] = [(); 3].map(|()| random.u32(..3) == 0);
    let mut machine = Machine {
        name,
        radix,
        opcode_digits,
        address_digits,
        cells,
        float,
        zero_is_nop,
        wraps,
        unpacked,
        opcodes: Vec::new(),
    };
    if is_renumbered && name != "indexed" {
        machine.opcodes = ["divide=33", "multiply=32", "newline=12"].map(String::from).into();
    }
    if is_complete || name == "indexed" {
        machine.complete();
    }
    machine
}

fn input_line(sketch: &mut Sketch, machine: &Machine) -> String {
    match sketch.random.u32(..40) {
        0 => (*sketch
            .random
            .choice(&["x", "1e400", "2.5", "", "  Hi there ", "a~", "é", "+007 -3"])
            .unwrap())
        .to_owned(),
        1..=3 => render::instruction_word(
            machine,
            sketch
                .random
                .choice(["write", "load", "store", "branch", "halt", "loadi", "storex"])
                .unwrap(),
            sketch.random.i64(..40).rem_euclid(40),
        )
        .to_string(),
        _ => sketch.value().to_string(),
    }
}

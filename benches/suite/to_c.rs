//! Restates a benchmark in C, instruction for instruction, with the same checks and a step counter
//! that is tested once a block. It reads only the tidy layout of `benches/programs`.
//!
//! The C has the easier job: a fault or the limit just exits, with no line, dump or exact count.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

const PRELUDE: &str = r#"#include <math.h>
#include <stdio.h>
#include <stdlib.h>
static void print(double value) {
    if (value == (long)value) { printf("%ld\n", (long)value); return; }
    char text[32];
    for (int digits = 15; digits <= 17; digits++)
        if (snprintf(text, sizeof text, "%.*g", digits, value) && atof(text) == value) break;
    puts(text);
}
int main(int count, char **arguments) {
    long fuel = atol(arguments[count - 1]);
"#;

struct Instruction {
    /// Its line, or its address.
    place: usize,
    /// Empty for a plain jump.
    code: String,
    target: Option<usize>,
}

/// For each line that holds something: its number, whether it is indented, and its words.
fn lines(source: &str) -> impl Iterator<Item = (usize, bool, Vec<&str>)> {
    (1..).zip(source.lines()).filter_map(|(number, line)| {
        let words: Vec<&str> = line.split(['#', ';']).next()?.split_whitespace().collect();
        (!words.is_empty()).then(|| (number, line.starts_with(' '), words))
    })
}

fn value(word: &str) -> String {
    word.parse::<f64>().map_or(format!("v_{word}"), |number| format!("{number:?}"))
}

/// Gives `None` for a program that rewrites itself.
pub fn translate(name: &str, source: &str) -> Option<String> {
    let (declarations, instructions) = match name.rsplit('.').next()? {
        "toy" => toy(source),
        "sbx" => sandbox(source),
        "sml" => sml(source)?,
        _ => return None,
    };
    let targets: BTreeSet<usize> = instructions.iter().filter_map(|it| it.target).collect();
    let mut c = format!("{PRELUDE}{declarations}");
    for block in instructions.chunk_by(|a, b| {
        a.target.is_none() && !a.code.starts_with("return") && !targets.contains(&b.place)
    }) {
        writeln!(c, "at{}:\n    if ((fuel -= {}) < 0) exit(4);", block[0].place, block.len())
            .unwrap();
        for Instruction { code, target, .. } in block {
            writeln!(
                c,
                "    {code}{}",
                target.map_or(String::new(), |it| format!(" goto at{it};"))
            )
            .unwrap();
        }
    }
    Some(c + "    return 0;\n}\n")
}

fn toy(source: &str) -> (String, Vec<Instruction>) {
    let labels: BTreeMap<&str, usize> =
        lines(source).filter(|it| !it.1).map(|(line, _, words)| (words[0], line)).collect();
    let (mut declarations, mut instructions) =
        ("    double acc = 0, typed;\n".to_owned(), Vec::new());
    for (place, indented, words) in lines(source) {
        let (name, operand) = (words[usize::from(!indented)], *words.last().unwrap());
        let x = value(operand);
        let code = match name {
            "get" => "if (scanf(\"%lf\", &typed) != 1) return 0; acc = typed;".into(),
            "print" => "print(acc);".into(),
            "load" => format!("acc = {x};"),
            "store" => format!("{x} = acc;"),
            "add" => format!("acc += {x};"),
            "sub" => format!("acc -= {x};"),
            "mul" => format!("acc *= {x};"),
            "div" => format!("if ({x} == 0) exit(3); acc /= {x};"),
            "mod" => format!("if ({x} == 0) exit(3); acc = fmod(acc, {x});"),
            "goto" => String::new(),
            "ifzero" => "if (acc == 0)".into(),
            "ifpos" => "if (acc >= 0)".into(),
            "ifneg" => "if (acc < 0)".into(),
            "stop" => "return 0;".into(),
            _ => {
                writeln!(declarations, "    double v_{} = {x};", words[0]).unwrap();
                continue;
            }
        };
        instructions.push(Instruction {
            place,
            code,
            target: (name == "goto" || name.starts_with("if")).then(|| labels[operand]),
        });
    }
    (declarations, instructions)
}

/// Every variable in these programs is set before it is read, so none needs a check.
fn sandbox(source: &str) -> (String, Vec<Instruction>) {
    let (mut declarations, mut instructions) = (BTreeSet::new(), Vec::new());
    for (place, _, words) in lines(source) {
        let [r, a, b] =
            [1, 2, 3].map(|index| words.get(index).map_or(String::new(), |word| value(word)));
        let symbol = |names: &str, symbols: &[&'static str]| {
            names.split(' ').position(|it| it == words[0]).map(|it| symbols[it])
        };
        let test = symbol("BEQ BNE BGT BLT BGE BLE", &["==", "!=", ">", "<", ">=", "<="]);
        let code = match (words[0], symbol("ADD SUB MUL", &["+", "-", "*"]), test) {
            (_, Some(operator), _) => format!("{r} = {a} {operator} {b};"),
            (_, _, Some(test)) => format!("if ({a} {test} {b})"),
            ("DIV", ..) => format!("if ({b} == 0) exit(3); {r} = {a} / {b};"),
            ("SQRT", ..) => format!("if ({a} < 0) exit(3); {r} = sqrt({a});"),
            ("SET" | "CP", ..) => format!("{r} = {a};"),
            ("PRINT", ..) => format!("printf(\"%g\\n\", floor({r} * 1000 + 0.5) / 1000);"),
            (other, ..) => panic!("no benchmark uses {other}"),
        };
        declarations.extend(test.is_none().then(|| format!("    double {r} = 0;\n")));
        let target = test.map(|_| (place + 1).strict_add_signed(words[1].parse().unwrap()));
        instructions.push(Instruction { place, code, target });
    }
    (declarations.into_iter().collect(), instructions)
}

/// How many cells an SML program's machine has.
pub fn cells(source: &str) -> usize {
    10usize.pow(words(source)[0].len() as u32 - 3)
}

/// An SML program's signed words, without their addresses.
pub fn words(source: &str) -> Vec<&str> {
    lines(source).filter_map(|(_, _, words)| words.last().copied()).collect()
}

fn sml(source: &str) -> Option<(String, Vec<Instruction>)> {
    let cells = cells(source);
    let words: Vec<i64> = words(source).into_iter().map(|word| word.parse().unwrap()).collect();
    let end = words.iter().rposition(|word| word / cells as i64 == 43)? + 1;
    let (ty, largest) = (if cells > 100 { "long" } else { "int" }, 100 * cells - 1);
    let mut declarations = format!("    {ty} acc = 0;\n    int typed;\n");
    (end..words.len())
        .for_each(|cell| writeln!(declarations, "    {ty} m{cell} = {};", words[cell]).unwrap());
    let check = |value| format!("if ({value} < -{largest} || {value} > {largest}) exit(3);");

    let instruction = |place: usize| {
        let word = usize::try_from(words[place]).ok()?;
        let (opcode, x) = (word / cells, word % cells);
        let code = match opcode {
            10 | 21 if x < end => return None,
            40..=42 if x >= end => return None,
            10 => {
                format!("if (scanf(\"%d\", &typed) != 1) exit(3); {} m{x} = typed;", check("typed"))
            }
            11 => format!("printf(\"%d\\n\", (int)m{x});"),
            20 => format!("acc = m{x};"),
            21 => format!("m{x} = acc;"),
            30 => format!("acc += m{x}; {}", check("acc")),
            31 => format!("acc -= m{x}; {}", check("acc")),
            32 => format!("if (m{x} == 0) exit(3); acc = (int)acc / (int)m{x};"),
            33 => format!("acc *= m{x}; {}", check("acc")),
            40 => String::new(),
            41 => "if (acc < 0)".into(),
            42 => "if (acc == 0)".into(),
            43 => "return 0;".into(),
            _ => return None,
        };
        Some(Instruction { place, code, target: (40..43).contains(&opcode).then_some(x) })
    };
    Some((declarations, (0..end).map(instruction).collect::<Option<_>>()?))
}

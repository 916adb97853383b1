//! Restates a benchmark in C, instruction for instruction, with the same checks and a step counter
//! that is tested once a block. It reads only the tidy layout that the benchmarks have.
//!
//! The C has the easier job: a fault or the limit just exits, with no line, dump or exact count.

use std::collections::{BTreeMap, BTreeSet};

/// The body of the function that `peer.h` calls.
struct Body {
    declarations: String,
    instructions: Vec<Instruction>,
}

struct Instruction {
    /// Its line, or its address.
    place: usize,
    /// This is empty for a plain jump.
    code: String,
    target: Option<usize>,
}

impl Instruction {
    fn ends_block(&self) -> bool {
        self.target.is_some() || self.code == "return;"
    }
}

/// Gives `None` for a Simple program, and for one that rewrites itself.
pub fn translate(name: &str, source: &str) -> Option<String> {
    let Body { declarations, instructions } = match name.rsplit('.').next()? {
        "toy" => toy(source),
        "sbx" => sandbox(source),
        "sml" => sml(source)?,
        _ => return None,
    };
    let targets: BTreeSet<usize> = instructions.iter().filter_map(|it| it.target).collect();
    let blocks =
        instructions.chunk_by(|last, next| !last.ends_block() && !targets.contains(&next.place));

    let mut c = String::from("#include \"peer.h\"\n\nstatic void program(Fuel *fuel) {\n");
    c += &declarations;
    for block in blocks {
        c += &format!("at{}:\n    STEPS({});\n", block[0].place, block.len());
        for Instruction { code, target, .. } in block {
            match target {
                Some(target) => c += &format!("    {code} goto at{target};\n"),
                None => c += &format!("    {code}\n"),
            }
        }
    }
    Some(c + "}\n")
}

struct Line<'a> {
    number: usize,
    is_indented: bool,
    words: Vec<&'a str>,
}

/// The lines that hold more than a comment.
fn lines(source: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    for (number, text) in (1..).zip(source.lines()) {
        let before_comment = text.split(['#', ';']).next().unwrap();
        let words: Vec<&str> = before_comment.split_whitespace().collect();
        if !words.is_empty() {
            lines.push(Line { number, is_indented: text.starts_with(' '), words });
        }
    }
    lines
}

/// A number or a variable, as C writes it.
fn value(word: &str) -> String {
    match word.parse::<f64>() {
        Ok(number) => format!("{number:?}"),
        Err(_) => format!("v_{word}"),
    }
}

fn toy(source: &str) -> Body {
    let mut labels = BTreeMap::new();
    for line in lines(source) {
        if !line.is_indented {
            labels.insert(line.words[0], line.number);
        }
    }

    let mut declarations = String::from("    double acc = 0, typed;\n");
    let mut instructions = Vec::new();
    for Line { number, is_indented, words } in lines(source) {
        let name = if is_indented { words[0] } else { words[1] };
        let operand = words[words.len() - 1];
        let x = value(operand);
        let code = match name {
            "get" => "if (scanf(\"%lf\", &typed) != 1) return; acc = typed;".into(),
            "print" => "print(acc);".into(),
            "load" => format!("acc = {x};"),
            "store" => format!("{x} = acc;"),
            "add" => format!("acc += {x};"),
            "sub" => format!("acc -= {x};"),
            "mul" => format!("acc *= {x};"),
            "div" => format!("FAULT_IF({x} == 0); acc /= {x};"),
            "mod" => format!("FAULT_IF({x} == 0); acc = fmod(acc, {x});"),
            "goto" => String::new(),
            "ifzero" => "if (acc == 0)".into(),
            "ifpos" => "if (acc >= 0)".into(),
            "ifneg" => "if (acc < 0)".into(),
            "stop" => "return;".into(),
            _ => {
                declarations += &format!("    double v_{} = {x};\n", words[0]);
                continue;
            }
        };
        let is_jump = name == "goto" || name.starts_with("if");
        let target = if is_jump { Some(labels[operand]) } else { None };
        instructions.push(Instruction { place: number, code, target });
    }
    Body { declarations, instructions }
}

/// Every variable in these programs is set before it is read, so none needs a check.
fn sandbox(source: &str) -> Body {
    let mut declarations = BTreeSet::new();
    let mut instructions = Vec::new();
    for Line { number, words, .. } in lines(source) {
        let [r, a, b] =
            [1, 2, 3].map(|index| words.get(index).map_or(String::new(), |word| value(word)));
        let code = match words[0] {
            "ADD" => format!("{r} = {a} + {b};"),
            "SUB" => format!("{r} = {a} - {b};"),
            "MUL" => format!("{r} = {a} * {b};"),
            "DIV" => format!("FAULT_IF({b} == 0); {r} = {a} / {b};"),
            "SQRT" => format!("FAULT_IF({a} < 0); {r} = sqrt({a});"),
            "SET" | "CP" => format!("{r} = {a};"),
            "BEQ" => format!("if ({a} == {b})"),
            "BNE" => format!("if ({a} != {b})"),
            "BGT" => format!("if ({a} > {b})"),
            "BLT" => format!("if ({a} < {b})"),
            "BGE" => format!("if ({a} >= {b})"),
            "BLE" => format!("if ({a} <= {b})"),
            "PRINT" => format!("printf(\"%g\\n\", floor({r} * 1000 + 0.5) / 1000);"),
            other => panic!("no benchmark uses {other}"),
        };
        let mut target = None;
        if words[0].starts_with('B') {
            target = Some((number + 1).strict_add_signed(words[1].parse().unwrap()));
        } else {
            declarations.insert(format!("    double {r} = 0;\n"));
        }
        instructions.push(Instruction { place: number, code, target });
    }
    Body { declarations: declarations.into_iter().collect(), instructions }
}

/// How many cells an SML program's machine has.
pub fn cells(source: &str) -> usize {
    10usize.pow(words(source)[0].len() as u32 - 3)
}

/// An SML program's signed words, without their addresses.
pub fn words(source: &str) -> Vec<&str> {
    lines(source).iter().map(|line| line.words[line.words.len() - 1]).collect()
}

/// The words up to the last halt are the code, and the rest are variables.
fn sml(source: &str) -> Option<Body> {
    let cells = cells(source);
    let words: Vec<i64> = words(source).into_iter().map(|word| word.parse().unwrap()).collect();
    let end = words.iter().rposition(|word| word / cells as i64 == 43)? + 1;
    let (code_words, variables) = words.split_at(end);

    // A product of two words must fit.
    let integer = if cells > 100 { "long" } else { "int" };
    let mut declarations = format!("    {integer} acc = 0;\n    int typed;\n");
    for (address, word) in (end..).zip(variables) {
        declarations += &format!("    {integer} m{address} = {word};\n");
    }

    let largest = 100 * cells - 1;
    let check = |value| format!("FAULT_IF({value} < -{largest} || {value} > {largest});");
    let mut instructions = Vec::new();
    for (place, &word) in code_words.iter().enumerate() {
        let word = usize::try_from(word).ok()?;
        let opcode = word / cells;
        let x = word % cells;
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
            32 => format!("FAULT_IF(m{x} == 0); acc = (int)acc / (int)m{x};"),
            33 => format!("acc *= m{x}; {}", check("acc")),
            34 => format!("FAULT_IF(m{x} == 0); acc = (int)acc % (int)m{x};"),
            40 => String::new(),
            41 => "if (acc < 0)".into(),
            42 => "if (acc == 0)".into(),
            43 => "return;".into(),
            _ => return None,
        };
        let target = if (40..=42).contains(&opcode) { Some(x) } else { None };
        instructions.push(Instruction { place, code, target });
    }
    Some(Body { declarations, instructions })
}

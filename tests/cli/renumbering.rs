//! Sound programs, written to the numberings of other courses. Whatever flags toycc then offers must
//! give the right output, unless it has said which numbers it cannot be sure of.

use std::collections::BTreeMap;

use fastrand::Rng;
use toycc::{Dialect, Model, Options, Source, StepLimit, Streams};

use crate::support::seeds;

const TEXTBOOK: &str = "read=10,write=11,load=20,store=21,add=30,subtract=31,divide=32,multiply=33,\
    remainder=34,branch=40,branchneg=41,branchzero=42,halt=43,newline=50,readstring=51,writestring=52";
const INDEXED: &str = "read=10,write=11,load=20,loadi=21,store=25,add=30,subtract=32,divide=34,\
    multiply=36,branch=40,branchneg=41,branchzero=42,halt=45";
const KNOWN: [&str; 15] = [
    "halt=45",
    "halt=50",
    "halt=0",
    "newline=12",
    "newline=14",
    "newline=16",
    "newline=12,readstring=13,writestring=14",
    "branch=50,branchneg=51,branchzero=52,halt=53",
    "branch=50,branchneg=51,branchzero=52,halt=53,addi=40,subtracti=41,dividei=42,multiplyi=43",
    "writeacc=12,loadi=22,remainder=33,multiply=34,addi=35,subtracti=36,dividei=37,remainderi=38,multiplyi=39",
    "read=11,write=12,store=21,load=22,add=31,subtract=32,multiply=33,divide=34,branch=41,branchzero=42,branchneg=43,halt=44",
    "halt=45,newline=16",
    "halt=50,newline=12,readstring=13,writestring=14",
    "newline=14,branch=50,branchneg=51,branchzero=52,halt=53",
    INDEXED,
];

/// The name of the instruction that each opcode stands for.
type Numbering = BTreeMap<i64, String>;

fn numbering(changes: &str) -> Numbering {
    let mut numbering = Numbering::new();
    let base = if changes == INDEXED { INDEXED } else { TEXTBOOK };
    for item in base.split(',').chain(changes.split(',')) {
        let (name, opcode) = item.split_once('=').unwrap();
        numbering.retain(|_, owner| owner != name);
        numbering.insert(opcode.parse().unwrap(), name.to_owned());
    }
    numbering
}

/// A known numbering, in which a few instructions have changed places or moved to a nearby number.
fn unknown_numbering(random: &mut Rng) -> Numbering {
    let mut numbering = numbering(random.choice(&KNOWN[..14]).unwrap());
    for _ in 0..random.usize(1..=4) {
        let from = *random.choice(numbering.keys()).unwrap();
        let to = if random.bool() { from / 10 * 10 + random.i64(0..5) } else { random.i64(10..60) };
        let name = numbering.remove(&from).unwrap();
        if let Some(other) = numbering.insert(to.max(10), name) {
            numbering.insert(from.max(9), other);
        }
    }
    numbering
}

/// Writes a program with the instructions that a numbering has. Its data start at cell 60.
struct Writer<'a> {
    numbering: &'a Numbering,
    random: &'a mut Rng,
    code: Vec<(i64, usize)>,
    data: Vec<i64>,
}

impl Writer<'_> {
    fn opcode(&self, name: &str) -> Option<i64> {
        self.numbering.iter().find(|(_, owner)| *owner == name).map(|(&opcode, _)| opcode)
    }

    fn emit(&mut self, name: &str, operand: usize) {
        self.code.extend(self.opcode(name).map(|opcode| (opcode, operand)));
    }

    fn cell(&mut self, words: &[i64]) -> usize {
        self.data.extend(words);
        60 + self.data.len() - words.len()
    }

    fn with_number(&mut self, name: &str, number: usize) {
        if self.opcode(&format!("{name}i")).is_some() && self.random.bool() {
            self.emit(&format!("{name}i"), number);
        } else {
            let cell = self.cell(&[number as i64]);
            self.emit(name, cell);
        }
    }

    fn statement(&mut self, x: usize, depth: usize) {
        let start = self.code.len();
        match self.random.usize(0..if depth == 0 { 7 } else { 5 }) {
            0..=2 => {
                let names = ["add", "subtract", "multiply", "divide"];
                let name = self.random.choice(names).unwrap();
                let number = self.random.usize(2..6);
                self.emit("load", x);
                self.with_number(name, number);
                self.emit("store", x);
                self.emit("write", x);
            }
            3 => self.emit("newline", 0),
            4 if self.opcode("writestring").is_some() => {
                let is_packed = self.data[0] == 0;
                let text = self.cell(if is_packed { &[272, 7300] } else { &[2, 72, 105] });
                self.emit("writestring", text);
            }
            4 => self.emit("write", x),
            5 => {
                let test = self.random.choice(["branchneg", "branchzero"]).unwrap();
                self.emit("load", x);
                self.with_number("subtract", 9);
                self.emit(test, 0);
                self.statement(x, 1);
                self.code[start + 2].1 = self.code.len();
            }
            _ => {
                let count = self.cell(&[3]);
                self.statement(x, 1);
                self.emit("load", count);
                self.with_number("subtract", 1);
                self.emit("store", count);
                self.emit("branchzero", self.code.len() + 2);
                self.emit("branch", start);
            }
        }
    }
}

/// A sound program's text, the opcodes that it uses, and whether its strings are unpacked.
fn program(numbering: &Numbering, digits: usize, random: &mut Rng) -> (String, Vec<i64>, bool) {
    // Only a course with its own numbers for strings can be told to have its own form for them.
    let is_unpacked = numbering.get(&14).is_some_and(|it| it == "writestring") && random.bool();
    let mut writer = Writer { numbering, random, code: Vec::new(), data: Vec::new() };
    let x = writer.cell(&[i64::from(is_unpacked)]);
    writer.emit("read", x);
    for _ in 0..writer.random.usize(1..=5) {
        writer.statement(x, 0);
    }
    writer.emit("write", x);
    writer.emit("halt", 0);
    let code = writer.code.iter().map(|(opcode, cell)| format!("+{opcode:02}{cell:0digits$}\n"));
    let data = writer.data.iter().map(|word| format!("{word:+}\n"));
    let text = code.chain(["@60\n".to_owned()]).chain(data).collect();
    (text, writer.code.iter().map(|&(opcode, _)| opcode).collect(), is_unpacked)
}

fn output(source: &Source, flags: &str) -> String {
    let mut dialect = Dialect::default();
    dialect.sml.unpacked_strings = flags.ends_with("--strings unpacked");
    match flags.strip_prefix("--opcodes ") {
        Some(list) => dialect.sml.opcodes = Some(list.split(' ').next().unwrap().parse().unwrap()),
        None => dialect.sml.machine = Some(Model::Indexed),
    }
    let mut options = Options::default();
    options.level = toycc::OptLevel::O0;
    options.max_steps = StepLimit::Steps(500);
    let runner = toycc::parse(source, &dialect).unwrap().lower(&options).plain_interpreter();
    let mut printed = Vec::new();
    let outcome = runner.run(Streams::new(&mut &b"7"[..], &mut printed, &mut Vec::new()));
    format!("{}{:?}", String::from_utf8_lossy(&printed), outcome.status)
}

#[derive(Debug, Default)]
struct Counts {
    /// With the textbook's numbers it halts and runs into nothing, so no others are tried.
    not_tried: u64,
    no_offer: u64,
    /// One of the offers gives the right output.
    right: u64,
    /// None does, and each shows a meaning that the handout would contradict.
    wrong_but_said: u64,
    /// The programs that got an offer which is wrong, and does not show where.
    misled: Vec<String>,
}

/// Returns the warnings if they offer nothing right.
fn try_program(truth: &Numbering, digits: usize, random: &mut Rng, counts: &mut Counts) -> String {
    let (text, used, is_unpacked) = program(truth, digits, random);
    let source = Source::new("p.sml", &text).unwrap();
    let items: Vec<String> =
        truth.iter().map(|(opcode, name)| format!("{name}={opcode}")).collect();
    let strings = if is_unpacked { " --strings unpacked" } else { "" };
    let meant = output(&source, &format!("--opcodes {}{strings}", items.join(",")));

    let parsed = toycc::parse(&source, &Dialect::default()).unwrap();
    let said: String = parsed.warnings().iter().map(|warning| warning.render(&source)).collect();
    let offers = said.split_once("is a guess to check").map_or("", |(_, offers)| offers);
    let mut is_right = false;
    let offers = offers.split("; otherwise").next().unwrap();
    let (offers, assumed) = offers.split_once("; check also that").unwrap_or((offers, ""));
    for offer in offers.split("use `").skip(1) {
        let flags = offer.split('`').next().unwrap();
        if output(&source, flags) == meant {
            is_right = true;
            continue;
        }
        let list = flags.strip_prefix("--opcodes ").unwrap_or(INDEXED);
        let offered = numbering(list.split(' ').next().unwrap());
        let mut wrong = used.iter().filter(|opcode| offered.get(opcode) != truth.get(opcode));
        let is_named = |opcode: &i64| {
            // toycc also knows opcodes that no program here uses, such as 35 for `exponent`.
            let name = offered.get(opcode).map_or(String::new(), |name| format!("{name}`"));
            let meaning = format!(" {opcode} is `{name}");
            let is_in_a_word = offer.contains(&format!("+{opcode:02}"));
            is_in_a_word || offer.contains(&meaning) || assumed.contains(&meaning)
        };
        if !wrong.any(is_named) {
            counts.misled.push(format!("{truth:?} {text} {offer}"));
        }
    }
    let is_stuck = ["execution", "branches to no", "no halt"].iter().any(|it| said.contains(it));
    match (!is_stuck, offers.is_empty(), is_right) {
        (true, ..) => counts.not_tried += 1,
        (_, true, _) => counts.no_offer += 1,
        (.., true) => counts.right += 1,
        _ => counts.wrong_but_said += 1,
    }
    if is_right || !is_stuck { String::new() } else { format!("{text}\n{said}") }
}

#[test]
fn a_known_numbering_is_found() {
    let mut counts = Counts::default();
    let mut all_missed = String::new();
    for seed in seeds(150) {
        let known = KNOWN[seed as usize % KNOWN.len()];
        let digits = if known == INDEXED { 4 } else { 2 };
        let missed = try_program(&numbering(known), digits, &mut Rng::with_seed(seed), &mut counts);
        if !missed.is_empty() {
            all_missed += &format!("seed {seed}, {known}\n{missed}");
        }
    }
    println!("{counts:?}");
    assert!(all_missed.is_empty() && counts.misled.is_empty(), "{all_missed}");
    assert!(counts.right > counts.not_tried);
}

#[test]
fn an_offer_for_an_unknown_numbering_says_what_it_cannot_know() {
    let mut counts = Counts::default();
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        try_program(&unknown_numbering(random), 2, random, &mut counts);
    }
    println!("{counts:?}");
    assert!(counts.misled.is_empty());
    assert!(counts.no_offer > counts.wrong_but_said && counts.wrong_but_said > 0);
}

//! How fast `toycc compare` searches, and how many mistakes it finds.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::harness::{Bench, project_file};
use crate::table;

/// How many of all the mutants are tried.
const SAMPLE: usize = 500;
/// The search that settles whether a mutant differs at all.
const LARGER_SEARCH: &str = "--effort 10 --seed 1";

/// Prints the largest and the sum of some numbers. The first number says how many follow.
const TWENTY_WORDS: &str = "1090 1091 2091 3092 2192 2091 3193 4110 2091 2193 \
                            2090 3119 2190 4215 4001 1193 1192 4300 0000 0001";

/// An SML example.
struct Example {
    name: String,
    /// Each word, with its address.
    words: Vec<(i64, i64)>,
    /// How many digits a word has, of which two are the opcode.
    digits: usize,
    flags: String,
}

/// An example with one word changed.
struct Mutant {
    example: usize,
    index: usize,
    word: i64,
}

pub fn speed_and_mutants() {
    let examples = examples();
    let bench = Bench::new();
    // Bash reports processor time, which other work on the machine disturbs less than wall time.
    bench.write("timed", "TIMEFORMAT='%3U %3S'; time \"$@\"");
    speed(&bench, &examples);
    mutants(&bench, &examples);
}

fn speed(bench: &Bench, examples: &[Example]) {
    table::head(&["compared with itself", "words", "inputs", "runs", "seconds", "runs a second"]);
    let mut programs = vec![("20 words", 20, TWENTY_WORDS.replace(' ', "\n"), "")];
    for example in examples {
        programs.push((&example.name, example.words.len(), example.text(None), &example.flags));
    }
    for (name, words, text, flags) in programs {
        bench.write("reference.sml", &text);
        bench.write("program.sml", &text);
        let (result, seconds) = compare(bench, flags);
        // A proof ends the search too soon to show a speed.
        if result["verdict"] == "proved" {
            continue;
        }
        let runs = result["runs"].as_f64().unwrap();
        let cells = [
            words.to_string(),
            result["inputs"].to_string(),
            runs.to_string(),
            format!("{seconds:.2}"),
            format!("{:.0}", runs / seconds),
        ];
        table::row(name, &cells);
    }
}

fn mutants(bench: &Bench, examples: &[Example]) {
    let mut mutants = Vec::new();
    for (number, example) in examples.iter().enumerate() {
        for index in 0..example.words.len() {
            for word in example.replacements(index) {
                mutants.push(Mutant { example: number, index, word });
            }
        }
    }
    println!("\n{SAMPLE} of {} mutants are tried.", mutants.len());
    fastrand::Rng::with_seed(1).shuffle(&mut mutants);
    mutants.truncate(SAMPLE);

    table::head(&[
        "mutants of",
        "tried",
        "rejected",
        "found",
        "missed",
        "proved same",
        "seem same",
    ]);
    let mut totals = [0; 6];
    let mut missed = Vec::new();
    for (number, example) in examples.iter().enumerate() {
        bench.write("reference.sml", example.text(None));
        let mut counts = [0; 6];
        for mutant in mutants.iter().filter(|mutant| mutant.example == number) {
            bench.write("program.sml", example.text(Some(mutant)));
            let column = fate(bench, &example.flags) as usize;
            for counts in [&mut counts, &mut totals] {
                counts[0] += 1;
                counts[column] += 1;
            }
            if column == Fate::Missed as usize {
                let (address, _) = example.words[mutant.index];
                missed.push(format!("{} with {:+} at {address}", example.name, mutant.word));
            }
        }
        table::row(&example.name, &counts.map(|count| count.to_string()));
    }
    table::row("all", &totals.map(|count| count.to_string()));
    let found = totals[Fate::Found as usize];
    let share = 100.0 * f64::from(found) / f64::from(found + totals[Fate::Missed as usize]);
    println!("\nOf those that are known to differ, {share:.1}% were found. Missed: {missed:?}");
}

/// What became of a mutant. Its value is its column in the table.
enum Fate {
    Rejected = 1,
    Found,
    Missed,
    ProvedSame,
    SeemsSame,
}

fn fate(bench: &Bench, flags: &str) -> Fate {
    match compare(bench, flags).0["verdict"].as_str().unwrap() {
        "not compared" => return Fate::Rejected,
        "different" => return Fate::Found,
        "proved" => return Fate::ProvedSame,
        _ => {}
    }
    match compare(bench, &format!("{flags} {LARGER_SEARCH}")).0["verdict"].as_str().unwrap() {
        "different" => Fate::Missed,
        "proved" => Fate::ProvedSame,
        _ => Fate::SeemsSame,
    }
}

/// Gives the result for `program.sml`, and the processor time in seconds.
fn compare(bench: &Bench, flags: &str) -> (Value, f64) {
    let line = format!("bash timed toycc compare reference.sml program.sml --format json {flags}");
    let outcome = bench.attempt(&line).unwrap();
    let report: Value = serde_json::from_str(&outcome.output).expect(&outcome.messages);
    let times = outcome.messages.lines().last().unwrap().split(' ');
    (report["programs"][0].clone(), times.map(|time| time.parse::<f64>().unwrap()).sum())
}

fn examples() -> Vec<Example> {
    let mut examples = Vec::new();
    for entry in fs::read_dir(project_file("examples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".sml") {
            let text = fs::read_to_string(project_file("examples").join(&name)).unwrap();
            examples.push(Example::read(name, &text));
        }
    }
    examples.sort_by(|one, other| one.name.cmp(&other.name));
    examples
}

impl Example {
    /// Every example has an address and a signed word at the start of each line of code.
    fn read(name: String, text: &str) -> Self {
        let (program, runs) = toycc::sample_runs::split(text);
        let flags = runs[0].flags.unwrap_or_default().to_owned();
        let mut example = Self { name, words: Vec::new(), digits: 0, flags };
        for line in program.lines() {
            if let [address, word, ..] = line.split_whitespace().collect::<Vec<_>>()[..]
                && let Ok(address) = address.parse()
            {
                example.words.push((address, word.parse().unwrap()));
                example.digits = word.len() - 1;
            }
        }
        example
    }

    fn text(&self, mutant: Option<&Mutant>) -> String {
        let mut words = self.words.clone();
        if let Some(mutant) = mutant {
            words[mutant.index].1 = mutant.word;
        }
        let width = self.digits + 1;
        words.iter().map(|(address, word)| format!("{address:02} {word:+0width$}\n")).collect()
    }

    /// The slips that a student might make in one word: it is out by one, or has another of the
    /// program's opcodes or addresses. Most other words would fault at once, and be too easy to find.
    fn replacements(&self, index: usize) -> BTreeSet<i64> {
        let addresses = 10i64.pow(self.digits as u32 - 2);
        let (_, word) = self.words[index];
        let mut words = BTreeSet::from([word - 1, word + 1]);
        for &(address, other) in &self.words {
            words.insert(word / addresses * addresses + address);
            words.insert(other / addresses * addresses + word % addresses);
        }
        words.remove(&word);
        words
    }
}

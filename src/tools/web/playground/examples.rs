//! The programs in `examples/`, each with the input and flags of the test at its foot.

use super::subject::Subject;
use crate::source::sample_runs;

#[derive(Clone, Default, serde::Serialize)]
pub struct Example {
    #[serde(flatten)]
    pub subject: Subject,
    pub input: String,
}

macro_rules! examples {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../../../examples/", $name)))),*] };
}

const EXAMPLES: &[(&str, &str)] = examples![
    "sum.toy",
    "gcd.toy",
    "multiply.toy",
    "primes.toy",
    "newton.toy",
    "larger.sml",
    "gcd.sml",
    "primes.sml",
    "sort.sml",
    "subroutine.sml",
    "greet.sml",
    "sieve.sml",
    "sort.sasm",
    "countdown.simple",
    "average.simple",
    "sieve.simple",
    "hanoi.simple",
    "interest.simple",
    "countdown.sbx",
    "fibonacci.sbx",
    "newton.sbx",
    "pi.sbx",
    "quadratic.sbx",
    "factorial.ir",
];

pub fn built_in() -> impl Iterator<Item = Example> {
    EXAMPLES.iter().map(|(name, text)| example(name, text))
}

fn example(name: &str, text: &str) -> Example {
    let (program, runs) = sample_runs::split(text);
    // A blank line parts a program from its test.
    let source = format!("{}\n", program.trim_end());
    let mut subject = Subject { name: Some(name.into()), source, ..Subject::default() };
    let Some(run) = runs.first() else {
        return Example { subject, input: String::new() };
    };
    for flag in run.flags.unwrap_or("").split("--").skip(1) {
        let flag = flag.trim();
        let (setting, value) = flag.split_once(' ').unwrap_or((flag, "true"));
        if setting == "max-steps" {
            subject.limit = Some(value.parse().unwrap_or(u64::MAX));
        } else {
            subject.settings.insert(setting.into(), value.into());
        }
    }
    Example { subject, input: run.input.trim_end().to_owned() }
}

//! The programs in `examples/`, each with the input and flags of the test at its foot.

use super::subject::Subject;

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

/// How the lines of an example's test begin, after their comment marker.
const TEST_KEYS: [&str; 3] = ["run:", "input:", "output:"];

pub fn built_in() -> impl Iterator<Item = Example> {
    EXAMPLES.iter().map(|(name, text)| example(name, text))
}

fn example(name: &str, text: &str) -> Example {
    let marker = if name.ends_with(".simple") { "; " } else { "# " };
    let test_start =
        TEST_KEYS.iter().filter_map(|key| text.find(&format!("\n{marker}{key}"))).min();
    let (source, tests) = text.split_at(test_start.unwrap_or(text.len()));
    let first_test =
        tests.trim_start().split(&format!("\n{marker}run:")).next().unwrap_or_default();
    let values = |key| {
        first_test.lines().filter_map(move |line| line.strip_prefix(marker)?.strip_prefix(key))
    };

    let mut subject =
        Subject { name: Some(name.into()), source: source.into(), ..Subject::default() };
    for flag in values("run:").flat_map(|flags| flags.split(" --").skip(1)) {
        match flag.trim().split_once(' ').unwrap_or((flag.trim(), "true")) {
            ("max-steps", limit) => subject.limit = Some(limit.parse().unwrap_or(u64::MAX)),
            (setting, value) => _ = subject.settings.insert(setting.into(), value.into()),
        }
    }
    Example { subject, input: values("input:").map(str::trim).collect::<Vec<_>>().join("\n") }
}

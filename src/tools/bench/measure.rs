//! Takes the measurements, and checks that the engines agree.

use std::hash::{DefaultHasher, Hasher};
use std::time::{Duration, Instant};

use super::fallback;
use super::input::Input;
use super::observe::observe;
use super::report::{Engine, Report, Timing};
use crate::api::{CompileError, OptLevel, Options, Parsed, Runner, StepLimit};
use crate::frontend::Purpose;
use crate::runtime::host::{Host, HostError};
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::runtime::report::Outcome;

/// The slowest comes first. It sets the step limit, and the others must agree with it.
const ENGINES: [(Engine, OptLevel); 5] = [
    (Engine::Plain, OptLevel::O0),
    (Engine::Interpreter, OptLevel::O0),
    (Engine::Interpreter, OptLevel::O2),
    (Engine::Native, OptLevel::O0),
    (Engine::Native, OptLevel::O2),
];

/// A sample repeats a short program until it has taken about this long.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(4);
const MOST_SAMPLES: usize = 21;

/// How long the measuring may take.
#[derive(Clone, Copy)]
pub struct Budget {
    /// If the user names no step limit, one is chosen that ends the slowest engine's run by then.
    pub longest_run: Duration,
    /// Sampling goes on for about this long, but for at least three rounds.
    pub sampling: Duration,
    /// A limit that is never exceeded unless the user names one.
    pub most_steps: u64,
    /// Whether there is time for the plain interpreter, which makes no effort to be fast.
    pub includes_plain: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum BenchError {
    #[error(transparent)]
    Compile(#[from] CompileError),
    #[error("{0} does not agree with {1}, which is a bug in toycc")]
    Disagreement(String, String),
}

/// Digests the output as it comes, so that an endless printer needs no memory.
struct Digest<'a> {
    input: &'a [u8],
    /// Only the run that checks the engines pays for hashing.
    hasher: Option<DefaultHasher>,
}

impl Host for Digest<'_> {
    fn input(&mut self) -> Result<&[u8], HostError> {
        Ok(self.input)
    }

    fn consume(&mut self, count: usize) {
        self.input = &self.input[count..];
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        if let Some(hasher) = &mut self.hasher {
            hasher.write(text);
        }
        Ok(())
    }

    fn report(&mut self, text: &str) {
        let _ = self.write(text.as_bytes());
    }
}

struct Contestant {
    timing: Timing,
    level: OptLevel,
    runner: Runner,
    repeats: u32,
    samples: Vec<f64>,
}

fn run(
    runner: &Runner,
    input: &[u8],
    fuel: i64,
    hasher: Option<DefaultHasher>,
) -> (Outcome, Option<u64>) {
    let mut digest = Digest { input, hasher };
    let outcome = runner.run_on(&mut digest, RunOptions { fuel, dump: false, stats: false });
    (outcome, digest.hasher.map(|hasher| hasher.finish()))
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

/// With no `given_input`, the program's own `input:` comments are taken. `progress` is told what is
/// being done, and how much of the whole is behind it.
pub fn measure(
    parsed: &Parsed,
    given_input: Option<&[u8]>,
    limit: StepLimit,
    budget: Budget,
    progress: &mut dyn FnMut(&str, f64),
) -> Result<Report, BenchError> {
    let chosen = Input::choose(given_input, &parsed.source);
    let input = chosen.bytes.as_slice();

    progress("compiling", 0.0);
    let mut contestants = Vec::new();
    for (engine, level) in ENGINES {
        if engine != Engine::Plain || budget.includes_plain {
            contestants.push(prepare(parsed, engine, level)?);
        }
    }
    progress("finding how long it runs", 0.0);
    let fuel = match limit {
        StepLimit::Default => affordable_steps(&contestants[0].runner, input, budget),
        _ => limit.or_default(None).map_or(NO_LIMIT, |limit| limit as i64),
    };

    let observe_at =
        |level| observe(parsed.lower(&options(level)), &mut Digest { input, hasher: None }, fuel);
    // IR text may have closed forms written in it, so even `-O0` can skip steps.
    let unoptimised = observe_at(OptLevel::O0);
    let optimised = observe_at(OptLevel::O2);

    let reference = contestants[0].timing.label();
    let mut expected = None;
    let mut round = Duration::ZERO;
    for contestant in &mut contestants {
        progress(&format!("checking {}", contestant.timing.label()), 0.1);
        let (result, time) =
            timed(|| run(&contestant.runner, input, fuel, Some(DefaultHasher::new())));
        if *expected.get_or_insert(result) != result {
            return Err(BenchError::Disagreement(contestant.timing.label(), reference));
        }
        contestant.repeats = 1;
        while time < SHORTEST_SAMPLE
            && contestant.sample(input, fuel) * f64::from(contestant.repeats)
                < SHORTEST_SAMPLE.as_secs_f64()
        {
            contestant.repeats *= 2;
        }
        round += time.max(SHORTEST_SAMPLE);
    }

    // The engines take turns, so that a busy moment on the machine falls on them all alike.
    let rounds = (budget.sampling.div_duration_f64(round) as usize).clamp(3, MOST_SAMPLES);
    for done in 0..rounds {
        for contestant in &mut contestants {
            progress(
                &format!("timing {}", contestant.timing.label()),
                0.2 + 0.8 * done as f64 / rounds as f64,
            );
            contestant.samples.push(contestant.sample(input, fuel));
        }
    }
    let (outcome, _) = expected.expect("there are engines");
    let mut timings = Vec::new();
    for Contestant { timing, level, repeats, samples, .. } in contestants {
        let observed = if level == OptLevel::O0 { &unoptimised } else { &optimised };
        timings.push(timing.with_samples(samples, repeats).skipping(observed.skipped_steps));
    }
    let (program, _) = parsed.ast.lower(&parsed.source, Purpose::Running);
    let mut digest = Digest { input, hasher: None };
    let fallback = fallback::find(program, &mut digest, outcome.steps.unwrap_or(0));
    let input = Input { ran_out: unoptimised.input_ran_out, ..chosen };
    Ok(Report::new(parsed.source.name(), input, outcome, timings, fallback))
}

impl Contestant {
    /// Seconds for one run.
    fn sample(&self, input: &[u8], fuel: i64) -> f64 {
        let start = Instant::now();
        for _ in 0..self.repeats {
            run(&self.runner, input, fuel, None);
        }
        start.elapsed().as_secs_f64() / f64::from(self.repeats)
    }
}

/// Steps are always counted, since the engines must agree on their number.
fn options(level: OptLevel) -> Options {
    Options { level, stats: true, ..Options::default() }
}

fn prepare(parsed: &Parsed, engine: Engine, level: OptLevel) -> Result<Contestant, CompileError> {
    let make_runner = || {
        let program = parsed.lower(&options(level));
        match engine {
            Engine::Interpreter => Ok(program.interpreter()),
            Engine::Native => program.compile(),
            Engine::Plain => Ok(program.plain_interpreter()),
        }
    };
    let (runner, first) = timed(make_runner);
    // The first time also pays for loading the compiler, unless the program is large enough to hide
    // that.
    let mut times = vec![first];
    if first < Duration::from_millis(50) {
        for _ in 0..4 {
            let (_, time) = timed(make_runner);
            times.push(time);
        }
    }
    times.sort();
    let timing = Timing::new(engine, level, times[times.len() / 2].as_secs_f64());
    Ok(Contestant { timing, level, runner: runner?, repeats: 1, samples: Vec::new() })
}

/// Tries ever larger limits, until the program ends within one or the next would take too long.
fn affordable_steps(slowest: &Runner, input: &[u8], budget: Budget) -> i64 {
    let most = budget.most_steps.min(NO_LIMIT as u64) as i64;
    let mut fuel = most.min(16);
    loop {
        let ((outcome, _), time) = timed(|| run(slowest, input, fuel, None));
        let room = budget.longest_run.div_duration_f64(time);
        if outcome.steps < Some(fuel as u64) || fuel == most {
            return fuel;
        } else if room < 16.0 {
            return most.min(fuel.saturating_mul((room as i64).max(1)));
        }
        fuel = most.min(fuel.saturating_mul(4));
    }
}

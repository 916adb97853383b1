//! Takes the measurements, and checks that the engines agree.

use std::hash::{DefaultHasher, Hasher};
use std::time::Duration;

use super::fallback;
use super::input::Input;
use super::observe::observe;
use super::report::{Engine, Report, Timing, median};
use crate::api::{CompileError, OptLevel, Options, Parsed, Program, Runner, StepLimit};
use crate::frontend::Purpose;
use crate::runtime::host::{Host, HostError};
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::runtime::report::Outcome;
use crate::tools::clock;

/// All that the command can run.
pub const EVERY_ENGINE: &[(Engine, OptLevel)] = &[
    (Engine::Plain, OptLevel::O0),
    (Engine::Interpreter, OptLevel::O0),
    (Engine::Interpreter, OptLevel::O2),
    (Engine::Native, OptLevel::O0),
    (Engine::Native, OptLevel::O2),
];

/// The playground's three. A browser can make machine code, but not run it.
pub const RACE: &[(Engine, OptLevel)] = &[
    (Engine::Plain, OptLevel::O0),
    (Engine::Interpreter, OptLevel::O2),
    (if cfg!(target_family = "wasm") { Engine::Wasm } else { Engine::Native }, OptLevel::O2),
];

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
    /// A sample repeats a short piece of work until it has taken about this long. It must be many
    /// ticks of the clock.
    pub shortest_sample: Duration,
    /// The slowest comes first. It sets the step limit, and the others must agree with it.
    pub engines: &'static [(Engine, OptLevel)],
}

#[derive(Debug, thiserror::Error)]
pub enum BenchError {
    #[error(transparent)]
    Compile(#[from] CompileError),
    #[error("{0} does not agree with {1}, which is a bug in toycc")]
    Disagreement(String, String),
    #[error("compiled code cannot be run here")]
    CannotRun,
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
    // The run that checks the engines also checks what they leave in memory.
    let dump = digest.hasher.is_some();
    let outcome = runner.run_on(&mut digest, RunOptions { fuel, dump, stats: false });
    (outcome, digest.hasher.map(|hasher| hasher.finish()))
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = clock::now();
    (work(), clock::now().saturating_sub(start))
}

/// Gives what `work` makes, and the seconds that it takes to make it.
fn timed_well<T>(budget: Budget, work: impl Fn() -> T) -> (T, f64) {
    // The first time also pays for loading the compiler, unless the work is long enough to hide that.
    let (made, first) = timed(&work);
    if first >= Duration::from_millis(50).min(budget.sampling) {
        return (made, first.as_secs_f64());
    }
    let mut samples = Vec::new();
    for _ in 0..3 {
        let mut spent = Duration::ZERO;
        let mut repeats = 0;
        let start = clock::now();
        while repeats == 0 || spent < budget.shortest_sample / 2 {
            work();
            repeats += 1;
            spent = clock::now().saturating_sub(start);
        }
        samples.push(spent.as_secs_f64() / f64::from(repeats));
    }
    (made, median(samples))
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
    // The engines of one level share its IR, so the time to make that is measured once for them all.
    let lower = |level| timed_well(budget, || parsed.lower(&options(level)));
    let (unoptimised, unoptimised_seconds) = lower(OptLevel::O0);
    let (optimised, optimised_seconds) = lower(OptLevel::O2);
    let mut contestants = Vec::new();
    for &(engine, level) in budget.engines {
        contestants.push(match level {
            OptLevel::O0 => prepare(engine, &unoptimised, unoptimised_seconds, budget)?,
            OptLevel::O2 => prepare(engine, &optimised, optimised_seconds, budget)?,
        });
    }
    progress("finding how long it runs", 0.0);
    let fuel = match limit {
        StepLimit::Default => affordable_steps(&contestants[0].runner, input, budget),
        _ => limit.or_default(None).map_or(NO_LIMIT, |limit| limit as i64),
    };

    // IR text may have closed forms written in it, so even `-O0` can skip steps.
    let unoptimised = observe(unoptimised, &mut Digest { input, hasher: None }, fuel);
    let optimised = observe(optimised, &mut Digest { input, hasher: None }, fuel);

    let reference = contestants[0].timing.label();
    let mut expected = None;
    let mut round = Duration::ZERO;
    for contestant in &mut contestants {
        progress(&format!("checking {}", contestant.timing.label()), 0.1);
        contestant.repeats = 1;
        if contestant.timing.engine == Engine::Wasm {
            // A browser first compiles in haste. It compiles busy code again, and better, but a run
            // that has begun goes on with the code that it has.
            contestant.timing.first_seconds = Some(contestant.sample(input, fuel));
        }
        let (result, time) =
            timed(|| run(&contestant.runner, input, fuel, Some(DefaultHasher::new())));
        if *expected.get_or_insert(result) != result {
            return Err(BenchError::Disagreement(contestant.timing.label(), reference));
        }
        while time < budget.shortest_sample
            && contestant.sample(input, fuel) * f64::from(contestant.repeats)
                < budget.shortest_sample.as_secs_f64()
        {
            contestant.repeats *= 2;
        }
        round += time.max(budget.shortest_sample);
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
        let ((), time) = timed(|| {
            for _ in 0..self.repeats {
                run(&self.runner, input, fuel, None);
            }
        });
        time.as_secs_f64() / f64::from(self.repeats)
    }
}

/// Steps are always counted, since the engines must agree on their number.
fn options(level: OptLevel) -> Options {
    Options { level, stats: true, ..Options::default() }
}

/// Makes an engine ready to run the program, and times each stage of that.
fn prepare(
    engine: Engine,
    program: &Program,
    lowering_seconds: f64,
    budget: Budget,
) -> Result<Contestant, BenchError> {
    let level = program.level;
    let mut timing = Timing::new(engine, level, lowering_seconds);
    let (runner, seconds) = match engine {
        Engine::Plain => timed_well(budget, || program.plain_interpreter()),
        Engine::Interpreter => timed_well(budget, || program.interpreter()),
        #[cfg(feature = "jit")]
        Engine::Native => {
            let (runner, seconds) = timed_well(budget, || program.compile());
            (runner?, seconds)
        }
        #[cfg(target_family = "wasm")]
        Engine::Wasm => {
            let (module, backend_seconds) = timed_well(budget, || program.wasm_module());
            let module = module?;
            let (runner, browser_seconds) = timed_well(budget, || {
                let runner = crate::tools::browser::load(&module)?;
                // A browser may put off compiling a function until it is first called.
                run(&runner, &[], 0, None);
                Some(runner)
            });
            timing.browser_seconds = Some(browser_seconds);
            (runner.ok_or(BenchError::CannotRun)?, backend_seconds + browser_seconds)
        }
        _ => return Err(BenchError::CannotRun),
    };
    timing.compile_seconds = lowering_seconds + seconds;
    Ok(Contestant { timing, level, runner, repeats: 1, samples: Vec::new() })
}

/// Tries ever larger limits, until the program ends within one or the next would take too long.
fn affordable_steps(slowest: &Runner, input: &[u8], budget: Budget) -> i64 {
    let most = budget.most_steps.min(NO_LIMIT as u64) as i64;
    let mut fuel = most.min(16);
    // A huge program is slow even to start and end, and that does not grow with the limit.
    let (_, overhead) = timed(|| run(slowest, input, 0, None));
    loop {
        let ((outcome, _), time) = timed(|| run(slowest, input, fuel, None));
        let room = budget.longest_run.div_duration_f64(time.saturating_sub(2 * overhead));
        if outcome.steps < Some(fuel as u64) || fuel == most {
            return fuel;
        } else if room < 16.0 {
            return most.min(fuel.saturating_mul((room as i64).max(1)));
        }
        fuel = most.min(fuel.saturating_mul(4));
    }
}

//! Which inputs are worth keeping, because they made a program do something new.
//!
//! A run leaves a *footprint*: for each test, how often it went each way, and how large its gaps
//! were. Each count and each gap falls in a *bucket*, by its sign and its number of binary digits.
//! An input is kept if it fills a new bucket, or brings some gap closer to 0 than it has been. So the
//! search can close in on `sum == 4711` by degrees, though no near miss takes another path. The
//! fuzzers AFL and libFuzzer work in the same way.

use std::rc::Rc;

use fastrand::Rng;

use crate::ir::Position;
use crate::tools::compare::input::Input;
use crate::tools::compare::probe::{Observer, Probe, Site};

/// SML that is decoded as it runs shares its tests among all addresses. So each address that it
/// comes to counts as a site too, after the program's own.
const LOCATED_SITES: usize = 1024;
/// The inputs that are kept may have this many entries in all.
const ROOM: usize = 2_000_000;

/// An input that has been kept.
pub struct Sample {
    pub input: Input,
    /// How many steps the reference took.
    pub steps: u64,
    pub work: u64,
}

/// What one run did at one site.
#[derive(Clone, Copy)]
struct Visits {
    /// How often the test failed, and how often it held.
    counts: [u32; 2],
    /// A bit for each bucket that a gap fell in.
    gaps: u64,
    least_gap: f64,
}

const NO_VISITS: Visits = Visits { counts: [0, 0], gaps: 0, least_gap: f64::INFINITY };

/// What one run did at every site.
pub struct Footprint {
    visits: Vec<Visits>,
    visited: Vec<Site>,
}

impl Footprint {
    pub fn for_runs_of(probe: &Probe) -> Self {
        Self { visits: vec![NO_VISITS; probe.sites() + LOCATED_SITES], visited: Vec::new() }
    }

    pub fn clear(&mut self) {
        for site in self.visited.drain(..) {
            self.visits[site as usize] = NO_VISITS;
        }
    }
}

impl Observer for Footprint {
    #[inline]
    fn test(&mut self, site: Site, gap: f64, holds: bool) -> bool {
        let visits = &mut self.visits[site as usize];
        if visits.gaps == 0 {
            self.visited.push(site);
        }
        let count = &mut visits.counts[usize::from(holds)];
        *count = count.wrapping_add(1);
        visits.gaps |= 1 << gap_bucket(gap);
        if gap.abs() < visits.least_gap {
            visits.least_gap = gap.abs();
        }
        holds
    }

    fn locate(&mut self, position: Position) {
        let site = self.visits.len() - 1 - position.0 as usize % LOCATED_SITES;
        self.test(site as Site, 0.0, true);
    }
}

/// Bucket 0 is for no gap, 1 to 31 are for gaps above 0, and 33 to 63 for those below.
fn gap_bucket(gap: f64) -> u32 {
    if gap == 0.0 {
        return 0;
    }
    // A float's exponent is stored from bit 52 on, with 1023 added to it.
    let exponent = (gap.abs().to_bits() >> 52) as i32 - 1023;
    let size = (exponent + 2).clamp(1, 31) as u32;
    if gap < 0.0 { 32 + size } else { size }
}

/// Counts from 0 to 3 have a bucket each, and larger ones go by their binary digits.
fn count_bucket(count: u32) -> u32 {
    if count < 4 { count } else { (count.ilog2() + 2).min(15) }
}

/// What all the runs so far did at one site.
#[derive(Clone, Default)]
struct History {
    /// A bit for each bucket that has been filled.
    counts: u32,
    gaps: u64,
    least_gap: f64,
    /// The cheapest input that gave the least gap.
    closest: Option<Rc<Sample>>,
    /// How often the search has aimed at this site.
    attempts: u64,
}

impl History {
    /// Whether its gap has been below 0, at 0 and above 0.
    fn has_gone_every_way(&self) -> bool {
        self.gaps & 1 != 0 && self.gaps as u32 > 1 && self.gaps >> 32 != 0
    }
}

/// What all the runs so far have done, and the inputs that did it.
pub struct Coverage {
    histories: Vec<History>,
    visited: Vec<Site>,
    /// Each of these filled a new bucket.
    pub samples: Vec<Rc<Sample>>,
    room: usize,
}

impl Coverage {
    pub fn for_runs_of(probe: &Probe) -> Self {
        Self {
            histories: vec![History::default(); probe.sites() + LOCATED_SITES],
            visited: Vec::new(),
            samples: Vec::new(),
            room: ROOM,
        }
    }

    /// Takes in a run, and keeps its input if that is worth it. Returns whether it filled a new bucket.
    pub fn add(&mut self, footprint: &Footprint, input: &Input, steps: u64, work: u64) -> bool {
        let has_room = input.len() < self.room;
        let mut sample = None;
        let new_sample = || Rc::new(Sample { input: input.clone(), steps, work });
        let mut is_new = self.samples.is_empty();
        for &site in &footprint.visited {
            let visits = footprint.visits[site as usize];
            let history = &mut self.histories[site as usize];
            let [failed, held] = visits.counts.map(count_bucket);
            let counts = 1 << failed | 1 << (16 + held);
            is_new |= counts & !history.counts != 0 || visits.gaps & !history.gaps != 0;
            history.counts |= counts;
            history.gaps |= visits.gaps;

            let is_closer = match &history.closest {
                Some(closest) => (visits.least_gap, work) < (history.least_gap, closest.work),
                None => true,
            };
            if is_closer && has_room {
                if history.closest.is_none() {
                    self.visited.push(site);
                }
                history.least_gap = visits.least_gap;
                history.closest = Some(sample.get_or_insert_with(new_sample).clone());
            }
        }
        if is_new && has_room {
            self.samples.push(sample.get_or_insert_with(new_sample).clone());
        }
        if sample.is_some() {
            self.room -= input.len() + 1;
        }
        is_new
    }

    /// Picks a site to aim at, with the input that came closest there. A site is likelier if it has
    /// a way still to go, and if it has seldom been aimed at.
    pub fn pick_site(&mut self, rng: &mut Rng) -> Option<(Site, Rc<Sample>)> {
        let mut site = *rng.choice(&self.visited)?;
        for _ in 0..2 {
            let rival = *rng.choice(&self.visited)?;
            if self.histories[rival as usize].attempts < self.histories[site as usize].attempts {
                site = rival;
            }
        }
        let history = &mut self.histories[site as usize];
        history.attempts += if history.has_gone_every_way() { 4 } else { 1 };
        Some((site, history.closest.clone()?))
    }

    /// Picks any input that was kept. Of two it takes the cheaper, so that more can be tried.
    pub fn pick_sample(&self, rng: &mut Rng) -> Option<Rc<Sample>> {
        let one = rng.choice(&self.samples)?;
        let other = rng.choice(&self.samples)?;
        Some(if one.work <= other.work { one.clone() } else { other.clone() })
    }
}

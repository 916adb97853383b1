//! The benchmark programs, and what each is there to measure.

use std::fs;

use toycc::sample_runs;

use crate::generated::{self, menu};
use crate::harness::project_file;
use crate::to_c;

/// In these, C spends its time in `printf`, `scanf` or `fmod`.
const WAITING_ON_LIBC: [&str; 4] = ["print.toy", "read.toy", "euclid.toy", "hailstone.toy"];

/// A folder of programs, which has tables and means of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Set {
    /// Each of these tries one thing that the compiler does.
    Programs,
    /// Each of these has shown the compiler to be slow.
    Workloads,
    /// One half of the course exercises, which the optimiser is tuned on.
    Tuning,
    /// The other half, which shows what the tuning is worth on programs that it has not seen.
    Unseen,
}

impl Set {
    pub fn folder(self) -> &'static str {
        match self {
            Self::Programs => "programs",
            Self::Workloads => "workloads",
            Self::Tuning => "tuning",
            Self::Unseen => "set-aside",
        }
    }

    /// The text of one of its files, if there is such a file.
    pub fn read(self, name: &str) -> Option<String> {
        fs::read_to_string(project_file("benches").join(self.folder()).join(name)).ok()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Simple,
    /// It is a loop in Toy, SML or the sandbox language.
    Loop,
    /// Its C waits on the C library.
    Library,
    /// toycc skips most of its trips.
    ClosedForm,
    /// It rewrites itself, as SML must to index an array or return from a subroutine.
    SelfModifying,
    /// Its loop is one of several in the file, and is copied into place as the program runs.
    Overlay,
    /// Its loop is not in the file: it arrives as the program runs.
    Loaded,
    /// It is only built.
    HardToCompile,
}

pub struct Program {
    pub set: Set,
    pub name: String,
    pub source: String,
    pub kind: Kind,
    /// The same program in C, unless it rewrites itself.
    pub c: Option<String>,
}

/// A set's programs, by language and then by name.
pub fn programs(set: Set) -> Vec<Program> {
    let mut programs = Vec::new();
    for entry in fs::read_dir(project_file("benches").join(set.folder())).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if !name.ends_with(".c") {
            let written_c = set.read(&format!("{name}.c"));
            programs.push(Program::new(set, &name, set.read(&name).unwrap(), written_c));
        }
    }
    if set == Set::Programs {
        for (name, source) in generated::programs() {
            programs.push(Program::new(set, name, source, None));
        }
    }
    if set == Set::Workloads {
        let source = menu::around_simple(&set.read("life.simple").unwrap());
        let c = menu::around_c(&set.read("life.simple.c").unwrap());
        programs.push(Program::new(set, "life-menu40.simple", source, Some(c)));
    }
    programs.sort_by_key(|program| (program.language().to_owned(), program.name.clone()));
    programs
}

impl Program {
    fn new(set: Set, name: &str, source: String, written_c: Option<String>) -> Self {
        let c = written_c.or_else(|| to_c::translate(name, &source));
        let kind = if name.starts_with("slow-compile-") {
            Kind::HardToCompile
        } else if name.starts_with("closed-") {
            Kind::ClosedForm
        } else if name == "loader.sml" {
            Kind::Loaded
        } else if name == "overlay.sml" {
            Kind::Overlay
        } else if name.ends_with(".simple") {
            Kind::Simple
        } else if WAITING_ON_LIBC.contains(&name) {
            Kind::Library
        } else if c.is_none() {
            Kind::SelfModifying
        } else {
            Kind::Loop
        };
        Self { set, name: name.to_owned(), source, kind, c }
    }

    pub fn path(&self) -> String {
        format!("{}/{}", self.set.folder(), self.name)
    }

    fn language(&self) -> &str {
        self.name.rsplit('.').next().unwrap()
    }

    /// The C simulator knows only the machines that need no flags.
    pub fn suits_simulator(&self) -> bool {
        self.language() == "sml" && self.flags().is_empty()
    }

    /// The flags that choose its machine, from its comment `run:`.
    pub fn flags(&self) -> &str {
        let (_, runs) = sample_runs::split(&self.source);
        runs.first().and_then(|run| run.flags).unwrap_or_default()
    }

    pub fn input(&self) -> String {
        let stated = sample_runs::suggested_input(&self.source);
        if stated.trim_end() != "a million numbers" {
            return stated;
        }
        let numbers = (0..1_000_000u64).map(|n| format!("{}\n", 1 + n * 7919 % 99_991));
        numbers.collect::<String>() + "0\n"
    }
}

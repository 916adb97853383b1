//! The benchmark programs, and what each is there to measure.

use std::fs;

use crate::harness::project_file;
use crate::{generated, to_c};

/// In these, C spends its time in `printf`, `scanf` or `fmod`.
const WAITING_ON_LIBC: [&str; 4] = ["print.toy", "read.toy", "euclid.toy", "hailstone.toy"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Computation,
    Library,
    /// In the Simple language, with C written beside it as `NAME.simple.c`.
    Simple,
    ClosedForm,
    SelfModifying,
    /// Its loop is not in the file: it arrives as the program runs.
    Loaded,
    /// It is only built.
    HardToCompile,
}

pub struct Program {
    pub name: String,
    pub source: String,
    pub kind: Kind,
    /// The same program in C, unless it rewrites itself.
    pub c: Option<String>,
}

/// By language, then by name.
pub fn all() -> Vec<Program> {
    let files = fs::read_dir(project_file("benches/programs")).unwrap().map(|entry| {
        let entry = entry.unwrap();
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    });
    let files = files.filter(|(name, _)| !name.ends_with(".c"));
    let mut programs: Vec<Program> = files
        .chain(generated::programs().into_iter().map(|(name, source)| (name.to_owned(), source)))
        .map(|(name, source)| Program::new(name, source))
        .collect();
    programs.sort_by_key(|program| (program.language().to_owned(), program.name.clone()));
    programs
}

impl Program {
    fn new(name: String, source: String) -> Self {
        let beside = project_file("benches/programs").join(&name).with_added_extension("c");
        let c = fs::read_to_string(beside).ok().or_else(|| to_c::translate(&name, &source));
        let kind = if name.starts_with("slow-compile-") {
            Kind::HardToCompile
        } else if name.starts_with("closed-") {
            Kind::ClosedForm
        } else if name.starts_with("loader") {
            Kind::Loaded
        } else if name.ends_with(".simple") {
            Kind::Simple
        } else if WAITING_ON_LIBC.contains(&name.as_str()) {
            Kind::Library
        } else if c.is_none() {
            Kind::SelfModifying
        } else {
            Kind::Computation
        };
        Self { name, source, kind, c }
    }

    pub fn language(&self) -> &str {
        self.name.rsplit('.').next().unwrap()
    }

    /// What its comment `input:` says.
    pub fn input(&self) -> String {
        let stated = toycc::sample_runs::suggested_input(&self.source);
        if stated.trim_end() != "a million numbers" {
            return stated;
        }
        let numbers = (0..1_000_000u64).map(|n| format!("{}\n", 1 + n * 7919 % 99_991));
        numbers.collect::<String>() + "0\n"
    }
}

//! Finds the program among a student's files.
//!
//! Each file gets a rank, and the program is the only one of the best rank. Where there are two, or
//! none, nothing is guessed: a wrong guess would be a wrong mark that nobody checks.

use std::collections::BTreeSet;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::files::{File, unpack_all};
use super::rank::{Rank, Ranked, rank, rank_by_name};
use super::uploads::first_upload;
use crate::frontend::by_extension;
use crate::source::{Source, printable};
use crate::tools::check::Checked;
use crate::tools::grade::download::{Kind, PassedOver, base_name, holds_a_class};
use crate::tools::grade::rules::Rules;

pub struct Choice {
    /// If there is none, this says why a person must look.
    pub program: Result<Chosen, String>,
    /// All the other files. Those that could not be read come first.
    pub passed_over: Vec<PassedOver>,
}

pub struct Chosen {
    pub source: Source,
    pub doubt: Option<Doubt>,
    /// It has been parsed to rank it. That is kept if it has no rivals, of which there may be thousands.
    pub checked: Option<Checked>,
}

/// Why the file that was taken may not be the one that was meant. That matters only if it fails a case.
#[derive(Serialize, Deserialize)]
pub struct Doubt {
    pub cause: String,
    /// The file has the very name that was asked for. So only failing every case, as a starter file
    /// would, is reason to give it no mark.
    pub is_slight: bool,
}

pub fn choose(files: Vec<File>, rules: &Rules, kind: Kind) -> Choice {
    let files = match unpack_all(files) {
        Ok(files) => files,
        Err(limit) => return Choice { program: Err(limit), passed_over: Vec::new() },
    };
    let mut programs = Vec::new();
    let mut checked = None;
    let mut passed_over = Vec::new();
    for file in &files {
        match rank(file, rules, kind) {
            Ok((program, parse)) => {
                checked = if programs.is_empty() { Some(parse) } else { None };
                programs.push(program);
            }
            Err(other) => passed_over.push(other),
        }
    }
    programs.sort_by_key(|program| program.rank);
    passed_over.sort_by_key(|file| !file.is_unread);

    let taken = take_one(&programs, &passed_over, rules, kind);
    let doubt = match taken {
        Ok(index) => doubt_about(&programs[index], &programs, &passed_over, rules),
        Err(_) => None,
    };
    for (index, other) in programs.iter().enumerate() {
        let reason = match taken {
            Ok(taken) if taken == index => continue,
            Ok(taken) => why_not(other, &programs[taken]),
            Err(_) => PassedOver::POSSIBLE,
        };
        passed_over.push(PassedOver::new(other.source.name(), reason));
    }
    let program =
        taken.map(|index| Chosen { source: programs.swap_remove(index).source, doubt, checked });
    Choice { program, passed_over }
}

/// Gives an index into `programs`, which are in the order of their ranks.
fn take_one(
    programs: &[Ranked],
    others: &[PassedOver],
    rules: &Rules,
    kind: Kind,
) -> Result<usize, String> {
    let Some(best) = programs.first() else {
        if others.is_empty() {
            return Err("nothing was handed in".into());
        }
        return Err(format!("no program was found, only {}", listed(others)));
    };
    let rivals = &programs[..programs.partition_point(|program| program.rank == best.rank)];
    if holds_a_class(&Vec::from_iter(rivals.iter().map(|rival| rival.source.name()))) {
        return Err(
            "this holds the work of several students; give that download by itself to `--class`"
                .into(),
        );
    }
    let Some(index) = only_or_latest(rivals, rules, kind) else {
        let names: Vec<String> = rivals.iter().map(quoted).collect();
        return Err(format!("more than one file could be the program: {}", listed(&names)));
    };

    let taken = &programs[index];
    let unread: Vec<_> =
        others.iter().filter(|file| may_be_instead(file, taken, rules, kind)).collect();
    if !unread.is_empty() {
        return Err(format!(
            "the program may not be {}, since toycc could not read {}",
            quoted(taken),
            listed(&unread)
        ));
    }
    Ok(index)
}

/// Whether a file that was passed over may be the program, rather than the one that was `taken`.
fn may_be_instead(file: &PassedOver, taken: &Ranked, rules: &Rules, kind: Kind) -> bool {
    if !file.is_unread {
        return false;
    }
    // `larger.sml.rtf` and `larger.sml` have as good a claim as each other.
    let (stem, _) = file.file.rsplit_once('.').unwrap_or_default();
    let is_asked_for = |name: &str| rank_by_name(name, rules, kind) == Some(Rank::AskedFor);
    if is_asked_for(&file.file) || is_asked_for(stem) {
        return true;
    }
    // `p.sml` is what `p.sasm` was translated to.
    let (taken_stem, _) = taken.source.name().rsplit_once('.').unwrap_or_default();
    let is_its_source =
        stem == taken_stem && by_extension(&file.file).is_some_and(|it| !rules.allows(it));
    taken.rank > Rank::NearlyAskedFor && !is_its_source
}

/// The index of the one that counts, if they are all copies or later uploads of one file.
fn only_or_latest(rivals: &[Ranked], rules: &Rules, kind: Kind) -> Option<usize> {
    if rivals.iter().all(|rival| are_copies(rival, &rivals[0])) {
        return Some(0);
    }
    let mut first_names = BTreeSet::new();
    let mut numbers = Vec::new();
    for rival in rivals {
        // A later upload of an archive changes the archive's name, not those in it.
        let name = rival.source.name();
        let (outer, inner) =
            name.split_at(name.find(".zip/").map_or(name.len(), |start| start + ".zip".len()));
        let (first_name, number) = first_upload(outer, kind);
        if numbers.contains(&number) {
            return None;
        }
        first_names.insert(first_name + inner);
        numbers.push(number);
    }
    // `part-1` and `part-2`, with no `part`, are more likely two programs.
    let asked_name = rules.file.as_deref();
    let is_a_series =
        numbers.contains(&0) || first_names.first().map(|name| base_name(name)) == asked_name;
    if first_names.len() > 1 || !is_a_series {
        return None;
    }
    (0..numbers.len()).max_by_key(|&index| numbers[index])
}

fn are_copies(one: &Ranked, other: &Ranked) -> bool {
    one.source.text() == other.source.text()
}

fn why_not(other: &Ranked, taken: &Ranked) -> &'static str {
    if are_copies(other, taken) {
        "a copy"
    } else if other.rank == taken.rank {
        "an earlier upload"
    } else {
        "less likely to be the program"
    }
}

/// A starter file can outrank the real work, and `part-2` can pass for a later upload of `part`.
fn doubt_about(
    taken: &Ranked,
    programs: &[Ranked],
    others: &[PassedOver],
    rules: &Rules,
) -> Option<Doubt> {
    let has_very_name = |path: &str| {
        rules.file.as_ref().is_some_and(|asked| asked.eq_ignore_ascii_case(base_name(path)))
    };
    let is_slight = has_very_name(taken.source.name());
    let rival =
        programs.iter().find(|other| other.rank != Rank::Quotes && !are_copies(other, taken));
    let cause = match (rival, others.iter().find(|other| has_very_name(&other.file))) {
        (Some(rival), _) => format!("{} may be the program instead", quoted(rival)),
        (None, Some(asked_for)) if !is_slight => {
            format!("the file that was asked for is {asked_for}")
        }
        (None, _) => return None,
    };
    Some(Doubt { cause, is_slight })
}

fn quoted(program: &Ranked) -> String {
    format!("`{}`", printable(program.source.name(), 200))
}

/// The first few of them, on one line.
pub fn listed(items: &[impl Display]) -> String {
    const SHOWN: usize = 5;
    let mut shown: Vec<String> = items.iter().take(SHOWN).map(ToString::to_string).collect();
    if items.len() > SHOWN {
        shown.push(format!("{} more", items.len() - SHOWN));
    }
    shown.join(", ")
}

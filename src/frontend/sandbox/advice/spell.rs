//! Spells out in the sandbox's instructions an assignment, a formula, or a jump to a line.

use super::{BRANCHES, OPERATORS, Survey};
use crate::frontend::advice::{Assignment, Formula};
use crate::runtime::number::parse_int;
use crate::source::Cure;

impl Survey<'_> {
    pub(super) fn assignment(&self, code: &str) -> Option<Cure> {
        let Assignment { target, formula } = Assignment::parse(code)?;
        Some(Cure::rewrite(
            "an instruction comes first, then its result",
            self.compute(target, &formula)?,
        ))
    }

    /// The instructions that give `target` the formula's value.
    pub(super) fn compute(&self, target: &str, formula: &Formula) -> Option<Vec<String>> {
        if formula.rest.is_empty() {
            return Some(vec![format!("SET {target} {}", formula.first)]);
        }
        // The target cannot hold the running result while its old value is still wanted.
        let is_wanted_later = formula.values().skip(2).any(|value| value == target);
        let running = if is_wanted_later { self.unused("part") } else { target.to_owned() };
        let mut lines = Vec::new();
        for (index, &(operator, value)) in formula.rest.iter().enumerate() {
            let (_, name) = OPERATORS.iter().find(|&&(own, _)| own == operator)?;
            let so_far = if index == 0 { formula.first } else { &running };
            let result = if index + 1 == formula.rest.len() { target } else { &running };
            lines.push(match (operator, value) {
                ('^', "0.5") => format!("SQRT {result} {so_far}"),
                _ => format!("{name} {result} {so_far} {value}"),
            });
        }
        Some(lines)
    }

    /// The branch from `line` to the line that `destination` numbers or names, as in `goto 7`.
    pub(super) fn branch(
        &self,
        name: &str,
        left: &str,
        right: &str,
        destination: &str,
        line: u32,
    ) -> Option<Cure> {
        const FILLERS: [&str; 5] = ["then", "goto", "go", "to", "line"];
        let mut words: Vec<&str> = destination.split_whitespace().collect();
        words.retain(|word| !FILLERS.contains(&&*word.to_lowercase()));
        let [place] = words[..] else { return None };
        let target = match self.labels.get(place) {
            Some(&labelled) => labelled,
            None => self.line_called(parse_int(place)?)?,
        };
        let distance = i64::from(target) - i64::from(line) - 1;
        let reason = format!("{BRANCHES}, here to reach line {target}");
        Some(Cure::rewrite(reason, [format!("{name} {distance} {left} {right}")]))
    }

    /// The line that is numbered so, as in BASIC, or else the one at that place in the file.
    fn line_called(&self, number: i64) -> Option<u32> {
        if let Some(&line) = self.numbered.get(&number) {
            return Some(line);
        }
        let line = u32::try_from(number).ok()?;
        if (1..=self.last_line + 1).contains(&line) { Some(line) } else { None }
    }

    /// A name for a new variable.
    pub(super) fn unused(&self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while self.results.contains(name.as_str()) {
            name.push('_');
        }
        name
    }
}

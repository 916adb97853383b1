//! Makes a failing program as small as it can while it still fails.

use toycc::Language;

use crate::Case;

pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let size = |case: &Case| case.lines.concat().len() + case.input.len();
    loop {
        let before = size(&case);
        for index in (0..case.lines.len().max(case.input.len())).rev() {
            let mut smaller =
                simpler_versions(&case, index).into_iter().filter(|it| size(it) < size(&case));
            case = smaller.find(&fails).unwrap_or(case.clone());
        }
        if size(&case) == before {
            return case;
        }
    }
}

fn simpler_versions(case: &Case, index: usize) -> Vec<Case> {
    let mut versions = Vec::new();
    let mut add = |change: &dyn Fn(&mut Case)| {
        versions.push(case.clone());
        change(versions.last_mut().unwrap());
    };
    if let Some(line) = case.lines.get(index) {
        add(&|case| _ = case.lines.remove(index));
        // Keeps a Toy label, and the line numbers that sandbox branches count.
        let rest = if case.language == Language::Sml {
            ""
        } else {
            line.split(' ').next().filter(|it| it.starts_with('l')).unwrap_or("")
        };
        add(&|case| case.lines[index] = rest.to_owned());
    }
    if index < case.input.len() {
        add(&|case| _ = case.input.remove(index));
    }
    versions
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let case = Case {
        lines: [" get", " add 1", " print", " stop"].map(String::from).into(),
        ..crate::generate::program(0)
    };
    let shrunk = shrink(case, |case| case.lines.contains(&" print".to_owned()));
    assert_eq!((shrunk.lines, shrunk.input), (vec![" print".to_owned()], vec![]));
}

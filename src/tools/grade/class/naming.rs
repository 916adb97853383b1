//! How Canvas and Moodle name the files in a download, and what a second upload does to a name.

use serde::Serialize;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Student {
    pub name: String,
    /// Canvas's number for the user, or Moodle's for the participant.
    pub id: Option<String>,
    #[serde(rename = "late")]
    pub is_late: bool,
}

impl std::fmt::Display for Student {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&crate::source::printable(&self.name, 200))?;
        self.id.iter().try_for_each(|id| write!(f, " ({id})"))
    }
}

/// What the name of a file in a download says.
#[derive(Debug, PartialEq)]
pub struct Label {
    pub student: Student,
    /// The student's own name for it. Empty for their folder itself.
    pub file: String,
    pub is_typed: bool,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `<Full Name>_<id>_assignsubmission_<plugin>`, and then `/`, `_/` or `_` before the file.
pub fn moodle(path: &str) -> Option<Label> {
    let (owner, rest) =
        path.split_once("_assignsubmission_").filter(|(owner, _)| !owner.contains('/'))?;
    let (plugin, file) = rest.split_once(['_', '/']).unwrap_or((rest, ""));
    // The default group has no id.
    let (name, id) = match owner.rsplit_once('_') {
        Some((name, id)) if is_number(id) => (name, Some(id.to_owned())),
        _ => (owner.trim_end_matches('_'), None),
    };
    Some(Label {
        student: Student { name: name.replace('_', " "), id, is_late: false },
        file: file.trim_start_matches('/').to_owned(),
        is_typed: plugin == "onlinetext" && file.ends_with(".html"),
    })
}

/// `<name>_[LATE_]<id>_<file id>_<file>`, or with `text.html` or `link.html` in place of the last two.
pub fn canvas(path: &str) -> Option<Label> {
    let parts: Vec<&str> = path.split('_').collect();
    let is_late_mark = |part: &str| part.eq_ignore_ascii_case("late");
    let is_anonymous = parts[usize::from(is_late_mark(parts[0])).min(parts.len() - 1)] == "anon";
    // How sure it is that the id is at this index. A name or a file's name can have short numbers in it.
    let certainty = |index: usize| {
        let follows_anon = is_anonymous && index <= 2 && parts[index - 1] == "anon";
        let after = match parts[index + 1..] {
            ["text.html" | "link.html"] => usize::MAX,
            [file_id, _, ..] if is_number(file_id) => file_id.len(),
            _ => return None,
        };
        let is_anchored = follows_anon || is_late_mark(parts[index - 1]);
        (follows_anon || is_number(parts[index]))
            .then_some((is_anchored, after.min(parts[index].len())))
    };
    let (_, index) =
        (1..parts.len()).rev().filter_map(|at| Some((certainty(at)?, at))).max_by_key(|it| it.0)?;

    let before = parts[..index].join("_");
    let on_time = [before.strip_prefix("LATE_").filter(|_| is_anonymous)]
        .into_iter()
        .chain(["_LATE", "_late", "-late"].map(|mark| before.strip_suffix(mark)))
        .flatten()
        .next();
    let is_page = index + 2 == parts.len();
    let file = parts[index + if is_page { 1 } else { 2 }..].join("_");
    let name = on_time.unwrap_or(&before).to_owned();
    (!name.contains('/')).then(|| Label {
        student: Student { name, id: Some(parts[index].to_owned()), is_late: on_time.is_some() },
        is_typed: is_page && file == "text.html",
        file,
    })
}

/// `main-2.sml` and `main (2).sml` are what sites and browsers call a later `main.sml`. Gives that
/// name and the number. After seven, Canvas uses a UUID, which counts as later than any number.
pub fn earlier_name(path: &str) -> Option<(String, u32)> {
    const UUID_LENGTH: usize = 36;
    let start_of_name = path.rfind('/').map_or(0, |slash| slash + 1);
    let (stem, extension) = path
        .split_at(path[start_of_name..].find('.').map_or(path.len(), |dot| start_of_name + dot));
    let numbered =
        stem.strip_suffix(')').map_or(stem.rsplit_once('-'), |open| open.rsplit_once('('));
    let with_uuid =
        stem.split_at_checked(stem.len().saturating_sub(UUID_LENGTH + 1)).filter(|(_, uuid)| {
            uuid.starts_with('-')
                && uuid.matches('-').count() == 5
                && uuid.chars().all(|it| it == '-' || it.is_ascii_hexdigit())
        });
    let (base, number) = match with_uuid {
        Some((base, _)) => (base, u32::MAX),
        None => numbered
            .filter(|(_, digits)| digits.len() <= 2)
            .and_then(|(base, digits)| Some((base, digits.parse().ok()?)))?,
    };
    Some((format!("{}{extension}", base.trim_end()), number))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(label: Option<Label>) -> String {
        let Label { student, file, is_typed } = label.unwrap();
        let flags = [(student.is_late, " late"), (is_typed, " typed")]
            .map(|(is, flag)| if is { flag } else { "" });
        format!("{}|{}|{file}{}", student.name, student.id.unwrap_or_default(), flags.concat())
    }

    #[test]
    fn canvas_names() {
        for (path, label) in [
            ("lastfirst_101_9001_main-1.sml", "lastfirst|101|main-1.sml"),
            ("lastfirst_LATE_101_9001_my_file.sml", "lastfirst|101|my_file.sml late"),
            ("last-first-late_101_9001_a.sml", "last-first|101|a.sml late"),
            ("team_2_10155_900177_3_sum.sml", "team_2|10155|3_sum.sml"),
            ("学生_7_8_1_2_a.sml", "学生|7|1_2_a.sml"),
            ("lastfirst_101_text.html", "lastfirst|101|text.html typed"),
            ("lastfirst_LATE_101_link.html", "lastfirst|101|link.html late"),
            ("LATE_anon_a8Xz3_9001_a.sml", "anon|a8Xz3|a.sml late"),
        ] {
            assert_eq!(shown(canvas(path)), label);
        }
        assert_eq!(
            ["a.sml", "late", "hw_1.sml", "a/b_1_2_c.sml"].map(canvas),
            [None, None, None, None]
        );
    }

    #[test]
    fn moodle_names() {
        for (path, label) in [
            ("Student A_12_assignsubmission_file/src/a.sml", "Student A|12|src/a.sml"),
            ("Student A_12_assignsubmission_file_/a.sml", "Student A|12|a.sml"),
            ("Student A_12_assignsubmission_file_my_a.sml", "Student A|12|my_a.sml"),
            (
                "Student A_12_assignsubmission_onlinetext/texte.html",
                "Student A|12|texte.html typed",
            ),
            ("Default group_assignsubmission_file/", "Default group||"),
        ] {
            assert_eq!(shown(moodle(path)), label);
        }
    }

    #[test]
    fn later_uploads() {
        let uuid = "a-123e4567-e89b-12d3-a456-426614174000.sml";
        let found = ["a-2.sml", "d.x/a (1).tar.gz", uuid, "a.sml", "a-2024.sml"].map(earlier_name);
        let earlier = |name: &str, number| Some((name.to_owned(), number));
        assert_eq!(
            found,
            [
                earlier("a.sml", 2),
                earlier("d.x/a.tar.gz", 1),
                earlier("a.sml", u32::MAX),
                None,
                None
            ]
        );
    }
}

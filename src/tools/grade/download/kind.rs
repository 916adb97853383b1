//! The kinds of download, and how to tell which one a list of files is.

use std::collections::{BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

use super::entry::clutter_in;
use super::names::{extension, is_about_the_work, top_name};
use super::sites::{Label, blackboard, brightspace, canvas, gradescope, moodle, plain};
use crate::frontend::Named;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Canvas,
    Moodle,
    /// Moodle gives a group's folder the group's id, which looks just like a student's.
    MoodleGroups,
    Blackboard,
    Brightspace,
    Gradescope,
    #[default]
    Plain,
}

/// The more that a site puts in its names, the earlier it is tried. Canvas's are the easiest to fit by chance.
const SITES: [Kind; 5] =
    [Kind::Gradescope, Kind::Blackboard, Kind::Brightspace, Kind::Moodle, Kind::Canvas];

impl Named for Kind {
    const ALL: &[Self] = &[
        Self::Canvas,
        Self::Moodle,
        Self::MoodleGroups,
        Self::Blackboard,
        Self::Brightspace,
        Self::Gradescope,
        Self::Plain,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Canvas => "canvas",
            Self::Moodle => "moodle",
            Self::MoodleGroups => "moodle-groups",
            Self::Blackboard => "blackboard",
            Self::Brightspace => "brightspace",
            Self::Gradescope => "gradescope",
            Self::Plain => "plain",
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Canvas => "Canvas's download",
            Self::Moodle => "Moodle's download",
            Self::MoodleGroups => "Moodle's download of group work",
            Self::Blackboard => "Blackboard's download",
            Self::Brightspace => "Brightspace's download",
            Self::Gradescope => "Gradescope's export",
            Self::Plain => "a plain class, with a file or a folder for each student",
        }
    }
}

impl Kind {
    pub fn is_moodle(self) -> bool {
        matches!(self, Self::Moodle | Self::MoodleGroups)
    }

    /// What this kind's rule makes of a path, if the path fits it.
    pub(super) fn label(self, path: &str) -> Option<Label> {
        match self {
            Self::Canvas => canvas::label(path),
            Self::Moodle | Self::MoodleGroups => moodle::label(path),
            Self::Blackboard => blackboard::label(path),
            Self::Brightspace => brightspace::label(path),
            Self::Gradescope => gradescope::label(path),
            Self::Plain => plain::label(path),
        }
    }

    /// How many of the outermost names show that the download is of this kind.
    fn evidence(self, names: &BTreeSet<&str>) -> usize {
        match self {
            Self::Canvas => canvas::evidence(names),
            Self::Gradescope if !names.contains(gradescope::METADATA) => 0,
            _ => names.iter().filter(|name| self.label(name).is_some()).count(),
        }
    }
}

/// Whether it is a page that a site adds, a gradebook, or a README or the like.
pub fn is_nobodys(name: &str) -> bool {
    let is_spreadsheet = ["csv", "xlsx"].contains(&&*extension(name));
    is_spreadsheet
        || ["index.html", gradescope::METADATA].contains(&name)
        || is_about_the_work(name)
}

/// Gives the kind, and the folders that are wrapped around the whole download, such as `week 1/files/`.
/// If a kind is `named`, only those folders have to be found.
pub fn recognise<'a>(paths: &[&'a str], named: Option<Kind>, is_archive: bool) -> (Kind, &'a str) {
    let mut wrapper = "";
    let mut plain_wrapper = None;
    loop {
        let mut names = BTreeSet::new();
        for path in paths {
            let name = top_name(path.strip_prefix(wrapper).unwrap_or_default());
            if !name.is_empty() && clutter_in(name).is_none() {
                names.insert(name);
            }
        }
        let site = match named {
            None => site_of(&names),
            Some(Kind::Plain) => None,
            Some(kind) if names.iter().any(|name| kind.label(name).is_some()) => Some(kind),
            Some(_) => None,
        };
        if let Some(kind) = site {
            return (kind, wrapper);
        }

        names.retain(|name| !is_nobodys(name));
        // An archive that was made from a folder has that folder around everything.
        let owners = names.iter().filter_map(|name| plain::label(name));
        if is_archive && owners.map(|label| label.owner).collect::<HashSet<_>>().len() > 1 {
            plain_wrapper = Some(wrapper);
        }
        let deeper = match Vec::from_iter(names)[..] {
            [folder] if folder.ends_with('/') => format!("{wrapper}{folder}"),
            _ => break,
        };
        match paths.iter().find(|path| path.starts_with(&deeper)) {
            Some(path) if deeper.matches('/').count() <= DEEPEST_WRAPPER => {
                wrapper = &path[..deeper.len()]
            }
            _ => break,
        }
    }
    (named.unwrap_or(Kind::Plain), plain_wrapper.unwrap_or_default())
}

/// Of folders around a whole download.
const DEEPEST_WRAPPER: usize = 20;

/// A few names can fit a site's rule by chance, so at least half of them must.
fn site_of(names: &BTreeSet<&str>) -> Option<Kind> {
    let count = names.iter().filter(|name| !is_nobodys(name)).count();
    for site in SITES {
        let needed = if site == Kind::Canvas { count / 2 + 1 } else { count.div_ceil(2).max(1) };
        if site.evidence(names) < needed {
            continue;
        }
        // Only Moodle's default group has no id.
        let has_no_id = |name: &&str| site.label(name).is_some_and(|it| it.student.id.is_none());
        if site == Kind::Moodle && names.iter().any(has_no_id) {
            return Some(Kind::MoodleGroups);
        }
        return Some(site);
    }
    None
}

/// Whether the paths are those of a site's download, with several students in it.
pub fn holds_a_class(paths: &[&str]) -> bool {
    let (kind, wrapper) = recognise(paths, None, false);
    let labels = paths.iter().filter_map(|path| kind.label(path.strip_prefix(wrapper)?));
    kind != Kind::Plain && labels.map(|label| label.owner).collect::<HashSet<_>>().len() > 1
}

#[test]
fn a_download_is_recognised_as_a_whole() {
    let kind_of = |paths: &[&'static str]| recognise(paths, None, true);
    assert_eq!(
        kind_of(&["x/y/a_1_11_p.sml", "x/y/README", "__MACOSX/x/._y"]),
        (Kind::Canvas, "x/y/")
    );
    assert_eq!(kind_of(&["x/a_1_11_p.sml", "x/b.sml", "x/c.sml"]), (Kind::Plain, "x/"));
    assert_eq!(kind_of(&["ada/src/p.sml"]), (Kind::Plain, ""));
    // Canvas gives no two files one id, and no student two files of one name.
    assert_eq!(kind_of(&["ada_2026_12_p.sml", "bob_2026_12_p.sml"]).0, Kind::Plain);
    assert_eq!(kind_of(&["lab_1_900001_p.sml", "lab_1_900002_p.sml"]).0, Kind::Plain);
    assert_eq!(kind_of(&["lab_1_900001_attempt_2026-12-18-10-00-00_p.sml"]).0, Kind::Blackboard);
    assert_eq!(kind_of(&["submission_1/p.sml", "submission_2/p.sml"]).0, Kind::Plain);
    assert_eq!(kind_of(&["Default group_assignsubmission_file/p.sml"]).0, Kind::MoodleGroups);
}

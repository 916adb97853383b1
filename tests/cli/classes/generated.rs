//! Random classes with awkward names, ids and files, held to the grader's three rules.
//!
//! The names are written here by the sites' rules, with no code of toycc's. `TOYCC_CASES=N` tries more.

use fastrand::Rng;
use serde_json::Value;

use super::{HALF_RIGHT, PROSE, RIGHT, with_cases, zip};
use crate::support::seeds;

const NAMES: [&str; 18] = [
    "Student 12",
    "Student 21",
    "Lee Kim",
    "Kim Lee",
    "Zoë Müller",
    ". Student",
    "Ann Lee-Smith",
    "O'Neil Jr.",
    "学生 甲",
    "Late",
    "Anon",
    "A - B",
    "Readme Notes",
    "007",
    "Ann (1)",
    "Ann",
    "Ann-2",
    "X attempt Y",
];
const PROGRAM_NAMES: [&str; 6] =
    ["larger.sml", "900123456_1_p.sml", "1_2_3.sml", "p (1).sml", "a - b.SML", "p_LATE_.txt"];

#[derive(Clone, Copy, PartialEq, Debug)]
enum Site {
    Canvas,
    Moodle,
    MoodleGroups,
    Blackboard,
    Brightspace,
    Gradescope,
    Plain,
}

struct Student {
    name: &'static str,
    id: usize,
    /// Each file's own name, and its text.
    files: Vec<(&'static str, &'static str)>,
    /// `None` if they must get no mark.
    points: Option<f64>,
}

fn random_student(name: &'static str, id: usize, random: &mut Rng) -> Student {
    let program = PROGRAM_NAMES[random.usize(..PROGRAM_NAMES.len())];
    let (text, points) = if random.bool() { (RIGHT, 2.0) } else { (HALF_RIGHT, 1.0) };
    let mut student = Student { name, id, files: vec![(program, text)], points: Some(points) };
    for harmless in [("README.md", PROSE), ("1.in", "1 2"), ("Thumbs.db", "\0")] {
        if random.u8(..4) == 0 {
            student.files.push(harmless);
        }
    }
    if random.u8(..4) == 0 {
        let unread = [
            ("work.7z", "7z"),
            ("7_8_9.docx", "PK"),
            ("work.zip", "broken"),
            ("work.dat", "\0\0\0\0\x01\x02"),
        ];
        student.files.push(unread[random.usize(..unread.len())]);
        if program != "larger.sml" {
            student.points = None;
        }
    }
    student
}

/// The files of the download, with their texts.
fn download(site: Site, students: &[Student], random: &mut Rng) -> Vec<(String, String)> {
    let mut files = Vec::new();
    let mut metadata = String::new();
    let separator = ["/", "_/", "_"][random.usize(..3)];
    for Student { name, id, files: own, .. } in students {
        let late = if random.bool() { "LATE_" } else { "" };
        let attempt = format!("Lab_1_2_s_{id}_attempt_2026-12-18-10-00-00");
        for (file, text) in own {
            let path = match site {
                Site::Canvas => {
                    let letters = name.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "");
                    format!("{letters}_{late}{id}_{}_{file}", files.len() + 1)
                }
                Site::Moodle | Site::MoodleGroups => format!(
                    "{}_{id}_assignsubmission_file{separator}{file}",
                    name.replace('\'', "")
                ),
                Site::Blackboard => format!("{attempt}_{file}"),
                Site::Brightspace => format!("{id}-5 - {name} - Dec 18, 2026 905 AM/{file}"),
                Site::Gradescope => format!("submission_{}/{file}", 100 - id),
                Site::Plain => format!("{name}/{file}"),
            };
            files.push((path, text.to_string()));
        }
        if site == Site::Blackboard {
            files.push((format!("{attempt}.txt"), format!("Name: {name} (s_{id})\n")));
        }
        metadata += &format!(
            "submission_{}:\n  :submitters:\n  - :name: \"{name}\"\n    :sid: s_{id}\n",
            100 - id
        );
    }
    if site == Site::Gradescope {
        files.push(("submission_metadata.yml".into(), metadata));
    }
    files.push(("README.txt".into(), PROSE.into()));
    random.shuffle(&mut files);
    files
}

/// The gradebook, and the mark that each row must get. Two students may have each other's ids.
fn gradebook(site: Site, students: &[Student], has_swap: bool) -> (String, Vec<Option<f64>>) {
    let is_moodles = matches!(site, Site::Moodle | Site::MoodleGroups | Site::Plain);
    let mut text = if is_moodles {
        "Identifier,Full name,Group,Grade\n"
    } else {
        "Student,ID,SIS Login ID,L (1)\n"
    }
    .to_owned();
    let mut marks = Vec::new();
    for (index, student) in students.iter().enumerate() {
        let is_swapped = has_swap && index < 2;
        let id = if is_swapped { students[1 - index].id } else { student.id };
        let name = student.name;
        text += &match site {
            Site::MoodleGroups => format!("Participant {id},Member {index},{name},\n"),
            Site::Moodle => format!("Participant {id},{name},,\n"),
            Site::Plain => format!("Participant {},{name},,\n", id + 1000),
            _ => format!("{name},{id},s_{id},\n"),
        };
        let goes_by_id =
            matches!(site, Site::Canvas | Site::Moodle | Site::Blackboard | Site::Gradescope);
        marks.push(if is_swapped && goes_by_id { None } else { student.points });
    }
    (text, marks)
}

#[test]
fn random_classes_keep_the_three_rules() {
    use Site::*;
    let sites = [Canvas, Moodle, MoodleGroups, Blackboard, Brightspace, Gradescope, Plain];
    let folder = with_cases();
    folder.write("cases/cases.toml", "file = 'larger.sml'");
    for (seed, site) in seeds(28).zip(sites.into_iter().cycle()) {
        let mut random = Rng::with_seed(seed);
        let mut names = NAMES;
        let mut ids = Vec::from_iter(1..30);
        random.shuffle(&mut names);
        random.shuffle(&mut ids);
        let size = random.usize(2..=NAMES.len());
        let students: Vec<_> = names
            .into_iter()
            .zip(ids)
            .take(size)
            .map(|(name, id)| random_student(name, id, &mut random))
            .collect();
        let wrapper = ["", "week 1/files/"][random.usize(..2)];
        let mut files = download(site, &students, &mut random);
        for (path, _) in &mut files {
            path.insert_str(0, wrapper);
        }
        folder.write(
            "class.zip",
            zip(&Vec::from_iter(files.iter().map(|(path, text)| (&**path, text.as_bytes())))),
        );
        let grade = "toycc test --class class.zip --cases cases";
        let context = format!("seed {seed}, {site:?}: {files:#?}");

        // Every student has a row, and every file is taken or passed over.
        let done = folder.run(&format!("{grade} --format json"));
        let report = done.json();
        let programs = report["programs"].as_array().unwrap();
        let passed_over = |owner: &Value| owner["passed_over"].as_array().unwrap().len();
        let accounted_for =
            |program: &Value| passed_over(program) + usize::from(program["file"].is_string());
        assert_eq!(programs.len(), students.len(), "{context}");
        assert_eq!(
            passed_over(&report) + programs.iter().map(accounted_for).sum::<usize>(),
            files.len(),
            "{context}"
        );

        // Each row has its own student's mark, or none if the ids disagree or something was not read.
        let (text, marks) = gradebook(site, &students, random.bool());
        let done = folder.write("grades.csv", text).run(&format!("{grade} --gradebook grades.csv"));
        let written: Vec<Option<f64>> =
            done.stdout.lines().skip(1).map(|row| row.rsplit(',').next()?.parse().ok()).collect();
        assert_eq!(written, marks, "{done:#?}\n{context}");
        for (student, _) in students.iter().zip(marks).filter(|(_, mark)| mark.is_none()) {
            let is_named = done.stderr.replace('\'', "").contains(&student.name.replace('\'', ""));
            assert!(is_named, "{} is not named: {done:#?}", student.name);
        }
    }
}

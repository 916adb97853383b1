//! Each site's download, with the names that are easiest to misread.

use super::{HALF_RIGHT, PROSE, RIGHT, findings, with_cases, zip, zip_of_raw_names};
use crate::support::Folder;

const STARTER: &str = "+1009\n+1010\n+4300\n";

/// Also checks the kind that standard error gives.
#[track_caller]
fn graded(folder: &Folder, kind: &str, files: &[(&str, &str)]) -> Vec<String> {
    folder.write(
        "class.zip",
        zip(&Vec::from_iter(files.iter().map(|&(name, text)| (name, text.as_bytes())))),
    );
    let said = folder.run("toycc test --class class.zip --cases cases").stderr;
    assert!(said.contains(&format!("is read as {kind}")), "{said}");
    findings(folder, "class.zip")
}

#[test]
fn numbers_in_a_students_own_file_name_are_no_ids() {
    let files = [
        ("a_48213_7719001_p.sml", RIGHT),
        ("b_48214_7719002_900123456_p.sml", RIGHT),
        ("c_48215_7719003_20261218_p.sml", RIGHT),
        ("d_48216_7719004_900123457_1_p.sml", RIGHT),
    ];
    assert_eq!(
        graded(&with_cases(), "Canvas's download (4 students)", &files),
        [
            "a (48213) 2.0 p.sml",
            "b (48214) 2.0 900123456_p.sml",
            "c (48215) 2.0 20261218_p.sml",
            "d (48216) 2.0 900123457_1_p.sml"
        ]
    );
}

#[test]
fn a_starter_file_gets_no_mark_while_the_work_lies_unread() {
    let folder = with_cases();
    let mut deflate64 = zip(&[("larger.sml", RIGHT.as_bytes())]);
    let directory = deflate64.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    deflate64[directory + 10] = 9;
    let (starter, rtf) = (STARTER.as_bytes(), b"{\\rtf1 +1009}");
    folder.write(
        "class.zip",
        zip(&[
            ("a_1_11_larger.sml.rtf", rtf),
            ("a_1_12_starter.sml", starter),
            ("b_2_21_work.7z", b"7z"),
            ("b_2_22_example.sml", starter),
            ("c_3_31_work.zip", &deflate64),
            ("c_3_32_starter.sml", starter),
            ("d_4_41_larger.sml", starter),
            ("d_4_42_larger-1.sml", rtf),
            ("e_5_51_larger.sml", HALF_RIGHT.as_bytes()),
            ("e_5_52_essay.pdf", b"%PDF-"),
        ]),
    );
    let unread = ["larger.sml.rtf", "work.7z", "work.zip/larger.sml", "larger-1.sml", "essay.pdf"];
    let is_held_back = |finding: &String, file| {
        finding.contains(" null ") && finding.contains(&format!("not read `{file}`"))
    };
    let found = findings(&folder, "class.zip");
    assert!(
        found.len() == 5 && found.iter().zip(unread).all(|(it, file)| is_held_back(it, file)),
        "{found:#?}"
    );
    folder
        .run("toycc test --class class.zip --cases cases --format marks")
        .fails(1, "If `file` in cases.toml");

    folder.write("cases/cases.toml", "file = 'larger.sml'");
    let found = findings(&folder, "class.zip");
    assert!(found[..4].iter().zip(unread).all(|(it, file)| is_held_back(it, file)), "{found:#?}");
    assert_eq!(found[4], "e (5) 1.0 larger.sml");

    // Every report that gives that mark also gives the note.
    folder.write("grades.csv", "Student,ID,Section,Larger (1)\nE,5,,\n");
    let grade = "toycc test --class class.zip --cases cases";
    for format in ["text", "json", "csv", "junit", "marks"] {
        assert!(
            folder.run(&format!("{grade} --format {format}")).stdout.contains("essay.pdf"),
            "{format}"
        );
    }
    folder
        .run(&format!("{grade} --gradebook grades.csv --feedback out"))
        .fails(1, "e (5): took `larger.sml`; passed over `essay.pdf`");
    assert!(folder.run("cat out/e_5_feedback.txt").succeeds().contains("essay.pdf"));
    folder.write("e/larger.sml", HALF_RIGHT).write("e/essay.pdf", "%PDF-");
    assert!(
        folder.run("toycc test e --cases cases --format gradescope").stdout.contains("essay.pdf")
    );

    folder.write("cases/cases.toml", "file = '*.sml'").write("e/larger.sml", RIGHT);
    folder.run("mv e/larger.sml e/mine.sml; toycc test e --cases cases").succeeds();
}

#[test]
fn a_file_that_fails_gets_no_mark_if_another_may_be_the_program() {
    let folder = with_cases();
    let files = [
        ("a/starter.sml", STARTER),
        ("a/mine.txt", RIGHT),
        ("b/mine.sml", RIGHT),
        ("b/starter.txt", STARTER),
        ("c/starter.sml", STARTER),
        ("c/larger.sml.txt", RIGHT),
        ("d/larger.sml", RIGHT),
        ("d/larger (2).sml", HALF_RIGHT),
        ("e/larger.sml", STARTER),
        ("e/mine.sml", RIGHT),
        ("f/larger.sml", HALF_RIGHT),
        ("f/sum.sml", STARTER),
        ("g/larger.sml", ""),
        ("g/sum.sml", STARTER),
        ("h/larger.sml", "<!DOCTYPE html><p>+1009</p>"),
    ];
    folder.write("cases/cases.toml", "file = 'larger.sml'");
    assert_eq!(
        graded(&folder, "a plain class", &files),
        [
            "a null `starter.sml` does not pass every case, and `mine.txt` may be the program instead",
            "b 2.0 mine.sml",
            "c 2.0 larger.sml.txt",
            "d null `larger (2).sml` does not pass every case, and `larger.sml` may be the program instead",
            "e null `larger.sml` does not pass every case, and `mine.sml` may be the program instead",
            "f 1.0 larger.sml",
            "g null `sum.sml` does not pass every case, and the file that was asked for is `larger.sml` (empty)",
            "h null no program was found, only `larger.sml` (a web page or a link)",
        ]
    );
    folder
        .run("toycc test --class class.zip --cases cases --format marks")
        .fails(1, "f: marked, but `larger.sml`");
}

#[test]
fn in_a_plain_class_two_names_are_two_students() {
    let folder = with_cases();
    let plain = |files: &[(&str, &str)]| graded(&folder, "a plain class", files);
    assert_eq!(
        plain(&[("student.sml", RIGHT), ("student-2.sml", HALF_RIGHT), ("other.sml", RIGHT)]),
        ["other 2.0 other.sml", "student 2.0 student.sml", "student-2 1.0 student-2.sml"]
    );
    assert_eq!(
        plain(&[
            ("lab-student/p.sml", RIGHT),
            ("lab-student-2/p-1.sml", HALF_RIGHT),
            ("lab-other/p.sml", RIGHT)
        ]),
        ["lab-other 2.0 p.sml", "lab-student 2.0 p.sml", "lab-student-2 1.0 p-1.sml"]
    );
    assert_eq!(
        plain(&[
            ("L/p.sml", RIGHT),
            ("L/p(1).sml", HALF_RIGHT),
            ("L/p(2).sml", RIGHT),
            ("L/mine.sml", RIGHT)
        ]),
        ["mine 2.0 mine.sml", "p 2.0 p.sml", "p(1) 1.0 p(1).sml", "p(2) 2.0 p(2).sml"]
    );
    assert_eq!(
        plain(&[("class/a/p.sml", RIGHT), ("class/b/p.sml", RIGHT), ("notes.txt", PROSE)]),
        ["a 2.0 p.sml", "b 2.0 p.sml"]
    );
    assert_eq!(
        plain(&[("ann.lee", RIGHT), ("ann.kim", HALF_RIGHT)]),
        ["ann.kim 1.0 ann.kim", "ann.lee 2.0 ann.lee"]
    );
}

#[test]
fn names_in_old_encodings_stay_whole_and_apart() {
    let folder = with_cases();
    let names: [&[u8]; 3] = [b"\x95\\\x93c/p.sml", b"\x95\\\x8eR/p.sml", b"\x8eR\x93c/p.sml"];
    folder.write("class.zip", zip_of_raw_names(&names.map(|name| (name, RIGHT.as_bytes()))));
    assert_eq!(
        findings(&folder, "class.zip"),
        ["山田 2.0 p.sml", "表山 2.0 p.sml", "表田 2.0 p.sml"]
    );
    if cfg!(target_os = "linux") {
        folder.run(r"mkdir class; cp larger.sml class/$'M\x81ller.sml'; cp larger.sml class/$'M\x94ller.sml'").prints("");
        assert_eq!(findings(&folder, "class"), ["Möller 2.0 Möller.sml", "Müller 2.0 Müller.sml"]);
    }
}

#[test]
fn a_name_may_start_with_a_full_stop() {
    let files = [
        (". Student_1_assignsubmission_file/p.sml", RIGHT),
        (".B_2_assignsubmission_file_p.sml", RIGHT),
        ("._.B_2_assignsubmission_file_p.sml", "\0"),
        (".DS_Store", "\0"),
    ];
    assert_eq!(
        graded(&with_cases(), "Moodle's download (2 students)", &files),
        [". Student (1) 2.0 p.sml", ".B (2) 2.0 p.sml"]
    );
}

#[test]
fn blackboard_names_its_students_in_receipts() {
    let receipt = |who: &str, answer: &str| {
        format!(
            "Name: {who}\r\nAssignment: Lab_1\r\n\r\nSubmission Field:\r\n{answer}\r\n\r\nComments:\r\nNone.\r\n"
        )
    };
    let nothing = "There is no student submission text data for this assignment.";
    let typed = format!("<p>{}</p>", RIGHT.replace('\n', "<br>"));
    let files = [
        ("Lab_1_20260001_attempt_2026-12-17-10-00-00_p.sml", HALF_RIGHT),
        (
            "Lab_1_20260001_attempt_2026-12-18-10-00-00.txt",
            &*receipt("Student A (20260001)", nothing),
        ),
        ("Lab_1_20260001_attempt_2026-12-18-10-00-00_p.sml", RIGHT),
        (
            "Lab_1_b_student_attempt_2026-12-18-11-00-00.txt",
            &*receipt("Student (Bee) B (b_student)", nothing),
        ),
        ("Lab_1_b_student_attempt_2026-12-18-11-00-00_p.sml", HALF_RIGHT),
        ("Lab_1_c_attempt_2026-12-18-12-00-00.txt", &*receipt("Student C (c)", &typed)),
        ("Lab_1_d_attempt_2026-12-18-12-00-00_p.sml", RIGHT),
    ];
    assert_eq!(
        graded(&with_cases(), "Blackboard's download", &files),
        [
            "Lab_1_d 2.0 p.sml",
            "Student (Bee) B (b_student) 1.0 p.sml",
            "Student A (20260001) 2.0 p.sml",
            "Student C (c) 2.0 receipt.txt"
        ]
    );
}

#[test]
fn brightspace_keeps_every_attempt_and_the_latest_counts() {
    let files = [
        ("1001-555 - Student A - Dec 9, 2026 900 PM/p.sml", HALF_RIGHT),
        ("1001-555 - Student A - Dec 18, 2026 1215 AM/p.sml", HALF_RIGHT),
        ("1001-555 - Student A - Dec 18, 2026 905 AM/p.sml", RIGHT),
        ("1002-555 - Student - B - Dec 18, 2026 905 AM/p.sml", RIGHT),
        ("1003-555 - Student C - 9 déc. 2026 0905/p.sml", RIGHT),
        ("1003-555 - Student C - 18 déc. 2026 0905/p.sml", HALF_RIGHT),
        ("index.html", "<html></html>"),
    ];
    assert_eq!(
        graded(&with_cases(), "Brightspace's download", &files),
        [
            "Student - B (1002) 2.0 p.sml",
            "Student A (1001) 2.0 p.sml",
            "Student C (1003) null there are several attempts, and toycc cannot read their times to find the latest"
        ]
    );
}

#[test]
fn gradescope_names_its_students_in_one_file() {
    let metadata = "---\nsubmission_1:\n  :submitters:\n  - :name: Student A\n    :sid: \"1\"\n  :history:\n  \
                    - :submitters:\n    - :name: Nobody\n  :created_at: 2026-12-18 10:00:00.0 Z\n\
                    submission_2:\n  :submitters:\n  - :name: 'B: Student'\n    :sid: '002'\n  - :name: Student C\n    :sid:\n";
    let mut files = [
        ("assignment_1_export/submission_metadata.yml", metadata),
        ("assignment_1_export/submission_1/p.sml", RIGHT),
        ("assignment_1_export/submission_2/p.sml", HALF_RIGHT),
        ("assignment_1_export/submission_3/p.sml", RIGHT),
    ];
    let folder = with_cases();
    assert_eq!(
        graded(&folder, "Gradescope's export", &files),
        [
            "B: Student (002) 1.0 p.sml",
            "Student A (1) 2.0 p.sml",
            "Student C 1.0 p.sml",
            "submission_3 2.0 p.sml"
        ]
    );
    files[0].1 = "submission_1: [";
    folder.write("class.zip", zip(&files.map(|(name, text)| (name, text.as_bytes()))));
    folder
        .run("toycc test --class class.zip --cases cases")
        .fails(1, "in `submission_metadata.yml`");
}

#[test]
fn a_flag_names_the_kind_and_what_does_not_fit_it_is_listed() {
    let folder = with_cases();
    let files = [
        ("a_1_11_p.sml", RIGHT),
        ("b_2_21_p.sml", RIGHT),
        ("by-mail.sml", RIGHT),
        ("README", PROSE),
    ];
    assert_eq!(graded(&folder, "Canvas's download", &files).len(), 2);
    let grade = "toycc test --class class.zip --cases cases";
    folder
        .run(grade)
        .fails(0, "passed over `by-mail.sml` (its name does not fit Canvas's download)");
    assert_eq!(findings(&folder, "class.zip --kind plain")[0], "a_1_11_p 2.0 a_1_11_p.sml");
    folder.run(&format!("{grade} --kind moodle")).fails(1, "no name in it fits Moodle's download");
}

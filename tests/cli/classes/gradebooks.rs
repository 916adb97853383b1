//! What is written in a gradebook, what is not, and what goes back to the site.

use super::{HALF_RIGHT, RIGHT, with_cases, zip};
use crate::support::{Done, Folder};

const MOODLE: [&str; 2] =
    ["Student A_1_assignsubmission_file/p.sml", "Student B_2_assignsubmission_file/p.sml"];
const CANVAS: [&str; 2] = ["astudent_101_9001_p.sml", "bstudent_LATE_102_9002_p.sml"];

/// The first earns 2, and the second 1.
fn class_of([first, second]: [&str; 2]) -> Folder {
    let folder = with_cases();
    folder.write("class.zip", zip(&[(first, RIGHT.as_bytes()), (second, HALF_RIGHT.as_bytes())]));
    folder
}

fn fill(folder: &Folder, gradebook: impl AsRef<[u8]>, flags: &str) -> Done {
    folder.write("grades.csv", gradebook);
    folder
        .run(&format!("toycc test --class class.zip --cases cases --gradebook grades.csv {flags}"))
}

/// In `gradebook`, each `{2}` is an empty cell that must come back as 2.
#[track_caller]
fn check(folder: &Folder, gradebook: &str, flags: &str, said: &str) {
    let pieces = gradebook.split(['{', '}']);
    let done = fill(folder, pieces.clone().step_by(2).collect::<String>(), flags).fails(1, said);
    assert_eq!(done.stdout, pieces.collect::<String>());
}

#[test]
fn a_moodle_groups_mark_goes_to_its_members() {
    let folder = class_of([
        "Team Red_3_assignsubmission_file/p.sml",
        "Team 1.1_4_assignsubmission_file/p.sml",
    ]);
    let rows = "Participant 1,Student A,Submitted,Team_Red,{2},2.00\nParticipant 2,Student B,Submitted,Team_Red,{2},2.00\n\
                Participant 3,Student C,Submitted,Team 1.1,{1},2.00\nParticipant 4,Student D,Submitted,Team 11,,2.00\n";
    let english = format!("Identifier,Full name,Status,Group,Grade,Maximum grade\n{rows}");
    check(&folder, &english, "", "Moodle's download of group work (2 groups)");
    check(
        &folder,
        &format!("ID,Name,Status,Gruppe,Bewertung,Bestwertung\n{rows}"),
        "--column Bewertung",
        "group work",
    );
    check(
        &folder,
        &english.replace("{2}", "").replace("{1}", ""),
        "--kind moodle",
        "Team Red (3) is Student C (3) in the gradebook",
    );

    let older = class_of([
        "Team Red-Student A_1_assignsubmission_file_/p.sml",
        "Team 1.1-Student C_3_assignsubmission_file_/p.sml",
    ]);
    check(
        &older,
        &english.replace("B,Submitted,Team_Red,{2}", "B,Submitted,Team_Red,"),
        "",
        "(2 students)",
    );
}

#[test]
fn an_id_with_another_name_gets_no_mark() {
    let moodle = class_of(MOODLE);
    let headings = "Identifier,Full name,Grade\n";
    check(
        &moodle,
        &format!("{headings}Participant 1,Student B,\nParticipant 2,Student A,\n"),
        "",
        "another assignment's",
    );
    check(
        &moodle,
        &format!(
            "{headings}Participant 1,A Student,\nParticipant 2,B Student,{{1}}\nParticipant 3,Student A,\n"
        ),
        "",
        "",
    );
    let anonymous = class_of([
        "Participant_1_assignsubmission_file/p.sml",
        "Participant_2_assignsubmission_file/p.sml",
    ]);
    check(&anonymous, "Identifier,Grade\nParticipant 1,{2}\nParticipant 2,{1}\n", "", "");
    fill(&class_of(CANVAS), "Identifier,Grade\nParticipant 101,\n", "")
        .fails(1, "it is Moodle's, and the class is Canvas's");

    let logins = "Student,ID,SIS Login ID,L (1)\nA,1,ann.lee,{2}\nB,2,ann1,\n";
    check(
        &class_of(["Ann_Lee.sml", "ann (1).sml"]),
        logins,
        "",
        "Not in the gradebook:\n  ann (1)",
    );

    let groups = class_of(["teamred_101_9001_p.sml", "teamblue_102_9002_p.sml"]);
    let gradebook = "Student,ID,Section,L (1)\n\"A, Student\",101,,{2}\n\"B, Student\",103,,\n";
    check(&groups, &gradebook.replace("{2}", ""), "", "add `--trust-ids`");
    check(&groups, gradebook, "--trust-ids", "Not in the gradebook:\n  teamblue (102)");
}

#[test]
fn no_mark_is_written_that_the_site_would_skip() {
    let moodle = class_of(MOODLE);
    let german = |a: &str, b: &str, answer: &str| {
        format!(
            "\u{feff}ID,Vollständiger Name,Status,Bewertung,Bestwertung,Bewertung kann geändert werden\n\
             Teilnehmer/in1,Student A,Abgegeben,{a},\"1,00\",Ja\nTeilnehmer/in2,Student B,Abgegeben,{b},\"1,00\",{answer}\n"
        )
    };
    assert_eq!(
        fill(&moodle, german("", "", "Ja"), "--column Bewertung").fails(2, "`--out-of 1`").stdout,
        ""
    );
    check(&moodle, &german("{1}", "{0.5}", "Ja"), "--column Bewertung --out-of 1", "");
    check(&moodle, &german("", "{1}", "Ja"), "--column Bewertung --out-of 2", "Above the maximum");
    check(
        &moodle,
        &german("{1}", "", "Nein"),
        "--column Bewertung --out-of 1",
        "Locked in Moodle, so left as it was:\n  Student B",
    );
    check(
        &moodle,
        &german("{1}", "{0.5}", "Kahore"),
        "--column Bewertung --out-of 1",
        "cannot tell which grades are locked",
    );

    let locked = "Identifier,Full name,Grade,Maximum grade,Grade can be changed\nParticipant 1,Student A,,2.00,No\nParticipant 2,Student B,";
    let done = fill(&moodle, format!("{locked}2.00,2.00,Yes\n"), "")
        .fails(1, "Locked in Moodle")
        .fails(1, "Student B (2): 2 by 1");
    assert_eq!(done.stdout, format!("{locked}1,2.00,Yes\n"));
    let rows = "Participant 1,Student A,,\"Not yet\nCompetent\",Yes\nParticipant 2,Student B,,\"Not yet\nCompetent\",Yes\n";
    check(
        &moodle,
        &format!("Identifier,Full name,Grade,Scale,Grade can be changed\n{rows}"),
        "",
        "on a scale",
    );
    check(
        &moodle,
        &format!("ID,Name,Bewertung,Skala,Änderbar\n{rows}"),
        "--column Bewertung",
        "on a scale",
    );

    let canvas = |a: &str, b: &str| {
        format!("Student,ID,Section,L (1)\n\"A, Student\",101,,{a}\n\"B, Student\",102,,{b}\n")
    };
    check(&class_of(CANVAS), &canvas("complete", ""), "", "on a scale");
    check(
        &class_of(CANVAS),
        &canvas("", "").replace("L (1)", "Final Grade Lab (1)"),
        "",
        "for a total",
    );
    check(&class_of(CANVAS), &canvas("N/A", "{1}"), "", "Not given this assignment");
}

#[test]
fn a_gradebook_may_have_split_names_or_come_from_a_spreadsheet() {
    let folder = class_of(CANVAS);
    check(
        &folder,
        "LastName,FirstName,ID,Section,L (1)\n    Points Possible,,,,2.00\nA,Student,101,1,{2}\nB,Student,102,1,{1}\n",
        "",
        "",
    );

    let plain =
        "\u{feff}Student,ID,Section,L (1)\r\n\"A, Student\",101,Zoë,2\r\n\"B, Student\",102,,1\r\n";
    let tabs =
        "\u{feff}Student\tID\tSection\tL (1)\r\nA, Student\t101\tZoë\t\r\nB, Student\t102\r\n";
    let utf16: Vec<u8> = tabs.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let declared =
        "sep=;\r\nStudent;ID;Section;L (1)\r\nA, Student;101,0;Zoë;\r\n\"B, Student\";102.0;;\r\n";
    for saved in [utf16, declared.into()] {
        assert_eq!(fill(&folder, saved, "").fails(1, "A spreadsheet saved this").stdout, plain);
    }
    check(
        &folder,
        "Student,ID,Section,L (1)\nA Student,1.01E+02,,\nB Student,102,,{1}\n",
        "",
        "`A Student` has no id that can be read",
    );
    fill(&folder, zip(&[("xl/workbook.xml", b"")]), "").fails(1, "not a CSV file");
    fill(&folder, "", "").fails(1, "it is empty");
}

#[test]
fn the_output_is_written_whole_and_never_over_an_input() {
    let folder = class_of(CANVAS);
    let gradebook = "Student,ID,Section,L (1)\nA Student,101,,\n";
    assert_eq!(fill(&folder, gradebook, "-o marked.csv").fails(1, "").stdout, "");
    let marked = b"Student,ID,Section,L (1)\nA Student,101,,2\n";
    assert_eq!(folder.read("marked.csv"), marked);
    fill(&folder, "no gradebook", "-o marked.csv").fails(1, "as a gradebook");
    assert_eq!(folder.read("marked.csv"), marked);

    for input in ["grades.csv", "class.zip", "cases/a.out", "larger.sml"] {
        fill(&folder, gradebook, &format!("-o {input}")).fails(1, "would overwrite");
    }
    assert_eq!(folder.read("grades.csv"), gradebook.as_bytes());

    folder.write("class/a.txt", RIGHT).write("class/b.txt", RIGHT);
    let grade = "toycc test --class class --cases cases --format marks";
    folder.run(&format!("{grade} -o class/b.txt")).fails(1, "would overwrite");
    folder.run(&format!("{grade} --feedback class/.")).fails(2, "among the class's own files");
    folder
        .run(&format!("{grade} -o class/marks.csv && {grade} -o class/marks.csv && {grade}"))
        .succeeds();
}

#[test]
fn feedback_is_named_as_each_site_takes_it_back() {
    let names = |class: [&str; 2], said: &str| {
        let folder = class_of(class);
        folder
            .run("toycc test --class class.zip --cases cases --feedback-zip back.zip")
            .fails(1, said);
        let archive = rawzip::ZipArchive::from_slice(folder.read("back.zip")).unwrap();
        let mut names = Vec::new();
        for record in archive.entries() {
            let record = record.unwrap();
            let packed = archive.get_entry(record.wayfinder()).unwrap().data();
            let text = miniz_oxide::inflate::decompress_to_vec(packed).unwrap();
            assert!(
                rawzip::crc32(&text) == record.crc32()
                    && String::from_utf8(text).unwrap().contains("of 2 points")
            );
            names.push(String::from_utf8(record.file_path().as_bytes().to_vec()).unwrap());
        }
        names
    };
    assert_eq!(
        names(CANVAS, ""),
        ["astudent_101_9001_feedback.txt", "bstudent_LATE_102_9002_feedback.txt"]
    );
    assert_eq!(
        names([MOODLE[0], "Zoë B_2_assignsubmission_onlinetext_onlinetext.html"], ""),
        [
            "Student A_1_assignsubmission_file_feedback.txt",
            "Zoë B_2_assignsubmission_file_feedback.txt"
        ]
    );
    assert_eq!(names([CANVAS[0], "b_102_text.html"], "`--feedback DIR`:\n  b (102)\n").len(), 1);
    class_of(["a.sml", "b.sml"])
        .run("toycc test --class class.zip --cases cases --feedback-zip back.zip")
        .fails(2, "Canvas or Moodle");
}

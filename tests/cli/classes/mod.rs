//! `toycc test --class`: from a site's download to its gradebook.

mod generated;
mod gradebooks;
mod sites;

use std::io::Write;

use serde_json::{Value, json};

use crate::support::{Folder, TOYCC, project};

const RIGHT: &str = "+1009\n+1010\n+2009\n+3110\n+4107\n+1109\n+4300\n+1110\n+4300\n";
const HALF_RIGHT: &str = "+1009\n+1109\n+4300\n";
const PROSE: &str = "Add two numbers\nMy program was written in 2024, for section 1007.\nIt prints the larger one.\n";

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    zip_of_raw_names(&Vec::from_iter(files.iter().map(|&(name, bytes)| (name.as_bytes(), bytes))))
}

fn zip_of_raw_names(files: &[(&[u8], &[u8])]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for &(name, bytes) in files {
        let file = archive.new_file(rawzip::path::EntryPath::verbatim(name));
        let (mut entry, config) =
            file.compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut measure = config.wrap(std::io::sink());
        measure.write_all(bytes).unwrap();
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(bytes, 1)).unwrap();
        entry.finish(measure.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap()
}

fn with_cases() -> Folder {
    let folder = Folder::new();
    folder
        .write("cases/a.in", "1 2")
        .write("cases/a.out", "2")
        .write("cases/b.in", "9 4")
        .write("cases/b.out", "9");
    folder
}

/// For each student: who, their points, and the file taken or the reason for a look.
fn findings(folder: &Folder, class: &str) -> Vec<String> {
    let done = folder.run(&format!("toycc test --class {class} --cases cases --format json"));
    let report = done.json();
    let finding = |it: &Value| {
        let what = it["file"].as_str().or(it["look"].as_str()).unwrap();
        format!("{} {} {what}", it["program"].as_str().unwrap(), it["points"])
    };
    report["programs"].as_array().unwrap().iter().map(finding).collect()
}

#[test]
fn a_canvas_download() {
    let (folder, right, half) = (with_cases(), RIGHT.as_bytes(), HALF_RIGHT.as_bytes());
    let own = zip(&[
        ("hw/p.txt", right),
        ("hw/README.md", PROSE.as_bytes()),
        ("__MACOSX/hw/._p.txt", b"\0\x05"),
    ]);
    let typed =
        format!("<h1>Larger 2: Student E</h1><div><p>{}</p></div>", RIGHT.replace('\n', "<br>"));
    folder.write(
        "class.zip",
        zip(&[
            ("a_1_11_main.sml", half),
            ("a_1_12_main-1.sml", right),
            ("a_1_13_essay.txt", PROSE.as_bytes()),
            ("b_LATE_2_21_work.zip", &own),
            ("c_3_31_part-1.sml", right),
            ("c_3_32_part-2.sml", half),
            ("d_4_41_larger.docx", b"PK\x03\x04"),
            ("d_4_42_about.txt", PROSE.as_bytes()),
            ("e_5_text.html", typed.as_bytes()),
            ("f_6_61_slip.txt", b" get\n prnt\n stop\n"),
            ("学生_7_71_数.sml", half),
        ]),
    );
    assert_eq!(
        findings(&folder, "class.zip"),
        [
            "a (1) 2.0 main-1.sml",
            "b (2) 2.0 work.zip/hw/p.txt",
            "c (3) null more than one file could be the program: `part-1.sml`, `part-2.sml`",
            "d (4) null no program was found, only `larger.docx` (a word processor's document), `about.txt` (its text is no program)",
            "e (5) 2.0 text.html",
            "f (6) 0.0 slip.txt",
            "学生 (7) 1.0 数.sml",
        ]
    );
    folder.write("cases/cases.toml", "file = 'part-1.sml'");
    assert_eq!(findings(&folder, "class.zip")[2], "c (3) 2.0 part-1.sml");
}

#[test]
fn a_moodle_download_and_its_worksheet() {
    let (folder, right) = (with_cases(), RIGHT.as_bytes());
    let typed = format!("<!DOCTYPE html><html><body><pre>{RIGHT}</pre></body></html>");
    folder.write(
        "class.zip",
        zip(&[
            ("Student A_11_assignsubmission_file/src/p.sml", right),
            ("Student A_11_assignsubmission_onlinetext/onlinetext.html", b"<p>See my file.</p>"),
            ("Student B_12_assignsubmission_file_/p.sml", HALF_RIGHT.as_bytes()),
            ("Student C_13_assignsubmission_onlinetext_onlinetext.html", typed.as_bytes()),
            ("Student D_14_assignsubmission_file/", b""),
            ("Student E_15_assignsubmission_file_p.sml", right),
        ]),
    );
    let worksheet = |[a, b, c]: [&str; 3]| {
        format!(
            "\u{feff}Identifier,\"Full name\",Grade,\"Maximum grade\",\"Feedback comments\"\r\n\
             \"Participant 13\",\"Student C\",{c},10.00,\"a, \"\"b\"\"\r\nc\"\r\n\
             \"Participant 11\",\"Student A\",{a},10.00,\r\n\"Participant 12\",\"Student B\",{b},10.00,=1\r\n\
             \"Participant 14\",\"Student D\",7.00,10.00,\r\n\"Participant 16\",\"Student E\",,10.00,"
        )
    };
    folder.write("sheet.csv", worksheet(["", "\"9.00\"", ""]));
    let grade = "toycc test --class class.zip --cases cases --gradebook sheet.csv";
    let done = folder.run(grade).fails(1, "`--out-of 10` scales them");
    assert_eq!(done.stdout, worksheet(["2", "1", "2"]));
    let done = done
        .fails(1, "Not in the gradebook:\n  Student E (15)\n")
        .fails(1, "Student D (14): nothing was handed in");
    done.fails(1, "No submission, so left as it was:\n  Student E (16)\n");
    assert_eq!(folder.run(&format!("{grade} --out-of 10")).stdout, worksheet(["10", "5", "10"]));
}

#[test]
fn a_plain_folder_and_a_canvas_gradebook() {
    let folder = with_cases();
    folder
        .write("class/student-a/p.sml", HALF_RIGHT)
        .write("class/student-a/p (1).sml", RIGHT)
        .write("class/README.txt", PROSE);
    folder.write("class/Zoe\u{308} B/hw/p", RIGHT).write("class/Zoe\u{308} B/.git/config", PROSE);
    folder
        .write("class/=cmd.zip", zip(&[("p.sml", HALF_RIGHT.as_bytes())]))
        .write("class/007.sml", RIGHT);
    folder.run("mkdir class/cheat && ln -s ../../larger.sml class/cheat/p.sml").prints("");
    let expected = "\u{feff}student,id,total,out of,a,b,file,late,look,note\n\
        '007,,2,2,1,1,007.sml,,,\n'=cmd,,1,2,0,1,'=cmd.zip/p.sml,,,\n\
        cheat,,,2,,,,,\"no program was found, only `p.sml` (a link or a device, not a file)\",\n\
        student-a,,2,2,1,1,p (1).sml,,,passed over `p.sml` (an earlier upload)\n\
        Zoë B,,2,2,1,1,hw/p,,,passed over `.git/` (left by a system or a tool)\n";
    assert_eq!(
        folder
            .run("toycc test --class class --cases cases --format marks")
            .fails(1, "README.txt")
            .stdout,
        expected
    );

    let gradebook = |a: &str, b: &str| {
        format!(
            "Student;ID;SIS Login ID;Section;Quiz (7);\"Larger (8)\";Final Score\n  Points Possible;;;;5,00;2,00;\n\
             A, Student;1;student-a;;4,5;{a};\nB, Zoë;2;zb;;;{b};\nC, Student;3;007;;;EX;\n"
        )
    };
    folder.write("grades.csv", gradebook("", "0"));
    let grade = "toycc test --class class --cases cases --gradebook grades.csv";
    folder.run(grade).fails(2, "--column \"Quiz (7)\"");
    assert_eq!(
        folder.run(&format!("{grade} --column larger")).fails(1, "Excused").stdout,
        gradebook("2", "2")
    );
    folder
        .run("toycc test --class class --cases cases --gradebook larger.sml")
        .fails(1, "as a gradebook");
}

#[test]
fn hostile_archives_spoil_only_their_own_mark() {
    let (folder, right) = (with_cases(), RIGHT.as_bytes());
    let nested = (0..4).fold(zip(&[("p.sml", right)]), |inner, _| zip(&[("in.zip", &inner)]));
    let (zeros, names) = (vec![0; 14 << 20], Vec::from_iter((0..2001).map(|n| format!("{n}.txt"))));
    let large = zip(&[("z.txt", &zeros)]);
    let mut broken = zip(&[("p.sml", right)]);
    broken[40] ^= 0xff;
    folder.write(
        "class.zip",
        zip(&[
            ("../../up/p.sml", right),
            ("/tmp/../C:\\x\\p.sml", right),
            ("broken.zip", &broken),
            ("deep.zip", &nested),
            (
                "large.zip",
                &zip(&["1.zip", "2.zip", "3.zip", "4.zip", "5.zip"].map(|name| (name, &*large))),
            ),
            ("many.zip", &zip(&Vec::from_iter(names.iter().map(|name| (&**name, &b"x"[..]))))),
        ]),
    );
    let found = findings(&folder, "class.zip --time-limit 200 --feedback out/here");
    for (finding, part) in
        found.iter().zip(["damaged", "3 deep", "64 MiB", "2000 files", "tmp 2.0", "up 2.0"])
    {
        assert!(finding.contains(part), "{found:#?}");
    }
    assert_eq!(
        folder.run("find out -type f | grep -c '^out/here/[a-z]*_feedback.txt$'").succeeds(),
        "6\n"
    );
    folder.run("toycc test --class larger.sml --cases cases").fails(1, "is no zip");
    folder.run("mkdir none && toycc test --class none --cases cases").fails(1, "no student's work");
}

#[test]
fn a_download_that_is_given_as_one_submission_is_pointed_to_the_flag() {
    let folder = with_cases();
    let grade = |[first, second]: [&str; 2]| {
        folder.write("all.zip", zip(&[(first, RIGHT.as_bytes()), (second, HALF_RIGHT.as_bytes())]));
        folder.run("toycc test all.zip --cases cases").fails(1, "").stdout.contains("`--class`")
    };
    assert!(grade(["a_101_9001_p.sml", "b_102_9002_p.sml"]));
    assert!(grade(["A_1_assignsubmission_file/p.sml", "B_2_assignsubmission_file/p.sml"]));
    assert!(!grade(["a_101_9001_p.sml", "a_101_9002_q.sml"]));
}

#[test]
fn the_gradescope_recipe() {
    let (folder, assignment) = (Folder::new(), project("examples/assignment"));
    let set_up = format!(
        "cp -r '{}' source && cp '{TOYCC}' source && chmod -x source/toycc",
        assignment.display()
    );
    folder
        .run(&format!("{set_up} && mkdir results submission && AUTOGRADER=. bash source/setup.sh"))
        .prints("");
    let results = || -> Value {
        folder.run("AUTOGRADER=. bash source/run_autograder").succeeds();
        serde_json::from_slice(&folder.read("results/results.json")).unwrap()
    };
    assert!(results()["output"].as_str().unwrap().contains("nothing was handed in"));

    folder.write("submission/README", PROSE).write("submission/larger.sml", HALF_RIGHT);
    let results = results();
    let hidden = json!({
        "name": "negative", "score": 0.0, "max_score": 4.0, "status": "failed", "output": "wrong output",
        "visibility": "after_published",
    });
    assert_eq!((&results["score"], &results["tests"][2]), (&json!(4.0), &hidden));
    assert!(results["tests"][3]["output"].as_str().unwrap().ends_with("- 8\n+ 3\ninput: 3 8"));
}

#[test]
#[ignore = "needs a release and curl"]
fn the_github_actions_recipe() {
    let (folder, release) = (with_cases(), std::env::var("TOYCC_RELEASE").unwrap());
    let workflow = std::fs::read_to_string(project("examples/assignment/grade.yml")).unwrap();
    let steps: Vec<&str> =
        workflow.lines().filter_map(|line| line.trim().strip_prefix("- run: ")).collect();
    let variables = format!(
        "RUNNER_TEMP=$PWD/temp TOYCC_URL=file://{release}/toycc-x86_64-unknown-linux-gnu.tar.gz"
    );
    folder.run("mkdir temp repository && mv cases repository").prints("");
    for (program, status) in [(RIGHT, 0), (HALF_RIGHT, 1)] {
        folder.write("repository/larger.sml", program).write("repository/README.md", PROSE);
        let done =
            folder.run(&format!("set -e; export {variables}; cd repository; {}", steps.join("; ")));
        assert!(done.fails(status, "").stdout.contains("took `larger.sml`"));
    }
}

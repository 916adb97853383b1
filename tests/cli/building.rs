//! `toycc build`, and the executables that it makes.

use std::fs;

use object::{Object, ObjectSection, ObjectSymbol};

use crate::support::Folder;

#[test]
fn an_executable_is_small_and_needs_nothing_else() {
    let folder = Folder::new();
    folder.run("toycc build sort.sml && rm sort.sml").prints("");
    folder.feed("env -i ./sort", "2 9 1").prints("1\n9\n");
    assert!(folder.read("sort").len() < 200_000);
}

#[test]
#[cfg(target_os = "linux")]
fn linux_needs_no_toolchain_and_no_library_but_the_c_one() {
    let folder = Folder::new();
    folder.run("PATH= $(command -v toycc) build countdown.sbx --run").prints("5\n4\n3\n2\n1\n");
    let needed = folder.run("ldd countdown").succeeds();
    assert!(
        needed
            .lines()
            .all(|line| ["libc.", "libm.", "vdso", "ld-"].iter().any(|it| line.contains(it))),
        "{needed}"
    );
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_arch = "riscv64")))]
fn an_executable_suits_an_old_linux() {
    let folder = Folder::new();
    folder.run("toycc build pi.sbx").prints("");
    assert!(crate::support::newest_glibc(&folder.read("pi")).unwrap() <= 17);
    crate::support::assert_no_page_is_shared(&folder.read("pi"));
}

#[test]
#[cfg(target_os = "linux")]
fn profilers_can_tell_programs_apart_and_find_their_code() {
    let folder = Folder::new();
    folder
        .run("toycc build pi.sbx && toycc build pi.sbx -o again && toycc build sum.toy")
        .prints("");
    let files = ["pi", "again", "sum"].map(|name| folder.read(name));
    let [pi, again, sum] = files.each_ref().map(|it| object::File::parse(&**it).unwrap());
    assert_eq!(pi.build_id().unwrap(), again.build_id().unwrap());
    assert_ne!(pi.build_id().unwrap(), sum.build_id().unwrap());
    // perf takes an address in an executable to be an offset in its file.
    let code = pi.symbol_by_name("toycc_main").unwrap().section_index().unwrap();
    let code = pi.section_by_index(code).unwrap();
    assert_eq!(code.file_range().unwrap().0, code.address());
}

#[test]
#[cfg(target_os = "linux")]
fn line_tables_take_any_name_for_the_source() {
    let folder = Folder::new();
    for name in ["", "a\0b", "/", "é ."] {
        let text =
            format!("toycc-ir 1\nsource {name:?}\nline 1 \"x\"\ns:\n@1\n step\n print 1\n halt\n");
        folder
            .write("p.ir", text.replace("\\0", "\\u0000"))
            .run("toycc build -g p.ir --run")
            .prints("1\n");
    }
}

#[test]
fn run_takes_its_input_from_a_file() {
    let folder = Folder::new();
    folder.write("numbers", "12 18").write("few", "12");
    folder.feed("toycc run gcd.sml --input numbers", "5 7").prints("6\n");
    folder.run("toycc run - --input numbers < gcd.toy").prints("6\n");
    folder.feed("toycc run gcd.sml --input -", "10 4").prints("2\n");
    folder.feed("toycc run gcd.sml --input few", "18").fails(3, "the input has ended");
    folder.run("toycc run gcd.sml --input missing").fails(1, "cannot read `missing`");
}

#[test]
fn a_system_linker_and_this_processor_can_be_asked_for() {
    let folder = Folder::new();
    folder.feed("toycc build gcd.toy --linker cc --cpu native --run", "12 18").prints("6\n");
    assert!(folder.read("gcd").len() < 200_000);
    folder
        .run("toycc build gcd.toy --linker no-such-cc")
        .fails(1, "cannot run the linker `no-such-cc`");
}

#[test]
fn an_object_defines_the_two_symbols() {
    let folder = Folder::new();
    folder.run("toycc build -c sum.toy").prints("");
    let bytes = folder.read("sum.o");
    let object = object::File::parse(&*bytes).unwrap();
    let defined = object.symbols().filter(|it| it.is_definition() && it.is_global());
    assert_eq!(
        defined.map(|it| it.name().unwrap().trim_start_matches('_')).collect::<Vec<_>>(),
        ["toycc_main", "toycc_description"]
    );
}

#[test]
fn an_executable_takes_flags_only_if_it_counts_steps() {
    let folder = Folder::new();
    folder.run("toycc build primes.toy -o counted && toycc build primes.sml -o free").prints("");
    folder.run("./counted --max-steps 5 --stats").fails(4, "steps: 5\n");
    folder.run("./counted --max-steps=none --stats").fails(0, "steps: 413\n");
    folder.run("./counted --max-steps many").fails(2, "expected `none`");
    folder.run("./counted --fast").fails(2, "unexpected argument");
    folder.run("./free --stats").fails(2, "toycc build --max-steps N");
    folder.run("./free --max-steps 9").fails(2, "toycc build --max-steps N");
    folder.run("./free --dump").fails(0, "instructionRegister  +4300");
    assert!(folder.run("./free --help").succeeds().contains("--max-steps"));
}

#[test]
fn no_file_of_the_users_is_lost() {
    let folder = Folder::new();
    let source = folder.read("sum.toy");
    folder.write("sum", &source).run("toycc build sum && ln -s sum link && ln sum twin").prints("");
    folder.feed("./sum.out", "1 2 0").prints("3\n");
    for output in ["sum", "./sum", "link", "twin"] {
        folder.run(&format!("toycc build sum -o {output}")).fails(1, "overwrite its own source");
        folder.run(&format!("toycc explain sum -o {output}")).fails(1, "overwrite its own source");
    }
    folder.run("toycc build sum.toy").fails(1, "would overwrite `sum`");
    assert_eq!(folder.read("sum"), source);
}

#[test]
fn a_failed_build_leaves_things_as_they_were() {
    let folder = Folder::new();
    folder.write("bad.toy", " lod 1\n").write("out", "precious");
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    folder.run("toycc build bad.toy -o out").fails(1, "did you mean");
    folder.run("toycc build sum.toy -o out --linker false").fails(1, "the linker `false` failed");
    // A limit on file size stands in for a full disk.
    folder
        .run("trap '' XFSZ; ulimit -f 8; toycc build sum.toy -o out")
        .fails(1, "cannot write `out`");
    assert_eq!((count(), folder.read("out")), (before, b"precious".to_vec()));
}

#[test]
fn bad_files_and_flags_get_a_clear_message() {
    let folder = Folder::new();
    folder
        .write("empty.toy", "")
        .write("binary.sml", [0x7f, b'E', b'L', b'F', 2, 1, 1, 0, 0, 0, 3])
        .write("essay.txt", "{\\rtf1 get}");
    folder.write("prose.txt", "Dear Sir\n").write("both.txt", "PRINT x\n");
    folder.write("open.sml", "1102\n4300 /* halt\n7\n");
    for (arguments, status, cause) in [
        ("empty.toy", 1, "it is empty"),
        ("binary.sml", 1, "a binary file"),
        ("open.sml", 1, "comment is never closed"),
        ("essay.txt", 1, "rich-text"),
        ("prose.txt", 1, "--lang"),
        ("both.txt", 1, "toy and sandbox fit equally well"),
        (".", 1, "is a folder"),
        ("missing.toy", 1, "cannot read `missing.toy`"),
        ("sum.toy -o no/such/folder", 1, "cannot write `no/such/folder`"),
        ("sum.toy -o .", 1, "cannot write `.`"),
        ("sum.toy -O3", 2, "-O0 and -O2"),
        ("sum.toy --max-steps=-1", 2, "expected `none`"),
        ("gcd.sml --opcodes divde=33", 2, "no instruction `divde`"),
        ("gcd.sml --opcodes add=1,load=01", 2, "clashes"),
        ("gcd.sml --memory 10001", 2, "10000"),
        ("sum.toy --target mips-unknown-linux-gnu", 2, "the targets are"),
        ("sum.toy --target aarch64-apple-darwin", 2, "carries no runtime for aarch64-apple-darwin"),
        ("sum.toy --target aarch64-apple-darwin", 2, "TOYCC_RUNTIMES=all"),
        ("sum.toy --target aarch64-apple-darwin --run", 2, "`--run` cannot run"),
    ] {
        folder.run(&format!("toycc build {arguments}")).fails(status, cause);
    }
}

#[test]
fn builds_at_once_in_one_folder_do_not_collide() {
    let folder = Folder::new();
    let builds = "for n in 1 2 3; do toycc build gcd.toy -o same & toycc build gcd.sml -o same & toycc build sum.toy --linker cc & done; wait";
    assert_eq!(folder.run(builds).stderr, "");
    folder.feed("./same", "12 18").prints("6\n");
    folder.feed("./sum", "12 18 0").prints("30\n");
}

#[test]
fn check_reports_every_file_and_runs_nothing() {
    let folder = Folder::new();
    folder.write("warned.toy", " print\n").write("wrong.sbx", "SET é 1\nPRNT é\n");
    assert_eq!(folder.run("toycc check --deny-warnings sum.toy *.sml").prints("").stderr, "");
    folder
        .run("toycc check warned.toy")
        .prints("")
        .fails(0, "warning: execution can run off the end");
    folder
        .run("toycc check warned.toy --deny-warnings")
        .fails(1, "error: execution can run off the end");
    assert_eq!(folder.run("toycc check warned.toy --quiet").prints("").stderr, "");

    let done = folder.run("toycc check --format json wrong.sbx missing warned.toy").fails(1, "");
    let records = done.json();
    let first = serde_json::json!({
        "file": "wrong.sbx", "severity": "error", "line": 2, "column": 1, "end_column": 5,
        "message": "unknown instruction `PRNT`", "help": "did you mean `PRINT`?",
    });
    assert_eq!(
        (&records[0], &records[1]["line"], &records[2]["severity"]),
        (&first, &().into(), &"warning".into())
    );
}

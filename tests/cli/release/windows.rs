//! What is special about Windows.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

use object::read::pe::PeFile64;
use object::{Object, ObjectSection};

use super::{LINUX, WINDOWS, command_path, toycc};
use crate::support::{Folder, Terminal};

fn libraries(executable: &[u8]) -> Vec<String> {
    let imports = object::File::parse(executable).unwrap().imports().unwrap();
    let mut names: Vec<_> =
        imports.iter().map(|it| String::from_utf8_lossy(it.library()).to_lowercase()).collect();
    names.sort();
    names.dedup();
    names
}

/// Wine passes on the keys as they come, so the terminal must not turn Enter into a line feed first.
fn on_console(folder: &Folder, line: &str) -> Terminal {
    folder.on_terminal(&format!("stty -icrnl rows 50 cols 120; exec {line}"))
}

#[test]
#[ignore = "needs a release and Wine"]
fn a_download_alone_makes_an_exe_that_needs_only_windows() {
    let folder = Folder::new();
    folder.write("toycc.exe", std::fs::read(command_path(WINDOWS)).unwrap());
    folder.run("wine toycc.exe build gcd.sml && wine toycc.exe build gcd.toy -o named").prints("");
    folder.feed("wine gcd.exe", "1071\r\n462\r\n").prints("21\n");
    folder.feed("wine named.exe", "12 18").prints("6\n");
    assert_eq!(libraries(&folder.read("gcd.exe")), ["kernel32.dll", "msvcrt.dll"]);

    let own = [
        "advapi32",
        "gdi32",
        "shell32",
        "kernel32",
        "msvcrt",
        "ntdll",
        "user32",
        "userenv",
        "ws2_32",
        "bcryptprimitives",
        "api-ms-win-core-",
    ];
    for library in libraries(&folder.read("toycc.exe")) {
        assert!(own.iter().any(|name| library.starts_with(name)), "{library}");
    }
}

#[test]
#[ignore = "needs a release and Wine"]
fn every_command_does_as_on_linux() {
    let folder = Folder::new();
    folder.write("cases/a.in", "12 18\r\n").write("cases/a.out", "6\r\n").write("in", "12 18");
    for (arguments, input) in [
        ("check gcd.toy missing.toy --format json", ""),
        ("test gcd.toy gcd.sml sum.toy --cases cases", ""),
        ("console --lang sandbox", "SET a 4\r\nPRINT a\r\n"),
        ("console --lang sml", "+1102\r\n+4300\r\n+0007\r\n-99999\r\n"),
        ("debug gcd.sml --input in", "step 3\r\nback\r\ncontinue\r\n"),
        ("run gcd.sml --trace --profile", "12 18"),
        ("build - --run", "+1003\n+1103\n+4300\n-99999\n5\n"),
        ("build gcd.sml -o p.exe --run", "12"),
        ("emit ir primes.sml", ""),
        ("emit asm sum.toy --target x86_64-pc-windows-gnu", ""),
        ("completions powershell", ""),
        ("man", ""),
    ] {
        let [windows, linux] =
            [WINDOWS, LINUX].map(|it| folder.feed(&format!("{} {arguments}", toycc(it)), input));
        // The systems have their own words for a missing file.
        let plain = |text: &str| text.replace("File not found.", "No such file or directory");
        assert_eq!(
            (windows.status, plain(&windows.stdout), plain(&windows.stderr)),
            (linux.status, linux.stdout, linux.stderr)
        );
    }
    let toycc = toycc(WINDOWS);
    assert!(folder.run(&format!("{toycc} bench primes.sml")).succeeds().contains("native"));
    folder.run(&format!("{toycc} explain sum.toy -o sum.html")).prints("");
    folder.run(&format!("{} explain sum.toy | cmp - sum.html", super::toycc(LINUX))).prints("");
}

#[test]
#[ignore = "needs a release and Wine"]
fn the_playground_is_served() {
    let folder = Folder::new();
    let mut command = folder.command(&format!("exec {} serve --port 0", toycc(WINDOWS)));
    let mut server = command.stdout(Stdio::piped()).spawn().unwrap();
    let greeting = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let host = greeting.split('/').nth(2).unwrap();
    let body = r#"{"source": " load 6\n mul 7\n print\n stop", "language": "toy"}"#;
    let mut stream = TcpStream::connect(host).unwrap();
    let head = format!(
        "POST /api/run HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\nContent-Length: {}",
        body.len()
    );
    stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
    let mut answer = String::new();
    let read = stream.read_to_string(&mut answer);
    server.kill().and_then(|()| server.wait()).unwrap();
    assert!(answer.contains(r#""output":"42\n""#), "{read:?} {answer}");
}

#[test]
#[ignore = "needs a release and Wine"]
fn bytes_names_and_paths_survive() {
    let (folder, toycc) = (Folder::new(), format!("LC_ALL=C.UTF-8 {}", toycc(WINDOWS)));
    // What PowerShell's `>` writes.
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    folder
        .write("Übung 数/宿題.sbx", utf16("\u{feff}SET größe 0\r\nPRINT 10\r\nDIV a 1 größe\r\n"));
    folder.run(&format!(r"{toycc} build 'Übung 数\宿題.sbx'")).prints("");
    let done = folder.run("LC_ALL=C.UTF-8 wine 宿題.exe").fails(3, "宿題.sbx:3\n");
    assert!(done.stdout == "10\n" && done.stderr.contains("DIV a 1 größe\n"), "{done:?}");

    // Text mode would end the input at Ctrl-Z, and add a CR to each LF.
    folder
        .run(&format!("{toycc} build gcd.toy && {toycc} build gcd.toy -o - | cmp - gcd.exe"))
        .prints("");
    folder.feed("wine gcd.exe", utf16("\u{feff}12\r\n18\r\n")).prints("6\n");
    folder.feed("wine gcd.exe", "12\u{1a}18").prints("6\n");
    folder
        .feed(&format!("{toycc} run -"), utf16("\u{feff}+1102\r\n+4300\r\n+0007\r\n"))
        .prints("7\n");

    folder.write("a.bad", " lod 1\n").write("b.bad", " stre 1\n");
    folder
        .run(&format!("{toycc} check --lang toy '*.bad'"))
        .fails(1, "a.bad:1")
        .fails(1, "b.bad:1");
    folder.run(&format!("{toycc} build gcd.toy -o NUL && ! ls NUL* 2> /dev/null")).prints("");
    folder.run(&format!("{toycc} explain gcd.toy -o GCD.TOY")).fails(1, "overwrite its own source");
}

#[test]
#[ignore = "needs a release and Wine"]
fn a_closed_pipe_ends_a_run() {
    let (folder, toycc) = (Folder::new(), toycc(WINDOWS));
    folder.write("forever.sml", "+1100\n+4000\n").write("silent.toy", "top goto top\n");
    for line in [
        "run -q forever.sml",
        "build -q forever.sml --run",
        "run -q silent.toy --max-steps none --trace",
    ] {
        folder
            .run(&format!("timeout 120 {toycc} {line} 2>&1 | head -1; exit ${{PIPESTATUS[0]}}"))
            .succeeds();
    }
}

#[test]
#[ignore = "needs a release and Wine"]
fn a_large_program_has_its_unwind_data_and_probes_its_stack() {
    let folder = Folder::new();
    // Each of its functions keeps more values than fit in a page.
    let each = |line: fn(usize) -> String| (0..3000).map(line).collect::<String>();
    let (reading, adding) =
        (each(|n| format!(" get\n store v{n}\n")), each(|n| format!(" add v{n}\n")));
    folder.write(
        "big.toy",
        format!("{reading} load 0\n{adding} print\n stop\n{}", each(|n| format!("v{n} 0\n"))),
    );
    for command in ["run", "build --run"] {
        folder
            .feed(
                &format!("{} {command} big.toy --max-steps none", toycc(WINDOWS)),
                "2 ".repeat(3000),
            )
            .prints("6000\n");
    }

    let bytes = folder.read("big.exe");
    let executable = PeFile64::parse(&*bytes).unwrap();
    let table = executable.data_directory(object::pe::IMAGE_DIRECTORY_ENTRY_EXCEPTION).unwrap();
    let table = table.data(&*bytes, &executable.section_table()).unwrap();
    let words: Vec<u32> = table.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    let functions: &[[u32; 3]] = words.as_chunks().0;
    assert!(functions.windows(2).all(|pair| pair[0][1] <= pair[1][0]));
    let start = executable.section_by_name(".program").unwrap().address()
        - executable.relative_address_base();
    let own: Vec<_> = functions.iter().filter(|function| u64::from(function[0]) >= start).collect();
    assert!(own.len() > 1 && u64::from(own[0][0]) == start);
    for [begin, _, unwind] in own {
        let at = |address| executable.section_table().pe_data_at(&*bytes, address).unwrap();
        const PUSH_RBP: u8 = 0x55;
        const VERSION_1: u8 = 1;
        assert_eq!((at(*begin)[0], at(*unwind)[0]), (PUSH_RBP, VERSION_1));
    }
}

#[test]
#[ignore = "needs a release, Wine and gdb"]
fn line_tables_go_into_an_exe() {
    let folder = Folder::new();
    folder.feed(&format!("{} build -g sum.toy --run", toycc(WINDOWS)), "1 2 0").prints("3\n");
    let answer = folder.run("gdb -nx -batch -ex 'info line sum.toy:5' sum.exe").succeeds();
    assert!(answer.contains("Line 5 of \"sum.toy\" starts at address"), "{answer}");
}

#[test]
#[ignore = "needs a release and Wine"]
fn a_window_of_its_own_stays_open_until_enter() {
    let folder = Folder::new();
    folder.run(&format!("{} build gcd.sml", toycc(WINDOWS))).prints("");
    // As after a double click, the program is alone on its console.
    let mut console = on_console(&folder, "wine gcd.exe");
    console.answers("?", "é").sees("number;");
    console.answers("?", "1071").answers("?", "462").sees("21");
    assert_eq!(console.answers("Enter", "").exit_status(), 0);

    let mut console = on_console(&folder, "wine cmd /c gcd.exe");
    console.answers("?", "1071 462").sees("21");
    assert_eq!(console.exit_status(), 0);
}

#[test]
#[ignore = "needs a release and Wine"]
fn ctrl_c_keeps_what_was_printed_and_pauses_the_debugger() {
    let folder = Folder::new();
    // The dump shows that the program has begun. What it prints after that stays in the buffer.
    folder.write("stuck.sml", "+1107\n+4401\n+4400\n+1108\n+4004\n0\n0\n+0001\n+0002\n");
    folder.run(&format!("{} build -q stuck.sml", toycc(WINDOWS))).prints("");
    let mut command = folder.command("exec env --default-signal wine stuck.exe");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(errors.any(|line| line.unwrap().starts_with("90 ")));
    crate::signals::wait_until_it_spins(&child);
    // Wine makes Ctrl-C of this.
    folder.run(&format!("kill -INT {}", child.id())).prints("");
    assert_eq!(child.wait_with_output().unwrap().stdout, b"1\n2\n");

    let mut console = on_console(&folder, &format!("{} debug -q stuck.sml", toycc(WINDOWS)));
    console.answers("(toycc)", "continue").sees("instructionRegister");
    console.presses("\x03").sees("nterrupted");
    console.answers("(toycc)", "quit");
    assert_eq!(console.answers("Enter", "").exit_status(), 0);
}

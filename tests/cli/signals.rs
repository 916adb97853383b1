//! Runs that the system ends, blocks or confines.

#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{ENGINES, Folder};

const PRINTS_FOR_EVER: &str = "+1100\n+4000\n";

fn wait_until(what: &str, mut has_happened: impl FnMut() -> bool) {
    for _ in 0..12_000 {
        if has_happened() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("waited two minutes for {what}");
}

/// A field of /proc/PID/stat, counted from 1.
fn status_field(child: &Child, field: usize) -> String {
    let status = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    status.split(' ').nth(field - 1).unwrap().to_owned()
}

/// It may also have ended, which the caller will find out.
fn wait_until_blocked(child: &Child) {
    wait_until("the program to block", || ["S", "Z"].contains(&&*status_field(child, 3)));
}

/// Nothing can show that output is in the buffer, but a program that spins has got there.
pub fn wait_until_it_spins(child: &Child) {
    let cpu_time = || status_field(child, 14).parse::<u64>().unwrap();
    let start = cpu_time();
    wait_until("the program to spin", || cpu_time() >= start + 3);
}

#[test]
fn a_signal_keeps_what_was_printed() {
    let folder = Folder::new();
    // The dump flushes the first line and shows that the program is running. The second stays buffered.
    folder.write("stuck.sml", "+1107\n+4401\n+4400\n+1108\n+4004\n0\n0\n+0001\n+0002\n");
    for engine in ENGINES {
        for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15), ("XCPU", 24)] {
            // Whoever started the tests may have set a signal to be ignored.
            let line = format!("ulimit -c 0; exec env --default-signal {engine} -q stuck.sml");
            let mut command = folder.command(&line);
            let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
            assert!(errors.any(|line| line.unwrap().starts_with("90 ")));
            wait_until_it_spins(&child);
            folder.run(&format!("kill -{name} {}", child.id())).prints("");
            let mut output = String::new();
            child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
            assert_eq!((&*output, child.wait().unwrap().signal()), ("1\n2\n", Some(number)));
        }
    }
}

#[test]
fn a_signal_ends_a_program_whose_output_nobody_takes() {
    let folder = Folder::new();
    folder.write("forever.sml", PRINTS_FOR_EVER);
    for engine in ENGINES {
        let mut command = folder.command(&format!("exec {engine} -q forever.sml"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut output = child.stdout.take().unwrap();
        output.read_exact(&mut [0]).unwrap();
        wait_until_blocked(&child);
        folder.run(&format!("kill -TERM {}", child.id())).prints("");
        wait_until("the program to end", || child.try_wait().unwrap().is_some());
        assert_eq!(child.wait().unwrap().signal(), Some(15));
    }
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let folder = Folder::new();
    folder.write("echo.toy", " print\n get\ntop print\n sub 1\n ifpos top\n stop\n");
    for engine in ENGINES {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let end = || OwnedFd::from(theirs.try_clone().unwrap());
        let line = format!("exec {engine} -q echo.toy --max-steps none");
        let mut child = folder.command(&line).stdin(end()).stdout(end()).spawn().unwrap();
        drop(theirs);

        // First it finds no input, and then no room for its output.
        ours.read_exact(&mut [0; 2]).unwrap();
        wait_until_blocked(&child);
        ours.write_all(b"200000\n").unwrap();
        ours.read_exact(&mut [0; 7]).unwrap();
        wait_until_blocked(&child);
        assert_eq!(BufReader::new(ours).lines().count(), 200_000);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_run_ends_when_nobody_reads_its_trace_or_its_dumps() {
    let folder = Folder::new();
    folder.write("silent.toy", "top goto top\n").write("dumps.sml", "+4401\n+4001\n");
    let dumping = ENGINES.map(|engine| format!("{engine} dumps.sml"));
    for command in dumping.iter().map(String::as_str).chain(["toycc run --trace silent.toy"]) {
        for streams in ["2>&1", "2>&1 > /dev/null"] {
            let line = format!("timeout 120 {command} -q --max-steps none {streams} | head -1");
            folder.run(&format!("{line}; exit ${{PIPESTATUS[0]}}")).succeeds();
        }
    }
}

#[test]
fn a_warning_that_nobody_reads_loses_no_output() {
    let folder = Folder::new();
    folder.write("warned.toy", " load 7\n print\n");
    let (ours, theirs) = UnixStream::pair().unwrap();
    drop(ours);
    let mut command = folder.command("toycc run warned.toy");
    assert_eq!(command.stderr(OwnedFd::from(theirs)).output().unwrap().stdout, b"7\n");
}

#[test]
#[ignore = "needs Linux 6.3 or later, which can forbid executable memory"]
fn the_interpreter_stands_in_where_executable_memory_is_forbidden() {
    let folder = Folder::new();
    folder.write(
        "confine.c",
        "#include <sys/prctl.h>\n#include <unistd.h>\nenum { SET_MDWE = 65, REFUSE_EXEC_GAIN = 1 };\n\
         int main(int count, char **words) {\n\
           return prctl(SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0) ? 77 : execvp(words[1], words + 1);\n}\n",
    );
    folder.write("cases/a.in", "12 18").write("cases/a.out", "6");
    folder.run("cc confine.c -o confine").prints("");
    folder.feed("./confine toycc run gcd.toy --engine jit", "12 18").fails(1, "--engine interp");
    folder.feed("./confine toycc run gcd.toy", "12 18").prints("6\n");
    // Only a long run is compiled at all.
    folder.write("slow.toy", " load 300000\ntop sub 1\n ifpos top\n load 6\n print\n stop\n");
    folder.run("./confine toycc test gcd.sml slow.toy --cases cases --max-steps 999999").succeeds();
}

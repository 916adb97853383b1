//! The consoles, and all else that depends on a terminal.

use crate::support::Folder;

const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

#[test]
fn the_sandbox_console_can_be_scripted() {
    let folder = Folder::new();
    folder.write("double it.sbx", "MUL x x 2\nBLT -2 x 100\nSET y 1\nexit\nPRINT 0\n");
    let script = "SET x 3\n\n# note\nPRNT x\nDIV x x 0\nBEQ 1 x x\nload double it.sbx\nPRINT x\nload\nmissing\nclear\nPRINT y\nclearmem\nPRINT x\nexit\nPRINT 9\n";
    let mut done = folder.feed("toycc console --lang sandbox", script).prints("192\n1\n");
    for message in [
        "did you mean `PRINT`",
        "division by zero",
        "a branch needs a file",
        "cannot read `missing`",
        "`x` is unset",
    ] {
        done = done.fails(0, message);
    }
    folder.run("toycc console --lang toy").fails(2, "--lang sandbox");
}

#[test]
fn both_consoles_know_help_and_quit() {
    let folder = Folder::new();
    let done = folder.feed("toycc console --lang sandbox", "help\nPRINT 1\nQuit\nPRINT 2\n");
    assert!(!done.prints("1\n").fails(0, "SQRT r a").stderr.contains("error"));
    let done = folder.feed("toycc console --lang sml", "+1100\nhelp\n+4300\nquit\n-99999\n");
    assert!(!done.prints("").fails(0, "+4300 halts").stderr.contains("try again"));
}

#[test]
fn the_sandbox_console_edits_remembers_and_survives_ctrl_c() {
    let folder = Folder::new();
    folder.write("forever.sbx", "PRINT 777\nSET spun 1\nBEQ -1 0 0\n");
    let mut terminal = folder.on_terminal("toycc console --lang sandbox");
    terminal.answers("> ", &format!("SET x 41{LEFT}0")).answers("\n", "");
    terminal.answers("> ", "ADD x x 1").answers("\n", "").answers("> ", UP).answers("\n", "");
    terminal.answers("> ", "PRINT x").sees("403\r\n");
    terminal.answers("> ", "clear").sees("\x1b[2J");
    terminal.answers("> ", "load").answers("file name: ", "forever.sbx").sees("777\r\n");
    terminal.presses(CTRL_C).sees("interrupted at forever.sbx:3");
    terminal.answers("> ", "ADD x x spun\rPRINT x").sees("404\r\n");
    terminal.sees("> ");
    assert_eq!(terminal.presses(CTRL_D).exit_status(), 0);
}

#[test]
fn the_simpletron_console_asks_again_then_runs_and_dumps() {
    let folder = Folder::new();
    let mut terminal = folder.on_terminal("toycc console --lang sml");
    terminal.sees("-99999");
    terminal.answers("00 ? ", "+1007").answers("01 ? ", "+11O7").sees("try again");
    terminal.answers("01 ? ", "+12345").sees("outside the range");
    terminal
        .answers("01 ? ", "1107")
        .answers("02 ? ", "4300")
        .answers("03 ? ", "-99999")
        .sees("running");
    terminal.answers("? ", "ten").sees("`ten` is not a number; try again");
    terminal.answers("? ", "-0010").sees("-10\r\n");
    terminal.sees("instructionRegister  +4300");
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn the_simpletron_console_ends_with_its_input() {
    let folder = Folder::new();
    folder.feed("toycc console --lang sml", "+1100\n").prints("").fails(0, "nothing was run");
    folder
        .feed("toycc console --lang sml --memory 2", "1100\n4300\n4300\n-99999\n")
        .prints("1100\n")
        .fails(0, "memory is full");
    folder
        .feed("toycc console --lang sml", "+11000\nhello\n+43000\n-99999\n")
        .prints("11000\n")
        .fails(0, "001 ? hello\nthat is not a word");
    folder
        .feed("toycc console --lang sml", "00 ? +1005\n01 ? +4300\n02 ? -99999\n")
        .fails(3, "the input has ended");
}

#[test]
fn the_simpletron_console_ends_a_program_where_a_file_would() {
    let folder = Folder::new();
    for (flags, typed, printed) in [
        ("", "+1005 +1105 +4300 -99999 7\n", "7\n"),
        ("", "+1102\n+4300\n-9999\n-999999 the end\n", "-9999\n"),
        ("", "+1102 ; stop at -99999\n+4300 <- -99999\n5\n-99999\n", "5\n"),
        ("", "00 +1102\n01 +4300\n02 7 -99999\n", "7\n"),
        ("", "+1102\n+4300\n03 -99999\n", "3\n"),
        ("", "[1102, 4300, 4, -99999]\n", "4\n"),
        ("", "+1100\n+4300 (-99999)\n", "1100\n"),
        ("--machine hex", "1102\n4300\n000A\n-FFFFF\n", "10\n"),
        // The console asks for -99999 even where a file would load it as a word.
        ("", "+110002\n+430000\n-099999\n-99999\n", "-99999\n"),
        ("", "+11002\n+43000\n-99999\n", "0\n"),
    ] {
        folder.feed(&format!("toycc console --lang sml {flags}"), typed).prints(printed);
    }
}

#[test]
fn a_program_prompts_on_a_terminal_and_asks_again() {
    let folder = Folder::new();
    for engine in ["run", "run --engine interp", "build --run"] {
        let mut terminal = folder.on_terminal(&format!("toycc {engine} larger.sml"));
        terminal
            .answers("? ", "")
            .answers("? ", "12345 6")
            .sees("outside the range -9999 to 9999; try again");
        terminal.answers("? ", "5 77").sees("77\r\n");
        assert_eq!(terminal.exit_status(), 0);
    }
    let mut terminal = folder.on_terminal("toycc run sum.toy --stats");
    terminal.answers("? ", "4").answers("? ", "").sees("steps: 6");
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn colour_is_only_for_a_terminal_that_allows_it() {
    let folder = Folder::new();
    folder.write("wrong.toy", " lod 1\n").write("faulty.sbx", "DIV a 1 0\n");
    for (name, cause) in [("wrong.toy", "unknown instruction"), ("faulty.sbx", "division by zero")]
    {
        assert!(folder.on_terminal(&format!("toycc run {name}")).sees(cause).contains('\x1b'));
        assert!(
            !folder
                .on_terminal(&format!("NO_COLOR=1 toycc run {name}"))
                .sees(cause)
                .contains('\x1b')
        );
        assert!(!folder.run(&format!("toycc run {name}")).stderr.contains('\x1b'));
    }
}

#[test]
fn the_debugger_asks_for_input_and_ctrl_c_breaks_in() {
    let folder = Folder::new();
    folder.write("spin.toy", " get\n print\nspin goto spin\n");
    let mut terminal = folder.on_terminal("toycc debug spin.toy");
    terminal.answers("(toycc) ", "c").answers("input? ", "x").sees("try again");
    terminal.answers("input? ", "5").sees("output: 5");
    terminal.presses(CTRL_C).sees("interrupted");
    terminal.answers("(toycc) ", "p acc").sees("acc = 5");
    assert_eq!(terminal.answers("(toycc) ", "q").exit_status(), 0);
}

#[test]
fn long_jobs_show_progress_on_a_terminal() {
    let folder = Folder::new();
    let mut terminal = folder.on_terminal("toycc bench pi.sbx");
    terminal.sees("% ");
    terminal.sees("all engines agree");
}

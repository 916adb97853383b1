//! `toycc debug`, `--trace` and `--profile`. `docs/debugging.md` holds whole sessions, checked too.

use crate::support::Folder;

/// The debugger's reply to the last of `commands`.
fn reply(folder: &Folder, arguments: &str, commands: &str) -> String {
    let debug = |commands: &str| {
        folder.feed(&format!("toycc debug {arguments}"), commands.replace("; ", "\n")).succeeds()
    };
    let before = debug(commands.rsplit_once("; ").map_or("", |it| it.0));
    debug(commands).strip_prefix(&before).unwrap().to_owned()
}

#[test]
fn breakpoints_and_watches_stop_a_run() {
    let folder = Folder::new();
    folder.write("in", "3 4 0");
    let sum = |commands| reply(&folder, "sum.toy --input in", commands);
    assert_eq!(
        sum("b DONE; c"),
        "stopped by breakpoint 1, at line 9\nacc = 0, total: 0 -> 7\nstep 13, line 9: done load total\n"
    );
    assert_eq!(
        sum("watch total; c; c"),
        "stopped by watch 1, on total\nacc = 7, total: 3 -> 7\nstep 10, line 7: goto top\n"
    );
    assert_eq!(sum("b 5; d 1; c"), "output: 7\nacc = 7, total: 0 -> 7\nhalted after 15 steps\n");
    assert_eq!(sum("b 8; info"), "breakpoint 1, at line 9\n");
    assert!(sum("b 5; c; c; restart; c").ends_with("step 3, line 5: add total\n"));
    assert!(
        reply(&folder, "subroutine.sml --input in", "b *23; c")
            .ends_with("23  +4004  branch 04 (rewritten; was +4000)\n")
    );
}

#[test]
fn a_breakpoint_in_sml_says_both_its_line_and_its_address() {
    let folder = Folder::new();
    folder.write("p.sml", "; a title\n+2004\n+3004\n+2104\n+4300\n").write("halt.sml", "+4300\n");
    let debug = |commands| reply(&folder, "p.sml", commands);
    assert_eq!(
        debug("b 03"),
        "set breakpoint 1, at line 3 (address 01)\n\
         a bare number is a line; for address 03, write `break *03`\n"
    );
    assert_eq!(debug("b *03"), "set breakpoint 1, at address 03 (line 5)\n");
    assert!(debug("b *03; c").ends_with("03  +4300  halt\n"));
    assert!(debug("b 50").ends_with("line 50; for address 50, write `break *50`\n"));
    assert!(debug("help").lines().all(|line| line.len() <= 80));
    assert!(reply(&folder, "halt.sml", "c").ends_with("halted after 1 step\n"));
}

#[test]
fn it_steps_back_from_a_fault_and_over_input_and_output() {
    let folder = Folder::new();
    folder.write("p.toy", " get\n print\n get\n div n\n print\n stop\nn 0\n");
    let debug = |commands| reply(&folder, "p.toy", commands);
    assert!(debug("s; 8; s 2; 6; c").contains("division by zero"));
    assert_eq!(debug("c; 8; 6; back"), "acc = 6\nstep 4, line 4: div n\n");
    assert!(debug("c; 8; 6; back 4").starts_with("lines of output taken back: 1\ninput put back"));
    assert!(debug("c; 8; 6; back 3; set n = 2; c").starts_with("output: 8\noutput: 3\n"));
    assert_eq!(debug("s; 8; set n 2; s; back; p n"), "n = 2\n");
    assert_eq!(debug("s; 8; set n 2; back; p n"), "n = 0\n");
}

#[test]
fn history_holds_a_million_steps_and_is_bounded() {
    let folder = Folder::new();
    folder.write("count.toy", "top add 1\n goto top\n");
    let done = folder
        .feed("toycc debug count.toy", "step 2200000\nback 1000000\nback 9999999\n")
        .succeeds();
    assert!(
        done.contains("acc = 600000\nstep 1200001, line 1")
            && done.contains("only the last 2000000 steps are kept"),
        "{done}"
    );
}

#[test]
fn set_can_rewrite_code_and_give_a_variable_its_first_value() {
    let folder = Folder::new();
    folder.write("p.sml", "+4300\n+4300\n+0009\n").write("p.sbx", "PRINT x\n");
    assert!(reply(&folder, "p.sml", "set 0 1102; c").starts_with("output: 9\n"));
    assert!(reply(&folder, "p.sml", "set 0 1102; list").contains("now 00  +1102  write 02"));
    assert!(reply(&folder, "p.sml", "set acc -5; dump").contains("accumulator          -0005"));
    assert_eq!(reply(&folder, "p.sbx", "p"), "x = unset\n");
    assert!(reply(&folder, "p.sbx", "set x 2.5; c").starts_with("output: 2.5\n"));
    for mistake in [
        "set 0 12345",
        "set 100 1",
        "set",
        "b 99",
        "b nowhere",
        "p x",
        "s many",
        "d 1",
        "l 99",
        "fly",
        "c; s",
    ] {
        assert!(reply(&folder, "p.sml", mistake).starts_with("error: "), "{mistake}");
    }
}

#[test]
fn trace_and_profile_change_nothing_else() {
    let folder = Folder::new();
    let plain = folder.run("toycc run primes.toy --max-steps 100 --stats");
    let traced = folder.run("toycc run primes.toy --max-steps 100 --stats --trace");
    assert_eq!((traced.status, &traced.stdout), (plain.status, &plain.stdout));
    assert_eq!(traced.stderr.strip_suffix(&plain.stderr).unwrap().lines().count(), 100);

    let profile = folder.run("toycc run primes.toy --max-steps 100 --profile").stderr;
    let counts = profile.lines().skip_while(|line| !line.contains("share")).skip(1);
    assert_eq!(
        counts
            .map(|line| line.split_whitespace().next().unwrap().parse::<u64>().unwrap())
            .sum::<u64>(),
        100
    );
}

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

#[test]
fn a_breakpoint_with_a_comparison_stops_only_when_it_holds() {
    let folder = Folder::new();
    folder.write("in", "3 4 5 0").write("p.sbx", "SET a 1\nSET b 2\nPRINT b\n");
    let sum = |commands| reply(&folder, "sum.toy --input in", commands);
    for (commands, step) in [
        ("b 5 if total > 3; c", 13),
        ("b 5 IF total>=3; c", 8),
        ("b 5 if acc = 4; c", 8),
        ("b 5 if 0 != total; c", 8),
        ("b 5 if acc < total; c", 13),
        ("b 5 if acc <= 3.5; c; c; restart; c", 3),
    ] {
        assert!(
            sum(commands).ends_with(&format!("step {step}, line 5: add total\n")),
            "{commands}"
        );
    }
    assert_eq!(sum("b top if total==7; info"), "breakpoint 1, at line 3, if total == 7\n");
    assert!(sum("b 5 if total < -1; c").contains("halted"));
    assert!(reply(&folder, "p.sbx", "b 2 if b != 5; c").contains("halted"));
    let squares = reply(&folder, "subroutine.sml --input in", "b *22 if [30] == 4; c");
    assert!(squares.contains("step 17, "), "{squares}");
    for mistake in [
        "b 5 if",
        "b 5 if total",
        "b 5 if n > 1",
        "b 5 if 1 < 2",
        "b if acc > 1",
        "b 5 if acc + 1 > 2",
    ] {
        assert!(sum(mistake).starts_with("error: "), "{mistake}");
    }
}

#[test]
fn finish_leaves_a_subroutine_of_simple_however_deep_it_goes() {
    let folder = Folder::new();
    folder.write("in", "3");
    let hanoi = |commands| reply(&folder, "hanoi.simple --input in", commands);
    let whole = hanoi("b move; c; d; finish");
    assert_eq!(whole.matches("output: ").count(), 7);
    assert!(whole.contains("has returned") && whole.ends_with("line 8: end\n"), "{whole}");
    let innermost = hanoi("b move if discs == 1; c; d; finish");
    assert_eq!(innermost.matches("output: ").count(), 1);
    assert!(hanoi("b move; c; finish").starts_with("stopped by breakpoint 1"));
    assert!(hanoi("finish").contains("main program"));
    assert!(reply(&folder, "sum.toy", "finish").contains("has no subroutines"));
}

#[test]
fn finish_knows_a_subroutine_of_sml_by_its_rewritten_branch() {
    let folder = Folder::new();
    let nested = "load to_a|store out|jmp outer|a: load to_b|store back|jmp inner|b: halt|\
                  outer: load to_c|store back|jmp inner|c: write #2|out: 0|\
                  inner: write #1|back: 0|to_a: jmp a|to_b: jmp b|to_c: jmp c";
    let switch = "read n|load n|add first|store go|go: 0|table: jmp one|jmp two|\
                  one: write #1|two: halt|first: jmp table";
    folder
        .write("p.sasm", nested.replace('|', "\n"))
        .write("switch.sasm", switch.replace('|', "\n"));
    let debug = |commands| reply(&folder, "p.sasm", commands);
    assert!(debug("b outer; c; finish").ends_with("a: load to_b\n"));
    assert!(debug("b inner; c; finish").ends_with("c: write #2\n"));
    assert!(debug("b inner; c; c; finish").ends_with("b: halt\n"));
    assert!(debug("b inner; c; finish; finish").ends_with("a: load to_b\n"));
    for commands in ["finish", "s 2; finish", "b a; c; finish"] {
        assert!(debug(commands).contains("no subroutine is known"), "{commands}");
    }
    assert!(reply(&folder, "switch.sasm", "finish").contains("no subroutine is known"));

    // This one calls itself, and keeps the ways back on a stack.
    let recursive = "load to_end|store link|jmp down|end: halt|\
                     down: load push|add n|store put|load link|put: 0|\
                     load n|sub #3|jz leave|load n|add #1|store n|load to_up|store link|jmp down|\
                     up: load n|sub #1|store n|\
                     leave: write n|load pop|add n|store get|get: 0|store back|back: 0|\
                     to_end: jmp end|to_up: jmp up|push: store stack|pop: load stack|\
                     link: 0|n: 0|stack: 0|0|0|0";
    folder.write("p.sasm", recursive.replace('|', "\n"));
    let left = debug("b down if n == 1; c; finish");
    assert!(left.starts_with("output: 3\noutput: 2\noutput: 1\nthe subroutine has"), "{left}");
    assert!(debug("b down; c; d; finish").ends_with("end: halt\n"));
}

//! SML files as students write them. Each case is a file, the words that it loads, and the lines that
//! get a message. `tests/programs/layouts` has the messages in full.

use fastrand::Rng;
use toycc::{Diagnostic, Dialect, OptLevel, Options, Source, StepLimit, Streams};

use crate::support::{Folder, seeds};

/// What the command makes of `text`: its words that are not 0 as `address=word`, or `refused`. Then
/// `!` and the line of each message.
fn reading(folder: &Folder, text: &str, flags: &str) -> (String, String) {
    let done = folder.write("p.txt", text).run(&format!("toycc emit ast p.txt {flags}"));
    let word = |line: &str| {
        let mut columns = line.split_whitespace();
        let address: u32 = columns.next()?.parse().ok()?;
        let word = columns.next()?.trim_start_matches('+');
        word.contains(|c| c != '0').then(|| format!("{address}={word}"))
    };
    let mut parts: Vec<String> = done.stdout.lines().filter_map(word).collect();
    if done.status != 0 {
        parts.push("refused".into());
    }
    let places = done.stderr.lines().filter_map(|line| line.split_once("--> p.txt:"));
    parts.extend(places.map(|(_, place)| format!("!{}", place.split(':').next().unwrap())));
    (parts.join(" "), done.stderr)
}

/// In a case's text, `~` is a line end.
#[track_caller]
fn check(flags: &str, cases: &[(&str, &str)]) {
    let folder = Folder::new();
    let mut wrong = String::new();
    for (text, expected) in cases {
        let (found, messages) = reading(&folder, &text.replace('~', "\n"), flags);
        if found != *expected {
            wrong += &format!("{text}\n wanted {expected}\n  found {found}\n{messages}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

/// Most cases are this program, which prints 42.
const SHOW: &str = "0=1102 1=4300 2=0042";

#[test]
fn words_in_halves() {
    check(
        "",
        &[
            ("11 02~43~00 42", SHOW),
            ("11 2~43 0~00 42", SHOW),
            ("11 02 write~43 halt~42 00", "0=1102 1=4300 2=4200"),
            ("11 02 1 word~43 00 2 words~00 42 3 words", SHOW),
            ("11 02~43~75", "0=1102 1=4300 2=0075"),
            ("11 02~43~-21 01", "0=1102 1=4300 2=-2101"),
            ("00 11 02~01 43~02 +42", SHOW),
            ("0000 40 2~0002 11 0300~0003 43~0300 0042", "0=400002 2=110300 3=430000 300=000042"),
            ("11 02~43 00~20", "refused !3"),
            ("11 03~20 numbers follow~43 00", "refused !2"),
            ("11 02~43 00~00 42~5 10 is max", "0=1102 1=4300 2=0042 3=0510 !4"),
            ("5 10 is max~11 02~43 00~00 42", SHOW),
            ("11 02~42 ??~43 00", "refused !2"),
            ("12 1007~13 1107~14 4300", "refused !1"),
            ("01 1007~02 1107~03 4300", "refused !1"),
        ],
    );
    check("--machine indexed", &[("22 5~45", "0=220005 1=450000")]);
    check("--lang sml", &[("22 07~21 09~43 00", "0=2207 1=2109 2=4300 !1")]);
}

#[test]
fn other_ways_to_place_words() {
    check(
        "",
        &[
            ("* 11 02~* 43 00~* 00 42", SHOW),
            ("* +1102~* +4300~* +0042", SHOW),
            ("00 1102~* 4300~* 42", SHOW),
            ("* 1150~* 4300~50 0042", "0=1150 1=4300 50=0042"),
            ("****~* 2 numbers~* 2020 Ann Lee~****~1102~4300~0042", SHOW),
            ("00 1104~01 4300~02~03:~04 0042~05~09", "0=1104 1=4300 4=0042"),
            ("0000 1103~0001 4300~0002~0003 0042", "0=1103 1=4300 3=0042"),
            ("00 1102~01 4300~42", "refused !3"),
            ("0000 1102~4300~0002 0042", "refused !2"),
            ("@0~+1150~+4300~@50 ; data~+0042~+0007", "0=1150 1=4300 50=0042 51=0007"),
            ("+1102~+4300~@1~+0042", "refused !4"),
            ("+1102~+4300~@500~+0042", "refused !4"),
        ],
    );
}

#[test]
fn labels() {
    check(
        "",
        &[
            ("start: 1102~4300~0042", SHOW),
            ("+1102~end: +4300~+0042", SHOW),
            ("a: +1102~b: +4300~+0042", SHOW),
            ("+1102~+4300~x: +0042~+0001", "0=1102 1=4300 2=0042 3=0001"),
            ("+1102~+4300~x: +0042~-99999", SHOW),
            ("1102~4300~count: 42~7", "0=1102 1=4300 2=0042 3=0007"),
            ("00 start: +1102~01 +4300~02 x: +0042", SHOW),
            ("00 1102~01 done: 4300~02 0042", SHOW),
            ("top: 11 02~43 00~00 42", SHOW),
            ("+1102~+4300~count: 5~+0042", "0=1102 1=4300 2=0042 !3"),
            ("+1102~+4300~+0042~count: 5", "0=1102 1=4300 2=0042 !4"),
            ("+1102~+4300~x: +0042", "0=1102 1=4300 !3"),
            ("Exercise: 7~+1102~+4300~+0042", SHOW),
            ("1102 output: 1000~4300 status: 0~0042 max: 9999", SHOW),
            ("Year: 2020~+1102~+4300~+0042", "0=1102 1=4300 2=0042 !1"),
            ("Year: 2020~1103~4300~0042", "0=2020 1=1103 2=4300 3=0042 !1"),
            ("Name: Ann~Date: 12/03/2020~Time: 09:15~+1102~+4300~+0042", SHOW),
            ("+1102~+4300~+0042~-99999~Output: 42", SHOW),
            ("+1102~loop: +42??~+4300", "refused !2"),
            ("first — 1009~1102~4300~0042", "0=1102 1=4300 2=0042 !1"),
        ],
    );
}

#[test]
fn placeholders_are_spoiled_words() {
    for placeholder in [
        "+42??", "42??", "????", "+????", "+420?", "420?", "42__", "+42xx", "+42**", "+42..",
        "42 ??", "+4?07",
    ] {
        let listed = format!("+1005~{placeholder} ; later~+1105~+4300");
        let addressed = format!("00 +1005~01 {placeholder}~02 +4300");
        check("", &[(&listed, "refused !2")]);
        if placeholder != "420?" {
            check("", &[(&addressed, "refused !2")]);
        }
    }
    check(
        "",
        &[
            ("????~+1105~+4300", "refused !1"),
            ("1005, ????, 1105, 4300", "refused !1"),
            ("???? ??????~+1102 ????~+4300 ?? why~+0042?", SHOW),
            ("00? 1102~01 ? 4300~02?+0042", SHOW),
            ("+1102~+4300~_____~+0042", SHOW),
        ],
    );
}

#[test]
fn arrays() {
    check(
        "",
        &[
            ("int memory[1000] = {1102, 4300, 42};", SHOW),
            (
                "int sml2[100] = {0};~int prog1[3] =~{~  +1102, /* [1] */~  +4300, // halt {1000, 2000}~  42~};~x = m[1007];",
                SHOW,
            ),
            (
                "class P1 {~ static int[] m = new int[1000];~ int[] p2 = new int[] { 1102, 4300,~ 42 };~}",
                SHOW,
            ),
            ("List<Integer> p = Arrays.asList(1102, 4300,~ 42);", SHOW),
            (
                "memory = [0] * 1000~prog7 = [~  1102,  # write~  4300,~  42,~] + [0] * 97~print(prog7)",
                SHOW,
            ),
            ("p = ['+1102', '+4300', '+0042']", SHOW),
            ("p = [\"+1102\", \"+4300\", \"+0042\", \"-99999\"]", SHOW),
            ("[1102, 4300, 42]", SHOW),
            (
                "// int old[] = {1007, 4300};~int data[] = {1000, 2000};~int p[] = {1102, 4300, 42};",
                SHOW,
            ),
            ("int p[] = {1102, 4300,~ 42", SHOW),
            ("int p[] = {1102, 43O0, 42};", "refused !1"),
            ("int p[] = {1102,~ HALT * 100, 42};", "refused !2"),
            ("int a[] = {1102, 4300};~int b[] = {1007, 4300};", "refused !2"),
            ("Try it with {1007, 4300}~+1102~+4300 [1000, 2000]~+0042", SHOW),
        ],
    );
}

#[test]
fn markdown() {
    check(
        "",
        &[
            (
                "# 1~2 numbers~```sh~make run~```~1. Type~```text~00 +1102~01 +4300~02 +0042~```~It prints~```~42~```",
                SHOW,
            ),
            ("Input:~```~1000~```~```c~int p[3] = {1102, 4300, 42};~```", SHOW),
            ("```~1102~4300~42~```~And:~```~1007~4300~```", "0=1102 1=4300 2=0042 !8"),
            ("The word +1102 writes.~```~+1102~+4300~+0042~```", "0=1102 1=4300 2=0042 !1"),
            ("+1102~+4300~+0042~-99999~```~It prints 42~```", SHOW),
        ],
    );
}

#[test]
fn a_saved_dump_loads_as_it_was() {
    let folder = Folder::new();
    for (words, flags) in [
        ("+1102\n+4300\n+1234\n-9999\n-99999\n", ""),
        ("+11500\n+43000\n@500\n-00042\n", ""),
        ("+011002\n+043000\n+000042\n", ""),
        ("1102\n4300\nBEEF\n", "--machine hex"),
    ] {
        let first = folder.write("p.sml", words).run(&format!("toycc run p.sml --dump {flags}"));
        let saved =
            format!("{}*** Simpletron execution terminated ***\n{}", first.stdout, first.stderr);
        let second =
            folder.write("saved.txt", saved).run(&format!("toycc run saved.txt --dump {flags}"));
        assert_eq!(second, first);
    }
    const ROW: &str = "+1102 +4300 +0042 +0000 +0000";
    check(
        "",
        &[
            (&format!("Memory~{ROW}"), SHOW),
            (
                &format!("   0 1 2 3 4~0 {ROW}~1 +0007 +0000 +0000 +0000 +0000"),
                "0=1102 1=4300 2=0042 5=0007",
            ),
            (
                &format!(
                    "+1102~+4300~+0007~REGISTERS:~accumulator +0000~MEMORY:~0 1 2 3 4~0 {ROW}"
                ),
                "0=1102 1=4300 2=0007 !8",
            ),
            (&format!("MEMORY:~0 {ROW}~5 +0000 +00O0 +0000 +0000 +0000"), "refused !3"),
        ],
    );
}

#[test]
fn numeric_titles() {
    check(
        "",
        &[
            ("123456 John Smith~1102 write~4300 halt~0042 data", SHOW),
            ("123456 John Smith~+1102~+4300~+0042", SHOW),
            ("7-19 Simpletron~1102~4300~0042", SHOW),
            ("7.19~+1102~+4300~+0042", "0=1102 1=4300 2=0042 !1"),
            ("123456~1102~4300~0042", "0=1102 1=4300 2=0042 !1"),
            ("7~00 +1102~01 +4300~02 +0042", "0=1102 1=4300 2=0042 !1"),
            ("7.19~00 11 02~01 43 00~02 00 42", "0=1102 1=4300 2=0042 !1"),
            ("1030 Computing~00 +1102~01 +4300~02 +0042", SHOW),
            ("1030 Computing~+1103~+4300~+0042", "0=1030 1=1103 2=4300 3=0042 !1"),
            ("1030 Computing~1103~4300~0042", "0=1030 1=1103 2=4300 3=0042 !1"),
            ("2450 Computing~1103 write~4300 halt~0042 data", "0=2450 1=1103 2=4300 3=0042 !1 !1"),
            ("x = 5~1102~4300~42", SHOW),
            ("1030 read it~1130~4300", "0=1030 1=1130 2=4300"),
        ],
    );
}

#[test]
fn numbers_in_prose_and_comments() {
    check(
        "",
        &[
            ("+1102~+4300~+0042~3 numbers are enough", "0=1102 1=4300 2=0042 3=0003 !4"),
            ("1102~4300~42 the answer~100 words of memory", "0=1102 1=4300 2=0042 3=0100 !4"),
            (
                "00 +1102~01 +4300~02 +0042~10 20 30 are test values",
                "0=1102 1=4300 2=0042 10=0020 !4",
            ),
            ("+1102 (writes the first of~2 numbers)~+4300~+0042", "0=1102 1=4300 2=0042 !2"),
            ("+1102 (write~+4300 halt)~+0042", SHOW),
            ("+1102~+4300~+0042~and then one more, +0007.", "0=1102 1=4300 2=0042 !4"),
            ("+1102~+4300~+0042~-99999~also +0007", "0=1102 1=4300 2=0042 !5"),
            ("CS-2450, 2019-2020; end with -9999~+1102~+4300~+0042", SHOW),
            ("+1102~+4300~; 0042", "0=1102 1=4300 !3"),
            ("# 7~+1102~+4300~+0042", SHOW),
        ],
    );
    check(
        "--machine hex",
        &[
            ("00 1103~01 4300~03 A", "0=1103 1=4300 3=000A"),
            ("1102 be~4300 dead~0042", "0=1102 1=4300 2=0042 !2"),
            ("1102~4300~0042~dead", "0=1102 1=4300 2=0042 3=DEAD !4"),
        ],
    );
}

#[test]
fn a_small_program_under_much_prose_is_sml() {
    let prose = "Add two numbers~Print the sum~Stop when done~Load this file~";
    check("", &[(&format!("{prose}+1102~+4300~+0042"), SHOW)]);
}

#[test]
fn a_slip_in_the_first_word_is_blamed_on_it() {
    for (text, digits) in [("+10007\n+1107\n+4300\n", 4), ("+1007\n+11007\n+43000\n", 5)] {
        let source = Source::new("p.sml", text).unwrap();
        let first = match toycc::parse(&source, &Dialect::default()) {
            Ok(parsed) => parsed.warnings()[0].clone(),
            Err(rejected) => rejected.diagnostics()[0].clone(),
        };
        assert_eq!(first.line(), Some(1));
        assert!(first.render(&source).contains(&format!("with {digits} digits")), "{first}");
    }
}

/// Most of the loader's cures are to put `#` before the line.
#[test]
fn marking_a_line_as_a_comment_cures_it() {
    let folder = Folder::new();
    for line in
        ["7.19", "1030 Computing", "count: 5", "first — +1005", "3 numbers are enough", "????"]
    {
        let is_title = line.starts_with(['7', '1']);
        let file = |line: &str| {
            if is_title {
                format!("{line}\n+1102\n+4300\n+0042\n")
            } else {
                format!("+1102\n+4300\n+0042\n{line}\n")
            }
        };
        assert!(reading(&folder, &file(line), "").0.contains('!'), "{line}");
        assert_eq!(reading(&folder, &file(&format!("# {line}")), "").0, SHOW);
    }
}

#[test]
fn markdown_tables_and_lists() {
    check(
        "",
        &[
            ("# Show~~- 1102~- 4300~- 0042", SHOW),
            ("- `+1102` writes~- **+4300**~~- 42~~Notes:~~- 3 words are enough", SHOW),
            ("- 1102~- 4300~- -0042", "0=1102 1=4300 2=-0042"),
            ("* `00 1102`~* `01 4300`~* `02 0042`", SHOW),
            (
                "|At|Does|Word|Opcode|~|-|-|-|-|~|**00**|WRITE 02|`1102`|11|~|01|HALT|4300|43|~|02||42||",
                SHOW,
            ),
            ("Word | Why~---|---~1102 | 1 word~4300 | 2 words~0042 | 3 words", SHOW),
            ("|Opcode|Name|~|-|-|~|10|read|~|11|write|~~- 1102~- 4300~- 0042", SHOW),
            ("- 1007 reads~- 1107 writes~~```~1102~4300~0042~```", SHOW),
            ("1102~4300~0042~-99999~~- 1102 writes~- 4300 halts", "0=1102 1=4300 2=0042 !6"),
            ("1102~- 4300~0042~0007", "refused !2"),
            ("1102~4300~- 42", "0=1102 1=4300 2=-0042"),
        ],
    );
}

#[test]
fn ways_to_end() {
    check(
        "",
        &[
            ("1102~4300~0042~GO", SHOW),
            ("00 1102~01 4300~02 0042~end ; of it~-99999", SHOW),
            ("1102~end~4300~0042", "0=1102 1=4300 2=0042 !2"),
            ("1102~4300~-9999~END", "0=1102 1=4300 2=-9999"),
            ("1102~4300~0042~a remark~-99999", "0=1102 1=4300 2=0042 !4"),
        ],
    );
    check("--memory 4", &[("1102~4300~-9999~0000", "0=1102 1=4300 2=-9999")]);
}

#[test]
fn the_cure_for_input_after_the_sentinel_works() {
    let folder = Folder::new();
    for words in
        ["1009\n1109\n4300\n-99999", "1009\n1109\n4300\nGO", "00 1009\n01 1109\n02 4300\nEND"]
    {
        for input in ["12", "0"] {
            folder.write("p.sml", format!("{words}\n{input}\n"));
            folder.run("toycc run p.sml").fails(3, "use `toycc run - < p.sml`");
            folder.run("toycc run --deny-warnings - < p.sml").prints(&format!("{input}\n"));
        }
    }
}

#[test]
fn a_mnemonic_among_words_is_given_its_word() {
    let folder = Folder::new();
    for (text, line, word) in [
        ("00 WRITE 02\n01 4300\n02 0042", "p.txt:1", "write +1102 for"),
        ("00 1102\n01 halt\n02 0042", "p.txt:2", "write +4300 for"),
        ("00 1102\n01 4300\n02 0042\n03 load total", "p.txt:4", "write its word"),
        ("write 02\n4300\n0042", "p.txt:1", "write +1102 for"),
    ] {
        let (_, said) = reading(&folder, text, "--lang sml");
        assert!(said.contains(line) && said.contains(word), "{said}");
    }
    check("", &[("00 1002~01 4300~02 the input", "0=1002 1=4300")]);
}

/// The memory that `text` loads, unless it is refused, and its messages.
fn memory_and_messages(text: &str) -> (Option<String>, String) {
    let source = Source::new("p.sml", text).unwrap();
    let render = |all: &[Diagnostic]| all.iter().map(|it| it.render(&source)).collect();
    let parsed = match toycc::parse(&source, &Dialect::default()) {
        Ok(parsed) => parsed,
        Err(rejected) => return (None, render(rejected.diagnostics())),
    };
    let mut options = Options::default();
    options.level = OptLevel::O0;
    options.max_steps = StepLimit::Steps(1);
    // The first word reads, and there is no input. So the dump shows memory as it was loaded.
    let mut dump = Vec::new();
    let runner = parsed.lower(&options).plain_interpreter();
    runner.run(Streams::new(&mut &b""[..], &mut Vec::new(), &mut dump));
    let dump = String::from_utf8(dump).unwrap();
    (dump.split_once("MEMORY").map(|(_, memory)| memory.to_owned()), render(parsed.warnings()))
}

/// What stands above the words, each word's line, and what stands below. `A` is an address, and `W` a word.
const LAYOUTS: [(&str, &str, &str); 14] = [
    ("", "W", ""),
    ("", "+W", "-99999"),
    ("Exercise 7.18", "W ; a step", "GO"),
    ("", "+W a step", ""),
    ("", "W a step", "-99999"),
    ("", "A +W", ""),
    ("Ann Lee", "A: W // a step", "-99999"),
    ("", "A ? +W a step", "END"),
    ("", "H", ""),
    ("", "A H", ""),
    ("int memory[] = {", "W,", "};"),
    ("# Title\n```", "+W", "```"),
    ("# Title\n", "- W", ""),
    ("| Cell | Word | Why |\n|-|-|-|", "| A | `W` | a step |", ""),
];

const INSERTED: [&str; 16] = [
    "",
    "; a comment",
    "# 5",
    "-----",
    "the data",
    "loop:",
    "count: 5",
    "3 numbers follow",
    "2nd part",
    "12/03/2021",
    "1. Read it",
    "- a note",
    "LOAD 20",
    "HALT",
    "END",
    "/* to do",
];

fn spoil(word: &str, form: &str, random: &mut Rng) -> String {
    let (opcode, operand) = word.split_at(2);
    let at = random.usize(..word.len());
    let mark = random.choice(["O", "l", "x", "?", "_"]).unwrap();
    match random.usize(..9) {
        0 | 1 => format!("{}{mark}{}", &word[..at], &word[at + 1..]),
        2 => format!("{word}{}", random.choice(["x", "h", "O"]).unwrap()),
        3 => format!("{opcode}{}{operand}", random.choice([" ", "-"]).unwrap()),
        4 => format!("{}{word}", random.choice(["&", "$", "=", "x = ", "%"]).unwrap()),
        5 => format!("{opcode}??"),
        6 => format!("READ {}", operand.trim()),
        // In an array, a comma makes two sound words.
        7 if !form.ends_with(',') => format!("{opcode},{operand}"),
        _ => "HALT".to_owned(),
    }
}

#[test]
fn one_spoiled_or_inserted_line_is_harmless_or_named() {
    let programs = [
        "1007 2007 3008 2109 1109 1108 4300 0000 0125",
        "1020 2020 4209 1120 3111 2120 4001 1112 4300 1112 4300 0001 0077",
        "1030 1031 2030 3131 4107 1130 4300 1131 4300",
    ];
    let mut same = 0;
    let mut named = 0;
    let mut silent = String::new();
    for seed in seeds(1000) {
        let random = &mut Rng::with_seed(seed);
        let words: Vec<&str> = random.choice(programs).unwrap().split(' ').collect();
        let (above, form, below) = random.choice(LAYOUTS).unwrap();
        let spelled = |word: &str| {
            let gap = if form.contains('H') { " " } else { "" };
            format!("{}{gap}{}", &word[..2], &word[2..])
        };
        let line = |address: usize, word: &str| {
            form.replace('H', "W").replace('A', &format!("{address:02}")).replace('W', word)
        };
        let mut lines: Vec<String> = above.split('\n').map(String::from).collect();
        let first = lines.len();
        lines.extend(words.iter().enumerate().map(|(address, word)| line(address, &spelled(word))));
        lines.push(below.to_owned());
        let (sound, _) = memory_and_messages(&lines.join("\n"));
        assert!(sound.is_some(), "{lines:#?}");

        let address = random.usize(..words.len());
        if random.bool() {
            lines[first + address] = line(address, &spoil(&spelled(words[address]), form, random));
        } else {
            lines.insert(first + address, random.choice(INSERTED).unwrap().to_owned());
        }
        let text = lines.join("\n");
        let (memory, said) = memory_and_messages(&text);
        let number = first + address + 1;
        if memory == sound {
            same += 1;
        } else if [format!("p.sml:{number}:"), format!("line {number},"), format!("line {number};")]
            .iter()
            .any(|name| said.contains(name))
        {
            named += 1;
        } else {
            silent += &format!("seed {seed}, line {number} of\n{text}\n{said}\n");
        }
    }
    println!("the same memory: {same}, the line named: {named}");
    assert!(silent.is_empty(), "{silent}");
}

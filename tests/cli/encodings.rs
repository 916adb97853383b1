//! However a file or its input was saved, it does the same.

use crate::support::Folder;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let pasted = text.replace('-', "–").replace(' ', "\u{a0}");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut ways = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ];
    ways.push(encoding_rs::WINDOWS_1252.encode(&pasted).0.into_owned());
    let plain = [
        marked,
        pasted,
        text.replace('-', "−"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        text.trim_end().into(),
        format!("{text}\u{1a}"),
    ];
    ways.into_iter().chain(plain.map(String::into_bytes)).collect()
}

#[test]
fn sources_in_any_encoding_with_no_telling_extension() {
    let folder = Folder::new();
    for program in [
        "# café\n load -5\n print\n stop\n",
        "# café\n+1102 écrit\n+4300\n-0005\n",
        "# café\nSET a -5\nPRINT a\n",
    ] {
        for bytes in ways_to_save(program) {
            assert_eq!(
                folder.write("p.txt", bytes).run("toycc run p.txt").prints("-5\n").stderr,
                ""
            );
        }
    }
}

#[test]
fn colour_codes_from_a_terminal_are_dropped() {
    let program = "00 +1102\n01 +4300\n\x1b[1;32m02\x1b[0m +0007\n";
    Folder::new().write("p.txt", program).run("toycc run p.txt").prints("7\n");
}

#[test]
fn input_in_any_encoding() {
    let folder = Folder::new();
    for bytes in ways_to_save("-17\n\n -042\n") {
        folder.feed("toycc run larger.sml", &bytes).prints("-17\n");
    }
}

#[test]
fn words_sentinel_and_input_can_share_one_pipe() {
    let folder = Folder::new();
    let words = "+1009\n+1010\n+2009\n+3010\n+2109\n+1109\n+4300\n";
    for command in [
        "toycc run -",
        "toycc run - --engine interp",
        "toycc build - --run",
        "toycc console --lang sml",
    ] {
        folder.feed(command, format!("{words}-99999 ; the end\n40\n2\n")).prints("42\n");
        folder.feed(command, format!("{words}-99999 40 2").replace('\n', " ")).prints("42\n");
    }
    folder
        .write("words", format!("{words}-99999\n"))
        .run("(cat words; yes 21) | toycc run -")
        .prints("42\n");
}

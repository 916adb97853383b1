//! The names of files: their parts, and the encodings that old systems write them in.

use encoding_rs::SHIFT_JIS;

use crate::frontend::by_extension;

/// The upper half of the code page that a zip's names are meant to be in, unless they are UTF-8.
const CODE_PAGE_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                             └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

const ABOUT_THE_WORK: [&str; 8] =
    ["readme", "read_me", "license", "licence", "makefile", "notes", "report", "instructions"];

pub fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// In lower case, and without its dot.
pub fn extension(path: &str) -> String {
    base_name(path)
        .rsplit_once('.')
        .map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// The outermost name. A folder's keeps its `/`.
pub fn top_name(path: &str) -> &str {
    path.split_inclusive('/').next().unwrap_or_default()
}

/// Whether its name says that it is a README or the like.
pub fn is_about_the_work(path: &str) -> bool {
    let name = base_name(path).to_lowercase();
    by_extension(path).is_none()
        && ABOUT_THE_WORK.contains(&name.split('.').next().unwrap_or_default())
}

/// Reads a name as UTF-8, or else by code page 437. That has a character for every byte, so two
/// names stay two even if it is the wrong code page.
pub fn legacy_name(bytes: &[u8]) -> String {
    if let Ok(name) = std::str::from_utf8(bytes) {
        return name.to_owned();
    }
    let upper_half: Vec<char> = CODE_PAGE_437.chars().collect();
    let character = |&byte: &u8| match byte.checked_sub(0x80) {
        Some(index) => upper_half[usize::from(index)],
        None => char::from(byte),
    };
    bytes.iter().map(character).collect()
}

/// Reads all the paths of one archive, which does not say what encoding they are in.
pub fn decode_paths(paths: &[Vec<u8>]) -> Vec<String> {
    let is_japanese = is_shift_jis(paths);
    let mut decoded = Vec::new();
    for bytes in paths {
        // Some programs for Windows write its `\` between folders.
        let path = match std::str::from_utf8(bytes) {
            Ok(path) => path.replace('\\', "/"),
            Err(_) if is_japanese => {
                SHIFT_JIS.decode_without_bom_handling(bytes).0.replace('\\', "/")
            }
            Err(_) => legacy_name(&with_slashes(bytes)),
        };
        decoded.push(path);
    }
    decoded
}

/// In the encodings of East Asia, the code of `\` can also be the second byte of a character.
fn with_slashes(path: &[u8]) -> Vec<u8> {
    let mut bytes = path.to_vec();
    for index in 0..bytes.len() {
        let may_be_second_byte = index > 0 && !bytes[index - 1].is_ascii();
        if bytes[index] == b'\\' && !may_be_second_byte {
            bytes[index] = b'/';
        }
    }
    bytes
}

/// A lone accent can pass for a Japanese character, but seldom for two in a row.
fn is_shift_jis(paths: &[Vec<u8>]) -> bool {
    let is_kana_or_kanji = |letter: &char| ('\u{3040}'..='\u{9fff}').contains(letter);
    let mut japanese = 0;
    let mut others = 0;
    for bytes in paths.iter().filter(|bytes| std::str::from_utf8(bytes).is_err()) {
        let Some(path) = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes)
        else {
            return false;
        };
        let letters: Vec<char> = path.chars().collect();
        if letters.windows(2).any(|pair| pair.iter().all(is_kana_or_kanji)) {
            japanese += 1;
        } else {
            others += 1;
        }
    }
    japanese > others
}

#[test]
fn old_names_keep_their_letters() {
    let decoded = |paths: [&[u8]; 2]| decode_paths(&paths.map(Vec::from));
    assert_eq!(CODE_PAGE_437.chars().count(), 128);
    assert_eq!(decoded([b"M\x81ller\\p", b"M\x94ller/p"]), ["Müller/p", "Möller/p"]);
    assert_eq!(decoded([b"\x95\\\x93c\\p", b"\x95\\\x8eR/p"]), ["表田/p", "表山/p"]);
    // These are Big5, which is not recognised. They are still two names, each in one piece.
    assert_eq!(decoded([b"\xb3\\\xfd@/p", b"\xb3\\\xfdA/p"]), ["│\\²@/p", "│\\²A/p"]);
}

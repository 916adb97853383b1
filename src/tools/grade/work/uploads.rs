//! What a second upload does to a file's name.

use crate::tools::grade::download::Kind;

/// Browsers and sites call a later `main.sml` by the name `main (2).sml`, and Canvas by `main-2.sml`.
/// Gives the first upload's name, and this one's number, which is 0 if it is the first.
pub fn first_upload(path: &str, kind: Kind) -> (String, u32) {
    let start_of_name = path.rfind('/').map_or(0, |slash| slash + 1);
    let end_of_stem = path[start_of_name..].find('.').map_or(path.len(), |dot| start_of_name + dot);
    let (stem, extension) = path.split_at(end_of_stem);
    let numbered = match stem.strip_suffix(')') {
        Some(open) => split_off_number(open, '('),
        None if kind == Kind::Canvas => split_off_uuid(stem).or(split_off_number(stem, '-')),
        None => None,
    };
    match numbered {
        Some((base, number)) => (format!("{}{extension}", base.trim_end()), number),
        None => (path.to_owned(), 0),
    }
}

/// A longer number is more likely a year or a student's id.
fn split_off_number(stem: &str, separator: char) -> Option<(&str, u32)> {
    let (base, digits) = stem.rsplit_once(separator)?;
    if digits.len() > 2 {
        return None;
    }
    Some((base, digits.parse().ok()?))
}

/// After seven uploads Canvas uses a UUID, which counts as later than any number.
fn split_off_uuid(stem: &str) -> Option<(&str, u32)> {
    const SHAPE: &str = "-00000000-0000-0000-0000-000000000000";
    let (base, uuid) = stem.split_at_checked(stem.len().checked_sub(SHAPE.len())?)?;
    if uuid.replace(|it: char| it.is_ascii_hexdigit(), "0") != SHAPE {
        return None;
    }
    Some((base, u32::MAX))
}

#[test]
fn later_uploads() {
    for (path, kind, first, number) in [
        ("a-2.sml", Kind::Canvas, "a.sml", 2),
        ("a-2.sml", Kind::Moodle, "a-2.sml", 0),
        ("d.x/a (1).tar.gz", Kind::Plain, "d.x/a.tar.gz", 1),
        ("a-123e4567-e89b-12d3-a456-426614174000.sml", Kind::Canvas, "a.sml", u32::MAX),
        ("a-2024.sml", Kind::Canvas, "a-2024.sml", 0),
    ] {
        assert_eq!(first_upload(path, kind), (first.to_owned(), number));
    }
}

//! A zip archive in memory. Its names are only ever text: nothing is unpacked to a disk.

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::Entry;

/// The upper half of the code page that a zip's names are in, unless they are UTF-8.
const CODE_PAGE_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                             └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

pub struct Archive<'a>(ZipSliceArchive<&'a [u8]>);

/// Where a file is in its archive, and how it is packed.
#[derive(Clone, Copy)]
pub struct Member {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
    is_locked: bool,
    is_link: bool,
}

fn damaged(_: impl Sized) -> String {
    "the archive is damaged, or is no zip".into()
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        ZipArchive::from_slice(bytes).map(Self).map_err(damaged)
    }

    /// Fails if there are more than `most`.
    pub fn entries(&self, most: usize) -> Result<Vec<Entry<Member>>, String> {
        let mut entries = Vec::new();
        for record in self.0.entries() {
            let record = record.map_err(damaged)?;
            if entries.len() == most {
                return Err(format!("the archive holds more than the limit of {most} files"));
            }
            let member = Member {
                place: record.wayfinder(),
                method: record.compression_method(),
                checksum: record.crc32(),
                is_locked: record.flags().is_encrypted(),
                is_link: record.mode().is_symlink(),
            };
            let path = name_of(record.file_path().as_bytes()).replace('\\', "/");
            entries.push(Entry::new(&path, record.uncompressed_size_hint(), member));
        }
        Ok(entries)
    }

    /// Never gives more than the size that the entry claims, which the caller has checked.
    pub fn read(&self, member: &Member) -> Result<Vec<u8>, String> {
        if member.is_locked || member.is_link {
            return Err(
                if member.is_locked { "it needs a password" } else { "it is a link" }.into()
            );
        }
        let packed = self.0.get_entry(member.place).map_err(damaged)?.data();
        let size = member.place.uncompressed_size_hint() as usize;
        let bytes = match member.method {
            CompressionMethod::STORE => packed.get(..size).ok_or(()).map_err(damaged)?.to_vec(),
            CompressionMethod::DEFLATE => {
                miniz_oxide::inflate::decompress_to_vec_with_limit(packed, size + 1)
                    .map_err(damaged)?
            }
            other => {
                return Err(format!(
                    "it is packed by the method {other}, and toycc reads only Deflate"
                ));
            }
        };
        if bytes.len() == size && rawzip::crc32(&bytes) == member.checksum {
            Ok(bytes)
        } else {
            Err(damaged(()))
        }
    }
}

/// Many programs write UTF-8 without saying so.
fn name_of(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte.checked_sub(0x80) {
        Some(upper) => {
            CODE_PAGE_437.chars().nth(upper.into()).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        None => char::from(byte),
    };
    std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(character).collect(), str::to_owned)
}

#[test]
fn names_from_old_windows_keep_their_accents() {
    assert_eq!((CODE_PAGE_437.chars().count(), &*name_of(b"M\x81ller \xe1")), (128, "Müller ß"));
}

//! A zip archive in memory. Its names are only ever text: nothing is unpacked to a disk.

use std::io::Write;

use rawzip::{
    CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipArchiveWriter, ZipSliceArchive,
};

use super::entry::Entry;
use super::names::decode_paths;

pub struct Archive<Bytes: AsRef<[u8]>>(ZipSliceArchive<Bytes>);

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

impl<Bytes: AsRef<[u8]>> Archive<Bytes> {
    /// Gives the archive and what it lists. Fails if that is more than `most` files.
    pub fn open(bytes: Bytes, most: usize) -> Result<(Self, Vec<Entry<Member>>), String> {
        let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let mut paths = Vec::new();
        let mut members = Vec::new();
        for record in archive.entries() {
            let record = record.map_err(damaged)?;
            if members.len() == most {
                return Err(format!("the archive holds more than the limit of {most} files"));
            }
            paths.push(record.file_path().as_bytes().to_vec());
            members.push(Member {
                place: record.wayfinder(),
                method: record.compression_method(),
                checksum: record.crc32(),
                is_locked: record.flags().is_encrypted(),
                is_link: record.mode().is_symlink(),
            });
        }
        let mut entries = Vec::new();
        for (path, member) in decode_paths(&paths).iter().zip(members) {
            entries.push(Entry::new(path, member.place.uncompressed_size_hint(), member));
        }
        Ok((Self(archive), entries))
    }

    /// Never gives more than the size that the entry claims, which the caller has checked.
    pub fn read(&self, member: &Member) -> Result<Vec<u8>, String> {
        if member.is_locked {
            return Err("it needs a password".into());
        }
        if member.is_link {
            return Err("it is a link".into());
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

/// A zip of the files, each given as its name and its text.
pub fn pack(files: &[(String, String)]) -> Result<Vec<u8>, rawzip::Error> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (name, text) in files {
        let file = archive.new_file(name.as_str()).compression_method(CompressionMethod::DEFLATE);
        let (mut member, config) = file.start()?;
        // The length and the checksum are those of the text before it is compressed.
        let mut measure = config.wrap(std::io::sink());
        measure.write_all(text.as_bytes())?;
        member.write_all(&miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 1))?;
        member.finish(measure.finish()?.1)?;
    }
    archive.finish()
}

//! Reads one request, by the rules of RFC 9110 and 9112. What breaks them gets its refusal here.

use std::io::{BufRead, Read};

use super::response::{Response, Status};
use crate::source::is_digits;

const MOST_HEAD_BYTES: usize = 16 << 10;
const MOST_FIELDS: usize = 100;
/// Of the line that gives a chunk's size.
const MOST_CHUNK_LINE_BYTES: usize = 1 << 10;

pub struct Head {
    pub method: String,
    /// The target without its query.
    pub path: String,
    /// The name and port that were asked for. Only HTTP/1.0 may leave them out.
    pub host: Option<String>,
    pub origins: Vec<String>,
    pub framing: Framing,
    /// The client will send its body once it is told to.
    pub awaits_continue: bool,
}

/// How the end of the body is known.
#[derive(Clone, Copy, PartialEq)]
pub enum Framing {
    NoBody,
    Length(u64),
    Chunked,
}

fn malformed(reason: &str) -> Response {
    Response::refusal(Status::BAD_REQUEST, reason)
}

fn head_too_large() -> Response {
    Response::refusal(Status::HEAD_TOO_LARGE, "the request's head is too long")
}

/// Appends a line to `text`, which may grow to `most` bytes, and says whether the line is blank.
fn read_line(reader: &mut impl BufRead, text: &mut Vec<u8>, most: usize) -> Result<bool, Response> {
    let start = text.len();
    reader.take((most - start) as u64).read_until(b'\n', text)?;
    match &text[start..] {
        [b'\n'] | [b'\r', b'\n'] => Ok(true),
        [.., b'\n'] => Ok(false),
        _ if text.len() == most => Err(head_too_large()),
        _ => Err(malformed("the request ends too soon")),
    }
}

/// Reads into `text` up to the blank line that ends a head. Blank lines before a head do not count.
pub fn read_head(reader: &mut impl BufRead, text: &mut Vec<u8>) -> Result<Head, Response> {
    while read_line(reader, text, MOST_HEAD_BYTES)? {}
    while !read_line(reader, text, MOST_HEAD_BYTES)? {}

    let mut fields = [httparse::EMPTY_HEADER; MOST_FIELDS];
    let mut request = httparse::Request::new(&mut fields);
    match request.parse(text) {
        Ok(httparse::Status::Complete(_)) => {}
        Err(httparse::Error::TooManyHeaders) => return Err(head_too_large()),
        _ => return Err(malformed("this is not an HTTP/1 request")),
    }
    let fields = Fields { all: request.headers, is_http_1_0: request.version == Some(0) };
    let (host_in_target, path) = split_target(request.path.unwrap_or_default());
    Ok(Head {
        method: request.method.unwrap_or_default().to_owned(),
        path: path.to_owned(),
        host: host_in_target.or(fields.host()?),
        origins: fields.values("origin"),
        framing: fields.framing()?,
        awaits_continue: fields.awaits_continue()?,
    })
}

/// A target may be a whole address, whose host then overrules the `Host` field.
fn split_target(target: &str) -> (Option<String>, &str) {
    let target = target.split_once('?').map_or(target, |(before, _query)| before);
    match target.split_once("://") {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("http") => {
            let (host, path) = rest.find('/').map_or((rest, "/"), |slash| rest.split_at(slash));
            (Some(host.to_ascii_lowercase()), path)
        }
        _ => (None, target),
    }
}

struct Fields<'a> {
    all: &'a [httparse::Header<'a>],
    is_http_1_0: bool,
}

impl Fields<'_> {
    /// One for each line, in lower case.
    fn values(&self, name: &str) -> Vec<String> {
        let named = self.all.iter().filter(|field| field.name.eq_ignore_ascii_case(name));
        named.map(|field| String::from_utf8_lossy(field.value).to_ascii_lowercase()).collect()
    }

    /// A list means the same on several lines as with commas on one.
    fn list(&self, name: &str) -> Vec<String> {
        let values = self.values(name);
        let items = values.iter().flat_map(|value| value.split(','));
        items.map(|item| item.trim_ascii().to_owned()).collect()
    }

    fn host(&self) -> Result<Option<String>, Response> {
        let is_host_character =
            |c: char| c.is_ascii_alphanumeric() || "-._~%!$&'()*+,;=:[]".contains(c);
        match &self.values("host")[..] {
            [] if self.is_http_1_0 => Ok(None),
            [] => Err(malformed("the request has no Host")),
            [host] if host.chars().all(is_host_character) => Ok(Some(host.clone())),
            [_] => Err(malformed("the request's Host is not a name and a port")),
            _ => Err(malformed("the request has more than one Host")),
        }
    }

    fn framing(&self) -> Result<Framing, Response> {
        match (&self.list("transfer-encoding")[..], &self.list("content-length")[..]) {
            ([], []) => Ok(Framing::NoBody),
            ([], [first, others @ ..]) => {
                let length = content_length(first)?;
                for other in others {
                    if content_length(other)? != length {
                        return Err(malformed("the request's Content-Lengths differ"));
                    }
                }
                Ok(Framing::Length(length))
            }
            (_, [_, ..]) => Err(malformed("the request has both a length and a transfer coding")),
            _ if self.is_http_1_0 => Err(malformed("HTTP/1.0 has no transfer codings")),
            ([only], []) if only == "chunked" => Ok(Framing::Chunked),
            ([.., last], []) if last == "chunked" => Err(Response::refusal(
                Status::NOT_IMPLEMENTED,
                "the only transfer coding that is understood is `chunked`",
            )),
            _ => Err(malformed("the request's last transfer coding is not `chunked`")),
        }
    }

    fn awaits_continue(&self) -> Result<bool, Response> {
        let mut expectations = self.list("expect");
        expectations.retain(|expectation| !expectation.is_empty());
        if expectations.iter().any(|expectation| expectation != "100-continue") {
            let reason = "the only expectation that is understood is `100-continue`";
            return Err(Response::refusal(Status::EXPECTATION_FAILED, reason));
        }
        Ok(!expectations.is_empty() && !self.is_http_1_0)
    }
}

fn content_length(text: &str) -> Result<u64, Response> {
    if !is_digits(text) {
        return Err(malformed("the request's Content-Length is not a number"));
    }
    Ok(text.parse().unwrap_or(u64::MAX))
}

impl Framing {
    /// Refuses what can be refused before any of the body is read.
    pub fn check(self, most: usize) -> Result<(), Response> {
        match self {
            Self::NoBody => {
                Err(Response::refusal(Status::LENGTH_REQUIRED, "the request has no Content-Length"))
            }
            Self::Length(length) if length > most as u64 => Err(body_too_large(most)),
            Self::Length(_) | Self::Chunked => Ok(()),
        }
    }

    pub fn read_body(self, reader: &mut impl BufRead, most: usize) -> Result<Vec<u8>, Response> {
        let mut body = Vec::new();
        match self {
            Self::NoBody => {}
            Self::Length(length) => read_more(reader, &mut body, length, most)?,
            Self::Chunked => read_chunks(reader, &mut body, most)?,
        }
        Ok(body)
    }
}

fn body_too_large(most: usize) -> Response {
    let reason = format!("the playground takes at most {} KiB of program and input", most >> 10);
    Response::refusal(Status::CONTENT_TOO_LARGE, reason)
}

fn read_more(
    reader: &mut impl Read,
    body: &mut Vec<u8>,
    count: u64,
    most: usize,
) -> Result<(), Response> {
    let start = body.len();
    if count > (most - start) as u64 {
        return Err(body_too_large(most));
    }
    body.resize(start + count as usize, 0);
    Ok(reader.read_exact(&mut body[start..])?)
}

fn read_chunks(reader: &mut impl BufRead, body: &mut Vec<u8>, most: usize) -> Result<(), Response> {
    let bad_chunk = || malformed("a chunk of the request does not match its size");
    loop {
        let mut line = Vec::new();
        read_line(reader, &mut line, MOST_CHUNK_LINE_BYTES)?;
        let size = match httparse::parse_chunk_size(&line) {
            Ok(httparse::Status::Complete((_, size))) if line[0].is_ascii_hexdigit() => size,
            _ => return Err(bad_chunk()),
        };
        if size == 0 {
            let mut trailers = Vec::new();
            while !read_line(reader, &mut trailers, MOST_HEAD_BYTES)? {}
            return Ok(());
        }
        read_more(reader, body, size, most)?;
        let mut line_end = [0; 2];
        reader.read_exact(&mut line_end)?;
        if line_end != *b"\r\n" {
            return Err(bad_chunk());
        }
    }
}

//! What the server answers, and how that is written.

use std::io::{self, Write};
use std::time::SystemTime;

#[derive(Clone, Copy)]
pub struct Status(&'static str);

impl Status {
    pub const OK: Self = Self("200 OK");
    pub const BAD_REQUEST: Self = Self("400 Bad Request");
    pub const FORBIDDEN: Self = Self("403 Forbidden");
    pub const NOT_FOUND: Self = Self("404 Not Found");
    pub const METHOD_NOT_ALLOWED: Self = Self("405 Method Not Allowed");
    pub const TIMEOUT: Self = Self("408 Request Timeout");
    pub const LENGTH_REQUIRED: Self = Self("411 Length Required");
    pub const CONTENT_TOO_LARGE: Self = Self("413 Content Too Large");
    pub const EXPECTATION_FAILED: Self = Self("417 Expectation Failed");
    pub const HEAD_TOO_LARGE: Self = Self("431 Request Header Fields Too Large");
    pub const NOT_IMPLEMENTED: Self = Self("501 Not Implemented");
    pub const BUSY: Self = Self("503 Service Unavailable");
}

pub struct Response {
    status: Status,
    content_type: &'static str,
    /// The methods to use instead of the one that was refused.
    allowed: Option<&'static str>,
    body: String,
}

impl Response {
    pub fn ok(content_type: &'static str, body: String) -> Self {
        Self { status: Status::OK, content_type, allowed: None, body }
    }

    pub fn refusal(status: Status, reason: impl Into<String>) -> Self {
        Self { status, ..Self::ok("text/plain", reason.into() + "\n") }
    }

    pub fn allowing_only(methods: &'static str) -> Self {
        let reason = format!("this address takes only {methods}");
        Self { allowed: Some(methods), ..Self::refusal(Status::METHOD_NOT_ALLOWED, reason) }
    }

    pub fn write(&self, stream: &mut impl Write, with_body: bool) -> io::Result<()> {
        let Self { status: Status(status), content_type, allowed, body } = self;
        let allow = allowed.map_or(String::new(), |methods| format!("Allow: {methods}\r\n"));
        let mut text = format!(
            "HTTP/1.1 {status}\r\n\
             Date: {date}\r\n\
             Content-Type: {content_type}; charset=utf-8\r\n\
             Content-Length: {length}\r\n\
             {allow}\
             Cache-Control: no-store\r\n\
             X-Content-Type-Options: nosniff\r\n\
             X-Frame-Options: DENY\r\n\
             Connection: close\r\n\r\n",
            date = httpdate::fmt_http_date(SystemTime::now()),
            length = body.len(),
        );
        if with_body {
            text += body;
        }
        stream.write_all(text.as_bytes())
    }
}

/// A request that could not be read to its end.
impl From<io::Error> for Response {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => {
                Self::refusal(Status::TIMEOUT, "the request took too long to arrive")
            }
            _ => Self::refusal(Status::BAD_REQUEST, "the request ends too soon"),
        }
    }
}

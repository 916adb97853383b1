//! Just enough HTTP to serve the playground to this machine's own browser.
//!
//! Any web page can make a browser send requests here, or rename this address to its own. The checks
//! on `Origin` and `Host` refuse both. No request names a file.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::tools::web::playground::{self, MOST_REQUEST_BYTES, Refusal};

const MOST_HEAD_BYTES: usize = 16 << 10;
/// For the whole of a request to arrive, and for each write of the answer.
const PATIENCE: Duration = Duration::from_secs(5);
const MOST_CONNECTIONS: usize = 64;
const MOST_COMPUTING: usize = 8;

struct Response {
    status: &'static str,
    content_type: &'static str,
    body: String,
}

fn refusal(status: &'static str, reason: impl Into<String>) -> Response {
    Response { status, content_type: "text/plain", body: reason.into() + "\n" }
}

/// One of a limited number of places, given back when it is dropped.
struct Place<'a>(&'a AtomicUsize);

impl<'a> Place<'a> {
    fn take(taken: &'a AtomicUsize, most: usize) -> Option<Self> {
        Some(Self(taken)).filter(|_| taken.fetch_add(1, Ordering::SeqCst) < most)
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::SeqCst);
    }
}

pub fn serve(listener: &TcpListener, port: u16) -> ! {
    static CONNECTIONS: AtomicUsize = AtomicUsize::new(0);
    loop {
        let Ok((stream, _)) = listener.accept() else { continue };
        if let Some(place) = Place::take(&CONNECTIONS, MOST_CONNECTIONS) {
            // If no thread can be had, the connection is dropped, and that is all there is to do.
            let _ = std::thread::Builder::new().spawn(move || (converse(&stream, port), place).0);
        }
    }
}

fn converse(mut stream: &TcpStream, port: u16) -> io::Result<()> {
    let mut reader = Deadline { stream, until: Instant::now() + PATIENCE };
    let Response { status, content_type, body } = respond(&mut reader, port)?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {content_type}; charset=utf-8\r\nContent-Length: {}\r\n\
         Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\nConnection: close\r\n\r\n",
        body.len()
    );
    stream.write_all((head + &body).as_bytes())?;
    // Closing on a request that is still unread would reset the connection, and lose the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut reader, &mut io::sink()).map(drop)
}

fn respond(reader: &mut impl Read, port: u16) -> io::Result<Response> {
    static COMPUTING: AtomicUsize = AtomicUsize::new(0);
    let mut reader = io::BufReader::new(reader);
    let (mut head, mut byte) = (Vec::new(), [0]);
    while !head.ends_with(b"\r\n\r\n") && !head.ends_with(b"\n\n") {
        if head.len() == MOST_HEAD_BYTES {
            return Ok(refusal(
                "431 Request Header Fields Too Large",
                "the request's head is too long",
            ));
        }
        reader.read_exact(&mut byte)?;
        head.extend(byte);
    }
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    if !request.parse(&head).is_ok_and(|status| status.is_complete()) {
        return Ok(refusal("400 Bad Request", "this is not an HTTP request"));
    }

    let values = |name: &'static str| {
        let named =
            request.headers.iter().filter(move |header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_lowercase()).collect::<Vec<_>>()
    };
    let is_ours = |host: &str| {
        ["127.0.0.1", "localhost"]
            .iter()
            .any(|name| host == format!("{name}:{port}") || port == 80 && host == *name)
    };
    let is_our_origin = |origin: &String| origin.strip_prefix("http://").is_some_and(is_ours);
    if !matches!(&values("host")[..], [host] if is_ours(host))
        || !values("origin").iter().all(is_our_origin)
    {
        return Ok(refusal(
            "403 Forbidden",
            "the playground answers only its own page, on this machine",
        ));
    }

    let route = request.path.unwrap_or_default().split('?').next().unwrap_or_default();
    let length = values("content-length").first().and_then(|length| length.parse::<u64>().ok());
    Ok(match (request.method.unwrap_or_default(), length) {
        ("GET", _) if route == "/" => {
            Response { status: "200 OK", content_type: "text/html", body: playground::home_page() }
        }
        ("GET", _) => refusal("404 Not Found", "there is no such page"),
        ("POST", None) => refusal("411 Length Required", "the request has no Content-Length"),
        ("POST", Some(length)) if length > MOST_REQUEST_BYTES as u64 => refusal(
            "413 Content Too Large",
            format!(
                "the playground takes at most {} KiB of program and input",
                MOST_REQUEST_BYTES >> 10
            ),
        ),
        ("POST", Some(length)) => {
            let mut body = vec![0; length as usize];
            reader.read_exact(&mut body)?;
            match Place::take(&COMPUTING, MOST_COMPUTING)
                .map(|_place| playground::answer(route, &body))
            {
                Some(Ok(answer)) => Response {
                    status: "200 OK",
                    content_type: "application/json",
                    body: answer.to_string(),
                },
                Some(Err(Refusal::NotFound)) => refusal("404 Not Found", "there is no such route"),
                Some(Err(Refusal::BadRequest(reason))) => refusal("400 Bad Request", reason),
                None => refusal(
                    "503 Service Unavailable",
                    "the playground is busy; try again in a moment",
                ),
            }
        }
        _ => refusal("405 Method Not Allowed", "only GET and POST are served"),
    })
}

/// A stream that stops at a set time, however slowly it is fed.
struct Deadline<'a> {
    stream: &'a TcpStream,
    until: Instant,
}

impl Read for Deadline<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left =
            self.until.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
        self.stream.set_read_timeout(Some(left))?;
        self.stream.read(buffer)
    }
}

//! Just enough HTTP to serve the playground to this machine's own browser: one request to a
//! connection, and a thread to each. No request names a file.

mod deadline;
mod loopback;
mod request;
mod response;

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use deadline::Deadline;
use request::Head;
use response::{Response, Status};

use crate::tools::web::playground::{self, File, MOST_REQUEST_BYTES, Playground, Refusal};

/// For the whole of a request to arrive, and for each write of the answer.
const PATIENCE: Duration = Duration::from_secs(5);
const MOST_CONNECTIONS: usize = 64;
const MOST_COMPUTING: usize = 8;

/// One of a limited number of seats, given back when it is dropped.
struct Seat<'a>(&'a AtomicUsize);

impl<'a> Seat<'a> {
    fn take(taken: &'a AtomicUsize, most: usize) -> Option<Self> {
        let is_free = taken.fetch_add(1, Ordering::SeqCst) < most;
        // One that was not free is dropped here, which puts the count back.
        let seat = Self(taken);
        if is_free { Some(seat) } else { None }
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::SeqCst);
    }
}

pub fn serve(listener: &TcpListener) -> ! {
    static CONNECTIONS: AtomicUsize = AtomicUsize::new(0);
    loop {
        // A browser does not ask twice for a script, so a connection too many waits its turn.
        let Some(seat) = Seat::take(&CONNECTIONS, MOST_CONNECTIONS) else {
            std::thread::sleep(Duration::from_millis(10));
            continue;
        };
        let Ok((stream, _)) = listener.accept() else { continue };
        // If no thread can be had, the connection is dropped, and that is all there is to do.
        let _ = std::thread::Builder::new().spawn(move || (converse(&stream), seat).0);
    }
}

fn converse(mut stream: &TcpStream) -> io::Result<()> {
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut reader = BufReader::new(Deadline::after(PATIENCE, stream));
    // Browsers open connections ahead of need. One that asks nothing gets no answer.
    if reader.fill_buf()?.is_empty() {
        return Ok(());
    }
    let mut text = Vec::new();
    let response = request::read_head(&mut reader, &mut text)
        .and_then(|head| respond(&head, &mut reader, stream))
        .unwrap_or_else(|refusal| refusal);
    let wants_head_only = text.trim_ascii_start().starts_with(b"HEAD ");
    response.write(&mut stream, !wants_head_only)?;
    // Closing on a request that is still unread would reset the connection, and lose the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut Deadline::after(PATIENCE, stream), &mut io::sink()).map(drop)
}

fn respond(
    head: &Head,
    reader: &mut impl BufRead,
    mut stream: &TcpStream,
) -> Result<Response, Response> {
    if !loopback::is_own_page(head.host.as_deref(), &head.origins) {
        let reason = "the playground answers only its own page, at localhost, 127.0.0.1 or [::1]";
        return Err(Response::refusal(Status::FORBIDDEN, reason));
    }
    let is_api = head.path.starts_with("/api/");
    match (head.method.as_str(), playground::file(&head.path)) {
        ("GET" | "HEAD", Some(File { content_type, body })) => {
            Ok(Response::ok(content_type, body.into_owned()))
        }
        (_, Some(_)) => Err(Response::allowing_only("GET, HEAD")),
        ("POST", None) if is_api => {
            head.framing.check(MOST_REQUEST_BYTES)?;
            if head.awaits_continue {
                stream.write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
            }
            compute(&head.path, &head.framing.read_body(reader, MOST_REQUEST_BYTES)?)
        }
        _ if is_api => Err(Response::allowing_only("POST")),
        _ => Err(Response::refusal(Status::NOT_FOUND, "there is no such page")),
    }
}

fn compute(route: &str, body: &[u8]) -> Result<Response, Response> {
    static PLAYGROUND: LazyLock<Playground> = LazyLock::new(Playground::default);
    static COMPUTING: AtomicUsize = AtomicUsize::new(0);
    let busy = || Response::refusal(Status::BUSY, "the playground is busy; try again in a moment");
    let _seat = Seat::take(&COMPUTING, MOST_COMPUTING).ok_or_else(busy)?;
    match PLAYGROUND.answer(route, body) {
        Ok(answer) => Ok(Response::ok("application/json", answer)),
        Err(Refusal::NotFound) => {
            Err(Response::refusal(Status::NOT_FOUND, "there is no such route"))
        }
        Err(Refusal::BadRequest(reason)) => Err(Response::refusal(Status::BAD_REQUEST, reason)),
    }
}

//! A stream that is waited for only so long in all, however slowly it is fed.

use std::io::{self, ErrorKind, Read};
use std::net::TcpStream;
use std::time::{Duration, Instant};

pub struct Deadline<'a> {
    stream: &'a TcpStream,
    left: Duration,
}

impl<'a> Deadline<'a> {
    pub fn after(time: Duration, stream: &'a TcpStream) -> Self {
        Self { stream, left: time }
    }
}

impl Read for Deadline<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.left.is_zero() {
            self.stream.set_read_timeout(Some(self.left))?;
            let began = Instant::now();
            match self.stream.read(buffer) {
                // A read with a timeout ends so when the server has been paused, as by Ctrl-Z.
                // That time is not the client's.
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => {
                    self.left = self.left.saturating_sub(began.elapsed());
                    return result;
                }
            }
        }
        Err(ErrorKind::TimedOut.into())
    }
}

//! Formatting without a heap.

use core::fmt::{self, Write};

use super::host::Host;

/// A string of at most `N` bytes. A piece that does not fit is refused whole.
#[derive(Clone, Copy)]
pub struct Text<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Text<N> {
    pub const fn new() -> Self {
        Self { bytes: [0; N], len: 0 }
    }

    /// As much of `value` as fits.
    pub fn of(value: impl fmt::Display) -> Self {
        let mut text = Self::new();
        let _ = write!(text, "{value}");
        text
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn as_str(&self) -> &str {
        core::str::from_utf8(self.as_bytes()).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }
}

impl<const N: usize> Write for Text<N> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let room = self.bytes.get_mut(self.len..self.len + piece.len());
        room.ok_or(fmt::Error)?.copy_from_slice(piece.as_bytes());
        self.len += piece.len();
        Ok(())
    }
}

/// Sends a message to the host in a few large pieces, since standard error has no buffer.
pub fn report(host: &mut dyn Host, message: impl fmt::Display) {
    struct Batch<'a>(&'a mut dyn Host, Text<2048>);

    impl Write for Batch<'_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            if self.1.write_str(piece).is_err() {
                self.0.report(self.1.as_str());
                self.0.report(piece);
                self.1.clear();
            }
            Ok(())
        }
    }

    let mut batch = Batch(host, Text::new());
    let _ = write!(batch, "{message}");
    batch.0.report(batch.1.as_str());
}

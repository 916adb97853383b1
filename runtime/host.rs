//! Where a program's input comes from and where its output goes.

/// Why a read or a write failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HostError {
    /// Nobody wants the run to go on, as when a pipe has closed. It ends without a message.
    Abandoned,
    /// The system's own number for it.
    Os(i32),
}

/// What the person running the program can see.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terminals {
    pub input: bool,
    pub output: bool,
    /// Messages may be coloured.
    pub colour: bool,
}

/// The three streams of a run: a process's own, or buffers in memory.
pub trait Host {
    /// The bytes of input that are ready, waiting for some if need be. Empty at the end.
    fn input(&mut self) -> Result<&[u8], HostError>;

    /// Marks the first `count` bytes of [`Host::input`] as read.
    fn consume(&mut self, count: usize);

    fn write(&mut self, text: &[u8]) -> Result<(), HostError>;

    fn flush(&mut self) -> Result<(), HostError> {
        Ok(())
    }

    /// Writes a prompt, a message or a dump. A failure has nowhere to be reported.
    fn report(&mut self, text: &str);

    /// False once nobody reads the messages. A trace or a series of dumps then ends the run, as a
    /// closed output would.
    fn is_heard(&self) -> bool {
        true
    }

    fn terminals(&self) -> Terminals {
        Terminals::default()
    }
}

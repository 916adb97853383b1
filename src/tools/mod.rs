//! What is built on top of the compiler. None of it touches a file, a terminal or a socket.

pub mod bench;
#[cfg(target_family = "wasm")]
mod browser;
mod capture;
pub mod check;
mod clock;
pub mod compare;
pub mod debug;
pub mod escape;
pub mod grade;
pub mod stages;
pub mod web;

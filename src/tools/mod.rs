//! What is built on top of the compiler. None of it touches a file, a terminal or a socket.

pub mod bench;
mod capture;
pub mod check;
pub mod compare;
pub mod debug;
pub mod escape;
pub mod grade;
pub mod stages;
pub mod web;

//! The compiler as a WebAssembly module. `assets/playground/worker.js` is its host.
//!
//! The host never holds on to any of the module's memory: it copies a request in when it is asked
//! to, and copies the reply out while it is being shown.

#![allow(unsafe_code)]

use std::sync::LazyLock;

use super::{MOST_REQUEST_BYTES, Playground, Refusal};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn copy_request(to: *mut u8);
    fn reply(is_refusal: bool, text: *const u8, length: usize);
}

static PLAYGROUND: LazyLock<Playground> = LazyLock::new(|| {
    // A panic ends in a trap, which says nothing of its cause.
    std::panic::set_hook(Box::new(|panic| send(true, &panic.to_string())));
    Playground::default()
});

fn send(is_refusal: bool, text: &str) {
    // SAFETY: the host only reads the text, and is done with it when the call returns.
    unsafe { reply(is_refusal, text.as_ptr(), text.len()) }
}

/// Answers the host's request of `length` bytes: a route, a line end, and a body.
#[unsafe(no_mangle)]
extern "C" fn answer(length: usize) {
    if length > MOST_REQUEST_BYTES {
        let most = MOST_REQUEST_BYTES >> 10;
        return send(
            true,
            &format!("the playground takes at most {most} KiB of program and input"),
        );
    }
    let mut request = vec![0; length];
    // SAFETY: the host writes just the `length` bytes that it announced.
    unsafe { copy_request(request.as_mut_ptr()) };
    let request = String::from_utf8_lossy(&request);
    let (route, body) = request.split_once('\n').unwrap_or_default();
    match PLAYGROUND.answer(route, body.as_bytes()) {
        Ok(json) => send(false, &json),
        Err(Refusal::NotFound) => send(true, "there is no such route"),
        Err(Refusal::BadRequest(reason)) => send(true, &reason),
    }
}

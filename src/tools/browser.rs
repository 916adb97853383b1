//! What toycc asks of a browser when it runs in one: the time, and to compile and run a module.
//! `web/assets/playground/worker.js` is the other side.
//!
//! toycc is itself a module there. The browser gives the new one toycc's own memory and toycc's own
//! exports as its imports. So the two share the frame, and there is only one runtime.

#![allow(unsafe_code)]

use crate::api::Runner;
use crate::engine::wasm::Module;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    pub safe fn milliseconds() -> f64;
    /// Gives a number by which to know the module, or 0 if the browser would not have it.
    fn load_module(bytes: *const u8, length: usize) -> u32;
    fn call_module(number: u32, frame: *mut u64) -> u32;
    safe fn drop_module(number: u32);
}

/// A module that the browser has compiled.
struct Loaded(u32);

impl Loaded {
    fn call(&self, frame: &mut [u64]) -> u32 {
        // SAFETY: the code stays inside a frame of the size that its description gives.
        unsafe { call_module(self.0, frame.as_mut_ptr()) }
    }
}

impl Drop for Loaded {
    fn drop(&mut self) {
        drop_module(self.0);
    }
}

/// Has the browser compile `module`. Gives `None` if it will not.
pub fn load(module: &Module) -> Option<Runner> {
    // SAFETY: the host only reads the bytes, and is done with them when the call returns.
    let number = unsafe { load_module(module.bytes.as_ptr(), module.bytes.len()) };
    if number == 0 {
        return None;
    }
    let loaded = Loaded(number);
    Some(Runner::of_wasm(Box::new(move |frame| loaded.call(frame)), module.description.clone()))
}

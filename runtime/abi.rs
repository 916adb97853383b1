//! The services as C functions, which is how compiled code calls them.
//!
//! Each takes the frame, leaves any result in `frame::VALUE`, and returns 0 to go on or 1 to stop.
//! Their one safety rule: `frame` is the frame that [`prepare`] made ready for the running program.

#![allow(unsafe_code, missing_docs)]

use super::description::Field;
use super::options::{RunOptions, start_tally};
use super::report::Outcome;
use super::services::{Request, Runtime, Stopped};
use super::{frame, math};

/// A compiled program. It returns the index of the exit that it left by.
pub type Entry = unsafe extern "C" fn(frame: *mut u64) -> u32;

/// Runs a compiled program in `frame`, which is all zeros.
///
/// # Safety
/// `entry` and the runtime's description must have been compiled together.
pub unsafe fn run(
    entry: Entry,
    runtime: &mut Runtime,
    frame: &mut [u64],
    options: RunOptions,
) -> Outcome {
    prepare(runtime, frame, options);
    // SAFETY: the code stays inside a frame of the size that its description gives.
    let exit = unsafe { entry(frame.as_mut_ptr()) };
    runtime.finish(exit, frame, options)
}

/// Gives a frame of zeros all that a program expects to find in it.
pub fn prepare(runtime: &mut Runtime, frame: &mut [u64], options: RunOptions) {
    assert_eq!(frame.len(), runtime.description.field(Field::FrameWords) as usize);
    runtime.description.initialise(frame);
    frame[frame::FUEL] = options.fuel as u64;
    start_tally(runtime.description, frame, options.fuel);
    frame[frame::RUNTIME] = core::ptr::from_mut(runtime).expose_provenance() as u64;
}

unsafe fn serve(
    frame: *mut u64,
    service: impl FnOnce(&mut Runtime, &mut [u64]) -> Result<(), Stopped>,
) -> u32 {
    // SAFETY: `prepare` stored the runtime's address and checked the frame's size. Its caller uses
    // neither until the program returns.
    let (runtime, frame) = unsafe {
        let address = *frame.add(frame::RUNTIME) as usize;
        let runtime = &mut *core::ptr::with_exposed_provenance_mut::<Runtime>(address);
        let words = runtime.description.field(Field::FrameWords) as usize;
        (runtime, core::slice::from_raw_parts_mut(frame, words))
    };
    service(runtime, frame).is_err().into()
}

/// Defines `name(frame, arguments...)` for each `name(arguments...) |runtime, frame| body`.
macro_rules! services {
    ($($name:ident($($argument:ident: $type:ty),*) |$runtime:pat_param, $frame:pat_param| $body:expr;)*) => {$(
        /// # Safety
        /// `frame` must be the frame of the running program.
        #[cfg_attr(any(standalone, target_family = "wasm"), unsafe(no_mangle))]
        pub unsafe extern "C" fn $name(frame: *mut u64, $($argument: $type),*) -> u32 {
            // SAFETY: the caller keeps this file's rule.
            unsafe { serve(frame, |$runtime, $frame| $body) }
        }
    )*};
}

services! {
    toycc_print_int(value: i64) |runtime, _| runtime.print_int(value);
    toycc_print_float(value: f64) |runtime, _| runtime.print_float(value);
    toycc_print_rounded(value: f64) |runtime, _| runtime.print_rounded(value);
    toycc_print_text(offset: i64) |runtime, _| runtime.print_text(offset as u32);
    toycc_newline() |runtime, _| runtime.newline();
    toycc_clear_screen() |runtime, _| runtime.clear_screen();
    toycc_read(is_float: i64, largest: i64, end_halts: i64) |runtime, frame| {
        let request = Request { is_float: is_float != 0, largest, end_halts: end_halts != 0 };
        runtime.read(request).map(|number| frame[frame::VALUE] = number.to_bits())
    };
    toycc_read_string(address: i64) |runtime, frame| {
        runtime.read_string(frame, address as usize).map(|end| frame[frame::VALUE] = end as u64)
    };
    toycc_write_string(address: i64) |runtime, frame| runtime.write_string(frame, address as usize);
    toycc_dump(counter: i64, instruction: f64, accumulator: f64) |runtime, frame| {
        runtime.dump(frame, counter as u32, instruction, accumulator)
    };
}

#[cfg_attr(any(standalone, target_family = "wasm"), unsafe(no_mangle))]
pub extern "C" fn toycc_power_int(base: i64, exponent: i64) -> i64 {
    math::power_int(base, exponent)
}

#[cfg_attr(any(standalone, target_family = "wasm"), unsafe(no_mangle))]
pub extern "C" fn toycc_power_float(base: f64, exponent: f64) -> f64 {
    math::power_float(base, exponent)
}

#[cfg_attr(any(standalone, target_family = "wasm"), unsafe(no_mangle))]
pub extern "C" fn toycc_remainder_float(dividend: f64, divisor: f64) -> f64 {
    math::remainder_float(dividend, divisor)
}

//! What makes the runtime an *image*: a whole executable that was linked before its program existed.
//!
//! toycc's own linker adds the program later. The `unsafe` is for following what it has written.

use crate::runtime::abi::Entry;

#[repr(C)]
struct Directory {
    /// How far the program's entry and description are from here. The linker fills these in.
    offsets: [isize; 2],
    /// A Windows executable has no symbols to tell the linker.
    #[cfg(windows)]
    functions: [crate::runtime::functions::Function; crate::runtime::functions::FUNCTIONS.len()],
}

#[unsafe(export_name = "toycc_offsets")]
#[cfg_attr(windows, unsafe(link_section = ".toycc"))]
static DIRECTORY: Directory = Directory {
    offsets: [1, 1],
    #[cfg(windows)]
    functions: crate::runtime::functions::FUNCTIONS,
};

/// The program's code and description.
pub fn program() -> (Entry, *const u8) {
    let table = core::hint::black_box(&raw const DIRECTORY).cast::<[isize; 2]>();
    // SAFETY: the read is volatile since the values change after this is compiled, and the first
    // then leads to the program's entry.
    unsafe {
        let address = |offset| table.expose_provenance().wrapping_add_signed(offset);
        let [entry, description] = table.read_volatile().map(address);
        (
            core::mem::transmute::<usize, Entry>(entry),
            core::ptr::with_exposed_provenance(description),
        )
    }
}

// With no `std`, nothing else names the C library. Microsoft's is linked in, as its DLL is no part
// of Windows.
#[cfg(target_env = "msvc")]
#[link(name = "libcmt")]
unsafe extern "C" {}

/// A linker asks for the newest version of each function, which an older glibc lacks. These few
/// are the ones with several versions, and the first of each will do.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod old_glibc {
    #[cfg(target_arch = "x86_64")]
    macro_rules! first_version {
        () => {
            "GLIBC_2.2.5"
        };
    }
    #[cfg(target_arch = "aarch64")]
    macro_rules! first_version {
        () => {
            "GLIBC_2.17"
        };
    }
    #[cfg(target_arch = "riscv64")]
    macro_rules! first_version {
        () => {
            "GLIBC_2.27"
        };
    }

    core::arch::global_asm!(
        concat!(".symver pow, pow@", first_version!()),
        concat!(".symver fmod, fmod@", first_version!()),
        concat!(".symver first_start_main, __libc_start_main@", first_version!()),
    );

    unsafe extern "C" {
        fn first_start_main(
            _: usize,
            _: usize,
            _: usize,
            _: usize,
            _: usize,
            _: usize,
            _: usize,
        ) -> i32;
    }

    /// The C library's start-up object calls this, by the linker's `--wrap`.
    #[unsafe(export_name = "__wrap___libc_start_main")]
    unsafe extern "C" fn start_main(
        main: usize,
        count: usize,
        arguments: usize,
        initialise: usize,
        finish: usize,
        finish_loader: usize,
        stack_end: usize,
    ) -> i32 {
        // SAFETY: every version takes the same arguments.
        unsafe {
            first_start_main(main, count, arguments, initialise, finish, finish_loader, stack_end)
        }
    }
}

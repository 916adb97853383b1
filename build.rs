//! Compiles the runtime, so that toycc can carry it and need neither this checkout nor `rustc`.
//!
//! `runtime.o` is for a system linker. An *image* is the same code already linked for one system,
//! for toycc's own linker; `images.rs` lists them. There is one for the system that toycc is built
//! for, and one for each triple in `TOYCC_RUNTIMES`, where `all` means those of a release.
//!
//! It also makes the playground's help from `docs/`.

#[path = "build/help.rs"]
mod help;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const RELEASED: [&str; 3] =
    ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "x86_64-pc-windows-gnu"];

fn main() {
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rerun-if-env-changed=TOYCC_RUNTIMES");
    println!("cargo::rustc-check-cfg=cfg(standalone, image)");
    let (out, own) = (PathBuf::from(variable("OUT_DIR")), variable("TARGET"));

    help::write_pages(&out);

    let object = out.join("runtime.o");
    if own.starts_with("wasm") {
        fs::write(&object, []).expect("OUT_DIR is writable");
    } else {
        compile_object(&own, &object, &[]).unwrap_or_else(|cause| panic!("{cause}"));
    }

    let wanted = env::var("TOYCC_RUNTIMES").unwrap_or_default();
    let mut triples: Vec<&str> =
        if wanted == "all" { RELEASED.into() } else { wanted.split_whitespace().collect() };
    let asked_for = triples.len();
    if can_have_image(&own) && !triples.contains(&&*own) {
        triples.push(&own);
    }
    let mut rows = String::new();
    for (index, triple) in triples.into_iter().enumerate() {
        let image = out.join(format!("{triple}.exe"));
        match link_image(triple, &image) {
            Ok(()) => rows += &format!("({triple:?}, include_bytes!({image:?})),"),
            Err(cause) if index < asked_for => panic!("no runtime for {triple}: {cause}"),
            Err(cause) => println!("cargo::warning=`toycc build` will need a linker: {cause}"),
        }
    }
    fs::write(out.join("images.rs"), format!("&[{rows}]")).expect("OUT_DIR is writable");
}

/// Whether toycc's own linker knows the format and the processor.
fn can_have_image(triple: &str) -> bool {
    let is_for = |processors: &[&str]| processors.iter().any(|name| triple.starts_with(name));
    triple.contains("-linux-") && is_for(&["x86_64", "aarch64", "riscv64"])
        || triple.contains("-windows-") && is_for(&["x86_64"])
}

fn link_image(triple: &str, image: &Path) -> Result<(), String> {
    if !can_have_image(triple) {
        return Err("toycc's own linker does not know that system".into());
    }
    if triple.contains("-windows-") {
        link_for_windows(triple, image)
    } else {
        link_for_linux(triple, image)
    }
}

/// rustc does the linking, since it knows where MinGW's or Microsoft's linker and libraries are.
fn link_for_windows(triple: &str, image: &Path) -> Result<(), String> {
    let same_bytes_every_time =
        if triple.ends_with("-msvc") { "/Brepro" } else { "-Wl,--no-insert-timestamp" };
    run(rustc(triple)
        .args([
            "--crate-type=bin",
            "--cfg=image",
            "-Cstrip=symbols",
            "-Ctarget-feature=+crt-static",
        ])
        .arg(format!("-Clink-arg={same_bytes_every_time}"))
        .args(chosen_linker(triple).map(|linker| format!("-Clinker={linker}")))
        .arg("-o")
        .arg(image))
}

/// A C compiler does the linking, and leaves the symbols by which toycc finds the runtime's functions.
fn link_for_linux(triple: &str, image: &Path) -> Result<(), String> {
    let object = image.with_extension("o");
    compile_object(triple, &object, &["--cfg=image"])?;
    let processor = triple.split('-').next().unwrap_or_default().trim_end_matches("gc");
    let usual = if variable("HOST").starts_with(processor) && variable("HOST").contains("-linux-") {
        "cc".into()
    } else {
        format!("{processor}-linux-gnu-gcc")
    };
    let linker = chosen_linker(triple).unwrap_or(usual);
    let link = |extra: &[&str]| {
        run(Command::new(&linker)
            .arg(&object)
            .args(["-pie", "-lm", "-Wl,--build-id,--strip-debug,--discard-all,-z,now"])
            .args(triple.ends_with("-gnu").then_some("-Wl,--wrap=__libc_start_main"))
            // Protecting relocations would pad the file to a page, which can be 64 KiB there.
            .args((processor == "aarch64").then_some("-Wl,-z,norelro"))
            .args(extra)
            .arg("-o")
            .arg(image))
    };
    // Some linkers take no script, and only valgrind would miss it.
    link(&["-Wl,-T,runtime/room.ld"]).or_else(|_| link(&[]))
}

/// The linker that cargo has been told to use for `triple`.
fn chosen_linker(triple: &str) -> Option<String> {
    let name = format!("CARGO_TARGET_{}_LINKER", triple.to_uppercase().replace('-', "_"));
    println!("cargo::rerun-if-env-changed={name}");
    let configured = || env::var("RUSTC_LINKER").ok().filter(|_| triple == variable("TARGET"));
    env::var(name).ok().or_else(configured)
}

fn compile_object(triple: &str, object: &Path, extra: &[&str]) -> Result<(), String> {
    // Only when asked for the library too does rustc put what it needs of `core` into the object.
    let library = object.with_extension("a");
    run(rustc(triple)
        .args(["--crate-type=staticlib", "-Cstrip=debuginfo", "--out-dir", &variable("OUT_DIR")])
        .arg(format!("--emit=obj={}", object.display()))
        .arg(format!("--emit=link={}", library.display()))
        .args(extra))
}

fn rustc(triple: &str) -> Command {
    let mut command = Command::new(variable("RUSTC"));
    command
        .args(["runtime/standalone.rs", "--crate-name=toycc_runtime", "--edition=2024"])
        .args(["--cfg=standalone", "--cap-lints=allow", "--target", triple])
        .args(["-Copt-level=2", "-Cpanic=abort", "-Clto", "-Ccodegen-units=1"]);
    command
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

fn run(command: &mut Command) -> Result<(), String> {
    let program = command.get_program().display().to_string();
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{program}` failed ({status})")),
        Err(cause) => Err(format!("cannot run `{program}`: {cause}")),
    }
}

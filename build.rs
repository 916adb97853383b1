//! Compiles the runtime, so that toycc can carry it and need neither this checkout nor `rustc`.
//!
//! `runtime.o` is for a system linker. `runtime.image` is the same code already linked against the
//! C library, for toycc's own linker; it is empty on a platform that this does not support.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rustc-check-cfg=cfg(standalone)");

    let out = PathBuf::from(variable("OUT_DIR"));
    compile_runtime(&out.join("runtime.o"), &[]);

    let image = out.join("runtime.image");
    let has_own_linker = variable("CARGO_CFG_TARGET_OS") == "linux"
        && ["x86_64", "aarch64", "riscv64"].contains(&variable("CARGO_CFG_TARGET_ARCH").as_str());
    if has_own_linker {
        let object = out.join("image.o");
        compile_runtime(&object, &["--cfg", "image"]);
        run(Command::new(env::var("RUSTC_LINKER").unwrap_or("cc".into()))
            .arg(&object)
            // The build id is a note, whose segment toycc's linker takes for the program.
            .args(["-pie", "-lm", "-Wl,--build-id,--strip-debug,--discard-all,-z,now", "-o"])
            .arg(&image));
    } else {
        fs::write(&image, []).expect("OUT_DIR is writable");
    }
}

fn compile_runtime(object: &Path, extra: &[&str]) {
    // Only when asked for the library too does rustc put what it needs of `core` into the object.
    let outputs =
        [("--emit=obj=", object.to_owned()), ("--emit=link=", object.with_extension("a"))];
    run(Command::new(variable("RUSTC"))
        .args(["runtime/standalone.rs", "--crate-name=toycc_runtime", "--edition=2024"])
        .args(["--crate-type=staticlib", "--cfg=standalone", "--cap-lints=allow"])
        .args(["-Copt-level=2", "-Cpanic=abort", "-Clto", "-Ccodegen-units=1", "-Cstrip=debuginfo"])
        .args(["--target", &variable("TARGET"), "--out-dir", &variable("OUT_DIR")])
        .args(outputs.map(|(flag, path)| format!("{flag}{}", path.display())))
        .args(extra));
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

fn run(command: &mut Command) {
    let status = command.status();
    assert!(status.as_ref().is_ok_and(|status| status.success()), "{command:?} failed: {status:?}");
}

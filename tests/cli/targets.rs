//! Objects for other systems.

use std::path::PathBuf;

use object::{Architecture, BinaryFormat, Object, ObjectSymbol};

use crate::support::{Folder, files_in, project};

/// Between them they use every instruction of the IR.
fn programs() -> Vec<PathBuf> {
    let folders = [
        "examples",
        "tests/programs/toy",
        "tests/programs/sml",
        "tests/programs/sandbox",
        "tests/programs/simple",
        "tests/programs/ir",
    ];
    folders.into_iter().flat_map(files_in).collect()
}

#[test]
fn objects_have_the_right_format_and_symbols() {
    let folder = Folder::new();
    let name = folder.copy(&project("tests/programs/ir/version-1.ir"));
    for (triple, format, architecture, prefix) in [
        ("x86_64-unknown-linux-gnu", BinaryFormat::Elf, Architecture::X86_64, ""),
        ("aarch64-unknown-linux-gnu", BinaryFormat::Elf, Architecture::Aarch64, ""),
        ("riscv64gc-unknown-linux-gnu", BinaryFormat::Elf, Architecture::Riscv64, ""),
        ("x86_64-apple-darwin", BinaryFormat::MachO, Architecture::X86_64, "_"),
        ("aarch64-apple-darwin", BinaryFormat::MachO, Architecture::Aarch64, "_"),
        ("x86_64-pc-windows-msvc", BinaryFormat::Coff, Architecture::X86_64, ""),
    ] {
        folder.run(&format!("toycc build -c {name} -O0 -o p.o --target {triple}")).prints("");
        let bytes = folder.read("p.o");
        let object = object::File::parse(&*bytes).unwrap();
        assert_eq!((object.format(), object.architecture()), (format, architecture));
        let is_defined =
            |name| object.symbol_by_name(&format!("{prefix}{name}")).map(|it| !it.is_undefined());
        assert_eq!(
            ["toycc_main", "toycc_description", "toycc_print_int"].map(is_defined),
            [Some(true), Some(true), Some(false)]
        );
        let mut needed =
            object.symbols().filter(|it| it.is_undefined()).map(|it| it.name().unwrap());
        assert!(needed.all(|name| name.is_empty() || name.starts_with(&format!("{prefix}toycc_"))));
        assert!(
            folder
                .run(&format!("toycc emit asm {name} --target {triple}"))
                .succeeds()
                .contains("ret")
        );
    }
}

/// No release has a runtime for RISC-V, so this uses one in C, written from the docs of the interface.
#[test]
#[ignore = "needs a cross compiler and qemu-user"]
fn riscv_runs_the_same() {
    let (processor, triple) = ("riscv64", "riscv64gc-unknown-linux-gnu");
    let folder = Folder::new();
    let (compiler, double) =
        (format!("{processor}-linux-gnu-gcc"), project("tests/cli/runtime_double.c"));
    folder.run(&format!("{compiler} -O1 -c '{}' -o double.o", double.display())).prints("");
    for path in programs() {
        let (name, text) = (folder.copy(&path), std::fs::read_to_string(&path).unwrap());
        for (case, level) in
            toycc::sample_runs::split(&text).1.iter().flat_map(|case| [(case, 0), (case, 2)])
        {
            let flags = case.flags.unwrap_or("").replace("--stats", "");
            let expected = folder
                .feed(&format!("toycc run {name} {flags} --stats --engine plain"), &case.input);
            let build = format!(
                "toycc build {name} {flags} --stats -O{level} -o p --target {triple} --runtime double.o --linker {compiler}"
            );
            let done = folder.feed(
                &format!("{build} && qemu-{processor} -L /usr/{processor}-linux-gnu ./p"),
                &case.input,
            );
            let essence = |done: &crate::support::Done| {
                let number = |line: &str| {
                    line.parse::<f64>().map_or(line.to_owned(), |it| (it + 0.0).to_string())
                };
                (
                    done.status,
                    done.stdout.lines().map(number).collect::<Vec<_>>(),
                    done.stderr.lines().last().map(str::to_owned),
                )
            };
            assert_eq!(
                essence(&done),
                essence(&expected),
                "{name} {flags} -O{level}: {}",
                done.stderr
            );
        }
    }
}

#[test]
fn a_runtime_built_as_the_docs_say_links_and_runs() {
    let (folder, root) = (Folder::new(), project("runtime/standalone.rs"));
    let flags = "--edition 2024 --crate-type staticlib --cfg standalone -O -C panic=abort -C lto";
    folder.run(&format!("rustc '{}' {flags} -o runtime.a", root.display())).prints("");
    folder.feed("toycc build gcd.toy --runtime runtime.a --linker cc --run", "12 18").prints("6\n");
}

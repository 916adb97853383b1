//! What `.ci/release` has made in `$TOYCC_RELEASE`, tried on each system: Windows under a Wine that
//! `.ci/wine` has prepared, and AArch64 under qemu.

#![cfg(target_os = "linux")]

mod windows;

use object::{Object, ObjectSection};
use toycc::sample_runs::split;

use crate::support::{Folder, assert_no_page_is_shared, files_in, newest_glibc, project};

const LINUX: &str = "x86_64-unknown-linux-gnu";
const ARM: &str = "aarch64-unknown-linux-gnu";
const WINDOWS: &str = "x86_64-pc-windows-gnu";
const SYSTEMS: [&str; 3] = [LINUX, ARM, WINDOWS];

fn release() -> String {
    std::env::var("TOYCC_RELEASE").expect("TOYCC_RELEASE names the folder that .ci/release wrote")
}

fn launcher(system: &str) -> &'static str {
    match system {
        WINDOWS => "wine",
        ARM => "qemu-aarch64 -L /usr/aarch64-linux-gnu",
        _ => "env",
    }
}

fn command_path(system: &str) -> String {
    format!("{}/toycc-{system}/toycc{}", release(), if system == WINDOWS { ".exe" } else { "" })
}

/// The start of a command line that runs that system's toycc.
fn toycc(system: &str) -> String {
    format!("{} '{}'", launcher(system), command_path(system))
}

#[test]
#[ignore = "needs a release"]
fn archives_hold_their_folders_and_match_their_checksums() {
    let (folder, release) = (Folder::new(), release());
    let checked = folder.run(&format!("cd '{release}' && sha256sum -c SHA256SUMS")).succeeds();
    assert_eq!(checked.lines().count(), SYSTEMS.len() + 1);
    for system in SYSTEMS {
        let (name, whole) = (format!("toycc-{system}"), format!("'{release}/toycc-{system}'"));
        let unpack = if system == WINDOWS {
            format!("unzip -q {whole}.zip")
        } else {
            format!("tar -xzf {whole}.tar.gz")
        };
        folder.run(&format!("{unpack} && diff -r {name} {whole}")).prints("");
        for (file, part) in [
            ("examples/gcd.sml", "+4300"),
            ("docs/toy.md", "ifpos"),
            ("completions/toycc.bash", "--max-steps"),
            ("completions/toycc.ps1", "--max-steps"),
            ("man/toycc.1", "TOYCC BUILD"),
            ("LICENSE-MIT", "Permission"),
            ("LICENSE-APACHE", "Apache"),
            ("THIRD-PARTY.txt", "== cranelift-codegen"),
            ("THIRD-PARTY.txt", "iced project and contributors\n\nPermission"),
            (
                "THIRD-PARTY.txt",
                if system == WINDOWS { "MinGW" } else { "GNU LESSER GENERAL PUBLIC LICENSE" },
            ),
        ] {
            let text = String::from_utf8(folder.read(&format!("{name}/{file}"))).unwrap();
            assert!(text.contains(part), "{name}/{file}");
        }
    }
}

#[test]
#[ignore = "needs a release"]
fn an_archives_readme_opens_with_commands_that_its_reader_can_run() {
    let folder = Folder::new();
    folder
        .run(&format!("tar -xzf '{}/toycc-{LINUX}.tar.gz' --strip-components 1", release()))
        .prints("");
    let readme = String::from_utf8(folder.read("README.md")).unwrap();
    assert!(!readme.contains("cargo") && readme.contains("## Documentation"), "{readme}");
    let commands = readme.split("```").nth(1).unwrap().strip_prefix("sh").unwrap();
    assert_eq!(
        folder.run(&format!("set -e{commands}")).succeeds(),
        folder.run("toycc run primes.sml").succeeds().repeat(2)
    );
}

#[test]
#[ignore = "needs a release"]
fn the_release_meets_the_licences_of_what_it_holds() {
    let (folder, release) = (Folder::new(), release());
    let licences = std::fs::read_to_string(format!("{release}/site/LICENSES.txt")).unwrap();
    assert!(
        ["Apache License", "== cranelift-codegen", "iced project"]
            .iter()
            .all(|part| licences.contains(part))
    );

    // With no crates at hand and no network, the source still has all that it needs.
    folder
        .run(&format!(
            "tar -xf '{release}/toycc-source.tar' --strip-components 1 && tar -xzf toycc.tar.gz"
        ))
        .prints("");
    folder.run("cd toycc && CARGO_HOME=$PWD/none cargo metadata --frozen --format-version 1 > /dev/null").prints("");
    folder.run("ls glibc/glibc-*.tar.xz glibc/debian/rules").succeeds();
}

#[test]
#[ignore = "needs a release"]
fn on_linux_the_command_needs_no_library_and_is_stripped() {
    for system in [LINUX, ARM] {
        let bytes = std::fs::read(command_path(system)).unwrap();
        let command = object::File::parse(&*bytes).unwrap();
        let names: Vec<_> = command.sections().map(|section| section.name().unwrap()).collect();
        assert!(
            names.contains(&".text") && !names.contains(&".interp") && !names.contains(&".symtab")
        );
    }
}

#[test]
#[ignore = "needs a release, Wine and qemu"]
fn every_system_makes_the_same_executable_for_every_system() {
    let folder = Folder::new();
    for target in SYSTEMS {
        let made = SYSTEMS.map(|host| {
            folder
                .run(&format!("{} build sort.sml --target {target} -o p.exe", toycc(host)))
                .prints("");
            folder
                .feed(&format!("chmod +x p.exe; {} ./p.exe", launcher(target)), "3 9 1 5")
                .prints("1\n5\n9\n");
            folder.read("p.exe")
        });
        assert!(made.iter().all(|bytes| *bytes == made[0]), "{target}");
        assert!(made[0].len() < 200_000, "{target}: {}", made[0].len());
        if target != WINDOWS {
            assert!(newest_glibc(&made[0]).unwrap() <= 17);
            assert_no_page_is_shared(&made[0]);
        }
    }
}

/// Each case of every test program is run on one engine at one level, and they take turns.
fn test_programs_do_the_same_on(system: &str) {
    let folder = Folder::new();
    let foreign = format!("TOYCC_SYSTEM={system} '{}'", project("tests/foreign/toycc").display());
    let mut ways =
        ["run --engine plain", "run --engine interp", "run --engine jit", "build -o built"]
            .into_iter()
            .flat_map(|engine| [(engine, 0), (engine, 2)])
            .cycle();
    let kinds = std::fs::read_dir(project("tests/programs")).unwrap().map(|it| it.unwrap().path());
    let mut paths: Vec<_> = kinds.flat_map(|kind| files_in(kind.to_str().unwrap())).collect();
    paths.sort();
    for path in paths {
        let (name, text) = (folder.copy(&path), std::fs::read_to_string(&path).unwrap());
        for (case, (engine, level)) in split(&text).1.iter().zip(ways.by_ref()) {
            let then = if engine.starts_with("build") { "&& ./built" } else { "" };
            let line = format!("{engine} {name} -O{level} {} {then}", case.flags.unwrap_or(""));
            let [theirs, ours] =
                [&*foreign, "toycc"].map(|it| folder.feed(&format!("{it} {line}"), &case.input));
            assert_eq!(theirs, ours, "{line}");
        }
    }
}

#[test]
#[ignore = "needs a release and Wine"]
fn test_programs_do_the_same_on_windows() {
    test_programs_do_the_same_on(WINDOWS);
}

#[test]
#[ignore = "needs a release and qemu"]
fn test_programs_do_the_same_on_aarch64() {
    test_programs_do_the_same_on(ARM);
}

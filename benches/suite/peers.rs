//! The C that toycc is raced against: each program's own, and the simulator for SML.

use std::sync::LazyLock;

use crate::catalogue::Program;
use crate::harness::{Bench, LIMIT};
use crate::to_c;

/// A C compiler, with its flags.
struct Compiler {
    name: &'static str,
    command: &'static str,
}

const GCC: Compiler = Compiler { name: "gcc", command: "gcc -O2" };

/// Some x86 processors are slow at a jump that crosses a 32-byte boundary. toycc pads its jumps
/// to avoid that, so each C compiler gets its chance to do the same.
const COMPILERS: [Compiler; 6] = [
    GCC,
    Compiler { name: "gcc-padded", command: "gcc -O2 -Wa,-mbranches-within-32B-boundaries" },
    Compiler { name: "clang", command: "clang -O2" },
    Compiler { name: "clang-padded", command: "clang -O2 -mbranches-within-32B-boundaries" },
    Compiler { name: "clang-22", command: "clang-22 -O3" },
    Compiler { name: "clang-22-padded", command: "clang-22 -O3 -mbranches-within-32B-boundaries" },
];

/// The compilers that are installed, and that take their flags on this processor.
static AVAILABLE: LazyLock<Vec<Compiler>> = LazyLock::new(|| {
    let bench = Bench::new();
    bench.write("empty.c", "int main(void) { return 0; }\n");
    let mut available = Vec::new();
    for compiler in COMPILERS {
        let outcome = bench.attempt(&format!("{} -Werror -c empty.c", compiler.command));
        if outcome.is_ok_and(|outcome| outcome.status.success()) {
            available.push(compiler);
        } else {
            eprintln!("`{}` does not work here, so it is not raced", compiler.command);
        }
    }
    available
});

#[derive(Clone, Copy)]
pub enum Checks {
    /// The C has the same checks and step counter as the program.
    Kept,
    /// The C has no checks and no counter.
    Removed,
}

impl Compiler {
    fn executable(&self, checks: Checks) -> String {
        match checks {
            Checks::Kept => format!("./{}", self.name),
            Checks::Removed => format!("./{}-unchecked", self.name),
        }
    }

    /// The command that builds `program.c`.
    fn build_command(&self, checks: Checks) -> String {
        let define = match checks {
            Checks::Kept => "",
            Checks::Removed => "-DUNCHECKED",
        };
        let executable = self.executable(checks);
        // A fused multiplication and addition rounds once, which would change the results.
        format!("{} {define} -ffp-contract=off program.c -o {executable} -lm", self.command)
    }
}

pub fn write_c(bench: &Bench, c: &str) {
    bench.write("program.c", c);
    bench.write("peer.h", include_str!("peer.h"));
}

/// The compiler that does best on a program, and the command that runs what it built.
pub struct Best {
    pub compiler: &'static str,
    pub command: String,
}

/// Builds the C in every way, and picks the fastest in a race of a few rounds.
pub fn best_c(bench: &Bench, checks: Checks, rounds: usize) -> Best {
    let mut builds = Vec::new();
    let mut commands = Vec::new();
    for compiler in AVAILABLE.iter() {
        builds.push(compiler.build_command(checks));
        commands.push(format!("{} {LIMIT}", compiler.executable(checks)));
    }
    bench.run_together(&builds);
    let times = bench.race(rounds, &commands);
    let fastest = (0..times.len()).min_by(|&a, &b| times[a].total_cmp(&times[b]));
    let fastest = fastest.expect("the suite needs gcc");
    Best { compiler: AVAILABLE[fastest].name, command: commands.swap_remove(fastest) }
}

/// Builds the simulator, and gives the command that runs the program on it.
pub fn simulator(bench: &Bench, program: &Program) -> String {
    build_simulator(bench, program, "simulator", "")
}

/// Builds C that counts the program's steps, and gives its command, but for the step limit.
pub fn counting_c(bench: &Bench, program: &Program) -> String {
    if program.c.is_some() {
        bench.run(&GCC.build_command(Checks::Kept));
        GCC.executable(Checks::Kept)
    } else {
        build_simulator(bench, program, "counting-simulator", "-DCOUNTED")
    }
}

fn build_simulator(bench: &Bench, program: &Program, executable: &str, define: &str) -> String {
    bench.write("simulator.c", include_str!("simulator.c"));
    let cells = to_c::cells(&program.source);
    bench.run(&format!("gcc -O3 -DCELLS={cells} {define} simulator.c -o {executable}"));
    format!("./{executable} {}", program.name)
}

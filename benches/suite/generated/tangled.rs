//! Programs of any size, with a jump to anywhere every fifth instruction and a variable for every ten.

use std::fmt::Write;

/// `language` is `toy`, `sbx` or `sml`, and `count` is the number of instructions.
pub fn program(language: &str, count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(count as u64);
    let variables = count / 10;
    let mut text = String::new();
    for line in 0..count {
        let [a, b, c] = [(); 3].map(|()| random.usize(..variables));
        let target = random.usize(..count);
        let kind = line % 5;
        let _ = match language {
            "toy" if line == count - 1 => writeln!(text, "l{line} stop"),
            "toy" if kind == 4 => {
                writeln!(text, "l{line} {} l{target}", ["ifpos", "ifzero"][a % 2])
            }
            "toy" => writeln!(text, "l{line} {} v{a}", ["load", "add", "sub", "store"][kind]),
            // The variables start from the result of a loop, or the whole program would fold away.
            "sbx" if line < 3 => {
                writeln!(text, "{}", ["SET n 0", "ADD n n 0.5", "BLT -2 n 9"][line])
            }
            "sbx" if line < 3 + variables => writeln!(text, "ADD v{} n {a}", line - 3),
            "sbx" if kind == 4 => {
                writeln!(text, "BLT {} v{a} v{b}", target as i64 - line as i64 - 1)
            }
            "sbx" => writeln!(text, "{} v{a} v{b} v{c}", ["ADD", "SUB", "MUL", "DIV"][kind]),
            _ if line >= count - variables => writeln!(text, "{}", a + 1),
            _ if line == count - variables - 1 => writeln!(text, "+430000"),
            _ if kind == 4 => writeln!(text, "+4{}{:04}", 1 + a % 2, target % (count - variables)),
            _ => writeln!(text, "+{}{:04}", [20, 30, 31, 21][kind], count - 1 - a),
        };
    }
    if language == "toy" {
        for index in 0..variables {
            writeln!(text, "v{index} {index}").unwrap();
        }
    }
    text
}

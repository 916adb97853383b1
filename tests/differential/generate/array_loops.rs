//! Simple programs of the kind that the loop passes work on: nests over arrays, with subroutines.
//!
//! In half of them, loops end exactly at an array's edge or go one past it. The others have room to
//! spare, and so get further. Stores overlap the loads of nearby trips,
//! values come close to the end of the range, and input is at times not whole.

use fastrand::Rng;
use toycc::Language;

use crate::Case;

const ARRAYS: [&str; 3] = ["a", "b", "c"];
const COUNTERS: [&str; 3] = ["i", "j", "k"];
const SCALARS: [&str; 3] = ["s", "t", "x"];
const SUBROUTINES: usize = 3;

struct Writer {
    random: Rng,
    lines: Vec<String>,
    largest: i64,
    /// Of every array.
    last_index: i64,
    /// The arrays have this many more cells before the first index, and plenty after the last.
    margin: i64,
    has_fractions: bool,
    labels: usize,
    /// A subroutine calls only those after it.
    first_callable: usize,
}

pub fn array_loops(seed: u64) -> Case {
    generate(seed, &[7, 11, 16, 19, 24, 35], 1)
}

/// The same with longer arrays, done over and over, so that it takes its time in its loops.
pub fn repeated_array_loops(seed: u64) -> Case {
    generate(seed, &[60], 9999)
}

fn generate(seed: u64, last_indexes: &[i64], rounds: u32) -> Case {
    let mut random = Rng::with_seed(seed ^ 0xa44a_7500_0000);
    let mut machine = super::machine(&mut random, false);
    machine.float = random.u32(..5) < 2;
    let mut writer = Writer {
        largest: machine.largest(),
        last_index: *random.choice(last_indexes).unwrap(),
        margin: if rounds > 1 || random.bool() { 5 } else { 0 },
        has_fractions: machine.float && random.u32(..4) > 0,
        random,
        lines: Vec::new(),
        labels: 0,
        first_callable: 0,
    };
    writer.program(rounds);
    let input = writer.input();
    let most_steps = writer.pick(&[150, 150, 3000, 3000, 3000]);
    Case {
        language: Language::Simple,
        machine,
        precise: false,
        lines: writer.lines,
        input,
        most_steps,
    }
}

impl Writer {
    fn write(&mut self, text: impl AsRef<str>) {
        self.lines.extend(text.as_ref().lines().map(String::from));
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.random.usize(..from.len())]
    }

    fn is_one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("l{}", self.labels)
    }

    /// For `n`, which is near the last index; `d`, a distance or a step; `x`, of either sign; and `d` again.
    fn input(&mut self) -> Vec<String> {
        let n = self.last_index + self.pick(&[0, 0, 0, 0, 0, 0, 0, -1, -1, -2, -3, 1]);
        let d = self.pick(&[1, 1, 1, 2, 2, 3, 3, 4, 0, -1]);
        let x = self.random.i64(-20..60);
        let mut input = Vec::new();
        for number in [n, d, x, d] {
            let fraction = if self.has_fractions && self.is_one_in(10) { ".5" } else { "" };
            input.push(format!("{number}{fraction}"));
        }
        input
    }

    fn program(&mut self, rounds: u32) {
        let last = self.last_index + 2 * self.margin;
        for array in ARRAYS {
            self.write(format!("dim {array} ( {} )", last * (1 + self.margin)));
        }
        self.write("input n , d , x");
        if rounds > 1 {
            self.write(format!("let x0 = x\nfor day = 1 to {rounds}\nfor round = 1 to {rounds}"));
            self.write("let x = x0\nlet s = 0\nlet t = 0");
            self.write(format!("for i = 0 to {last}\nlet c ( i ) = 0\nnext"));
        }
        let (first, second) = (self.filling(), self.filling());
        self.write(format!(
            "for i = 0 to {last}\nlet a ( i ) = {first}\nlet b ( i ) = {second}\nnext"
        ));
        // A wrong guess about this input finds the arrays filled already.
        if rounds == 1 && self.is_one_in(3) {
            self.write("input d");
        }
        for _ in 0..self.random.u32(1..=3) {
            self.nest(0);
        }
        if rounds > 1 {
            self.write("next\nnext");
        } else if self.has_fractions && self.is_one_in(6) {
            self.overflow_one_element();
        }
        self.write(format!("print s , t , x , i\nfor i = 0 to {last}"));
        self.write("print a ( i ) , b ( i ) , c ( i )\nnext\nend");
        for number in 0..SUBROUTINES {
            self.first_callable = number + 1;
            self.write(format!("sub{number}:"));
            self.statements("i");
            if self.is_one_in(3) {
                let test = self.condition("i");
                self.write(format!("if {test} return"));
                self.statement("i");
            }
            // One subroutine may run on into the next.
            if number + 1 == SUBROUTINES || !self.is_one_in(6) {
                self.write("return");
            }
        }
    }

    /// Only one of the two trips that a vector does will fail its check.
    fn overflow_one_element(&mut self) {
        let index = self.random.i64(1..self.last_index);
        self.write(format!("let b ( {index} ) = {} - 0.5", self.largest));
        self.write("for i = 0 to n - 1\nlet c ( i ) = b ( i ) + b ( i )\nnext");
    }

    fn filling(&mut self) -> String {
        let near_the_edge = format!("{} - i * i", self.largest / self.pick(&[1, 2, 2, 3]));
        let fraction = if self.has_fractions { "i * 0.75 - 3" } else { "i - 3" };
        let choices = ["i", "i * 7 % 5", "i * 7 % 5", "x - i", fraction, fraction, &near_the_edge];
        self.pick(&choices).to_owned()
    }

    fn nest(&mut self, depth: usize) {
        let counter = COUNTERS[depth];
        let has_inner_loop = depth + 1 < COUNTERS.len() && self.is_one_in(2 + depth as u32);
        let out = self.label();
        if has_inner_loop {
            let range = self.pick(&["0 to 1", "0 to 2", "1 to 2", "2 to 0 step - 1", "0 to d"]);
            self.write(format!("for {counter} = {range}"));
            self.nest(depth + 1);
            if self.is_one_in(2) {
                self.statement(counter);
            }
            self.write("next");
        } else if self.is_one_in(5) {
            self.goto_loop(counter, &out);
        } else {
            let range = self.range();
            self.write(format!("for {counter} = {range}"));
            self.body(counter, &out);
            self.write("next");
        }
        self.write(format!("{out}:"));
    }

    fn range(&mut self) -> String {
        let last = self.last_index;
        let (near_last, edge) = (last - self.random.i64(0..3), self.largest);
        match self.random.u32(..16) {
            0..3 => "1 to n - 1".into(),
            3 | 4 => format!("{} to {near_last}", self.random.i64(0..3)),
            5 => "0 to n".into(),
            6 => "n - 1 to 1 step - 1".into(),
            7 => format!("{near_last} to 0 step - {}", self.random.i64(1..3)),
            8 => format!("1 to n step {}", self.pick(&["d", "d", "2", "3"])),
            9 => "d to n - d".into(),
            10 => format!("{} to {}", self.random.i64(0..2), self.random.i64(1..5)),
            11 => format!("0 to n / {}", self.random.i64(2..5)),
            12 if self.margin == 0 => format!("0 to {edge}"),
            13 => "n - d to d step - d".into(),
            14 if self.has_fractions => {
                self.pick(&["1 to n - 1.5", "n - 1 to 0.5 step - 1"]).into()
            }
            _ => "0 to n - d".into(),
        }
    }

    fn goto_loop(&mut self, counter: &str, out: &str) {
        let top = self.label();
        let (start, step, test) = self.pick(&[
            ("1", "+ 1", "< n"),
            ("1", "+ 1", "!= n"),
            ("0", "+ 2", "!= n"),
            ("n - 1", "- 1", "> 0"),
            ("n - 1", "- 1", "!= 0"),
            ("1", "+ d", "<= n - 1"),
        ]);
        self.write(format!("let {counter} = {start}\n{top}:"));
        self.body(counter, out);
        self.write(format!("let {counter} = {counter} {step}\nif {counter} {test} goto {top}"));
    }

    fn body(&mut self, counter: &str, out: &str) {
        if self.is_one_in(3) {
            // Such a loop can become vectors.
            for _ in 0..self.pick(&[1, 1, 1, 2]) {
                let (element, value) = (self.neighbour(counter), self.elementwise(counter));
                self.write(format!("let {element} = {value}"));
            }
            return;
        }
        self.statements(counter);
        if self.is_one_in(6) {
            let test = self.condition(counter);
            self.write(format!("if {test} goto {out}"));
        }
    }

    fn statements(&mut self, counter: &str) {
        for _ in 0..self.random.u32(1..=3) {
            self.statement(counter);
        }
    }

    fn statement(&mut self, counter: &str) {
        match self.random.u32(..10) {
            0 | 1 => {
                let (test, action) = (self.condition(counter), self.action(counter));
                self.write(format!("if {test} {action}"));
            }
            2 => {
                let (test, skip) = (self.condition(counter), self.label());
                let action = self.action(counter);
                self.write(format!("if {test} goto {skip}\n{action}\n{skip}:"));
            }
            _ => {
                let action = self.action(counter);
                self.write(action);
            }
        }
    }

    fn action(&mut self, counter: &str) -> String {
        let (scalar, element) = (self.pick(&SCALARS), self.element(counter));
        let (value, other) = (self.value(counter), self.value(counter));
        match self.random.u32(..12) {
            0 | 1 if self.first_callable < SUBROUTINES => {
                format!("gosub sub{}", self.random.usize(self.first_callable..SUBROUTINES))
            }
            2 => format!("let {scalar} = {value}"),
            3 | 4 => format!("let {scalar} = {scalar} {} {value}", self.pick(&["+", "-"])),
            5 => {
                let (sign, divisor) =
                    (self.pick(&["+", "+", "-"]), self.pick(&["8", "13", "d", "n"]));
                format!(
                    "let x = ( x * 3 {sign} {value} ) {} {divisor}",
                    self.pick(&["%", "%", "/"])
                )
            }
            6 | 7 => format!("let {element} = {element} + {value}"),
            _ => {
                format!("let {element} = {value} {} {other}", self.pick(&["+", "-", "-", "*", "%"]))
            }
        }
    }

    fn condition(&mut self, counter: &str) -> String {
        let (left, right) = (self.value(counter), self.value(counter));
        format!("{left} {} {right}", self.pick(&["<", "<=", ">", ">=", "==", "!="]))
    }

    fn value(&mut self, counter: &str) -> String {
        match self.random.u32(..12) {
            0..5 => self.element(counter),
            5 | 6 => counter.into(),
            7 => self.pick(&SCALARS).into(),
            8 => self.pick(&["n", "d", "( n / d )", "( x % d )", "( x ^ 2 )"]).into(),
            9 if self.has_fractions => self.pick(&["0.5", "2.25", "( n ^ 0.5 )"]).into(),
            _ => self.random.i64(1..6).to_string(),
        }
    }

    fn element(&mut self, counter: &str) -> String {
        let index = match self.random.u32(..20) {
            0 => self.pick(&["d", "n", "n - d", "3", "i"]).to_owned(),
            1 => self.pick(&["d", "d", "n - 1", "d + 1"]).to_owned(),
            2 => format!("n - {counter}"),
            3 => format!("{counter} * {}", self.pick(&["d", "2"])),
            4 => format!("i * d + {counter}"),
            5 => format!("b ( {counter} )"),
            6 => format!("{counter} % 3"),
            _ => return self.neighbour(counter),
        };
        self.at(&index)
    }

    fn neighbour(&mut self, counter: &str) -> String {
        let offset = self.pick(&["", "", "", "", "", "", "", "- 1", "+ 1", "+ d", "- d"]);
        self.at(&format!("{counter} {offset}"))
    }

    fn at(&mut self, index: &str) -> String {
        let margin = if self.margin > 0 { format!("+ {}", self.margin) } else { String::new() };
        format!("{} ( {index} {margin} )", self.pick(&ARRAYS))
    }

    fn elementwise(&mut self, counter: &str) -> String {
        let (first, second) = (self.neighbour(counter), self.neighbour(counter));
        match self.random.u32(..7) {
            0 => self.pick(&["x", "7"]).into(),
            1 | 2 => first,
            3 => format!("{first} {} {second}", self.pick(&["+", "-"])),
            4 => format!("{first} - {second} * {}", self.pick(&["2", "d"])),
            5 if self.has_fractions => format!("( {first} * {first} ) ^ 0.5"),
            _ => format!("{first} / {} + x", self.pick(&["2", "d"])),
        }
    }
}

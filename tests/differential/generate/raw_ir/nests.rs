//! Nested loops in IR, around short branches and the numbers at which floats stop being exact.
//!
//! A value that is wrong by one at 2⁵³ is right again once it is rounded to a float, so these loops
//! walk across that edge in small steps and use or print what they find before they end.

use fastrand::Rng;

const EDGE: i64 = 1 << 53;
const VARIABLES: u32 = 4;
const TESTS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

struct Writer<'a> {
    random: &'a mut Rng,
    is_float: bool,
    /// Otherwise nearly every program would leave its integer copy at once.
    is_near_edge: bool,
    lines: Vec<String>,
    labels: usize,
}

/// The lines, and the input.
pub fn program(random: &mut Rng) -> (Vec<String>, Vec<String>) {
    let (is_float, is_near_edge) = (random.u32(..4) > 0, random.bool());
    let mut writer = Writer { random, is_float, is_near_edge, lines: Vec::new(), labels: 0 };
    let ty = if is_float { "float" } else { "int" };
    writer.write(format!("toycc-ir 1\nmemory 2 {ty}\nmessage bad \"bad {{}}\""));
    for name in ["v0", "v1", "v2", "v3", "place", "fixed", "left0", "left1", "left2"] {
        let value = writer.value();
        writer.write(format!("var {name} {ty} = {}", writer.number(value)));
    }
    writer.write(format!("start:\nv0 = read {ty}\nv1 = read {ty}\nfixed = read {ty}"));
    writer.counted_loop(0);
    writer.write("print v0\nprint v1\nprint v2\nprint v3");
    writer.write("v0 = [0]\nv1 = [1]\nprint v0\nprint v1\nhalt");
    let input = (0..3).map(|_| writer.value().to_string()).collect();
    (writer.lines, input)
}

impl Writer<'_> {
    fn write(&mut self, text: impl AsRef<str>) {
        self.lines.extend(text.as_ref().lines().map(String::from));
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.random.usize(..from.len())]
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("b{}", self.labels)
    }

    fn value(&mut self) -> i64 {
        let size = match self.random.u32(..if self.is_near_edge { 8 } else { 4 }) {
            0..4 => self.random.i64(0..9),
            4 => self.pick(&[EDGE.isqrt(), EDGE / 3, EDGE / 2]) + self.random.i64(-2..=2),
            _ => EDGE - self.random.i64(0..6),
        };
        if self.random.u32(..5) == 0 { -size } else { size }
    }

    fn number(&self, value: i64) -> String {
        format!("{value}{}", if self.is_float { ".0" } else { "" })
    }

    fn variable(&mut self) -> String {
        format!("v{}", self.random.u32(..VARIABLES))
    }

    fn operand(&mut self) -> String {
        let small = self.pick(&[1, 1, 2, 3, 7]);
        match self.random.u32(..24) {
            0 if self.is_float => "0.5".into(),
            0..10 => self.variable(),
            _ => self.number(small),
        }
    }

    fn condition(&mut self, subject: &str) -> String {
        if self.random.u32(..6) == 0 {
            let [a, b] = [(); 2].map(|()| self.value() + self.random.i64(0..4));
            return format!("{subject} outside {} to {}", a.min(b), a.max(b));
        }
        format!("{subject} {} {}", self.pick(&TESTS), self.operand())
    }

    fn counted_loop(&mut self, depth: u32) {
        let (top, out) = (self.label(), self.label());
        let trips =
            if depth == 0 { self.pick(&[3, 6, 20]) } else { self.pick(&[1, 3, 13, 15, 70]) };
        let [trips, one, zero] = [trips, 1, 0].map(|value| self.number(value));
        self.write(format!("left{depth} = {trips}\ngoto {top}\n{top}:\nstep"));
        (0..self.random.u32(1..4)).for_each(|_| self.piece(depth + 1));
        self.write(format!("left{depth} = sub left{depth}, {one}"));
        self.write(format!("if left{depth} > {zero} goto {top} else {out}\n{out}:"));
    }

    fn piece(&mut self, depth: u32) {
        match self.random.u32(..12) {
            0..3 if depth < 3 => self.counted_loop(depth),
            3 => self.places(),
            4..7 => self.branch(),
            7 => {
                let (result, dividend, divisor) =
                    (self.variable(), self.variable(), self.operand());
                self.write(format!("{result} = rem {dividend}, {divisor}\nprint {dividend}"));
            }
            8 => self.invariant(),
            9 => self.difference(),
            10 if self.is_float => self.cross_the_edge(),
            _ => self.statement(),
        }
    }

    fn statement(&mut self) {
        let (variable, operand) = (self.variable(), self.operand());
        let text = match self.random.u32(..16) {
            0 => format!("[{}] = {variable}", self.random.u32(..2)),
            1 => format!("if {} fault bad({variable})", self.condition(&variable)),
            2 => format!("{variable} = {operand}"),
            3 => format!("{} = mul {variable}, {variable}", self.variable()),
            4 | 5 => "step".into(),
            _ => {
                let op = self.pick(&["add", "add", "add", "sub", "sub", "mul"]);
                format!("{variable} = {op} {variable}, {operand}")
            }
        };
        self.write(text);
    }

    /// A sum that is the same in every trip, and may be changed before it is used.
    fn invariant(&mut self) {
        let (result, total, operand) = (self.variable(), self.variable(), self.operand());
        self.write(format!("{result} = add fixed, fixed"));
        if self.random.bool() {
            self.write(format!("{result} = sub {operand}, left0"));
        }
        self.write(format!("{total} = sub {result}, fixed"));
    }

    /// Compares two numbers that are equal in some trip, and then looks at their difference.
    fn difference(&mut self) {
        let [then, join] = [(); 2].map(|()| self.label());
        let (result, test, zero) = (self.variable(), self.pick(&TESTS[..4]), self.number(0));
        self.write(format!("place = rem fixed, {}", self.number(4)));
        self.write(format!("if left0 {test} place goto {then} else {join}\n{then}:"));
        self.write(format!("{result} = sub left0, place"));
        self.write(format!("if {result} == {zero} fault bad(place)\ngoto {join}\n{join}:"));
    }

    /// A sum within one or two of the largest exact number, on either side of it.
    fn cross_the_edge(&mut self) {
        let (result, op) = (self.variable(), self.pick(&["add", "sub"]));
        let start = (EDGE - self.random.i64(0..4)) * if op == "add" { 1 } else { -1 };
        self.write(format!("{result} = {op} {}, left0", self.number(start)));
        self.write(format!("{result} = rem {result}, {}\nprint {result}", self.number(10)));
    }

    /// Its arms change what it tests, which makes it one to select.
    fn branch(&mut self) {
        let [then, otherwise, join] = [(); 3].map(|()| self.label());
        let (subject, other, test) = (self.variable(), self.operand(), self.pick(&TESTS[..5]));
        self.write(format!("if {subject} {test} {other} goto {then} else {otherwise}"));
        self.write(format!("{then}:\nstep\n{subject} = sub {subject}, {other}"));
        match self.random.u32(..4) {
            0 => self.statement(),
            1 => self.write(format!("if {subject} == {} fault bad({other})", self.number(0))),
            _ => {}
        }
        self.write(format!("goto {join}\n{otherwise}:"));
        (0..self.random.u32(..3)).for_each(|_| self.statement());
        self.write(format!("goto {join}\n{join}:"));
    }

    /// Divides a place value until it is less than one, and sometimes looks at it afterwards.
    fn places(&mut self) {
        let (top, out, variable) = (self.label(), self.label(), self.variable());
        let (first, base) = self.pick(&[(8, 2), (100, 10), (12, 2), (9, 3)]);
        let [first, base, one] = [first, base, 1].map(|value| self.number(value));
        self.write(format!("place = {first}\ngoto {top}\n{top}:\nstep"));
        self.write(format!("{variable} = add {variable}, place\nplace = div place, {base}"));
        if self.random.u32(..3) == 0 {
            self.statement();
        }
        self.write(format!("if place >= {one} goto {top} else {out}\n{out}:"));
        if self.random.u32(..6) == 0 {
            self.write("print place");
        }
    }
}

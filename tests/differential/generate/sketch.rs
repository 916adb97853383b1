//! A random program for an accumulator machine, not yet in any language.

use fastrand::Rng;
use toycc::Language;

/// An index into [`Sketch::cells`].
pub type Cell = usize;
pub type Label = usize;

#[derive(Clone, Copy, PartialEq)]
pub enum Op {
    Load,
    Store,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    /// Only where the language has it. Elsewhere these are something else, or nothing.
    Pow,
    Read,
    Print,
    ReadString,
    PrintString,
}

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    Always,
    Zero,
    Negative,
    Positive,
}

#[derive(Clone, Copy)]
pub enum Item {
    Label(Label),
    Do(Op, Cell),
    Jump(When, Label),
    Halt,
    /// Whatever the language has that the others do not.
    Oddity,
    /// SML: an operation on the instruction at a label.
    OnCode(Op, Label),
    /// SML: a cell of code that holds this to begin with.
    Slot(Value),
    /// SML: the instruction with this name, on a cell if it takes one.
    Named(&'static str, Cell),
}

#[derive(Clone, Copy)]
pub enum Value {
    Number(f64),
    /// SML: the instruction for this operation on a cell so far into the array, or else on address 0.
    Template(Op, Option<i64>),
    /// SML: the address of the array, or of a label.
    Address(Option<Label>),
    JumpTo(When, Option<Label>),
    /// SML: the instruction for this operation on a cell, or on the instruction at a label.
    On(Op, Cell),
    OnCode(Op, Label),
    /// SML: half of the instruction for this operation on address 0.
    HalfOfOpcode(Op),
    /// SML: the instruction with this name and operand, which is a negative word if that is negative.
    Immediate(&'static str, i64),
}

pub struct Sketch {
    pub random: Rng,
    pub items: Vec<Item>,
    pub cells: Vec<Value>,
    /// The first cells. The rest are constants and counters.
    pub variables: usize,
    labels: usize,
    language: Language,
    /// The machine has every instruction that courses add to SML.
    pub has_additions: bool,
    pub edge: f64,
    has_fractions: bool,
    /// A large program must not fault or loop within its first few lines.
    is_gentle: bool,
}

impl Sketch {
    pub fn new(
        mut random: Rng,
        language: Language,
        has_additions: bool,
        edge: f64,
        has_fractions: bool,
        pieces: usize,
    ) -> Self {
        let (variables, is_gentle) = (random.usize(2..5) + pieces / 2, pieces > 10);
        let mut it = Self {
            random,
            items: Vec::new(),
            cells: Vec::new(),
            variables,
            labels: 0,
            language,
            has_additions,
            edge,
            has_fractions,
            is_gentle,
        };
        it.cells = (0..variables).map(|_| Value::Number(it.value())).collect();
        it
    }

    pub fn draw(&mut self, pieces: usize) {
        for cell in 0..self.variables.min(4) {
            self.maybe(3, |it| it.emit(Op::Read, cell));
        }
        (0..pieces).for_each(|_| self.piece(0));
        self.finish();
        self.tangle(pieces);
    }

    pub fn finish(&mut self) {
        (0..self.variables).for_each(|cell| self.emit(Op::Print, cell));
        if self.random.u32(..16) > 0 {
            self.items.push(Item::Halt);
        }
    }

    pub fn value(&mut self) -> f64 {
        let (near, sign) =
            (self.random.i32(0..40) as f64, if self.random.u32(..4) == 0 { -1.0 } else { 1.0 });
        sign * match self.random.u32(..if self.is_gentle { 10 } else { 20 }) {
            0..10 => self.random.i32(0..8).into(),
            10..13 => near,
            13 | 14 => self.edge - near,
            15 => (self.edge / self.random.i32(2..12) as f64).floor() - near % 3.0,
            16 => self.edge.sqrt().floor() + near % 3.0 - 1.0,
            17 if self.has_fractions => near / *self.random.choice(&[2.0, 10.0, 3.0, 1e7]).unwrap(),
            18 if self.has_fractions && self.language != Language::Sml => *self
                .random
                .choice(&[1e308, 1e21, 2.0 * self.edge, 1024.0 * self.edge, 5e-324])
                .unwrap(),
            _ => (2f64.powi(self.random.i32(0..53)) - near % 2.0) % self.edge,
        }
    }

    pub fn maybe(&mut self, one_in: u32, action: impl FnOnce(&mut Self)) {
        if self.random.u32(..one_in) == 0 {
            action(self);
        }
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.random.usize(..from.len())]
    }

    pub fn cell(&mut self, value: Value) -> Cell {
        self.cells.push(value);
        self.cells.len() - 1
    }

    pub fn constant(&mut self, value: impl Into<f64>) -> Cell {
        self.cell(Value::Number(value.into()))
    }

    pub fn variable(&mut self) -> Cell {
        self.random.usize(..self.variables)
    }

    pub fn operand(&mut self) -> Cell {
        let value = self.value();
        if self.random.bool() { self.variable() } else { self.constant(value) }
    }

    pub fn emit(&mut self, op: Op, cell: Cell) {
        self.items.push(Item::Do(op, cell));
    }

    pub fn all(&mut self, steps: &[(Op, Cell)]) {
        steps.iter().for_each(|&(op, cell)| self.emit(op, cell));
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    pub fn piece(&mut self, depth: u32) {
        if self.has_additions && !self.is_gentle && self.random.u32(..3) == 0 {
            return self.addition();
        }
        let is_sml = self.language == Language::Sml;
        match self.random.u32(..if is_sml { 16 } else { 12 }) {
            0..5 if depth < 2 => self.counted_loop(depth),
            5 | 6 if depth < 3 => self.choice(depth),
            7 | 8 => self.remainder(),
            9 => self.oddity(),
            12..14 => self.indexed(),
            14 => self.subroutine(),
            15 if !self.is_gentle => self.meddle(),
            _ => self.assignment(&[
                Op::Add,
                Op::Sub,
                Op::Add,
                Op::Sub,
                Op::Mul,
                Op::Mul,
                Op::Div,
                Op::Mod,
                Op::Pow,
            ]),
        }
    }

    fn assignment(&mut self, ops: &[Op]) {
        let target = self.variable();
        let first =
            if self.random.u32(..4) > 0 && !self.is_gentle { target } else { self.operand() };
        if self.random.u32(..6) > 0 {
            self.emit(Op::Load, first);
        }
        for _ in 0..self.pick(&[0, 1, 1, 1, 1, 2]) {
            let (op, operand) = if self.is_gentle {
                (Op::Mod, self.constant(7))
            } else {
                (self.pick(ops), self.operand())
            };
            self.emit(op, operand);
        }
        self.emit(Op::Store, target);
    }

    fn oddity(&mut self) {
        let (op, cell) = (self.pick(&[Op::Print, Op::Print, Op::Read]), self.variable());
        self.items.push(match op {
            _ if self.is_gentle => Item::Do(Op::Print, cell),
            _ if self.random.bool() => Item::Oddity,
            _ => Item::Do(op, cell),
        });
    }

    /// Counts towards a bound from either side, and tests at the top or the bottom.
    fn counted_loop(&mut self, depth: u32) {
        let (top, out) = (self.label(), self.label());
        let (stride, trips) = (
            self.pick(&[1.0, 1.0, 1.0, 2.0, 3.0, 7.0]),
            self.pick(&[0, 1, 3, 5, 9, 28, 29, 30, 33, 45, 100]),
        );
        let trips = f64::from(if self.is_gentle { trips % 8 } else { trips });
        let span =
            stride * trips + if self.is_gentle { 0.0 } else { self.pick(&[0.0, 0.0, 0.0, 1.0]) };
        let (is_up, bound) =
            (self.random.bool(), if self.random.bool() { 0.0 } else { self.value() });
        let start = (if is_up { bound - span } else { bound + span }).clamp(-self.edge, self.edge);
        let counter =
            if self.random.bool() || self.is_gentle { self.constant(0) } else { self.variable() };
        let [start, stride, limit] = [start, stride, bound].map(|value| self.constant(value));
        let [start, stride] = [start, stride].map(|cell| {
            if self.random.u32(..8) == 0 && !self.is_gentle { self.variable() } else { cell }
        });
        let leaves_when = if self.is_gentle {
            When::Zero
        } else {
            self.pick(&[When::Zero, if is_up { When::Positive } else { When::Negative }])
        };
        let compare = |it: &mut Self| {
            if bound != 0.0 {
                it.emit(Op::Sub, limit)
            }
        };

        let tests_first = self.random.bool() || self.is_gentle;
        self.all(&[(Op::Load, start), (Op::Store, counter)]);
        self.items.push(Item::Label(top));
        if tests_first {
            compare(self);
            self.items.push(Item::Jump(leaves_when, out));
        }
        let only_adds = self.random.bool();
        for _ in 0..self.pick(&[0, 1, 1, 2, 2, 3]) {
            if only_adds {
                self.assignment(&[Op::Add, Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul])
            } else {
                self.piece(depth + 1)
            }
        }
        self.all(&[
            (Op::Load, counter),
            (if is_up { Op::Add } else { Op::Sub }, stride),
            (Op::Store, counter),
        ]);
        if tests_first {
            self.items.push(Item::Jump(When::Always, top));
        } else {
            compare(self);
            self.items.push(Item::Jump(if is_up { When::Negative } else { When::Positive }, top));
        }
        self.items.push(Item::Label(out));
    }

    /// A few trips of a loop with no branch in it, but more variables and constants than registers.
    pub fn draw_long_loop(&mut self) {
        let (top, left) = (self.label(), self.constant(2));
        let [one, modulus] = [1, 97].map(|value| self.constant(value));
        let shrink = if self.language == Language::Sml {
            (Op::Mod, modulus)
        } else {
            (Op::Mul, self.constant(0.375))
        };
        let terms: Vec<Cell> =
            (1..self.random.i32(2..80)).map(|value| self.constant(value)).collect();
        self.items.push(Item::Label(top));
        for _ in 0..self.random.usize(220..700) {
            let [first, second, result] = [(); 3].map(|()| self.variable());
            let term = (self.pick(&[Op::Add, Op::Sub]), self.pick(&terms));
            self.all(&[(Op::Load, first), (Op::Add, second), shrink, term, (Op::Store, result)]);
        }
        self.all(&[(Op::Load, left), (Op::Sub, one), (Op::Store, left)]);
        self.items.push(Item::Jump(When::Positive, top));
        self.finish();
    }

    fn choice(&mut self, depth: u32) {
        let (other, end, a, b) = (self.label(), self.label(), self.variable(), self.operand());
        let when = self.pick(&[When::Zero, When::Negative, When::Positive]);
        self.all(&[(Op::Load, a), (Op::Sub, b)]);
        self.items.push(Item::Jump(when, other));
        self.piece(depth + 1);
        self.items.extend([Item::Jump(When::Always, end), Item::Label(other)]);
        self.maybe(3, |it| it.all(&[(Op::Load, b), (Op::Sub, a), (Op::Store, a)]));
        self.maybe(2, |it| it.piece(depth + 1));
        self.items.push(Item::Label(end));
    }

    /// The idioms for a remainder and an exact division, and near misses of them.
    fn remainder(&mut self) {
        let (n, spare, result) = (self.variable(), self.variable(), self.variable());
        let small = self.pick(&[2, 3, 10, -4]);
        let d = if self.random.bool() || self.is_gentle {
            self.constant(small)
        } else {
            self.operand()
        };
        let again = if self.random.u32(..6) == 0 { self.operand() } else { d };
        match self.random.u32(..3) {
            0 => self.all(&[
                (Op::Load, n),
                (Op::Div, d),
                (Op::Mul, again),
                (Op::Store, spare),
                (Op::Load, n),
                (Op::Sub, spare),
            ]),
            1 => self.all(&[(Op::Load, n), (Op::Div, d), (Op::Mul, again), (Op::Sub, n)]),
            _ => self.all(&[
                (Op::Load, n),
                (Op::Mod, d),
                (Op::Store, spare),
                (Op::Load, n),
                (Op::Sub, spare),
                (Op::Div, again),
            ]),
        }
        self.emit(Op::Store, result);
    }

    /// An array access: by a template and an index, by a pointer, or by stepping the operand itself.
    fn indexed(&mut self) {
        let op = self.pick(&[
            Op::Load,
            Op::Store,
            Op::Store,
            Op::Store,
            Op::Add,
            Op::Print,
            Op::Read,
            Op::Mul,
            Op::ReadString,
            Op::PrintString,
        ]);
        let op = if self.is_gentle { Op::Store } else { op };
        let (slot, offset, index) = (self.label(), self.random.i64(0..4), self.variable());
        let (template, value) = (Value::Template(op, Some(offset)), self.operand());
        let placeholder = self.pick(&[Value::Number(0.0), Value::Template(op, None), template]);
        if self.random.u32(..3) == 0 {
            let (step, one) = (self.pick(&[Op::Add, Op::Add, Op::Sub]), self.constant(1));
            self.items.extend([
                Item::Label(slot),
                Item::Slot(template),
                Item::OnCode(Op::Load, slot),
                Item::Do(step, one),
                Item::OnCode(Op::Store, slot),
            ]);
            return;
        }
        let parts = if self.random.u32(..4) == 0 {
            vec![Value::Template(op, None), Value::Address(None)]
        } else {
            vec![template]
        };
        let (eight, is_bounded) = (self.constant(8), self.random.bool() || self.is_gentle);
        self.emit(Op::Load, index);
        if is_bounded {
            self.all(&[(Op::Mod, eight)]);
        }
        for part in parts {
            let part = self.cell(part);
            self.emit(Op::Add, part);
        }
        self.items.extend([
            Item::OnCode(Op::Store, slot),
            Item::Do(Op::Load, value),
            Item::Label(slot),
            Item::Slot(placeholder),
            Item::Do(Op::Store, index),
        ]);
    }

    /// Two calls, each of which stores a whole return jump or computes it.
    fn subroutine(&mut self) {
        let (body, slot, end) = (self.label(), self.label(), self.label());
        let when =
            self.pick(&[When::Always, When::Always, When::Always, When::Zero, When::Negative]);
        for _ in 0..2 {
            let back = self.label();
            let parts = if self.random.u32(..3) == 0 {
                vec![Value::JumpTo(when, None), Value::Address(Some(back))]
            } else {
                vec![Value::JumpTo(when, Some(back))]
            };
            for (part, op) in parts.into_iter().zip([Op::Load, Op::Add]) {
                let part = self.cell(part);
                self.emit(op, part);
            }
            self.items.extend([
                Item::OnCode(Op::Store, slot),
                Item::Jump(When::Always, body),
                Item::Label(back),
            ]);
        }
        self.items.extend([Item::Jump(When::Always, end), Item::Label(body)]);
        self.assignment(&[Op::Add, Op::Sub]);
        let placeholder = self.pick(&[Value::Number(0.0), Value::JumpTo(When::Always, None)]);
        self.items.extend([Item::Label(slot), Item::Slot(placeholder), Item::Label(end)]);
    }

    /// Writes over an instruction with another, with data, or with input.
    fn meddle(&mut self) {
        let victim = self.label();
        let (op, value) = (self.pick(&[Op::Print, Op::Store, Op::Add, Op::Load]), self.value());
        let word = self.pick(&[
            Value::Template(op, Some(-1)),
            Value::Template(op, None),
            Value::Number(value),
        ]);
        let (word, write) = (
            self.cell(word),
            self.pick(&[Op::Store, Op::Store, Op::Store, Op::Read, Op::ReadString]),
        );
        self.items.extend([Item::Do(Op::Load, word), Item::OnCode(write, victim)]);
        self.items.insert(self.random.usize(..=self.items.len()), Item::Label(victim));
    }

    /// Adds jumps from anywhere to anywhere, which gives loops second entries.
    fn tangle(&mut self, pieces: usize) {
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) + pieces / 30 {
            let label = self.label();
            let when = self.pick(&[When::Zero, When::Negative, When::Positive, When::Always]);
            for item in [
                Item::Jump(if self.is_gentle { When::Negative } else { when }, label),
                Item::Label(label),
            ] {
                self.items.insert(self.random.usize(..=self.items.len()), item);
            }
        }
    }
}

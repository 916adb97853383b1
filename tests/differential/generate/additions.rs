//! Pieces of a sketch that use immediates, the index register, and results that wrap.

use super::sketch::{Item, Op, Sketch, Value, When};

const AT_INDEX: [&str; 8] =
    ["loadx", "storex", "storex", "storex", "addx", "subtractx", "multiplyx", "dividex"];
const IMMEDIATES: [&str; 7] =
    ["loadi", "loadi", "addi", "subtracti", "multiplyi", "dividei", "remainderi"];

impl Sketch {
    pub fn addition(&mut self) {
        match self.random.u32(..6) {
            0 | 1 => self.walk(),
            2 => self.subscript(),
            3 => self.store_into_code(),
            _ => self.changing_immediate(),
        }
    }

    /// Goes first, where nothing can keep it from running.
    pub fn open_with_large_power(&mut self) {
        let exponent = self.value().abs().trunc() + 4.0;
        let (base, exponent) = (self.operand(), self.constant(exponent % self.edge));
        let result = self.variable();
        let mut steps = vec![(Op::Load, base), (Op::Pow, exponent), (Op::Store, result)];
        // An exponent that is not a constant goes to a routine, which several powers may share.
        for _ in 0..self.random.u32(..3) {
            let (base, exponent) = (self.operand(), self.variable());
            steps.extend([(Op::Load, exponent), (Op::Store, exponent), (Op::Load, base)]);
            steps.extend([(Op::Pow, exponent), (Op::Store, result), (Op::Print, result)]);
        }
        self.items.splice(..0, steps.into_iter().map(|(op, cell)| Item::Do(op, cell)));
    }

    fn named(&mut self, name: &'static str) {
        let ignored = self.variable();
        self.items.push(Item::Named(name, ignored));
    }

    /// Steps the index register along the array, and perhaps off either end of it.
    fn walk(&mut self) {
        let (top, array) = (self.label(), self.cell(Value::Address(None)));
        let trips = self.pick(&[1, 3, 8, 9, 20]);
        let (left, trips, one) = (self.constant(0), self.constant(trips), self.constant(1));
        let (total, access) = (self.variable(), self.pick(&AT_INDEX));
        let step = self.pick(&["incx", "incx", "decx"]);
        self.all(&[(Op::Load, trips), (Op::Store, left)]);
        self.items.extend([
            Item::Named("setx", array),
            Item::Label(top),
            Item::Do(Op::Load, total),
        ]);
        self.named(access);
        self.emit(Op::Store, total);
        self.named(step);
        self.all(&[(Op::Load, left), (Op::Sub, one), (Op::Store, left)]);
        self.items.push(Item::Jump(When::Positive, top));
    }

    /// One access, at an index that may be anything.
    fn subscript(&mut self) {
        let (index, array) = (self.variable(), self.cell(Value::Address(None)));
        self.emit(Op::Load, index);
        self.maybe(2, |sketch| sketch.emit(Op::Add, array));
        for name in ["swap", self.pick(&["incx", "decx", "nop", "writeacc"]), self.pick(&AT_INDEX)]
        {
            self.named(name);
        }
        self.emit(Op::Store, index);
    }

    fn store_into_code(&mut self) {
        let victim = self.label();
        let word = self.pick(&[Value::Immediate("loadi", -7), Value::Template(Op::Print, Some(1))]);
        let (address, word) = (self.cell(Value::Address(Some(victim))), self.cell(word));
        self.items.extend([Item::Named("setx", address), Item::Do(Op::Load, word)]);
        self.named("storex");
        self.items.insert(self.random.usize(..=self.items.len()), Item::Label(victim));
    }

    /// An instruction whose operand the program adds to, before it runs.
    fn changing_immediate(&mut self) {
        let (slot, name) = (self.label(), self.pick(&IMMEDIATES));
        let operand = self.random.i64(if name == "loadi" { -9..9 } else { 0..9 });
        let (step, by) = (self.pick(&[Op::Add, Op::Sub]), self.operand());
        let variable = self.variable();
        self.items.extend([
            Item::OnCode(Op::Load, slot),
            Item::Do(step, by),
            Item::OnCode(Op::Store, slot),
            Item::Do(Op::Load, variable),
            Item::Label(slot),
            Item::Slot(Value::Immediate(name, operand)),
            Item::Do(Op::Store, variable),
        ]);
    }
}

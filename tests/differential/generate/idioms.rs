//! Sketches of the ways in which SML programs rewrite themselves.
//!
//! The compiler tries such a program on made-up input, and so foresees most of what it does. To reach
//! the code for what it has not foreseen, these also hold *surprises*, which only a very negative
//! input sets off.

use super::sketch::{Cell, Item, Label, Op, Sketch, Value, When};

/// An input from here down to twice this is a surprise.
pub const SURPRISE: i32 = -20;

const ON_ARRAYS: [Op; 6] = [Op::Load, Op::Add, Op::Sub, Op::Store, Op::Store, Op::Print];

impl Sketch {
    /// A loop of idioms that prints what it has, so that a stale value shows at once.
    /// Returns the label of its first instruction, which is the victim of the others.
    pub fn idiom_loop(&mut self) -> Label {
        let (victim, left) = (self.label(), self.constant(0));
        let trips = self.pick(&[2, 3, 5, 8]);
        let [trips, one, term, divisor] = [trips, 1, 7, 50].map(|value| self.constant(value));
        let total = self.variable();
        self.all(&[(Op::Load, trips), (Op::Store, left)]);
        self.items.push(Item::Label(victim));
        self.all(&[(Op::Add, term), (Op::Add, total)]);
        self.maybe(2, |sketch| sketch.emit(Op::Mod, divisor));
        self.all(&[(Op::Store, total), (Op::Print, total)]);
        // An overlay leaves no room for other idioms on the classic machine.
        let idioms = self.pick(&[0, 1, 1, 1, 1, 2, 2]);
        if idioms == 0 {
            self.overlay(left, total);
        }
        for _ in 0..idioms {
            match self.random.u32(..16) {
                0 => self.built_from_opcode(left),
                1 => self.table_of_instructions(left),
                2 => self.toggle(),
                3 => self.jump_table(left),
                4 => self.poke(victim),
                5 => self.stack(left),
                6 if self.has_additions => self.addition(),
                6 => self.piece(1),
                7 => self.string_before_code(),
                8 => self.one_past_the_array(left),
                9 | 10 => self.stray_store(victim, &[total, term, divisor], left),
                _ => self.surprising_store(victim, &[total, term, left, divisor]),
            }
        }
        self.all(&[(Op::Load, left), (Op::Sub, one), (Op::Store, left)]);
        self.items.push(Item::Jump(When::Positive, victim));
        victim
    }

    /// Overwrites a loop that has had its turn, and as a surprise goes back to it.
    pub fn overwrite(&mut self, victim: Label) {
        let (address, word) = (Value::Address(Some(victim)), Value::Template(Op::Print, Some(1)));
        let [address, word] = [address, word].map(|value| self.cell(value));
        self.emit(Op::Load, address);
        self.add_opcode(Op::Store);
        self.run_accumulator(word);
        self.surprise(Value::JumpTo(When::Always, Some(victim)), word);
    }

    /// Stores the accumulator in a slot, and runs that with `value` loaded.
    fn run_accumulator(&mut self, value: Cell) {
        let slot = self.label();
        self.items.extend([
            Item::OnCode(Op::Store, slot),
            Item::Do(Op::Load, value),
            Item::Label(slot),
            Item::Slot(Value::Number(0.0)),
        ]);
    }

    /// Makes the address in the accumulator an instruction, by an opcode that is multiplied up.
    fn add_opcode(&mut self, op: Op) {
        let (address, half) = (self.constant(0), self.cell(Value::HalfOfOpcode(op)));
        let two = self.constant(2);
        self.all(&[(Op::Store, address), (Op::Load, half), (Op::Mul, two), (Op::Add, address)]);
    }

    fn built_from_opcode(&mut self, index: Cell) {
        let (op, array, variable) =
            (self.pick(&ON_ARRAYS), self.cell(Value::Address(None)), self.variable());
        self.all(&[(Op::Load, index), (Op::Add, array)]);
        self.add_opcode(op);
        self.run_accumulator(variable);
        self.emit(Op::Store, variable);
    }

    /// Grows down, from within the array and perhaps out of it.
    fn stack(&mut self, depth: Cell) {
        let top = self.random.i64(3..9);
        for op in [Op::Store, Op::Print] {
            let template = self.cell(Value::Template(op, Some(top)));
            self.all(&[(Op::Load, template), (Op::Sub, depth)]);
            self.run_accumulator(depth);
        }
        // Cells that are named side by side look like variables, though the stack runs over them.
        let named = [top - 1, top - 2].map(|cell| Value::Template(Op::Print, Some(cell)));
        self.maybe(2, |sketch| sketch.items.extend(named.map(Item::Slot)));
    }

    /// Stores to an array's last cell, or as a surprise to the first of two constants that follow it.
    fn one_past_the_array(&mut self, value: Cell) {
        let last = self.random.i64(1..5);
        let (flag, store) =
            (self.read_surprise(), self.cell(Value::Template(Op::Store, Some(last))));
        self.all(&[(Op::Load, store), (Op::Add, flag)]);
        self.run_accumulator(value);
        let constants = [last + 1, last + 2].map(|cell| Value::Template(Op::Print, Some(cell)));
        self.items.extend(constants.map(Item::Slot));
    }

    /// Stores to the array by an index, or as a surprise to one of `cells` or to the victim.
    fn stray_store(&mut self, victim: Label, cells: &[Cell], index: Cell) {
        let (stray, value) = if self.random.u32(..3) == 0 {
            (Value::OnCode(Op::Store, victim), self.cell(Value::On(Op::Sub, cells[1])))
        } else {
            (Value::On(Op::Store, self.pick(cells)), index)
        };
        let (flag, usual) = (self.read_surprise(), self.cell(Value::Template(Op::Store, Some(1))));
        let stray = self.cell(stray);
        self.all(&[(Op::Load, stray), (Op::Sub, usual), (Op::Mul, flag), (Op::Add, usual)]);
        self.run_accumulator(value);
    }

    /// Copies two neighbouring words of a table into place, and runs them. The trip picks which, and a
    /// surprise picks others, which may be the same words in another order.
    fn overlay(&mut self, trip: Cell, total: Cell) {
        let words = [Op::Add, Op::Sub, Op::Store, Op::Print].map(|op| Value::On(op, total));
        let table = [(); 4].map(|()| self.pick(&words));
        let [first, ..] = table.map(|word| self.cell(word));
        let [copy, place] = [(); 2].map(|()| self.label());
        let load = self.cell(Value::On(Op::Load, first));
        let store = self.cell(Value::OnCode(Op::Store, place));
        let [one, two, left, word] = [1, 2, 0, 0].map(|value| self.constant(value));
        let flag = self.read_surprise();
        self.all(&[(Op::Load, trip), (Op::Mod, two), (Op::Add, flag), (Op::Store, flag)]);
        self.emit(Op::Load, two);
        self.items.push(Item::Label(copy));
        self.all(&[(Op::Sub, one), (Op::Store, left), (Op::Add, flag), (Op::Add, load)]);
        self.run_accumulator(word);
        self.all(&[(Op::Store, word), (Op::Load, left), (Op::Add, store)]);
        self.run_accumulator(word);
        self.emit(Op::Load, left);
        self.items.push(Item::Jump(When::Positive, copy));
        self.emit(Op::Load, trip);
        self.items.push(Item::Label(place));
        self.items.extend([Item::Slot(Value::Number(0.0)); 2]);
        self.emit(Op::Store, total);
    }

    /// Reads a string into one cell, so that a longer one overwrites the code that follows.
    fn string_before_code(&mut self) {
        let [string, after] = [(); 2].map(|()| self.label());
        self.items.extend([
            Item::OnCode(Op::ReadString, string),
            Item::Jump(When::Always, after),
            Item::Label(string),
            Item::Slot(Value::Number(0.0)),
            Item::Label(after),
        ]);
    }

    /// Loads the entry of a table of three that `index` picks.
    fn look_up(&mut self, index: Cell, entries: [Value; 3]) {
        let [first, ..] = entries.map(|entry| self.cell(entry));
        let (three, load) = (self.constant(3), self.cell(Value::On(Op::Load, first)));
        self.all(&[(Op::Load, index), (Op::Mod, three), (Op::Add, load)]);
        self.run_accumulator(index);
    }

    fn table_of_instructions(&mut self, index: Cell) {
        let entries = [(); 3].map(|()| Value::On(self.pick(&ON_ARRAYS), self.operand()));
        let variable = self.variable();
        self.look_up(index, entries);
        self.run_accumulator(variable);
        self.emit(Op::Store, variable);
    }

    /// The table holds plain addresses, and the input may move the branch off them.
    fn jump_table(&mut self, index: Cell) {
        let cases = [(); 3].map(|()| self.label());
        let jump = self.cell(Value::JumpTo(When::Always, None));
        let flag = self.read_surprise();
        self.look_up(index, cases.map(|case| Value::Address(Some(case))));
        self.all(&[(Op::Add, flag), (Op::Add, jump)]);
        self.run_accumulator(index);
        for case in cases {
            let variable = self.variable();
            self.items.push(Item::Label(case));
            self.all(&[(Op::Add, index), (Op::Store, variable)]);
        }
    }

    fn toggle(&mut self) {
        let (slot, variable, operand) = (self.label(), self.variable(), self.operand());
        let [first, second] = [Op::Add, self.pick(&ON_ARRAYS)].map(|op| Value::On(op, operand));
        let [first_cell, second_cell] = [first, second].map(|word| self.cell(word));
        self.items.extend([
            Item::Do(Op::Load, first_cell),
            Item::OnCode(Op::Sub, slot),
            Item::Do(Op::Add, second_cell),
            Item::OnCode(Op::Store, slot),
            Item::Do(Op::Load, variable),
            Item::Label(slot),
            Item::Slot(first),
            Item::Do(Op::Store, variable),
        ]);
    }

    /// Stores an instruction as far from the victim, or from the array, as the input says.
    fn poke(&mut self, victim: Label) {
        let base =
            self.pick(&[Value::OnCode(Op::Store, victim), Value::Template(Op::Store, Some(0))]);
        let word = Value::On(self.pick(&ON_ARRAYS), self.variable());
        let (distance, [base, word]) = (self.constant(0), [base, word].map(|it| self.cell(it)));
        self.all(&[(Op::Read, distance), (Op::Load, distance), (Op::Add, base)]);
        self.run_accumulator(word);
    }

    /// Writes to what native code keeps in a register, or assumes.
    fn surprising_store(&mut self, victim: Label, cells: &[Cell]) {
        let op = self.pick(&[Op::Store, Op::Store, Op::Store, Op::Read, Op::ReadString]);
        let (store, value) = match self.random.u32(..8) {
            0..2 => (Value::OnCode(op, victim), Value::On(Op::Sub, cells[1])),
            2 if self.has_additions => {
                // Native code counts on from what the surprise left in the register.
                let increment = Value::Immediate("incx", 0);
                self.items.push(Item::Slot(increment));
                (increment, Value::Number(0.0))
            }
            3 => (Value::Immediate("debug", 1), Value::Number(0.0)),
            _ => (Value::On(op, self.pick(cells)), Value::Number(3.0)),
        };
        let value = self.cell(value);
        self.surprise(store, value);
    }

    /// A cell that is 1 after a surprising input, and otherwise 0.
    fn read_surprise(&mut self) -> Cell {
        let (flag, threshold) = (self.constant(0), self.constant(SURPRISE));
        self.all(&[(Op::Read, flag), (Op::Load, flag), (Op::Div, threshold), (Op::Store, flag)]);
        flag
    }

    /// Runs a harmless load, or as a surprise `word`, with `value` loaded.
    fn surprise(&mut self, word: Value, value: Cell) {
        let flag = self.read_surprise();
        let [word, usual] = [word, Value::On(Op::Load, value)].map(|word| self.cell(word));
        self.all(&[(Op::Load, word), (Op::Sub, usual), (Op::Mul, flag), (Op::Add, usual)]);
        self.run_accumulator(value);
    }
}

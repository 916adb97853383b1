//! A running program's state, in the names that its source uses.

use crate::engine::Settings;
use crate::engine::interpreter::{Interpreter, State};
use crate::frontend::sml::Machine;
use crate::frontend::{Ast, CellKind, Purpose, Symbols};
use crate::ir::{Number, Position, Program, Type};
use crate::runtime::dump::Dump;
use crate::runtime::frame;
use crate::runtime::number::{parse_float, parse_int};
use crate::runtime::options::NO_LIMIT;
use crate::source::{Source, printable};

/// Something that has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Accumulator,
    IndexRegister,
    /// An index into [`Symbols::variables`].
    Variable(usize),
    Cell(usize),
    /// An index into [`Symbols::regions`], of an array, and an index into that.
    Element(usize, usize),
    /// An index into [`Symbols::regions`].
    String(usize),
}

pub struct Inspector {
    pub source: Source,
    pub program: Program,
    pub symbols: Symbols,
    /// For spelling out the words in memory, if the program is SML.
    pub machine: Option<Machine>,
    pub interpreter: Interpreter,
}

impl Inspector {
    pub fn new(source: &Source, ast: &Ast) -> Self {
        let (program, symbols) = ast.lower(source, Purpose::Inspecting);
        let interpreter =
            Interpreter::new(&program, Settings { fuel: Some(NO_LIMIT), ..Settings::default() });
        Self {
            source: source.clone(),
            program,
            symbols,
            machine: ast.machine().cloned(),
            interpreter,
        }
    }

    pub fn items(&self) -> impl Iterator<Item = Item> {
        let (memory, symbols) = (&self.program.memory, &self.symbols);
        let registers = [
            symbols.accumulator.map(|_| Item::Accumulator),
            memory.has_index_register.then_some(Item::IndexRegister),
        ];
        let cells = 0..if symbols.regions.is_some() { 0 } else { memory.cells.len() };
        let in_regions = symbols.regions().iter().enumerate().flat_map(|(index, region)| {
            let elements = 0..if region.is_string { 0 } else { region.cells.len() };
            elements
                .map(move |element| Item::Element(index, element))
                .chain(region.is_string.then_some(Item::String(index)))
        });
        let variables = (0..symbols.variables.len()).map(Item::Variable);
        registers
            .into_iter()
            .flatten()
            .chain(variables)
            .chain(cells.map(Item::Cell))
            .chain(in_regions)
    }

    /// What the word at this address of memory belongs to.
    pub fn item_at(&self, address: usize) -> Option<Item> {
        let memory = &self.program.memory;
        if let Some(regions) = &self.symbols.regions {
            let index = regions.partition_point(|region| region.cells.end <= address);
            let region = regions.get(index)?;
            Some(if region.is_string {
                Item::String(index)
            } else {
                Item::Element(index, address - region.cells.start)
            })
        } else if address < memory.cells.len() {
            Some(Item::Cell(address))
        } else if memory.has_index_register && address == memory.cells.len() {
            Some(Item::IndexRegister)
        } else {
            None
        }
    }

    /// A string's name, or an array's with an index: `a(3)`.
    fn find_in_regions(&self, text: &str) -> Option<Item> {
        let (name, element) = match text.split_once(['(', '[']) {
            Some((name, rest)) => (name, Some(rest.strip_suffix([')', ']'])?.parse().ok()?)),
            None => (text, None),
        };
        let regions = self.symbols.regions();
        let index = regions
            .iter()
            .position(|it| it.name == name.to_lowercase() && it.is_string == element.is_none())?;
        match element {
            Some(element) => {
                (element < regions[index].cells.len()).then_some(Item::Element(index, element))
            }
            None => Some(Item::String(index)),
        }
    }

    /// Whether it is one of a memory's many words that hold 0, and so not worth a mention.
    pub fn is_blank(&self, state: &State, item: Item) -> bool {
        matches!(item, Item::Cell(_) | Item::Element(..))
            && self.kind(item) != Some(CellKind::Variable)
            && self.value(state, item).is_some_and(|it| it.as_float() == 0.0)
    }

    /// Whether it is a cell that assembly names as a variable, or as an element of one.
    pub fn is_variable(&self, item: Item) -> bool {
        matches!(self.kind(item), Some(CellKind::Variable | CellKind::Element))
    }

    fn kind(&self, item: Item) -> Option<CellKind> {
        let Item::Cell(address) = item else { return None };
        self.symbols.cell_at(address).map(|cell| cell.kind)
    }

    /// By a variable's or a cell's name, `acc`, `x`, or an address.
    pub fn find(&self, name: &str) -> Option<Item> {
        let has_accumulator = self.symbols.accumulator.is_some();
        let names = || self.symbols.variables.iter().map(|symbol| &symbol.name);
        let ignoring_case = || {
            names().position(|it| {
                self.symbols.ignores_case && it.to_lowercase() == name.to_lowercase()
            })
        };
        let variable = names().position(|it| it == name).or_else(ignoring_case).map(Item::Variable);
        let is_accumulator =
            has_accumulator && ["acc", "$acc", "accumulator"].contains(&&*name.to_lowercase());
        let mut named_cells = self.symbols.cells.iter();
        let cell = named_cells.find(|cell| cell.name.to_lowercase() == name.to_lowercase());
        let is_index = self.program.memory.has_index_register
            && ["x", "$x", "indexregister"].contains(&&*name.to_lowercase());
        variable
            .or(cell.map(|cell| Item::Cell(cell.address)))
            .or(is_index.then_some(Item::IndexRegister))
            .or(is_accumulator.then_some(Item::Accumulator))
            .or_else(|| self.find_in_regions(name))
            .or_else(|| self.address(name).map(Item::Cell))
    }

    pub fn address(&self, text: &str) -> Option<usize> {
        let digits = text.trim_matches(['[', ']', '*', '@']);
        usize::from_str_radix(digits, self.radix())
            .ok()
            .filter(|&it| it < self.program.memory.cells.len() && self.symbols.regions.is_none())
    }

    pub fn radix(&self) -> u32 {
        self.program.memory.layout.map_or(10, |layout| layout.radix)
    }

    pub fn name(&self, item: Item) -> String {
        if let Item::Cell(address) = item
            && let Some(cell) = self.symbols.cell_at(address)
            && cell.kind != CellKind::Constant
        {
            return printable(&cell.name, 40);
        }
        // A register gives way to a cell that has its name.
        let register = |name: &str| {
            let is_taken = self.symbols.cells.iter().any(|it| it.name.eq_ignore_ascii_case(name));
            if is_taken { format!("${name}") } else { name.to_owned() }
        };
        match (item, self.program.memory.layout) {
            (Item::Accumulator, _) => register("acc"),
            (Item::IndexRegister, _) => register("x"),
            (Item::Variable(index), _) => printable(&self.symbols.variables[index].name, 40),
            (Item::Cell(address), Some(layout)) => format!("[{}]", layout.address(address as u32)),
            (Item::Cell(address), None) => format!("[{address}]"),
            (Item::Element(array, index), _) => {
                format!("{}({index})", printable(&self.symbols.regions()[array].name, 40))
            }
            (Item::String(string), _) => printable(&self.symbols.regions()[string].name, 40),
        }
    }

    /// `None` for a variable that is unset, and for a string.
    pub fn value(&self, state: &State, item: Item) -> Option<Number> {
        let get = |var| state.get(&self.program, var);
        match item {
            Item::Accumulator => self.symbols.accumulator.map(get),
            Item::Variable(index) => {
                let symbol = &self.symbols.variables[index];
                let is_set =
                    symbol.stamp.is_none() || symbol.stamp.map(get) == self.symbols.epoch.map(get);
                is_set.then(|| get(symbol.value))
            }
            Item::Cell(address) => {
                Some(self.program.memory.ty.decode(state.frame[frame::MEMORY + address]))
            }
            Item::Element(array, index) => self.value(state, self.cell_of(array, index)),
            Item::String(_) => None,
            Item::IndexRegister => {
                let place = self.interpreter.description().index_register()?;
                Some(self.program.memory.ty.decode(state.frame[place]))
            }
        }
    }

    fn cell_of(&self, region: usize, index: usize) -> Item {
        Item::Cell(self.symbols.regions()[region].cells.start + index)
    }

    pub fn shown(&self, state: &State, item: Item) -> String {
        if let Item::String(string) = item {
            let code = |index| {
                self.value(state, self.cell_of(string, index)).map_or(0, |it| it.as_float() as u8)
            };
            let text: String = (1..=code(0).into()).map(|index| char::from(code(index))).collect();
            return format!("{text:?}");
        }
        match (self.value(state, item), self.program.memory.layout) {
            (None, _) => "unset".into(),
            (Some(word), Some(layout)) if !matches!(item, Item::Variable(_)) => {
                layout.word(word).to_string()
            }
            (Some(value), _) => value.to_string(),
        }
    }

    pub fn set(&self, state: &mut State, item: Item, value: Number) {
        let program = &self.program;
        match item {
            Item::Accumulator => {
                self.symbols.accumulator.into_iter().for_each(|var| state.set(program, var, value))
            }
            Item::Variable(index) => {
                let symbol = &self.symbols.variables[index];
                state.set(program, symbol.value, value);
                if let Some((stamp, epoch)) = symbol.stamp.zip(self.symbols.epoch) {
                    state.set(program, stamp, state.get(program, epoch));
                }
            }
            Item::Cell(address) => state.frame[frame::MEMORY + address] = value.to_bits(),
            Item::Element(array, index) => self.set(state, self.cell_of(array, index), value),
            Item::String(_) => {}
            Item::IndexRegister => {
                if let Some(place) = self.interpreter.description().index_register() {
                    state.frame[place] = value.to_bits();
                }
            }
        }
    }

    /// Reads `text` as a value that `item` can hold.
    pub fn parse_value(&self, item: Item, text: &str) -> Result<Number, String> {
        let (ty, layout) = match item {
            Item::Variable(index) => {
                (self.program.type_of(self.symbols.variables[index].value), None)
            }
            Item::String(_) => return Err("a string cannot be set".into()),
            Item::Element(..) => (self.program.memory.ty, None),
            Item::Accumulator if self.program.memory.cells.is_empty() => (Type::Float, None),
            Item::Accumulator | Item::Cell(_) | Item::IndexRegister => {
                (self.program.memory.ty, self.program.memory.layout)
            }
        };
        let value = match (ty, layout.map(|it| it.radix)) {
            (_, Some(16)) => i64::from_str_radix(text, 16).ok().map(|whole| ty.number(whole)),
            (Type::Int, _) => parse_int(text).map(Number::Int),
            (Type::Float, _) => parse_float(text).map(Number::Float),
        };
        let largest = layout.map(|layout| layout.largest_word()).or(self.symbols.largest);
        let kind = if ty == Type::Int { "a whole number" } else { "a number" };
        match (value.ok_or(format!("`{text}` is not {kind}"))?, largest) {
            (value, Some(largest)) if value.as_float().abs() > largest as f64 => {
                Err(format!("{text} does not fit in a word"))
            }
            (value, _) => Ok(value),
        }
    }

    pub fn differs(&self, before: &State, after: &State, item: Item) -> bool {
        match (self.value(before, item), self.value(after, item)) {
            (Some(old), Some(new)) => {
                old != new && !(old.as_float().is_nan() && new.as_float().is_nan())
            }
            _ => self.shown(before, item) != self.shown(after, item),
        }
    }

    /// The accumulator, and whatever else has changed.
    pub fn summary(&self, before: &State, after: &State) -> String {
        self.changes(before, after, self.items()).join(", ")
    }

    /// The pieces of a [summary](Self::summary) that looks only at the items `among`.
    pub fn changes(
        &self,
        before: &State,
        after: &State,
        among: impl Iterator<Item = Item>,
    ) -> Vec<String> {
        const MOST_SHOWN: usize = 8;
        let matters = |&item: &Item| item == Item::Accumulator || self.differs(before, after, item);
        let describe = |item| match item {
            Item::Accumulator => format!("acc = {}", self.shown(after, item)),
            _ => format!(
                "{}: {} -> {}",
                self.name(item),
                self.shown(before, item),
                self.shown(after, item)
            ),
        };
        let mut items: Vec<Item> = among.filter(matters).collect();
        // Assembly's variables lie after its code, but are the last thing to leave out.
        items.sort_by_key(|&item| matches!(item, Item::Cell(_)) && !self.is_variable(item));
        let more =
            (items.len() > MOST_SHOWN).then(|| format!("and {} more", items.len() - MOST_SHOWN));
        items.into_iter().take(MOST_SHOWN).map(describe).chain(more).collect()
    }

    pub fn line_at(&self, position: u32) -> Option<u32> {
        self.program.origin.line_at(Position(position))
    }

    /// Like [`Self::line_at`], but `None` for the later words of a line that assembles to several.
    pub fn line_started_at(&self, position: u32) -> Option<u32> {
        let line = self.line_at(position);
        let is_part = position > 0 && self.symbols.notes.contains_key(&(position as usize));
        if is_part && self.line_at(position - 1) == line { None } else { line }
    }

    /// The instruction at `position`. A Simpletron's is shown as it now is.
    pub fn instruction(&self, state: &State, position: u32) -> String {
        let Some(machine) = &self.machine else {
            return self.line_at(position).map(|line| self.code(line)).unwrap_or_default();
        };
        let Some(&original) = self.program.memory.cells.get(position as usize) else {
            return "(past the end of memory)".into();
        };
        let word = self.value(state, Item::Cell(position as usize)).unwrap_or(original);
        let meaning = machine.disassemble_with(word, &self.symbols);
        let mut meaning = meaning.unwrap_or("(no instruction)".into());
        if let Some(cell) = self.symbols.cell_at(position as usize) {
            meaning = format!("{}: {meaning}", printable(&cell.name, 40));
        }
        if let Some(note) = self.symbols.notes.get(&(position as usize)) {
            meaning += &format!(" ({note})");
        }
        let was = if word == original {
            String::new()
        } else {
            format!(" (rewritten; was {})", machine.layout.word(original))
        };
        format!(
            "{}  {}  {meaning}{was}",
            machine.layout.address(position),
            machine.layout.word(word)
        )
    }

    /// A line without its comment, or anything else that the front end ignored.
    fn code(&self, line: u32) -> String {
        let as_read = self.symbols.lines_as_read.get(&line).cloned();
        as_read.unwrap_or_else(|| self.program.origin.code(line))
    }

    /// The line at `position`, as the label that it starts with, if it has one, and the rest.
    pub fn statement(&self, position: u32) -> (String, String) {
        let Some(line) = self.line_at(position) else { return Default::default() };
        let code = self.code(line);
        if let Some((first, rest)) = code.split_once(' ') {
            let label = first.trim_end_matches(':').to_lowercase();
            let mut labels = self.symbols.labels.iter();
            if labels.any(|(name, at)| *at == line && name.to_lowercase() == label) {
                return (first.to_owned(), rest.to_owned());
            }
        }
        (String::new(), code)
    }

    /// A word machine's dump, with the counter at `position`.
    pub fn dump(&self, state: &State, position: u32) -> Option<String> {
        let memory = &state.frame[self.interpreter.description().memory()];
        let counter = position.min(memory.len().checked_sub(1)? as u32);
        let dump = Dump {
            layout: self.program.memory.layout?,
            accumulator: self.value(state, Item::Accumulator)?,
            index: self.value(state, Item::IndexRegister),
            counter,
            instruction: self.value(state, Item::Cell(counter as usize))?,
            memory,
            float_memory: self.program.memory.ty == Type::Float,
        };
        Some(dump.to_string())
    }
}

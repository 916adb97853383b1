//! The translation as text. Whatever is not a word is a comment, so the final listing loads as SML.

use super::{Datum, Operand, Translation, Word, parts_of};
use crate::frontend::simple::ast::Action;
use crate::ir::Number;
use crate::source::{Listing, Source, printable, printable_name};

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    First,
    Second,
}

impl Translation<'_> {
    /// The words before any jump forward is filled in, with each expression's postfix form.
    pub fn first_pass_listing(&self, source: &Source) -> Listing {
        let mut listing = self.code_listing(source, Pass::First);
        self.add_symbol_table(&mut listing);
        listing
    }

    /// The whole program, as a file of SML.
    pub fn listing(&self, source: &Source) -> Listing {
        let mut listing = self.code_listing(source, Pass::Second);
        let layout = self.ast.machine.layout;
        if !self.data.is_empty() {
            listing.push(None, "; Data");
        }
        for (index, &datum) in self.data.iter().enumerate().rev() {
            let value = if let Datum::Constant(value) = datum { value } else { 0 };
            let address = self.written(Operand::Data(index));
            let word = layout.word(Number::Int(value));
            listing.push(None, format!("{address} {word} ; {}", self.name(datum)));
        }
        self.add_symbol_table(&mut listing);
        if self.symbols.contains_key(&Datum::Constant(-layout.largest_word())) {
            listing.push(None, layout.sentinel());
        }
        listing
    }

    fn code_listing(&self, source: &Source, pass: Pass) -> Listing {
        let mut listing = Listing::default();
        let mut statements = self.ast.statements.iter().enumerate().peekable();
        for line in source.lines().filter(|line| !line.text.trim().is_empty()) {
            let mut add = |text: String| listing.push(Some(line.number), text);
            add(format!("; {}", line.excerpt()));
            let Some((index, statement)) =
                statements.next_if(|(_, it)| it.span.line == line.number)
            else {
                continue;
            };
            if pass == Pass::First {
                for form in self.postfix_forms(&statement.action) {
                    add(format!("; postfix: {form}"));
                }
            }
            for address in self.starts[index]..self.starts[index + 1] {
                let is_forward = matches!(self.code[address].operand, Operand::Statement(target) if target > index);
                add(self.row(address, pass == Pass::First && is_forward));
            }
        }
        let added = self.starts[self.ast.statements.len()];
        if added < self.code.len() {
            listing.push(None, "; The program has no `end` here, so one is added");
            listing.push(None, self.row(added, false));
        }
        listing
    }

    /// The postfix form of each of the action's expressions that has an operator.
    fn postfix_forms(&self, action: &Action) -> Vec<String> {
        let mut forms = Vec::new();
        let (_, expressions) = parts_of(action);
        for expression in expressions {
            let nodes = self.ast.postfix(expression);
            if nodes.len() > 1 {
                let words: Vec<_> = nodes.iter().map(|&node| self.ast.text_of(node)).collect();
                forms.push(printable(&words.join(" "), 200));
            }
        }
        forms
    }

    /// An open word has the operand 0, as in the book, until the second pass.
    fn row(&self, address: usize, is_open: bool) -> String {
        let word = &self.code[address];
        let &Word { name, operand } = word;
        let layout = self.ast.machine.layout;
        let target = if is_open { 0 } else { self.address(operand) };
        let value = self.opcode(word).unwrap_or(0) * layout.addresses() + target as i64;
        let meaning = match operand {
            _ if is_open => " forward: flagged for the second pass".into(),
            Operand::None => String::new(),
            Operand::Data(index) => format!(" {}", self.name(self.data[index])),
            Operand::Statement(_) | Operand::Address(_) => format!(" to {}", self.written(operand)),
        };
        format!(
            "{} {} ; {name}{meaning}",
            layout.address(address as u32),
            layout.word(Number::Int(value))
        )
    }

    /// In the book's form: L for a line, V for a variable and C for a constant. Temporaries are not in it.
    fn add_symbol_table(&self, listing: &mut Listing) {
        listing.push(None, "; Symbol     Type  Location");
        let mut add = |line, name: &str, kind: char, operand| {
            listing.push(
                line,
                format!("; {:10} {kind}     {}", printable_name(name), self.written(operand)),
            );
        };
        for label in self.ast.labels_in_order() {
            add(Some(label.line), &label.name, 'L', Operand::Statement(label.statement));
        }
        for (index, &datum) in self.data.iter().enumerate() {
            match datum {
                Datum::Variable(_) => add(None, &self.name(datum), 'V', Operand::Data(index)),
                Datum::Constant(_) => add(None, &self.name(datum), 'C', Operand::Data(index)),
                Datum::Temporary(_) => {}
            }
        }
    }

    fn written(&self, operand: Operand) -> String {
        self.ast.machine.address_text(self.address(operand))
    }

    fn name(&self, datum: Datum) -> String {
        match datum {
            Datum::Variable(variable) => printable_name(self.ast.name(variable)),
            Datum::Constant(value) => value.to_string(),
            Datum::Temporary(number) => format!("temporary {number}"),
        }
    }
}

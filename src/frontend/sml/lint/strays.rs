//! The places where execution can *stray* from the code, into a word that cannot be run.
//!
//! The word that faults is seldom the mistake. So each stray is traced to its cause, such as a missing
//! halt or a wrong branch, and blamed on the line that has to change. The warning and the fault both
//! give that cure.

use super::code_as_data::overwrites_halt;
use super::flow::{Flow, expected};
use crate::frontend::sml::Address;
use crate::frontend::sml::assembly::Annotations;
use crate::frontend::sml::machine::{Effect, Operation, Successor, When};
use crate::frontend::sml::plan::Variant;
use crate::source::counted;

/// Each costs a walk over memory, and nobody reads more than this.
const MOST_EXPLAINED: usize = 50;

#[derive(Debug)]
pub struct Stray {
    pub cause: Cause,
    /// The cell that faults, or the one past the end of memory.
    pub cell: Address,
    /// The cell whose line has the mistake.
    pub blamed: Address,
    pub problem: String,
    /// It names its own cell or line, because a fault may show it away from them.
    pub cure: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// The code ends, and execution goes on.
    MissingHalt,
    /// Data or an empty cell stands before some of the code.
    DataInTheWay,
    WrongBranch,
    /// The word is meant as an instruction, but this machine has none like it.
    BadInstruction,
    BeyondMemory,
}

pub fn find(flow: &Flow, assembly: Option<&Annotations>) -> Vec<Stray> {
    let faults = flow.graph.faults_run_into();
    if faults.is_empty() {
        return Vec::new();
    }
    let tracer = Tracer { flow, assembly, is_operand: flow.image.operands() };
    let explained = faults.into_iter().take(MOST_EXPLAINED);
    let mut strays: Vec<Stray> = explained.map(|(cell, from)| tracer.trace(cell, from)).collect();
    // A halt that is overwritten is not missing.
    if overwrites_halt(flow) {
        strays.retain(|stray| stray.cause != Cause::MissingHalt);
    }
    strays
}

struct Tracer<'a> {
    flow: &'a Flow<'a>,
    assembly: Option<&'a Annotations>,
    /// Cells that some instruction uses as data, whether or not execution gets to it.
    is_operand: Vec<bool>,
}

impl Tracer<'_> {
    fn trace(&self, cell: Address, from: Option<Address>) -> Stray {
        let image = self.flow.image;
        let branch = from.and_then(|from| Some((from, self.target_of(from, cell)?)));
        if branch.is_none() && cell == image.cells.len() {
            return Stray {
                cause: Cause::MissingHalt,
                cell,
                blamed: cell - 1,
                problem: "execution can run off the end of memory from here".into(),
                cure: "end the program with a halt".into(),
            };
        }
        let cell = branch.map_or(cell, |(_, target)| target);
        if image.instruction_in(cell).is_some() {
            return self.beyond_memory(cell);
        }
        if let Some(label) = self.assembly.and_then(|it| it.labels_without_colon.get(&cell)) {
            let problem = format!("with no colon, `{label}` is a cell of data, and not a label");
            let cure = format!("on line {}, write `{label}:`", self.line(cell));
            return Stray { cause: Cause::DataInTheWay, cell, blamed: cell, problem, cure };
        }
        if let Some(stray) = self.bad_instruction(cell) {
            return stray;
        }
        let has_code_after = self.code_after(cell).is_some();
        match branch {
            Some((from, _)) if has_code_after || !self.wants_halt(cell) => {
                self.wrong_branch(from, cell)
            }
            _ if has_code_after || cell == 0 => self.data_in_the_way(cell),
            _ => self.missing_halt(cell),
        }
    }

    /// Where the instruction in `from` branches to, if that is how it gets to the graph's `node`.
    fn target_of(&self, from: Address, node: Address) -> Option<Address> {
        let Flow { image, plan, extent, .. } = *self.flow;
        if from >= extent {
            return None;
        }
        for variant in expected(image, plan, from) {
            for successor in variant.successors(from) {
                match successor {
                    Successor::Next(next) if next == node => return None,
                    Successor::Target(target) if target.min(extent - 1) == node => {
                        return Some(target);
                    }
                    _ => {}
                }
            }
        }
        None
    }

    /// Whether the cell is written as an instruction, and is not used as a number.
    fn is_code(&self, cell: Address) -> bool {
        let Flow { image, plan, .. } = self.flow;
        image.looks_like_code(cell) && (plan.is_code(cell) || !self.is_operand[cell])
    }

    /// The next cell that holds code.
    fn code_after(&self, cell: Address) -> Option<Address> {
        (cell + 1..self.flow.extent).find(|&later| self.is_code(later))
    }

    /// Whether the cell comes straight after code that does not end in a halt.
    fn wants_halt(&self, cell: Address) -> bool {
        cell > 0 && self.is_code(cell - 1) && !self.flow.image.halts_at(cell - 1)
    }

    fn beyond_memory(&self, cell: Address) -> Stray {
        let cells = counted(self.flow.image.machine.cells, "cell");
        Stray {
            cause: Cause::BeyondMemory,
            cell,
            blamed: cell,
            problem: format!("this address is beyond the {cells} of memory, which is a fault"),
            cure: "correct the address, or give the machine more cells with `--memory N`".into(),
        }
    }

    /// In a file of words, one that nothing uses as data was meant to be run.
    fn bad_instruction(&self, cell: Address) -> Option<Stray> {
        let image = self.flow.image;
        let machine = &image.machine;
        if self.assembly.is_some() || self.is_operand[cell] {
            return None;
        }
        let addresses = machine.layout.addresses();
        // A point, as in `10.09`, is treated like a minus: it is a mark to be left out.
        let unpointed = (image.cells[cell].as_float() * addresses as f64).round() as i64;
        let word = image.cells[cell].whole().unwrap_or(-unpointed);
        let opcode = word / addresses;
        let address = machine.address_text(cell);
        let holds = format!("cell {address} holds {}", image.word_in(cell));
        let (problem, cure) = if let Some(meant) = self.instruction_meant(word) {
            let layout = machine.layout;
            let form = format!(
                "an instruction is positive, with {} digits of opcode and then {} of address",
                layout.opcode_digits, layout.address_digits
            );
            let meant = machine.word_type.number(meant);
            let meaning = machine.disassemble(meant)?;
            (
                format!("execution can reach a word that is no instruction: {holds}"),
                format!("{form}; for `{meaning}`, write {} in cell {address}", layout.word(meant)),
            )
        } else if opcode > 0 {
            let problem = format!(
                "execution can reach the unknown opcode {} in cell {address}: this machine has {}",
                machine.opcode_text(opcode),
                machine.opcode_ranges()
            );
            let is_last = self.code_after(cell).is_none();
            let ending = match self.halt() {
                Some(halt) if is_last => format!(" (a halt is {halt})"),
                _ => String::new(),
            };
            let cure = format!(
                "correct the word in cell {address}{ending}, or give your course's own numbers with `--opcodes`"
            );
            (problem, cure)
        } else {
            return None;
        };
        Some(Stray { cause: Cause::BadInstruction, cell, blamed: cell, problem, cure })
    }

    /// The instruction that `-2007`, `43`, `207` or `0720` is most likely a slip for.
    fn instruction_meant(&self, word: i64) -> Option<i64> {
        let machine = &self.flow.image.machine;
        let addresses = machine.layout.addresses();
        let radix = i64::from(machine.layout.radix);
        let is_instruction =
            |word: i64| machine.deliberate(machine.word_type.number(word)).is_some();
        if word < 0 {
            return if is_instruction(-word) { Some(-word) } else { None };
        }
        if machine.operation(word).is_some_and(Operation::ignores_operand) {
            return Some(word * addresses);
        }
        let one_short = addresses / radix;
        let lacks_digit = word < radix * addresses && word >= addresses;
        let padded = word / one_short * addresses + word % one_short;
        let swapped = word % addresses * addresses + word / addresses;
        match (lacks_digit && is_instruction(padded), lacks_digit && is_instruction(swapped)) {
            (true, false) => Some(padded),
            (false, true) => Some(swapped),
            _ => None,
        }
    }

    fn wrong_branch(&self, from: Address, cell: Address) -> Stray {
        let image = self.flow.image;
        let address = image.machine.address_text(cell);
        let branch = format!("the branch on line {}", self.line(from));
        let cure = if self.assembly.is_some() {
            format!("{branch} must name the label of an instruction")
        } else if cell > 0 && image.halts_at(cell - 1) {
            let halt = image.machine.address_text(cell - 1);
            format!("correct {branch}: cells count from 0, so the halt is in cell {halt}")
        } else {
            format!(
                "correct {branch}: its operand is the cell to go on from, and `toycc emit ast FILE` shows the cell of each line"
            )
        };
        let problem =
            format!("this branches to no instruction: cell {address} {}", self.holds(cell));
        Stray { cause: Cause::WrongBranch, cell, blamed: from, problem, cure }
    }

    fn data_in_the_way(&self, cell: Address) -> Stray {
        let image = self.flow.image;
        let address = image.machine.address_text(cell);
        let has_line = image.spans[cell].is_some();
        let code = self.code_after(cell);
        let branch = code.and_then(|code| image.machine.spell(Effect::Branch(When::Always), code));
        let problem = if cell == 0 {
            format!("execution starts at cell {address}, which {}", self.holds(cell))
        } else {
            format!("execution can run into data: cell {address} {}", self.holds(cell))
        };
        let cure = match branch {
            _ if self.assembly.is_some() && has_line => {
                let first = self.line(cell);
                let lines = match self.line(code.map_or(cell, |code| code - 1)) {
                    last if last > first => format!("lines {first} to {last}"),
                    _ => format!("line {first}"),
                };
                format!("move the data on {lines} below the last instruction")
            }
            _ if self.assembly.is_some() => {
                format!("branch over the empty cells from {address} on")
            }
            None => format!("put an instruction in cell {address}"),
            Some(branch) if self.is_operand[cell] => format!(
                "keep this data in {}, change the operands that name cell {address}, and put the branch {branch} in its place",
                self.flow.free_cell(0).map_or("a cell that holds no code".into(), |(_, text)| text),
            ),
            Some(branch) => {
                let is_empty = image.cells[cell].as_float() == 0.0;
                let flag = "; if your course's machine skips empty cells, use `--zero-is-nop`";
                let flag = if is_empty { flag } else { "" };
                format!(
                    "to go on to the code below, put the branch {branch} in cell {address}{flag}"
                )
            }
        };
        let first_given = image.spans.iter().position(Option::is_some).unwrap_or(0);
        let blamed = if has_line { cell } else { cell.checked_sub(1).unwrap_or(first_given) };
        Stray { cause: Cause::DataInTheWay, cell, blamed, problem, cure }
    }

    fn missing_halt(&self, cell: Address) -> Stray {
        let image = self.flow.image;
        let mut end = cell;
        while end > 1 && self.is_data_that_runs(end - 1) {
            end -= 1;
        }
        let line = self.line(end - 1);
        if let Some(halt) = self.halt()
            && let last = image.word_in(end - 1)
            && self.assembly.is_none()
            && are_transposed(&last, &halt)
        {
            let problem =
                format!("there is no halt, and {last} has a halt's digits in another order");
            let cure = format!("write {halt} on line {line}");
            return Stray { cause: Cause::BadInstruction, cell, blamed: end - 1, problem, cure };
        }
        let is_taken = |&cell: &Address| self.is_operand[cell] || image.spans[cell].is_some();
        let last_moved = (end..image.cells.len()).take_while(is_taken).last();
        let last_named = last_moved.and_then(|last| (end..=last).rfind(|&it| self.is_operand[it]));
        let cure = match (self.halt(), last_named) {
            (None, _) => "this machine has no halt: give it a number with `--opcodes`".into(),
            _ if self.assembly.is_some() => format!("add `halt` after line {line}"),
            (Some(halt), None) => format!("add the halt {halt} after line {line}"),
            (Some(halt), Some(last)) => format!(
                "add the halt {halt} after line {line}; that moves the data down a cell, so add 1 to {}",
                self.flow.operands_between(end, last)
            ),
        };
        let problem = "there is no halt after this, so execution can run into data".into();
        Stray { cause: Cause::MissingHalt, cell, blamed: end - 1, problem, cure }
    }

    /// A number such as 1000 happens to be an instruction, though a senseless one: it names the code.
    fn is_data_that_runs(&self, cell: Address) -> bool {
        let Flow { image, plan, .. } = self.flow;
        if let Some(assembly) = self.assembly {
            let is_written_as_data =
                !assembly.instructions.contains(&cell) && self.is_operand[cell];
            return cell >= assembly.first_variable || is_written_as_data && plan.is_constant(cell);
        }
        let is_senseless = match expected(image, plan, cell)[..] {
            [Variant::Exact(it)] => it.operation.uses_cell() && plan.is_code(it.operand),
            _ => false,
        };
        self.is_operand[cell] && is_senseless
    }

    fn halt(&self) -> Option<String> {
        self.flow.image.machine.spell(Effect::Halt, 0)
    }

    fn holds(&self, cell: Address) -> String {
        let image = self.flow.image;
        if self.is_operand[cell] && !self.flow.plan.writes(cell).is_empty() {
            "is a variable".into()
        } else if image.spans[cell].is_none() {
            "is empty".into()
        } else {
            format!("holds the number {}", image.word_in(cell))
        }
    }

    /// The line of the cell, or of the nearest one before it that has a line.
    fn line(&self, cell: Address) -> u32 {
        self.flow.image.spans[..=cell].iter().flatten().next_back().map_or(1, |span| span.line)
    }
}

/// Whether the first two digits of one word are those of the other in reverse, and the rest agree.
fn are_transposed(word: &str, other: &str) -> bool {
    let mut digits = word.trim_start_matches(['+', '0']).as_bytes().to_vec();
    if digits.len() < 2 {
        return false;
    }
    digits.swap(0, 1);
    digits == other.trim_start_matches(['+', '0']).as_bytes()
}

//! What a Simpletron says when it faults.

use crate::frontend::sml::Machine;
use crate::frontend::sml::lint::Advice;
use crate::ir::{Fault, MessageId, Number, Program};
use crate::source::counted;

pub struct Messages {
    pub overflow: MessageId,
    pub bad_power: MessageId,
    pub by_zero: MessageId,
    pub negative: MessageId,
    pub fraction: MessageId,
    pub unknown_opcode: MessageId,
    pub beyond_memory: MessageId,
    pub bad_index: MessageId,
    pub past_the_end: MessageId,
}

impl Messages {
    pub fn new(program: &mut Program, machine: &Machine, advice: &Advice) -> Self {
        let range = format!("the range -{0} to {0}", machine.layout.largest_word());
        let wrapping = if machine.overflow_wraps {
            "only a whole result can wrap"
        } else {
            "use smaller numbers; if your course's machine drops the digits that do not fit, use `--overflow wrap`"
        };
        let into_data = advice.cure_for_fault();
        let opcode = if machine.layout.radix == 16 { "{:X}" } else { "{}" };
        let unknown_opcode = if advice.foresees_only_data() {
            format!("execution ran into data: this word has the unknown opcode {opcode}")
        } else {
            format!("unknown opcode {opcode}: this machine has {}", machine.opcode_ranges())
        };
        let cells = machine.cells;
        let mut add = |name, cause: &str, cure: &str| program.add_message(name, cause, cure);
        Self {
            overflow: add(
                "overflow",
                &format!("overflow: the result, {{}}, is outside {range}"),
                wrapping,
            ),
            bad_power: add(
                "bad_power",
                &format!("overflow: the power is not a number in {range}"),
                wrapping,
            ),
            by_zero: add("by_zero", "division by zero", ""),
            negative: add("negative", "a negative word cannot be executed", &into_data),
            fraction: add("fraction", "a word with a fraction cannot be executed", &into_data),
            unknown_opcode: add("unknown_opcode", &unknown_opcode, &into_data),
            beyond_memory: add(
                "beyond_memory",
                &format!(
                    "the instruction's address is beyond the {} of memory",
                    counted(cells, "cell")
                ),
                "correct the address, or give the machine more cells with `--memory N`",
            ),
            bad_index: add(
                "bad_index",
                &format!("the index register holds {{}}, and addresses go from 0 to {}", cells - 1),
                "",
            ),
            past_the_end: add(
                "past_the_end",
                "execution ran past the last cell of memory",
                "end the program with a halt",
            ),
        }
    }

    /// The fault for a word that [`Machine::runnable`] refuses.
    pub fn complaint_about(&self, word: Number, machine: &Machine) -> Fault {
        match word.whole() {
            None => Fault::new(self.fraction),
            Some(..0) => Fault::new(self.negative),
            Some(_) if machine.decode(word).is_some() => Fault::new(self.beyond_memory),
            Some(whole) => {
                Fault::new(self.unknown_opcode).quoting(whole / machine.layout.addresses())
            }
        }
    }
}

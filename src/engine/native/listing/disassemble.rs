//! Machine code as text, by a decoder in Rust for each processor.

use iced_x86::{Code, DecoderOptions, Formatter, IntelFormatter, Mnemonic, OpKind};
use rvdasm::disassembler::{Disassembler, Xlen};
use target_lexicon::Architecture;
use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64;

pub struct Decoded {
    pub offset: u32,
    pub length: u32,
    pub mnemonic: String,
    pub operands: String,
    pub jump: Option<Jump>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    /// To this offset, which is the last operand.
    To(u32),
    /// To the address in a register. A jump table may follow.
    Computed,
}

impl Decoded {
    /// The instruction that `bytes` start with, if they are one. They lie at `offset` in their
    /// function.
    pub fn instruction(architecture: Architecture, bytes: &[u8], offset: u32) -> Option<Self> {
        match architecture {
            Architecture::Aarch64(_) => aarch64(bytes, offset),
            Architecture::Riscv64(_) => riscv(bytes, offset),
            _ => x86(bytes, offset),
        }
    }

    pub fn data(bytes: &[u8], offset: u32) -> Self {
        Self::new(offset, bytes.len().min(4), "(data)", None)
    }

    fn new(offset: u32, length: usize, text: &str, jump: Option<Jump>) -> Self {
        let (mnemonic, operands) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let operands = operands.split(',').map(str::trim).collect::<Vec<_>>().join(", ");
        Self { offset, length: length as u32, mnemonic: mnemonic.into(), operands, jump }
    }
}

fn x86(bytes: &[u8], offset: u32) -> Option<Decoded> {
    let instruction =
        iced_x86::Decoder::with_ip(64, bytes, offset.into(), DecoderOptions::NONE).decode();
    if instruction.is_invalid() {
        return None;
    }
    // Padding has operands only to fill its length, and would read as `xchg ax, ax` or the like.
    if instruction.mnemonic() == Mnemonic::Nop {
        return Some(Decoded::new(offset, instruction.len(), "nop", None));
    }
    let mut formatter = IntelFormatter::new();
    let style = formatter.options_mut();
    style.set_hex_prefix("0x");
    style.set_hex_suffix("");
    style.set_uppercase_hex(false);
    style.set_space_between_memory_add_operators(true);
    style.set_rip_relative_addresses(true);
    style.set_show_branch_size(false);
    style.set_branch_leading_zeros(false);
    let mut text = String::new();
    formatter.format(&instruction, &mut text);

    let jump = match instruction.code() {
        Code::Jmp_rm64 => Some(Jump::Computed),
        Code::Call_rel32_64 => None,
        _ if instruction.op0_kind() == OpKind::NearBranch64 => {
            Some(Jump::To(instruction.near_branch_target() as u32))
        }
        _ => None,
    };
    Some(Decoded::new(offset, instruction.len(), &text.replace("qword ptr ", ""), jump))
}

fn aarch64(bytes: &[u8], offset: u32) -> Option<Decoded> {
    use a64::Opcode::{B, BR, Bcc, CBNZ, CBZ, TBNZ, TBZ};

    let instruction = a64::InstDecoder::default().decode(&mut U8Reader::new(bytes)).ok()?;
    let jump = match instruction.opcode {
        BR => Some(Jump::Computed),
        B | Bcc(_) | CBZ | CBNZ | TBZ | TBNZ => {
            instruction.operands.iter().find_map(|operand| match *operand {
                a64::Operand::PCOffset(far) => Some(Jump::To(offset.wrapping_add(far as u32))),
                _ => None,
            })
        }
        _ => None,
    };
    Some(Decoded::new(offset, 4, &instruction.to_string(), jump))
}

fn riscv(bytes: &[u8], offset: u32) -> Option<Decoded> {
    let word = u32::from_le_bytes(*bytes.first_chunk()?);
    let instruction = Disassembler::new(Xlen::XLEN64).disassmeble_one(word)?;
    let text = instruction.asm(offset.into());
    let jump = if instruction.is_branch() || instruction.is_direct_jump() {
        Some(Jump::To(offset.wrapping_add_signed(instruction.offset)))
    } else if text.starts_with("jr") {
        Some(Jump::Computed)
    } else {
        None
    };
    Some(Decoded::new(offset, instruction.get_len().into(), &text, jump))
}

#[cfg(test)]
mod tests {
    #[test]
    fn padding_of_any_length_reads_as_nop() {
        for bytes in [&[0x90][..], &[0x66, 0x90], &[0x66, 0x0f, 0x1f, 0x44, 0, 0]] {
            let nop = super::x86(bytes, 0).unwrap();
            assert_eq!(
                (&*nop.mnemonic, &*nop.operands, nop.length as usize),
                ("nop", "", bytes.len())
            );
        }
    }
}

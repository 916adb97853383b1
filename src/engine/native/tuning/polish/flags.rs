//! Cranelift compares afresh for every branch and every select. Often the flags hold the answer.

use iced_x86::{Code, Instruction, Mnemonic, OpKind, Register};

use super::{Content, Piece};
use crate::engine::native::notes::Role;

/// The processor's codes for conditions.
const ZERO: u8 = 0x4;
const NOT_ZERO: u8 = 0x5;
const LESS: u8 = 0xc;
const NOT_LESS: u8 = 0xd;

pub fn drop_needless_comparisons(pieces: &mut [Piece]) {
    // The comparison that the flags and the registers still agree with.
    let mut standing: Option<Instruction> = None;
    for index in 0..pieces.len() {
        if pieces[index].is_target {
            standing = None;
        }
        match pieces[index].instruction().copied() {
            Some(instruction) if standing == Some(instruction) => pieces[index].is_dropped = true,
            Some(_) if index > 0 && tests_fresh_result(&pieces[index - 1..]) => {
                pieces[index].is_dropped = true;
                standing = None;
            }
            Some(instruction) if compares_registers(&instruction) => standing = Some(instruction),
            Some(instruction) => standing = standing.filter(|it| !disturbs(&instruction, it)),
            None => {}
        }
    }
}

/// Whether these start with arithmetic, a test of its result, and a jump that can do without the
/// test.
fn tests_fresh_result(pieces: &[Piece]) -> bool {
    let [first, second, jump, rest @ ..] = pieces else { return false };
    let (Some(arithmetic), Some(test), &Content::Jump { condition: Some(condition), .. }) =
        (first.instruction(), second.instruction(), &jump.content)
    else {
        return false;
    };
    let result = register(arithmetic, 0);
    let sets_flags = matches!(arithmetic.mnemonic(), Mnemonic::Add | Mnemonic::Sub | Mnemonic::And);
    let tests_result =
        test.code() == Code::Test_rm64_r64 && [register(test, 0), register(test, 1)] == [result; 2];
    // The two leave different flags if the arithmetic overflows, which counting down never does.
    let reads_the_same = matches!(condition, ZERO | NOT_ZERO)
        || matches!(condition, LESS | NOT_LESS) && second.role == Role::Countdown;
    let is_read_again =
        matches!(rest, [Piece { content: Content::Jump { condition: Some(_), .. }, .. }, ..]);
    sets_flags
        && result.is_some()
        && tests_result
        && reads_the_same
        && !second.is_target
        && !is_read_again
}

fn register(instruction: &Instruction, operand: u32) -> Option<Register> {
    let is_register =
        operand < instruction.op_count() && instruction.op_kind(operand) == OpKind::Register;
    if is_register { Some(instruction.op_register(operand)) } else { None }
}

/// Whether it compares two registers, or a register and a constant.
fn compares_registers(instruction: &Instruction) -> bool {
    let is_comparison = matches!(
        instruction.code(),
        Code::Cmp_r64_rm64
            | Code::Cmp_rm64_r64
            | Code::Cmp_rm64_imm8
            | Code::Cmp_rm64_imm32
            | Code::Cmp_RAX_imm32
            | Code::Test_rm64_r64
    );
    is_comparison && !instruction.op_kinds().any(|kind| kind == OpKind::Memory)
}

/// Whether `instruction` may change the flags, or a register that `comparison` reads.
fn disturbs(instruction: &Instruction, comparison: &Instruction) -> bool {
    use Mnemonic::*;
    let only_moves = matches!(
        instruction.mnemonic(),
        Mov | Lea | Cmove | Cmovne | Cmovl | Cmovle | Cmovg | Cmovge | Cmova | Cmovbe
    );
    let changed = match register(instruction, 0) {
        None => None,
        Some(whole) if (Register::RAX..=Register::R15).contains(&whole) => Some(whole),
        Some(half) if (Register::EAX..=Register::R15D).contains(&half) => {
            Some(Register::RAX + (half as u32 - Register::EAX as u32))
        }
        Some(_) => return true,
    };
    let compared = [register(comparison, 0), register(comparison, 1)];
    !only_moves || changed.is_some() && compared.contains(&changed)
}

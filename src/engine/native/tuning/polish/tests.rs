use iced_x86::{Decoder, DecoderOptions, Mnemonic};

use super::*;
use crate::engine::native::machine_code::Stretch;
use crate::engine::native::notes::InstructionId;
use crate::ir::Program;

const COMPARE_RAX_RCX: &[u8] = &[0x48, 0x39, 0xc8];
const SUBTRACT_1_FROM_RAX: &[u8] = &[0x48, 0x83, 0xe8, 0x01];
const TEST_RAX: &[u8] = &[0x48, 0x85, 0xc0];
const MOVE_TO_RDX: &[u8] = &[0x48, 0x89, 0xf2];
const JUMP_IF_ZERO: &[u8] = &[0x0f, 0x84, 0, 0, 0, 0];
const JUMP_IF_LESS: &[u8] = &[0x0f, 0x8c, 0, 0, 0, 0];
const CLEAR_CARRY: u8 = 0xf8;
const RETURN: &[u8] = &[0xc3];

/// The instructions that `parts` become, after a prologue of one byte.
fn polished(parts: &[&[u8]], role: Role, is_hot: bool) -> Vec<Instruction> {
    let bytes = [&[CLEAR_CARRY], &parts.concat()[..], RETURN].concat();
    let note = Note {
        instruction: Some(InstructionId { block: Program::ENTRY, index: 0 }),
        line: None,
        role,
    };
    let stretches = vec![Stretch { bytes: 0..bytes.len() as u32, note }];
    let code = MachineCode {
        bytes,
        alignment: 64,
        relocations: Vec::new(),
        stretches,
        block_starts: vec![0, 1],
    };
    Decoder::new(64, &polish(code, |_| is_hot).bytes, DecoderOptions::NONE).iter().collect()
}

fn count(wanted: Mnemonic, parts: &[&[u8]], role: Role) -> usize {
    polished(parts, role, false).iter().filter(|it| it.mnemonic() == wanted).count()
}

fn jump_if_zero(distance: i32) -> Vec<u8> {
    [&JUMP_IF_ZERO[..2], &distance.to_le_bytes()].concat()
}

#[test]
fn a_comparison_is_repeated_only_if_its_answer_may_have_changed() {
    let comparisons = |between: &[u8]| {
        count(Mnemonic::Cmp, &[COMPARE_RAX_RCX, between, COMPARE_RAX_RCX], Role::Ordinary)
    };
    assert_eq!(comparisons(MOVE_TO_RDX), 1);
    assert_eq!(comparisons(&jump_if_zero(3)), 1);

    let [to_rax, to_ecx, to_cl, clear_edx]: [&[u8]; 4] =
        [&[0x48, 0x89, 0xf0], &[0x89, 0xf1], &[0x88, 0xd1], &[0x31, 0xd2]];
    let is_jumped_to = JUMP_IF_ZERO;
    for between in [to_rax, to_ecx, to_cl, clear_edx, is_jumped_to] {
        assert_eq!(comparisons(between), 2, "{between:02x?}");
    }
    let (with_memory, store): (&[u8], &[u8]) = (&[0x48, 0x3b, 0x07], &[0x48, 0x89, 0x17]);
    assert_eq!(count(Mnemonic::Cmp, &[with_memory, store, with_memory], Role::Ordinary), 2);
}

#[test]
fn a_result_is_tested_only_if_its_own_flags_may_differ() {
    let tests = |parts: &[&[u8]], role| count(Mnemonic::Test, parts, role);
    assert_eq!(tests(&[SUBTRACT_1_FROM_RAX, TEST_RAX, JUMP_IF_ZERO], Role::Ordinary), 0);
    assert_eq!(tests(&[SUBTRACT_1_FROM_RAX, TEST_RAX, JUMP_IF_LESS], Role::Countdown), 0);
    assert_eq!(tests(&[SUBTRACT_1_FROM_RAX, TEST_RAX, JUMP_IF_LESS], Role::Ordinary), 1);

    let (from_rcx, from_eax): (&[u8], &[u8]) = (&[0x48, 0x83, 0xe9, 0x01], &[0x83, 0xe8, 0x01]);
    assert_eq!(tests(&[from_rcx, TEST_RAX, JUMP_IF_ZERO], Role::Ordinary), 1);
    assert_eq!(tests(&[from_eax, TEST_RAX, JUMP_IF_LESS], Role::Countdown), 1);
    assert_eq!(
        tests(&[&jump_if_zero(4), SUBTRACT_1_FROM_RAX, TEST_RAX, JUMP_IF_ZERO], Role::Ordinary),
        1
    );
}

#[test]
fn a_jump_is_short_exactly_when_it_reaches() {
    for gap in 120..135 {
        let filling = vec![CLEAR_CARRY; gap];
        let forward = polished(&[&jump_if_zero(gap as i32), &filling], Role::Ordinary, false);
        assert_eq!(forward[1].near_branch_target(), forward[gap + 2].ip());
        assert_eq!(forward[1].len(), if gap <= 127 { 2 } else { 6 });

        let back = polished(&[&filling, &jump_if_zero(-6 - gap as i32)], Role::Ordinary, false);
        assert_eq!(back[gap + 1].near_branch_target(), 1);
        assert_eq!(back[gap + 1].len(), if gap <= 126 { 2 } else { 6 });
    }
}

#[test]
fn in_a_hot_loop_a_comparison_and_its_jump_touch_no_boundary() {
    for gap in 0..160 {
        let parts = [&vec![CLEAR_CARRY; gap], COMPARE_RAX_RCX, &jump_if_zero(-9 - gap as i32)];
        let [.., comparison, jump, _] = polished(&parts, Role::Ordinary, true)[..] else {
            panic!()
        };
        assert_eq!((comparison.mnemonic(), jump.near_branch_target()), (Mnemonic::Cmp, 1));
        assert_eq!(comparison.ip() / 32, jump.next_ip() / 32, "after {gap}");
        assert_eq!(count(Mnemonic::Nop, &parts, Role::Ordinary), 0, "only hot code is padded");
    }
}

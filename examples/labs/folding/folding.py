"""Folds the constants in toycc's IR, in JSON. Usage: python3 folding.py PROGRAM.json"""

from __future__ import annotations

import json
import sys
from typing import Any

Json = dict[str, Any]
# The variables that are sure to hold a constant at some point, each with its value.
Known = dict[str, int]


def evaluate(op: str, args: list[int]) -> int | None:
    """What an instruction makes of these constants, or None if it must be left to run."""
    if op == "copy":
        return args[0]
    # TODO, steps 1 and 2: add, sub, mul, div and rem.
    return None


def fold_block(block: Json, known: Known) -> list[Json]:
    """Gives a block's instructions, folded, and leaves the block itself as it was.

    `known` is what is known at the top of the block. It is updated to what is known at the bottom.
    """
    folded = []
    for original in block["instrs"]:
        instr = dict(original)
        # TODO, step 1: put constants in `instr["args"]`, try `evaluate`, and update `known`.
        folded.append(instr)
    return folded


def fold(program: Json) -> None:
    """Changes `program` in place."""
    # TODO, step 3: find out what is known at the top of each block, in place of nothing.
    for block in program["blocks"]:
        block["instrs"] = fold_block(block, {})


def remove_unused_copies(program: Json) -> None:
    """Folding leaves `x = 5` behind. This removes it if nothing reads `x` any more."""
    operands = set()
    for block in program["blocks"]:
        for instr in block["instrs"]:
            operands.update([*instr.get("args", []), instr.get("quoting"), instr.get("showing")])
    for block in program["blocks"]:
        block["instrs"] = [
            instr for instr in block["instrs"] if instr["op"] != "copy" or instr["dest"] in operands
        ]


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        program = json.load(file)
    fold(program)
    remove_unused_copies(program)
    json.dump(program, sys.stdout, indent=1)


if __name__ == "__main__":
    main()

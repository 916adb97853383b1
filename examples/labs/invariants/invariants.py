"""Moves invariants out of loops in toycc's IR. Usage: python3 invariants.py PROGRAM.json"""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
# The program's blocks, by name. The first is the one at which it starts.
Blocks = dict[str, Json]

# These only assign their `dest`. They do no input or output, and cannot fault.
PURE = {"copy", "add", "sub", "mul", "min", "max", "select", "to_float", "to_int", "sqrt"}


@dataclass
class Loop:
    header: str
    # The names of all its blocks. The header is one of them.
    body: set[str]


def reads(instr: Json) -> set[str]:
    """The variables that an instruction reads."""
    operands = [*instr.get("args", []), instr.get("quoting"), instr.get("showing")]
    return {operand for operand in operands if isinstance(operand, str)}


def successors(blocks: Blocks, name: str) -> list[str]:
    """The blocks that can run straight after this one."""
    return list(blocks[name]["instrs"][-1].get("labels", []))


def predecessors(blocks: Blocks, name: str) -> list[str]:
    """The blocks that can run straight before this one."""
    return [other for other in blocks if name in successors(blocks, other)]


def dominates(blocks: Blocks, gate: str, name: str) -> bool:
    """Whether every path from the start to the block `name` goes through the block `gate`."""
    reached = set()
    waiting = [next(iter(blocks))]
    while waiting:
        block = waiting.pop()
        if block != gate and block not in reached:
            reached.add(block)
            waiting += successors(blocks, block)
    return name not in reached


def find_loops(blocks: Blocks) -> list[Loop]:
    # TODO, step 1.
    return []


def hoist(blocks: Blocks, loop: Loop) -> bool:
    """Moves one instruction out of the loop, if it can. Returns whether it did."""
    # TODO, steps 2 and 3.
    return False


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        program = json.load(file)
    blocks = {block["name"]: block for block in program["blocks"]}
    for loop in find_loops(blocks):
        hoist(blocks, loop)  # TODO, step 4: once is not enough.
    json.dump(program, sys.stdout, indent=1)


if __name__ == "__main__":
    main()

"""Removes dead code from toycc's IR, in JSON. Usage: python3 dead_code.py PROGRAM.json"""

from __future__ import annotations

import json
import sys
from typing import Any

Json = dict[str, Any]

# These only assign their `dest`. They do no input or output, and cannot fault.
PURE = {"copy", "add", "sub", "mul", "min", "max", "select", "to_float", "to_int", "sqrt"}


def reads(instr: Json) -> set[str]:
    """The variables that an instruction reads."""
    operands = [*instr.get("args", []), instr.get("quoting"), instr.get("showing")]
    return {operand for operand in operands if isinstance(operand, str)}


def successors(block: Json) -> list[str]:
    """The names of the blocks that can run straight after this one."""
    return list(block["instrs"][-1].get("labels", []))


def remove_dead_code(program: Json) -> None:
    """Changes `program` in place."""
    for block in program["blocks"]:
        kept = []
        for instr in block["instrs"]:
            is_dead = False  # TODO: this is the lab.
            if not is_dead:
                kept.append(instr)
        block["instrs"] = kept


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        program = json.load(file)
    remove_dead_code(program)
    json.dump(program, sys.stdout, indent=1)


if __name__ == "__main__":
    main()

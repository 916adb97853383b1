"""Translates a Toy program into toycc's IR, in JSON. Usage: python3 front_end.py PROGRAM.toy"""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]

# The accumulator's name in the IR. No Toy name can clash with it, since those start with a letter.
ACC = "_acc"


@dataclass
class Statement:
    """One instruction, such as `top add total`. A part that it lacks is the empty string."""

    label: str
    opcode: str
    operand: str


def is_number(word: str) -> bool:
    return not word[0].isalpha()


def parse(text: str) -> tuple[list[Statement], dict[str, float]]:
    """Gives the instructions, and the starting value of each data cell."""
    statements = []
    cells = {}
    for line in text.lower().splitlines():
        words = line.split("#")[0].split()
        if not words:
            continue
        label = "" if line[0].isspace() else words.pop(0)
        if is_number(words[0]):
            cells[label] = float(words[0])
        else:
            statements.append(Statement(label, words[0], words[1] if len(words) > 1 else ""))
    return statements, cells


def translate(statement: Statement) -> Json:
    """Gives the IR instruction for a Toy instruction that does not jump."""
    if statement.opcode == "get":
        return {"op": "read", "dest": ACC, "type": "float", "or_halt": True}
    if statement.opcode == "print":
        return {"op": "print", "args": [ACC]}
    if statement.opcode == "stop":
        return {"op": "halt"}
    # TODO, steps 1 and 2: add, sub, mul, div, mod, load and store.
    sys.exit(f"I cannot translate `{statement.opcode}` yet")


def make_blocks(statements: list[Statement]) -> list[Json]:
    # TODO, steps 3 and 4: a program that jumps needs more than one block.
    return [{"name": "_start", "instrs": [translate(statement) for statement in statements]}]


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        statements, cells = parse(file.read())
    variables = [{"name": ACC, "type": "float", "value": 0.0}]
    # TODO, step 2: declare a variable for each of the `cells`.
    program = {"toycc-ir": 1, "vars": variables, "blocks": make_blocks(statements)}
    json.dump(program, sys.stdout, indent=1)


if __name__ == "__main__":
    main()

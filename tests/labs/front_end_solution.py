"""An answer to the lab `front-end`. Like the other answers, it is run from beside its starter."""

from __future__ import annotations

import json
import sys
from pathlib import Path

import front_end
from front_end import ACC, Json, Statement, is_number

ARITHMETIC = {"add": "add", "sub": "sub", "mul": "mul", "div": "div", "mod": "rem"}
TESTS = {"ifzero": "==", "ifneg": "<", "ifpos": ">="}


def value(word: str) -> float | str:
    return float(word) if is_number(word) else word


def translate(statement: Statement, next_block: str) -> Json:
    opcode, operand = statement.opcode, statement.operand
    if opcode in ARITHMETIC:
        return {"op": ARITHMETIC[opcode], "dest": ACC, "args": [ACC, value(operand)]}
    if opcode == "load":
        return {"op": "copy", "dest": ACC, "args": [value(operand)]}
    if opcode == "store":
        return {"op": "copy", "dest": operand, "args": [ACC]}
    if opcode == "goto":
        return {"op": "goto", "labels": [operand]}
    if opcode in TESTS:
        labels = [operand, next_block]
        return {"op": "branch", "test": TESTS[opcode], "args": [ACC, 0.0], "labels": labels}
    return front_end.translate(statement)


def make_blocks(statements: list[Statement]) -> list[Json]:
    names = [statement.label or f"_{index}" for index, statement in enumerate(statements)]
    blocks: list[Json] = []
    is_open = False
    for statement, name, next_name in zip(statements, names, [*names[1:], ""]):
        if statement.label and is_open:
            blocks[-1]["instrs"].append({"op": "goto", "labels": [name]})
        if statement.label or not is_open:
            blocks.append({"name": name, "instrs": []})
        instr = translate(statement, next_name)
        blocks[-1]["instrs"].append(instr)
        is_open = instr["op"] not in ("goto", "branch", "halt")
    return blocks


statements, cells = front_end.parse(Path(sys.argv[1]).read_text(encoding="utf-8"))
cells[ACC] = 0.0
variables = [{"name": name, "type": "float", "value": start} for name, start in cells.items()]
json.dump({"toycc-ir": 1, "vars": variables, "blocks": make_blocks(statements)}, sys.stdout)

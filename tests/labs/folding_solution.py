"""An answer to the lab `folding`."""

from __future__ import annotations

import operator

import folding
from folding import Json, Known

ARITHMETIC = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}
TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def evaluate(op: str, args: list[int]) -> int | None:
    if op in ARITHMETIC:
        return (int(ARITHMETIC[op](*args)) + 2**63) % 2**64 - 2**63
    if op in ("div", "rem") and args[1] != 0 and -(2**63) not in args:
        a, b = args
        quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
        return quotient if op == "div" else a - quotient * b
    return folding.evaluate(op, args)


def fold_block(block: Json, known: Known) -> list[Json]:
    folded = []
    for original in block["instrs"]:
        instr = dict(original)
        args = [known.get(arg, arg) for arg in instr.get("args", [])]
        if args:
            instr["args"] = args
        is_constant = all(isinstance(arg, int) for arg in args)
        if "dest" in instr:
            result = evaluate(instr["op"], args) if is_constant else None
            known.pop(instr["dest"], None)
            if result is not None:
                known[instr["dest"]] = result
                instr = {"op": "copy", "dest": instr["dest"], "args": [result], "at": instr["at"]}
        elif instr["op"] == "branch" and is_constant and instr["test"] in TESTS:
            taken = instr["labels"][0 if TESTS[instr["test"]](*args) else 1]
            instr = {"op": "goto", "labels": [taken], "at": instr["at"]}
        folded.append(instr)
    return folded


def fold(program: Json) -> None:
    blocks = {block["name"]: block for block in program["blocks"]}
    first = program["blocks"][0]["name"]
    at_top = {first: {var["name"]: var["value"] for var in program["vars"] if var["type"] == "int"}}
    waiting = [first]
    while waiting:
        name = waiting.pop()
        known = dict(at_top[name])
        for successor in fold_block(blocks[name], known)[-1].get("labels", []):
            old = at_top.get(successor, known)
            agreed = {var: value for var, value in old.items() if known.get(var) == value}
            if agreed != at_top.get(successor):
                at_top[successor] = agreed
                waiting.append(successor)
    program["blocks"] = [block for block in program["blocks"] if block["name"] in at_top]
    for block in program["blocks"]:
        block["instrs"] = fold_block(block, at_top[block["name"]])


folding.fold = fold
folding.main()

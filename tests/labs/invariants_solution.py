"""An answer to the lab `invariants`."""

from __future__ import annotations

import json
import sys
from pathlib import Path

from invariants import PURE, Blocks, Loop, dominates, predecessors, reads, successors


def find_loops(blocks: Blocks) -> list[Loop]:
    loops = []
    for header in blocks:
        waiting = [it for it in predecessors(blocks, header) if dominates(blocks, header, it)]
        if not waiting:
            continue
        body = {header}
        while waiting:
            name = waiting.pop()
            if name not in body:
                body.add(name)
                waiting += predecessors(blocks, name)
        loops.append(Loop(header, body))
    return loops


def is_live(blocks: Blocks, start: str, variable: str) -> bool:
    seen = set()
    waiting = [start]
    while waiting:
        name = waiting.pop()
        if name in seen:
            continue
        seen.add(name)
        for instr in blocks[name]["instrs"]:
            if variable in reads(instr):
                return True
            if instr.get("dest") == variable:
                break
        else:
            waiting += successors(blocks, name)
    return False


def hoist(blocks: Blocks, loop: Loop) -> bool:
    entries = [name for name in predecessors(blocks, loop.header) if name not in loop.body]
    if len(entries) != 1 or blocks[entries[0]]["instrs"][-1]["op"] != "goto":
        return False
    lists = [block["instrs"] for name, block in blocks.items() if name in loop.body]
    assigned = [instr.get("dest") for instrs in lists for instr in instrs]
    for instrs in lists:
        for index, instr in enumerate(instrs):
            if (
                instr["op"] in PURE
                and reads(instr).isdisjoint(assigned)
                and assigned.count(instr["dest"]) == 1
                and not is_live(blocks, loop.header, instr["dest"])
            ):
                blocks[entries[0]]["instrs"].insert(-1, instrs.pop(index))
                return True
    return False


program = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
by_name = {block["name"]: block for block in program["blocks"]}
all_loops = find_loops(by_name)
while any(hoist(by_name, loop) for loop in all_loops):
    pass
json.dump(program, sys.stdout)

"""An answer to the lab `dead-code`."""

from __future__ import annotations

import dead_code
from dead_code import PURE, Json, reads, successors


def sweep(block: Json, live_in: dict[str, set[str]]) -> tuple[list[Json], set[str]]:
    """Gives the instructions that a block needs, and the variables that are live at its top."""
    live: set[str] = set()
    for name in successors(block):
        live |= live_in[name]
    kept = []
    for instr in reversed(block["instrs"]):
        if instr["op"] not in PURE or instr["dest"] in live:
            kept.append(instr)
            live.discard(instr.get("dest"))
            live |= reads(instr)
    return kept[::-1], live


def remove_dead_code(program: Json) -> None:
    live_in: dict[str, set[str]] = {block["name"]: set() for block in program["blocks"]}
    has_changed = True
    while has_changed:
        has_changed = False
        for block in reversed(program["blocks"]):
            _, live = sweep(block, live_in)
            if live != live_in[block["name"]]:
                live_in[block["name"]] = live
                has_changed = True
    for block in program["blocks"]:
        block["instrs"], _ = sweep(block, live_in)


dead_code.remove_dead_code = remove_dead_code
dead_code.main()

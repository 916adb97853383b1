"""An answer to the lab `simple-compiler`."""

from __future__ import annotations

import simple_compiler as sml

OPCODES = {"+": sml.ADD, "-": sml.SUBTRACT, "*": sml.MULTIPLY, "/": sml.DIVIDE}
PRECEDENCE = {"(": 0, "+": 1, "-": 1, "*": 2, "/": 2}
# On the stack of an expression's cells, this is the value that is in the accumulator.
ACCUMULATOR = -1


def postfix(words: list[str]) -> list[str]:
    result = []
    stack = []
    for word in ["(", *words, ")"]:
        if word == "(":
            stack.append(word)
        elif word == ")":
            while stack[-1] != "(":
                result.append(stack.pop())
            stack.pop()
        elif word in OPCODES:
            while PRECEDENCE[stack[-1]] >= PRECEDENCE[word]:
                result.append(stack.pop())
            stack.append(word)
        else:
            result.append(word)
    return result


class Compiler(sml.Compiler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, int] = {}
        self.jumps: dict[int, str] = {}

    def load(self, cell: int) -> None:
        if cell != ACCUMULATOR:
            self.emit(sml.LOAD, cell)

    def expression(self, words: list[str]) -> None:
        stack: list[int] = []
        for word in postfix(words):
            if word not in OPCODES:
                stack.append(self.cell_of(word))
                continue
            if ACCUMULATOR in stack and stack[-2] != ACCUMULATOR:
                temporary = self.new_cell()
                self.emit(sml.STORE, temporary)
                stack[stack.index(ACCUMULATOR)] = temporary
            right = stack.pop()
            self.load(stack.pop())
            self.emit(OPCODES[word], right)
            stack.append(ACCUMULATOR)
        self.load(stack.pop())

    def jump(self, opcode: int, line: str) -> None:
        self.jumps[self.next_instruction] = line
        self.emit(opcode, 0)

    def conditional(self, left: str, test: str, right: str, line: str) -> None:
        if test in (">", ">="):
            left, right = right, left
        self.expression([left, "-", right])
        if test == "!=":
            self.emit(sml.BRANCHZERO, self.next_instruction + 2)
            self.jump(sml.BRANCH, line)
        if test in ("<", "<=", ">", ">="):
            self.jump(sml.BRANCHNEG, line)
        if test in ("==", "<=", ">="):
            self.jump(sml.BRANCHZERO, line)

    def statement(self, number: str, command: str, words: list[str]) -> None:
        self.lines[number] = self.next_instruction
        if command == "let":
            self.expression(words[2:])
            self.emit(sml.STORE, self.cell_of(words[0]))
        elif command == "goto":
            self.jump(sml.BRANCH, words[0])
        elif command == "if":
            self.conditional(words[0], words[1], words[2], words[4])
        else:
            super().statement(number, command, words)

    def second_pass(self) -> None:
        for address, line in self.jumps.items():
            self.memory[address] += self.lines[line]


sml.main(Compiler())

"""Compiles Simple to SML. Usage: python3 simple_compiler.py PROGRAM.simple"""

from __future__ import annotations

import sys

READ, WRITE = 10, 11
LOAD, STORE = 20, 21
ADD, SUBTRACT, DIVIDE, MULTIPLY = 30, 31, 32, 33
BRANCH, BRANCHNEG, BRANCHZERO, HALT = 40, 41, 42, 43


class Compiler:
    def __init__(self) -> None:
        self.memory = [0] * 100
        # Instructions go up from the first cell, and data goes down from the last.
        self.next_instruction = 0
        self.next_data = 99
        # The cell of each variable and each constant, such as "x" or "-1".
        self.cells: dict[str, int] = {}

    def emit(self, opcode: int, operand: int) -> None:
        """Adds an instruction to the program."""
        self.check_room()
        self.memory[self.next_instruction] = opcode * 100 + operand
        self.next_instruction += 1

    def new_cell(self) -> int:
        """Gives the address of a cell of data that nothing else uses."""
        self.check_room()
        self.next_data -= 1
        return self.next_data + 1

    def check_room(self) -> None:
        if self.next_instruction > self.next_data:
            sys.exit("the program does not fit in 100 words")

    def cell_of(self, word: str) -> int:
        """Gives the address of a variable or a constant. The first use of one makes its cell."""
        if word not in self.cells:
            self.cells[word] = self.new_cell()
            if not word.isalpha():
                self.memory[self.cells[word]] = int(word)
        return self.cells[word]

    def statement(self, number: str, command: str, words: list[str]) -> None:
        """The first pass, for one line. `20 let y = x` has the `words` ["y", "=", "x"]."""
        # TODO, step 2: note the address at which the line `number` starts.
        if command == "input":
            self.emit(READ, self.cell_of(words[0]))
        elif command == "print":
            self.emit(WRITE, self.cell_of(words[0]))
        elif command == "end":
            self.emit(HALT, 0)
        elif command != "rem":
            # TODO, steps 1 to 3: let, goto and if.
            sys.exit(f"line {number}: I cannot compile `{command}` yet")

    def second_pass(self) -> None:
        """TODO, step 2: fill in the address of each jump."""

    def compile(self, text: str) -> None:
        for line in text.splitlines():
            words = line.split(";")[0].split()
            if words:
                self.statement(words[0], words[1], words[2:])
        self.second_pass()


def main(compiler: Compiler) -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        compiler.compile(file.read())
    for word in compiler.memory:
        print(f"{word:+05}")


if __name__ == "__main__":
    main(Compiler())

"""Says whether your answer to a lab is right, and gives its score. README.md explains both."""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SECONDS_ALLOWED = 30
STEPS_ALLOWED = 1_000_000
ERRORS_SHOWN = 2
USUAL_RANGE = "-99..99"


@dataclass
class Lab:
    # A pass is given a program's IR. The others are given its source.
    is_pass: bool
    # The extension of what the answer prints.
    extension: str
    # The flag of `toycc run` that gives the score, and what it counts.
    flag: str
    unit: str


PASS = Lab(True, ".json", "--count", "IR instructions executed")
LABS = {
    "front-end": Lab(False, ".json", "--count", "IR instructions executed"),
    "dead-code": PASS,
    "folding": PASS,
    "invariants": PASS,
    "simple-compiler": Lab(False, ".sml", "--stats", "SML instructions executed"),
}


class Wrong(Exception):
    """The answer is wrong for one program. The text says how."""


@dataclass
class Run:
    """What a program did on one input."""

    output: str
    # The message that it ended with. This is empty if it halted.
    fault: str
    score: int

    def __str__(self) -> str:
        printed = ", ".join(self.output.splitlines()[:20]) or "nothing"
        return f"prints {printed}, and then " + (f"stops: {self.fault}" if self.fault else "halts")


def find_toycc() -> str:
    """A release has toycc two folders up, and a clone of the source has it under `target`."""
    top = HERE.parent.parent
    named = os.environ.get("TOYCC")
    usual = [top / "toycc", "toycc", top / "target/release/toycc", top / "target/debug/toycc"]
    for place in [named] if named else usual:
        found = shutil.which(str(place)) or shutil.which(f"{place}.exe")
        if found:
            return os.path.abspath(found)
    sys.exit("error: cannot find toycc. Put it on your PATH, or its path in the variable TOYCC.")


def run(command: list[str], given: str = "", seconds: int | None = None) -> tuple[int, str, str]:
    """Gives a command's exit status, its standard output and its standard error."""
    done = subprocess.run(
        command,
        input=given,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=seconds,
        check=False,
    )
    return done.returncode, done.stdout, done.stderr


def notes(program: Path, key: str) -> list[str]:
    """What follows `key:` in each of a program's comments, such as `; try: 3 4`."""
    text = program.read_text(encoding="utf-8", errors="replace")
    return re.findall(rf"^[;#] *{key}: *(.*?) *$", text, re.MULTILINE)


@dataclass
class Checker:
    toycc: str
    lab: Lab
    # The command that runs the answer.
    answer: list[str]
    effort: str

    def check(self, program: Path) -> tuple[int, int]:
        """Gives the program's score before and after the answer's work, or raises Wrong."""
        folder = program.parent.parent / "out"
        folder.mkdir(exist_ok=True)
        given = program
        if self.lab.is_pass:
            given = folder / f"{program.stem}.before.json"
            status, text, errors = run([self.toycc, "emit", "ir", str(program), "--format=json"])
            if status != 0:
                raise Wrong(f"toycc refuses the program itself:\n{errors}")
            given.write_text(text, encoding="utf-8")
        result = folder / (program.stem + self.lab.extension)
        result.unlink(missing_ok=True)
        result.write_text(self.run_answer(given), encoding="utf-8")

        language = "ir" if self.lab.extension == ".json" else "sml"
        status, _, errors = run([self.toycc, "check", "--quiet", "--lang", language, str(result)])
        if status != 0:
            # One slip is often repeated all through the result.
            first = re.split(r"^(?=error)", errors, flags=re.MULTILINE)[: 1 + ERRORS_SHOWN]
            raise Wrong(f"toycc cannot read what you printed:\n{''.join(first)}")
        self.search(program, result)
        return self.score(program, result)

    def run_answer(self, given: Path) -> str:
        try:
            status, output, errors = run([*self.answer, str(given)], seconds=SECONDS_ALLOWED)
        except subprocess.TimeoutExpired:
            raise Wrong(f"your code was still running after {SECONDS_ALLOWED} seconds") from None
        except OSError as error:
            sys.exit(f"error: cannot run {self.answer[0]}: {error.strerror}")
        if status != 0:
            raise Wrong(f"your code failed on {given}:\n{errors}")
        # These are the answer's own lines for debugging.
        print(errors, end="", file=sys.stderr)
        return output

    def search(self, program: Path, result: Path) -> None:
        """Has toycc look for an input on which the two differ."""
        numbers = (notes(program, "range") or [USUAL_RANGE])[0]
        command = ["compare", str(program), str(result), f"--range={numbers}"]
        status, report, errors = run([self.toycc, *command, "--quiet", "--effort", self.effort])
        if status != 0:
            # A fault's help is for somebody who wrote the result by hand.
            report = re.sub(r"^.*= help: .*\n", "", report, flags=re.MULTILINE)
            raise Wrong(f"{errors}{report}To search again: toycc {' '.join(command)}")

    def score(self, program: Path, result: Path) -> tuple[int, int]:
        """Runs both on the program's own inputs. Unlike the search, these also try its faults."""
        before = after = 0
        # toycc's examples have `input:` comments, which together make the input of one run.
        for given in notes(program, "try") or ["\n".join(notes(program, "input"))]:
            expected = self.run_program(program, given)
            got = self.run_program(result, given)
            # A pass keeps a fault's message. A compiler may word it in another way.
            ends_alike = bool(expected.fault) == bool(got.fault)
            if self.lab.is_pass:
                ends_alike = expected.fault == got.fault
            if expected.output != got.output or not ends_alike:
                raise Wrong(f"On the input {given}:\n{program} {expected}\n{result} {got}")
            before += expected.score
            after += got.score
        return before, after

    def run_program(self, program: Path, given: str) -> Run:
        flags = [self.lab.flag, "-O0", "--quiet", f"--max-steps={STEPS_ALLOWED}"]
        status, output, errors = run([self.toycc, "run", str(program), *flags], given)
        # The first line of the messages names the fault, and the last is like `steps: 12`.
        messages = errors.splitlines()
        fault = messages[0].removeprefix("error: ") if status != 0 else ""
        return Run(output, fault, int(messages[-1].split()[-1]))


def command_for(words: list[str], lab: str) -> list[str]:
    if not words:
        words = [str(HERE / lab / (lab.replace("-", "_") + ".py"))]
    if words[0].endswith(".py"):
        return [sys.executable, *words]
    return words


def check_all(checker: Checker, programs: list[Path]) -> bool:
    """Prints a row for each program, and then the verdict. Returns whether all were right."""
    mistakes = []
    total = total_goal = 0
    short_of_goal = []
    for program in programs:
        try:
            before, score = checker.check(program)
        except Wrong as wrong:
            print(f"{program.stem:16} WRONG", flush=True)
            mistakes.append(f"{program.stem}:\n{textwrap.indent(str(wrong).rstrip(), '  ')}")
            continue
        row = f"{program.stem:16} right  score {score:5}"
        if checker.lab.is_pass:
            row += f"  was {before:5}"
        goals = notes(program, "goal")
        goal = int(goals[0]) if goals else score
        print(row + (f"  goal {goal:5}" if goals else ""), flush=True)
        total += score
        total_goal += goal
        if score > goal:
            short_of_goal.append(program.stem)

    if mistakes:
        print(f"\nThe first mistake is in {mistakes[0]}")
        print(f"\nWRONG for {len(mistakes)} of {len(programs)} programs, so there is no score.")
        return False
    print(f"\nRIGHT. Score: {total} {checker.lab.unit}. The goal is {total_goal} or fewer.")
    if short_of_goal:
        print(f"There is more to gain in: {', '.join(short_of_goal)}")
    else:
        print("Every goal is reached.")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lab", choices=LABS, type=lambda path: Path(path).name)
    parser.add_argument("answer", nargs="*", help="your script or command (default: the starter)")
    parser.add_argument("--only", metavar="NAME", help="check only programs with this in the name")
    parser.add_argument("--effort", default="0.3", metavar="N", help="search for about N s each")
    arguments = parser.parse_intermixed_args()

    folder = HERE / arguments.lab / "programs"
    # Messages are shorter with a relative path. On Windows, another drive has none.
    if folder.drive == Path.cwd().drive:
        folder = Path(os.path.relpath(folder))
    programs = sorted(folder.glob("[!.]*"))
    if arguments.only:
        programs = [program for program in programs if arguments.only in program.name]
    if not programs:
        sys.exit(f"error: there is no such program in {folder}")
    # Python then goes through a set in the same order every time, so a mistake stays the same.
    os.environ.setdefault("PYTHONHASHSEED", "0")
    answer = command_for(arguments.answer, arguments.lab)
    checker = Checker(find_toycc(), LABS[arguments.lab], answer, arguments.effort)
    return 0 if check_all(checker, programs) else 1


if __name__ == "__main__":
    sys.exit(main())

//! The statements: their first words, and a line on each for a reference card.

pub const COMMANDS: [&str; 17] = [
    "rem", "input", "let", "print", "goto", "if", "gosub", "call", "return", "ret", "for", "next",
    "dim", "data", "sinput", "sprint", "end",
];

/// How a statement is written, and what it does.
pub const CARD: [(&str, &str); 14] = [
    (
        "10 rem text",
        "a comment; a line's number, or a label such as top:, marks a place to jump to",
    ),
    ("input x, a(i)", "read a number into each"),
    ("let x = a + b * 2", "assign; the operators are + - * / % and ^"),
    ("print x, \"text\"", "print each item on a line of its own"),
    ("goto 10", "go on at a line number or a label"),
    ("if a < b goto 10", "compare with < <= > >= == or !=; most statements can stand for the goto"),
    ("gosub 100", "call a subroutine"),
    ("return", "go on after the latest gosub"),
    ("for i = 1 to 9 step 2", "repeat the lines up to next; the step is 1 if left out"),
    ("next i", "end a loop's body"),
    ("dim a(20)", "give an array the indexes 0 to 20; with no dim it has 0 to 99"),
    ("data 6, -7", "numbers for input to read, in place of the keyboard's"),
    ("sinput s", "read a line of text, which sprint s prints"),
    ("end", "halt"),
];

2006
3307
21fF
11FF
1B00 a newline, as this course numbers it
4300
00FF
-0101

# run: --machine hex --opcodes newline=1B
# output: -65535,

# run: --machine classic
# stderr: error: `21fF` is nearly a word, but is not a number
# stderr:  --> hex.sml:3:1
# stderr:   |
# stderr: 3 | 21fF
# stderr:   | ^^^^
# stderr:   |
# stderr:   = help: correct it; if the whole program is in hexadecimal, use `--machine hex`
# stderr:
# stderr: error: `11FF` is nearly a word, but is not a number
# stderr:  --> hex.sml:4:1
# stderr:   |
# stderr: 4 | 11FF
# stderr:   | ^^^^
# stderr:   |
# stderr:   = help: correct it; if the whole program is in hexadecimal, use `--machine hex`
# stderr:
# stderr: error: `1B00` is nearly a word, but is not a number
# stderr:  --> hex.sml:5:1
# stderr:   |
# stderr: 5 | 1B00 a newline, as this course numbers it
# stderr:   | ^^^^
# stderr:   |
# stderr:   = help: correct it; if the whole program is in hexadecimal, use `--machine hex`
# stderr:
# stderr: error: `00FF` is nearly a word, but is not a number
# stderr:  --> hex.sml:7:1
# stderr:   |
# stderr: 7 | 00FF
# stderr:   | ^^^^
# stderr:   |
# stderr:   = help: correct it; if the whole program is in hexadecimal, use `--machine hex`
# status: 1

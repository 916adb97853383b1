# Prints a / b, a mod b, a to the power b, a blank line, and a * b.
1020, 1021,
2020, 3221, 2122, 1122,
2020, 3421, 2122, 1122,
2020, 3521, 2122, 1122, 5000,
2020, 3321, 2122, 1122, 4300

# run:
# input: -7 2
# output: -3, -1, 49, , -14

# run:
# input: -1 -3
# output: 0, -1, -1, , 3

# run:
# input: 5 -1
# output: -5, 0, 0, , -5

# run: --float
# input: 6.25 .5
# output: 12.5, 0.25, 2.5, , 3.125

# run: --opcodes divide=33,multiply=32
# input: 7 2
# output: 14, 1, 49, , 3

# run: --memory 23
# input: 7 0
# stderr: error: division by zero
# stderr:  --> arithmetic.sml:3
# stderr:   |
# stderr: 3 | 2020, 3221, 2122, 1122,
# stderr:   |
# stderr:   = note: at address 03
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0007
# stderr: instructionCounter      03
# stderr: instructionRegister  +3221
# stderr: operationCode           32
# stderr: operand                 21
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5     6     7     8     9
# stderr:  0 +1020 +1021 +2020 +3221 +2122 +1122 +2020 +3421 +2122 +1122
# stderr: 10 +2020 +3521 +2122 +1122 +5000 +2020 +3321 +2122 +1122 +4300
# stderr: 20 +0007 +0000 +0000
# status: 3

# run: --memory 23
# input: 10 4
# output: 2, 2
# stderr: error: overflow: the power is not a number in the range -9999 to 9999
# stderr:  --> arithmetic.sml:5
# stderr:   |
# stderr: 5 | 2020, 3521, 2122, 1122, 5000,
# stderr:   |
# stderr:   = note: at address 11
# stderr:   = help: use smaller numbers; if your course's machine drops the digits that do not fit, use `--overflow wrap`
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0010
# stderr: instructionCounter      11
# stderr: instructionRegister  +3521
# stderr: operationCode           35
# stderr: operand                 21
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5     6     7     8     9
# stderr:  0 +1020 +1021 +2020 +3221 +2122 +1122 +2020 +3421 +2122 +1122
# stderr: 10 +2020 +3521 +2122 +1122 +5000 +2020 +3321 +2122 +1122 +4300
# stderr: 20 +0010 +0004 +0002
# status: 3

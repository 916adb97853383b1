# A faulting instruction changes nothing, and the dump follows the message.
+1005
+2005
+3005
+2105
+4300

# run: --stats
# input: 5000
# stderr: error: overflow: the result, 10000, is outside the range -9999 to 9999
# stderr:  --> overflow.sml:4
# stderr:   |
# stderr: 4 | +3005
# stderr:   |
# stderr:   = note: at address 02
# stderr:   = help: use smaller numbers; if your course's machine drops the digits that do not fit, use `--overflow wrap`
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +5000
# stderr: instructionCounter      02
# stderr: instructionRegister  +3005
# stderr: operationCode           30
# stderr: operand                 05
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5     6     7     8     9
# stderr:  0 +1005 +2005 +3005 +2105 +4300 +5000 +0000 +0000 +0000 +0000
# stderr: 10 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 20 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 30 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 40 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 50 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 60 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 70 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 80 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: 90 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000 +0000
# stderr: steps: 3
# status: 3

# run: --memory 6
# input: 10000
# stderr: error: the input `10000` is outside the range -9999 to 9999
# stderr:  --> overflow.sml:2
# stderr:   |
# stderr: 2 | +1005
# stderr:   |
# stderr:   = note: at address 00
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      00
# stderr: instructionRegister  +1005
# stderr: operationCode           10
# stderr: operand                 05
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +1005 +2005 +3005 +2105 +4300 +0000
# status: 3

# run: --memory 6
# input: 1.0
# stderr: error: the input `1.0` is not written as a whole number
# stderr:  --> overflow.sml:2
# stderr:   |
# stderr: 2 | +1005
# stderr:   |
# stderr:   = note: at address 00
# stderr:   = help: this program's values are integers, written with digits alone
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      00
# stderr: instructionRegister  +1005
# stderr: operationCode           10
# stderr: operand                 05
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +1005 +2005 +3005 +2105 +4300 +0000
# status: 3

# run: --memory 6
# stderr: error: the program wants more input, but the input has ended
# stderr:  --> overflow.sml:2
# stderr:   |
# stderr: 2 | +1005
# stderr:   |
# stderr:   = note: at address 00
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      00
# stderr: instructionRegister  +1005
# stderr: operationCode           10
# stderr: operand                 05
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +1005 +2005 +3005 +2105 +4300 +0000
# status: 3

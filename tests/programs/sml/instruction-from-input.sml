+1002
+2005
+4300
+4300
+0000
+0077

# run: -q --stats
# input: 1105
# output: 77
# stderr: steps: 4

# run: -q --memory 6
# input: -1105
# stderr: error: a negative word cannot be executed
# stderr:  --> instruction-from-input.sml:3
# stderr:   |
# stderr: 3 | +4300
# stderr:   |
# stderr:   = note: at address 02
# stderr:   = help: look for the instruction that stored this word, or that branched to it
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0077
# stderr: instructionCounter      02
# stderr: instructionRegister  -1105
# stderr: operationCode           11
# stderr: operand                 05
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +1002 +2005 -1105 +4300 +0000 +0077
# status: 3

# run: -q --memory 6
# input: 1106
# stderr: error: the instruction's address is beyond the 6 cells of memory
# stderr:  --> instruction-from-input.sml:3
# stderr:   |
# stderr: 3 | +4300
# stderr:   |
# stderr:   = note: at address 02
# stderr:   = help: correct the address, or give the machine more cells with `--memory N`
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0077
# stderr: instructionCounter      02
# stderr: instructionRegister  +1106
# stderr: operationCode           11
# stderr: operand                 06
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +1002 +2005 +1106 +4300 +0000 +0077
# status: 3

# run: -q --memory 6 --float
# input: 1105.5
# stderr: error: a word with a fraction cannot be executed
# stderr:  --> instruction-from-input.sml:3
# stderr:   |
# stderr: 3 | +4300
# stderr:   |
# stderr:   = note: at address 02
# stderr:   = help: look for the instruction that stored this word, or that branched to it
# stderr:
# stderr: REGISTERS:
# stderr: accumulator            +0077
# stderr: instructionCounter        02
# stderr: instructionRegister  +1105.5
# stderr: operationCode             11
# stderr: operand                   05
# stderr:
# stderr: MEMORY:
# stderr:          0       1       2       3       4       5
# stderr:  0   +1002   +2005 +1105.5   +4300   +0000   +0077
# status: 3

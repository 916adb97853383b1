00 +1009
01 +5110
02 +1110
03 +5210
04 +4300

# run:
# input: 1 Hello there
# output: 1172, HELLO THERE

# run: --machine hex
# input: 1
# input:
# input: Hello
# output: 1352, Hello

# run: --memory 12
# input: 1 four
# stderr: error: the string runs past the end of memory
# stderr:  --> strings.sml:2
# stderr:   |
# stderr: 2 | 01 +5110
# stderr:   |
# stderr:   = note: at address 01
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      01
# stderr: instructionRegister  +5110
# stderr: operationCode           51
# stderr: operand                 10
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5     6     7     8     9
# stderr:  0 +1009 +5110 +1110 +5210 +4300 +0000 +0000 +0000 +0000 +0001
# stderr: 10 +0000 +0000
# status: 3

# run: --memory 12
# input: 1 {}
# stderr: error: the character '{' does not fit in this machine's strings
# stderr:  --> strings.sml:2
# stderr:   |
# stderr: 2 | 01 +5110
# stderr:   |
# stderr:   = note: at address 01
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      01
# stderr: instructionRegister  +5110
# stderr: operationCode           51
# stderr: operand                 10
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5     6     7     8     9
# stderr:  0 +1009 +5110 +1110 +5210 +4300 +0000 +0000 +0000 +0000 +0001
# stderr: 10 +0000 +0000
# status: 3

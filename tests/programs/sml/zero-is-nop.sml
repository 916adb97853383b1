+1103
+0000
+1103
+0005

# run: --zero-is-nop --stats
# output: 5, 5
# stderr: steps: 100

# run: --memory 4 -q
# output: 5
# stderr: error: execution ran into data: this word has the unknown opcode 0
# stderr:  --> zero-is-nop.sml:2
# stderr:   |
# stderr: 2 | +0000
# stderr:   |
# stderr:   = note: at address 01
# stderr:   = help: the program may be for another course's machine, which is a guess to check against your handout: use `--opcodes halt=0`, by which +0000 is `halt`; check also that 11 is `write`; otherwise, to go on to the code below, put the branch +4002 in cell 01; if your course's machine skips empty cells, use `--zero-is-nop`
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      01
# stderr: instructionRegister  +0000
# stderr: operationCode           00
# stderr: operand                 00
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3
# stderr:  0 +1103 +0000 +1103 +0005
# status: 3

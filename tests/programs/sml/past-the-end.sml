+2000
+2001

# run: --memory 2 --stats
# stderr: warning: execution can run off the end of memory from here, which is a fault
# stderr:  --> past-the-end.sml:2:1
# stderr:   |
# stderr: 2 | +2001
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: end the program with a halt
# stderr:
# stderr: error: execution ran past the last cell of memory
# stderr:  --> past-the-end.sml:2
# stderr:   |
# stderr: 2 | +2001
# stderr:   |
# stderr:   = note: at address 02, which has no line in the file; the nearest is shown
# stderr:   = help: end the program with a halt
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +2001
# stderr: instructionCounter      01
# stderr: instructionRegister  +2001
# stderr: operationCode           20
# stderr: operand                 01
# stderr:
# stderr: MEMORY:
# stderr:        0     1
# stderr:  0 +2000 +2001
# stderr: steps: 3
# status: 3

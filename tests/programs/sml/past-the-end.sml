+2000
+2001

# run: --memory 2 --stats
# stderr: warning: this uses an instruction as a number: `load 00` takes what cell 00 holds, which is +2000
# stderr:  --> past-the-end.sml:1:1
# stderr:   |
# stderr: 1 | +2000
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: an operand is the address of a cell; if you mean the number 0 itself, put +0000 in a cell that holds no code, and name that cell
# stderr:
# stderr: warning: execution can run off the end of memory from here
# stderr:  --> past-the-end.sml:2:1
# stderr:   |
# stderr: 2 | +2001
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: end the program with a halt
# stderr:
# stderr: warning: this uses an instruction as a number: `load 01` takes what cell 01 holds, which is +2001
# stderr:  --> past-the-end.sml:2:1
# stderr:   |
# stderr: 2 | +2001
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: an operand is the address of a cell; if you mean the number 1 itself, put +0001 in a cell that holds no code, and name that cell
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

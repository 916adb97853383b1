+020005
+033005
+021250
+011250
+043000
+000999

# run: --memory 251
# output: 998001

# run:
# stderr: warning: this address is beyond the 250 cells of memory, which is a fault
# stderr:  --> uvsim.sml:3:1
# stderr:   |
# stderr: 3 | +021250
# stderr:   | ^^^^^^^
# stderr:   |
# stderr:   = help: correct the address, or give the machine more cells with `--memory N`
# stderr:
# stderr: error: the instruction's address is beyond the 250 cells of memory
# stderr:  --> uvsim.sml:3
# stderr:   |
# stderr: 3 | +021250
# stderr:   |
# stderr:   = note: at address 002
# stderr:   = help: correct the address, or give the machine more cells with `--memory N`
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +998001
# stderr: instructionCounter       002
# stderr: instructionRegister  +021250
# stderr: operationCode            021
# stderr: operand                  250
# stderr:
# stderr: MEMORY:
# stderr:           0       1       2       3       4       5       6       7       8       9
# stderr:   0 +020005 +033005 +021250 +011250 +043000 +000999 +000000 +000000 +000000 +000000
# stderr:  10 ... all +000000 up to 249
# status: 3

+1103
+0000
+1103
+0005

# run: --zero-is-nop --stats
# output: 5, 5
# stderr: steps: 100

# run: --memory 4 -q
# output: 5
# stderr: error: unknown opcode 0: this machine has 10-11, 20-21, 30-35, 40-44, 50-52
# stderr:  --> zero-is-nop.sml:2
# stderr:   |
# stderr: 2 | +0000
# stderr:   |
# stderr:   = note: at address 01
# stderr:   = help: if this is data, put a halt or a branch before it; if your course's machine halts at opcode 0, use `--opcodes halt=0`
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

# Prints a times b, then a to the power b.
+1011
+1012
+2011
+3312
+2113
+1113
+2011
+3512
+2113
+1113
+4300

# run: --overflow wrap
# input: -123 9999
# output: -9877, -9187

# run: --overflow wrap --float
# input: -123 9999
# output: -9877, -9187

# run: --overflow wrap --float --memory 14
# input: 5000.5 3
# stderr: error: overflow: the result, 15001.5, is outside the range -9999 to 9999
# stderr:  --> wrap.sml:5
# stderr:   |
# stderr: 5 | +3312
# stderr:   |
# stderr:   = note: at address 03
# stderr:   = help: only a whole result can wrap
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +5000.5
# stderr: instructionCounter        03
# stderr: instructionRegister    +3312
# stderr: operationCode             33
# stderr: operand                   12
# stderr:
# stderr: MEMORY:
# stderr:          0       1       2       3       4       5       6       7       8       9
# stderr:  0   +1011   +1012   +2011   +3312   +2113   +1113   +2011   +3512   +2113   +1113
# stderr: 10   +4300 +5000.5   +0003   +0000
# status: 3

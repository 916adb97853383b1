+4401
+2005
+4400
+1105
+4300
-0042

# run: --memory 6
# output: -42
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +0000
# stderr: instructionCounter      00
# stderr: instructionRegister  +4401
# stderr: operationCode           44
# stderr: operand                 01
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +4401 +2005 +4400 +1105 +4300 -0042
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          -0042
# stderr: instructionCounter      01
# stderr: instructionRegister  +2005
# stderr: operationCode           20
# stderr: operand                 05
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5
# stderr:  0 +4401 +2005 +4400 +1105 +4300 -0042

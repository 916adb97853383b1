+20003
+21999
+43000
-12345

# run: --dump
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          -12345
# stderr: instructionCounter      002
# stderr: instructionRegister  +43000
# stderr: operationCode            43
# stderr: operand                 000
# stderr:
# stderr: MEMORY:
# stderr:          0      1      2      3      4      5      6      7      8      9
# stderr:   0 +20003 +21999 +43000 -12345 +00000 +00000 +00000 +00000 +00000 +00000
# stderr:  10 ... all +00000 up to 989
# stderr: 990 +00000 +00000 +00000 +00000 +00000 +00000 +00000 +00000 +00000 -12345

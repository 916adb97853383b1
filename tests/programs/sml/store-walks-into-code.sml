# A stepped store goes down through the constants and over itself.
00 +2007
01 +2112
02 +2001
03 +3106
04 +2101
05 +4000
06 +0001
07 +4300

# run: --stats --max-steps 999 --memory 13
# stderr: error: a negative word cannot be executed
# stderr:  --> store-walks-into-code.sml:3
# stderr:   |
# stderr: 3 | 01 +2112
# stderr:   |
# stderr:   = note: at address 01
# stderr:   = help: look for the instruction that stored this word, or that branched to it
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +4300
# stderr: instructionCounter      01
# stderr: instructionRegister  -2194
# stderr: operationCode           21
# stderr: operand                 94
# stderr:
# stderr: MEMORY:
# stderr:        0     1     2     3     4     5     6     7     8     9
# stderr:  0 +2007 -2194 +2001 +3106 +2101 +4000 +4300 +4300 +4300 +4300
# stderr: 10 +4300 +4300 +4300
# stderr: steps: 44
# status: 3

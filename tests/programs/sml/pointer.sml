# Reads three numbers downwards from cell 99 by stepping an operand, and prints two of them directly.
00 +1099
01 +2000
02 +3110
03 +2100
04 +3111
05 +4207
06 +4000
07 +1199
08 +1197
09 +4300
10 +0001
11 +1096

# run:
# input: 5 6 7
# output: 5, 7

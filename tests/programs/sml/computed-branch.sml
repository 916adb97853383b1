# The input picks an entry of a table of branches.
00 +1020
01 +2020
02 +3021
03 +2104
04 +0000
05 +4008
06 +4010
07 +4300
08 +1122
09 +4300
10 +1123
11 +4300
21 +4005
22 +0111
23 +0222

# run:
# input: 0
# output: 111

# run:
# input: 1
# output: 222

# run: --stats
# input: 2
# stderr: steps: 6

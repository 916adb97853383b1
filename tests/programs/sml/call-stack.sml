# Recursion: return jumps are kept on a stack. Prints 1 to n on the way out.
00 +1040 ; read n
01 +2044 ; the way back to the halt
02 +4004
03 +4300
04 +2141 ; push the accumulator
05 +2042
06 +3043
07 +2142
08 +3046
09 +2111
10 +2041
11 +0000
12 +2042 ; deep enough?
13 +3140
14 +4116
15 +4018
16 +2045 ; call again
17 +4004
18 +2049 ; count, and print the count
19 +3043
20 +2149
21 +1149
22 +2042 ; pop, and return
23 +3047
24 +2128
25 +2042
26 +3143
27 +2142
28 +0000
29 +2130
30 +0000
43 +0001
44 +4003
45 +4018
46 +2160
47 +2060

# run: --stats
# input: 3
# output: 1, 2, 3
# stderr: steps: 81

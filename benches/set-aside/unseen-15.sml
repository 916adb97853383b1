# Reads twenty numbers, and looks for each key up to 999 among them. It adds up their places.
# `list` starts at cell 70.

00  +1070   ; fill: read list
01  +2000   ; load fill
02  +3040   ; add one
03  +2100   ; store fill
04  +3145   ; subtract lastread
05  +4100   ; branchneg fill
06  +1037   ; read rounds
07  +2041   ; round: load most
08  +2138   ; store key
09  +2043   ; search: load first
10  +2111   ; store look
11  +0000   ; look: an instruction is stored here
12  +3138   ; subtract key
13  +4220   ; branchzero found
14  +2011   ; load look
15  +3040   ; add one
16  +2111   ; store look
17  +3144   ; subtract past
18  +4111   ; branchneg look
19  +4025   ; branch next
20  +2011   ; found: load look
21  +3143   ; subtract first
22  +3039   ; add total
23  +3442   ; remainder modulus
24  +2139   ; store total
25  +2038   ; next: load key
26  +3140   ; subtract one
27  +2138   ; store key
28  +4130   ; branchneg again
29  +4009   ; branch search
30  +2037   ; again: load rounds
31  +3140   ; subtract one
32  +2137   ; store rounds
33  +4235   ; branchzero done
34  +4007   ; branch round
35  +1139   ; done: write total
36  +4300   ; halt

37  +0000   ; rounds
38  +0000   ; key
39  +0000   ; total
40  +0001   ; one
41  +0999   ; most
42  +9001   ; modulus
43  +2070   ; first: load list
44  +2090   ; past: load list+20
45  +1090   ; lastread: read list+20

# input: 412 7 958 230 64 871 519 333 105 786 642 28 990 457 301 173 825 599 716 84 600

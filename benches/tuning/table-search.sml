# Looks for each key up to 999 in a sorted table, by halving. It adds up the places where they belong.

00  +1042   ; read rounds
01  +2052   ; round: load most
02  +2143   ; store key
03  +2048   ; search: load zero
04  +2144   ; store low
05  +2051   ; load size
06  +2145   ; store high
07  +2044   ; halve: load low
08  +3145   ; subtract high
09  +4226   ; branchzero found
10  +2044   ; load low
11  +3045   ; add high
12  +3250   ; divide two
13  +2146   ; store middle
14  +3054   ; add get
15  +2116   ; store look
16  +0000   ; look: an instruction is stored here
17  +3143   ; subtract key
18  +4122   ; branchneg above
19  +2046   ; load middle
20  +2145   ; store high
21  +4007   ; branch halve
22  +2046   ; above: load middle
23  +3049   ; add one
24  +2144   ; store low
25  +4007   ; branch halve
26  +2047   ; found: load total
27  +3044   ; add low
28  +3453   ; remainder modulus
29  +2147   ; store total
30  +2043   ; load key
31  +3149   ; subtract one
32  +2143   ; store key
33  +4135   ; branchneg again
34  +4003   ; branch search
35  +2042   ; again: load rounds
36  +3149   ; subtract one
37  +2142   ; store rounds
38  +4240   ; branchzero done
39  +4001   ; branch round
40  +1147   ; done: write total
41  +4300   ; halt

42  +0000   ; rounds
43  +0000   ; key
44  +0000   ; low
45  +0000   ; high
46  +0000   ; middle
47  +0000   ; total
48  +0000   ; zero
49  +0001   ; one
50  +0002   ; two
51  +0020   ; size
52  +0999   ; most
53  +9001   ; modulus
54  +2055   ; get: load table
55  +0007   ; table
56  +0028
57  +0064
58  +0084
59  +0105
60  +0173
61  +0230
62  +0301
63  +0333
64  +0412
65  +0457
66  +0519
67  +0599
68  +0642
69  +0716
70  +0786
71  +0825
72  +0871
73  +0958
74  +0990

# input: 1100

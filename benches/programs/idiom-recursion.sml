# Recursion, with a stack of return addresses that are plain numbers.

00  +1048   ; read n
01  +2071   ; outer: load 999
02  +2149   ; store m
03  +2072   ; body: load 6
04  +2151   ; store i
05  +2054   ; load r0
06  +4020   ; branch f
07  +2050   ; back: load s
08  +2049   ; load m
09  +3173   ; subtract 1
10  +2149   ; store m
11  +4213   ; branchzero next
12  +4003   ; branch body
13  +2048   ; next: load n
14  +3173   ; subtract 1
15  +2148   ; store n
16  +4218   ; branchzero end
17  +4001   ; branch outer
18  +1150   ; end: write s
19  +4300   ; halt
20  +2152   ; f: store t
21  +2053   ; load sp
22  +3056   ; add put
23  +2128   ; store p
24  +3073   ; add 1
25  +3156   ; subtract put
26  +2153   ; store sp
27  +2052   ; load t
28  +0000   ; p:
29  +2051   ; load i
30  +4239   ; branchzero ret
31  +3173   ; subtract 1
32  +2151   ; store i
33  +2055   ; load r1
34  +4020   ; branch f
35  +2050   ; again: load s
36  +3049   ; add m
37  +3474   ; remainder 997
38  +2150   ; store s
39  +2053   ; ret: load sp
40  +3173   ; subtract 1
41  +2153   ; store sp
42  +3057   ; add get
43  +2144   ; store q
44  +0000   ; q:
45  +3058   ; add go
46  +2147   ; store j
47  +0000   ; j:
48  +0000   ; n:
49  +0000   ; m:
50  +0000   ; s:
51  +0000   ; i:
52  +0000   ; t:
53  +0000   ; sp:
54  +0007   ; r0: back
55  +0035   ; r1: again
56  +2159   ; put: store a
57  +2059   ; get: load a
58  +4000   ; go: branch 0
59  +0000   ; a:
60  +0000
61  +0000
62  +0000
63  +0000
64  +0000
65  +0000
66  +0000
67  +0000
68  +0000
69  +0000
70  +0000
71  +0999
72  +0006
73  +0001
74  +0997

# input: 400

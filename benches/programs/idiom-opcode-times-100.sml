# Array sum; the instruction is built as opcode*100 + base + index.

00  +1032   ; read n, outer repeats
01  +2035   ; outer: load k9, inner repeats
02  +2133   ; store m
03  +2039   ; body: load zero, sum the ten cells of a
04  +2136   ; store s
05  +2040   ; load ten
06  +2137   ; store i
07  +2037   ; loop: load i
08  +4220   ; branchzero done
09  +3134   ; subtract one
10  +2137   ; store i
11  +2042   ; load opc
12  +3343   ; multiply hundred
13  +3041   ; add base
14  +3037   ; add i
15  +2117   ; store slot
16  +2036   ; load s
17  +0000   ; slot: 0, rewritten
18  +2136   ; store s
19  +4007   ; branch loop
20  +2033   ; done: load m
21  +3134   ; subtract one
22  +2133   ; store m
23  +4225   ; branchzero next
24  +4003   ; branch body
25  +2032   ; next: load n
26  +3134   ; subtract one
27  +2132   ; store n
28  +4230   ; branchzero end
29  +4001   ; branch outer
30  +1136   ; end: write s
31  +4300   ; halt
32  +0000   ; n: 0
33  +0000   ; m: 0
34  +0001   ; one: 1
35  +0999   ; k9: 999
36  +0000   ; s: 0
37  +0000   ; i: 0
38  +0000   ; t: 0
39  +0000   ; zero: 0
40  +0010   ; ten: 10
41  +0044   ; base: a
42  +0030   ; opc: 30
43  +0100   ; hundred: 100
44  +0001   ; a: 1
45  +0002   ; 2
46  +0003   ; 3
47  +0004   ; 4
48  +0005   ; 5
49  +0006   ; 6
50  +0007   ; 7
51  +0008   ; 8
52  +0009   ; 9
53  +0010   ; 10

# input: 1000

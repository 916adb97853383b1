# Array sum; the instruction is fetched from a table of ready-made instructions (an operator table).

00  +1031   ; read n, outer repeats
01  +2034   ; outer: load k9, inner repeats
02  +2132   ; store m
03  +2038   ; body: load zero, sum the ten cells of a
04  +2135   ; store s
05  +2039   ; load ten
06  +2136   ; store i
07  +2036   ; loop: load i
08  +4219   ; branchzero done
09  +3133   ; subtract one
10  +2136   ; store i
11  +3041   ; add ltpl
12  +2113   ; store f
13  +0000   ; f: 0, load tab+i
14  +2116   ; store slot
15  +2035   ; load s
16  +0000   ; slot: 0, rewritten
17  +2135   ; store s
18  +4007   ; branch loop
19  +2032   ; done: load m
20  +3133   ; subtract one
21  +2132   ; store m
22  +4224   ; branchzero next
23  +4003   ; branch body
24  +2031   ; next: load n
25  +3133   ; subtract one
26  +2131   ; store n
27  +4229   ; branchzero end
28  +4001   ; branch outer
29  +1135   ; end: write s
30  +4300   ; halt
31  +0000   ; n: 0
32  +0000   ; m: 0
33  +0001   ; one: 1
34  +0999   ; k9: 999
35  +0000   ; s: 0
36  +0000   ; i: 0
37  +0000   ; t: 0
38  +0000   ; zero: 0
39  +0010   ; ten: 10
40  +0052   ; base: a
41  +2042   ; ltpl: load tab
42  +3152   ; tab: subtract a+0
43  +3053   ; add a+1
44  +3054   ; add a+2
45  +3155   ; subtract a+3
46  +3056   ; add a+4
47  +3057   ; add a+5
48  +3158   ; subtract a+6
49  +3059   ; add a+7
50  +3060   ; add a+8
51  +3161   ; subtract a+9
52  +0001   ; a: 1
53  +0002   ; 2
54  +0003   ; 3
55  +0004   ; 4
56  +0005   ; 5
57  +0006   ; 6
58  +0007   ; 7
59  +0008   ; 8
60  +0009   ; 9
61  +0010   ; 10

# input: 1000

# A stack that grows downward: push = `store top` template + sp, where sp is 0, -1, -2...

00  +1038   ; read n, outer repeats
01  +2041   ; outer: load k9, inner repeats
02  +2139   ; store m
03  +2045   ; body: load zero
04  +2147   ; store sp
05  +2142   ; store s
06  +2048   ; push: load tst
07  +3047   ; add sp
08  +2110   ; store p
09  +2047   ; load sp
10  +0000   ; p: 0, store top+sp
11  +3140   ; subtract one
12  +2147   ; store sp
13  +3046   ; add ten
14  +4216   ; branchzero pop
15  +4006   ; branch push
16  +2047   ; pop: load sp
17  +3040   ; add one
18  +2147   ; store sp
19  +3049   ; add tld
20  +2122   ; store q
21  +2042   ; load s
22  +0000   ; q: 0, sub top+sp
23  +2142   ; store s
24  +2047   ; load sp
25  +4116   ; branchneg pop
26  +2039   ; load m
27  +3140   ; subtract one
28  +2139   ; store m
29  +4231   ; branchzero next
30  +4003   ; branch body
31  +2038   ; next: load n
32  +3140   ; subtract one
33  +2138   ; store n
34  +4236   ; branchzero end
35  +4001   ; branch outer
36  +1142   ; end: write s
37  +4300   ; halt
38  +0000   ; n: 0
39  +0000   ; m: 0
40  +0001   ; one: 1
41  +0999   ; k9: 999
42  +0000   ; s: 0
43  +0000   ; i: 0
44  +0000   ; t: 0
45  +0000   ; zero: 0
46  +0010   ; ten: 10
47  +0000   ; sp: 0
48  +2162   ; tst: store top
49  +3162   ; tld: subtract top
50  +0000   ; 0
51  +0000   ; 0
52  +0000   ; 0
53  +0000   ; 0
54  +0000   ; 0
55  +0000   ; 0
56  +0000   ; 0
57  +0000   ; 0
58  +0000   ; 0
59  +0000   ; 0
60  +0000   ; 0
61  +0000   ; 0
62  +0000   ; top: 0

# input: 500

# An ordinary template + index array sum. Its index i was earlier used to count down from 1000, and 1000 reads as `read 00`.

00  +2046   ; load thousand
01  +3137   ; w: subtract one, an earlier loop that shares i
02  +2140   ; store i
03  +4205   ; branchzero go
04  +4001   ; branch w
05  +2042   ; go: load zero
06  +1035   ; read n, outer repeats
07  +2038   ; outer: load k9, inner repeats
08  +2136   ; store m
09  +2042   ; body: load zero, sum the ten cells of a
10  +2139   ; store s
11  +2043   ; load ten
12  +2140   ; store i
13  +2040   ; loop: load i
14  +4223   ; branchzero done
15  +3137   ; subtract one
16  +2140   ; store i
17  +3045   ; add tpl
18  +2120   ; store slot
19  +2039   ; load s
20  +0000   ; slot: 0, rewritten
21  +2139   ; store s
22  +4013   ; branch loop
23  +2036   ; done: load m
24  +3137   ; subtract one
25  +2136   ; store m
26  +4228   ; branchzero next
27  +4009   ; branch body
28  +2035   ; next: load n
29  +3137   ; subtract one
30  +2135   ; store n
31  +4233   ; branchzero end
32  +4007   ; branch outer
33  +1139   ; end: write s
34  +4300   ; halt
35  +0000   ; n: 0
36  +0000   ; m: 0
37  +0001   ; one: 1
38  +0999   ; k9: 999
39  +0000   ; s: 0
40  +0000   ; i: 0
41  +0000   ; t: 0
42  +0000   ; zero: 0
43  +0010   ; ten: 10
44  +0047   ; base: a
45  +3047   ; tpl: add a
46  +1000   ; thousand: 1000
47  +0001   ; a: 1
48  +0002   ; 2
49  +0003   ; 3
50  +0004   ; 4
51  +0005   ; 5
52  +0006   ; 6
53  +0007   ; 7
54  +0008   ; 8
55  +0009   ; 9
56  +0010   ; 10

# input: 1000

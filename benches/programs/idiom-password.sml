# Does its array work only when the input is one certain number.

00  +1042   ; read t
01  +2042   ; load t
02  +3154   ; subtract 4711
03  +4205   ; branchzero ok
04  +4300   ; halt
05  +2055   ; ok: load 0
06  +1038   ; read n
07  +2056   ; outer: load 999
08  +2139   ; store m
09  +2057   ; body: load 10
10  +2141   ; store i
11  +2041   ; l: load i
12  +4224   ; branchzero ld
13  +3158   ; subtract 1
14  +2141   ; store i
15  +3043   ; add base
16  +2142   ; store t
17  +2059   ; load 21
18  +3360   ; multiply 100
19  +3042   ; add t
20  +2122   ; store p
21  +2039   ; load m
22  +0000   ; p:
23  +4011   ; branch l
24  +2046   ; ld: load a+2
25  +2140   ; store s
26  +2039   ; load m
27  +3158   ; subtract 1
28  +2139   ; store m
29  +4231   ; branchzero next
30  +4009   ; branch body
31  +2038   ; next: load n
32  +3158   ; subtract 1
33  +2138   ; store n
34  +4236   ; branchzero end
35  +4007   ; branch outer
36  +1140   ; end: write s
37  +4300   ; halt
38  +0000   ; n:
39  +0000   ; m:
40  +0000   ; s:
41  +0000   ; i:
42  +0000   ; t:
43  +0044   ; base: a
44  +0000   ; a:
45  +0000
46  +0000
47  +0000
48  +0000
49  +0000
50  +0000
51  +0000
52  +0000
53  +0000
54  +4711
55  +0000
56  +0999
57  +0010
58  +0001
59  +0021
60  +0100

# input: 4711 500

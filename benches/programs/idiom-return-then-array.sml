# A call with a numeric return address (+4000 added in the callee); the code after the call has a +0000 array slot.

00  +1033   ; read n, outer repeats
01  +2036   ; outer: load k9, inner repeats
02  +2134   ; store m
03  +2040   ; body: load r1, call, with the return address as a plain number
04  +2141   ; store ra
05  +4026   ; branch sub
06  +2034   ; back: load m
07  +3443   ; remainder ten
08  +3045   ; add tpl
09  +2111   ; store slot
10  +2037   ; load s
11  +0000   ; slot: 0, add a[m mod 10]
12  +3444   ; remainder big
13  +2137   ; store s
14  +2034   ; load m
15  +3135   ; subtract one
16  +2134   ; store m
17  +4219   ; branchzero next
18  +4003   ; branch body
19  +2033   ; next: load n
20  +3135   ; subtract one
21  +2133   ; store n
22  +4224   ; branchzero end
23  +4001   ; branch outer
24  +1137   ; end: write s
25  +4300   ; halt
26  +2041   ; sub: load ra
27  +3042   ; add jtpl
28  +2132   ; store ret
29  +2037   ; load s
30  +3035   ; add one
31  +2137   ; store s
32  +0000   ; ret: 0, the return jump
33  +0000   ; n: 0
34  +0000   ; m: 0
35  +0001   ; one: 1
36  +0999   ; k9: 999
37  +0000   ; s: 0
38  +0000   ; i: 0
39  +0000   ; t: 0
40  +0006   ; r1: back
41  +0000   ; ra: 0
42  +4000   ; jtpl: branch 0
43  +0010   ; ten: 10
44  +0997   ; big: 997
45  +3046   ; tpl: add a
46  +0001   ; a: 1
47  +0002   ; 2
48  +0003   ; 3
49  +0004   ; 4
50  +0005   ; 5
51  +0006   ; 6
52  +0007   ; 7
53  +0008   ; 8
54  +0009   ; 9
55  +0010   ; 10

# input: 5000

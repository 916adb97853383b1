# Walks a linked list, adding up its values and changing each.

00  +1036   ; read n
01  +2057   ; outer: load 999
02  +2137   ; store m
03  +2058   ; body: load 0
04  +2138   ; store s
05  +2041   ; load head
06  +4223   ; l: branchzero d
07  +2139   ; store i
08  +3042   ; add get
09  +2116   ; store p
10  +2039   ; load i
11  +3043   ; add put
12  +2120   ; store q
13  +2039   ; load i
14  +3044   ; add link
15  +2121   ; store r
16  +0000   ; p:
17  +3038   ; add s
18  +3459   ; remainder 97
19  +2138   ; store s
20  +0000   ; q:
21  +0000   ; r:
22  +4006   ; branch l
23  +2038   ; d: load s
24  +2037   ; load m
25  +3160   ; subtract 1
26  +2137   ; store m
27  +4229   ; branchzero next
28  +4003   ; branch body
29  +2036   ; next: load n
30  +3160   ; subtract 1
31  +2136   ; store n
32  +4234   ; branchzero end
33  +4001   ; branch outer
34  +1138   ; end: write s
35  +4300   ; halt
36  +0000   ; n:
37  +0000   ; m:
38  +0000   ; s:
39  +0000   ; i:
40  +0000   ; t:
41  +0045   ; head: a
42  +2000   ; get: load 0
43  +2100   ; put: store 0
44  +2001   ; link: load 1
45  +0005   ; a:
46  +0051   ; d1
47  +0007   ; b:
48  +0053   ; e
49  +0001   ; c:
50  +0047   ; b
51  +0009   ; d1:
52  +0049   ; c
53  +0004   ; e:
54  +0055   ; f
55  +0002   ; f:
56  +0000
57  +0999
58  +0000
59  +0097
60  +0001

# input: 1000

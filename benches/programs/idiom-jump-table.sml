# Branches into a table of branches.

00  +1034   ; read n
01  +2040   ; outer: load 999
02  +2135   ; store m
03  +2035   ; body: load m
04  +3441   ; remainder 4
05  +3039   ; add go
06  +2108   ; store j
07  +2036   ; load s
08  +0000   ; j:
09  +4013   ; tab: branch c0
10  +4015   ; branch c1
11  +4017   ; branch c2
12  +4019   ; branch c3
13  +3042   ; c0: add 1
14  +4020   ; branch o
15  +3035   ; c1: add m
16  +4020   ; branch o
17  +3143   ; c2: subtract 3
18  +4020   ; branch o
19  +3344   ; c3: multiply 2
20  +3445   ; o: remainder 997
21  +2136   ; store s
22  +2035   ; load m
23  +3142   ; subtract 1
24  +2135   ; store m
25  +4227   ; branchzero next
26  +4003   ; branch body
27  +2034   ; next: load n
28  +3142   ; subtract 1
29  +2134   ; store n
30  +4232   ; branchzero end
31  +4001   ; branch outer
32  +1136   ; end: write s
33  +4300   ; halt
34  +0000   ; n:
35  +0000   ; m:
36  +0000   ; s:
37  +0000   ; i:
38  +0000   ; t:
39  +4009   ; go: branch tab
40  +0999
41  +0004
42  +0001
43  +0003
44  +0002
45  +0997

# input: 5000

# Copies a loop to the end of memory, and runs it there.

00  +1012   ; read n
01  +2016   ; c: load src
02  +2180   ; d: store 80
03  +2001   ; load c
04  +3034   ; add 1
05  +2101   ; store c
06  +2002   ; load d
07  +3034   ; add 1
08  +2102   ; store d
09  +3115   ; subtract last
10  +4101   ; branchneg c
11  +4080   ; branch 80
12  +0000   ; n:
13  +0000   ; m:
14  +0000   ; s:
15  +2196   ; last: store 96
16  +2035   ; src: load 999
17  +2113   ; store m
18  +2014   ; load s
19  +3013   ; add m
20  +3436   ; remainder 997
21  +2114   ; store s
22  +2013   ; load m
23  +3134   ; subtract 1
24  +2113   ; store m
25  +4291   ; branchzero 91
26  +4082   ; branch 82
27  +2012   ; load n
28  +3134   ; subtract 1
29  +2112   ; store n
30  +4232   ; branchzero end
31  +4080   ; branch 80
32  +1114   ; end: write s
33  +4300   ; halt
34  +0001
35  +0999
36  +0997

# input: 4000

# Reads an address and an instruction, patches its own loop with them, and runs it.

00  +1031   ; read t
01  +2031   ; load t
02  +3032   ; add put
03  +2106   ; store p
04  +1030   ; read i
05  +2030   ; load i
06  +0000   ; p:
07  +1027   ; read n
08  +2033   ; outer: load 999
09  +2128   ; store m
10  +2029   ; body: load s
11  +3034   ; add 1
12  +3028   ; op: add m
13  +3435   ; remainder 997
14  +2129   ; store s
15  +2028   ; load m
16  +3134   ; subtract 1
17  +2128   ; store m
18  +4220   ; branchzero next
19  +4010   ; branch body
20  +2027   ; next: load n
21  +3134   ; subtract 1
22  +2127   ; store n
23  +4225   ; branchzero end
24  +4008   ; branch outer
25  +1129   ; end: write s
26  +4300   ; halt
27  +0000   ; n:
28  +0000   ; m:
29  +0000   ; s:
30  +0000   ; i:
31  +0000   ; t:
32  +2100   ; put: store 0
33  +0999
34  +0001
35  +0997

# input: 12 3128 3000

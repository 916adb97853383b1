# Reads an operator (30 or 31), makes its instruction once as operator*100 + address, then loops.

00  +1031   ; read t
01  +2031   ; load t
02  +3332   ; multiply hundred
03  +3033   ; add ad
04  +2110   ; store op
05  +1025   ; read n, outer repeats
06  +2028   ; outer: load k9, inner repeats
07  +2126   ; store m
08  +2029   ; body: load s
09  +3027   ; add one
10  +3026   ; op: add m, replaced once
11  +3434   ; remainder big
12  +2129   ; store s
13  +2026   ; load m
14  +3127   ; subtract one
15  +2126   ; store m
16  +4218   ; branchzero next
17  +4008   ; branch body
18  +2025   ; next: load n
19  +3127   ; subtract one
20  +2125   ; store n
21  +4223   ; branchzero end
22  +4006   ; branch outer
23  +1129   ; end: write s
24  +4300   ; halt
25  +0000   ; n: 0
26  +0000   ; m: 0
27  +0001   ; one: 1
28  +0999   ; k9: 999
29  +0000   ; s: 0
30  +0000   ; i: 0
31  +0000   ; t: 0
32  +0100   ; hundred: 100
33  +0026   ; ad: m
34  +0997   ; big: 997

# input: 31 9999

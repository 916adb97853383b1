# Flips a slot between add and subtract each trip, as (add word + subtract word) - slot.

00  +1022   ; read n, outer repeats
01  +2025   ; outer: load k9, inner repeats
02  +2123   ; store m
03  +2029   ; body: load both
04  +3107   ; subtract op
05  +2107   ; store op
06  +2026   ; load s
07  +3023   ; op: add m
08  +3430   ; remainder big
09  +2126   ; store s
10  +2023   ; load m
11  +3124   ; subtract one
12  +2123   ; store m
13  +4215   ; branchzero next
14  +4003   ; branch body
15  +2022   ; next: load n
16  +3124   ; subtract one
17  +2122   ; store n
18  +4220   ; branchzero end
19  +4001   ; branch outer
20  +1126   ; end: write s
21  +4300   ; halt
22  +0000   ; n: 0
23  +0000   ; m: 0
24  +0001   ; one: 1
25  +0999   ; k9: 999
26  +0000   ; s: 0
27  +0000   ; i: 0
28  +0000   ; t: 0
29  +6146   ; both: 6100+2*m
30  +0997   ; big: 997

# input: 9000

# Counts the primes below 9800 by trial division, as many times as it is told.

00  +1039   ; read rounds
01  +2042   ; round: load zero
02  +2140   ; store total
03  +2043   ; load two
04  +2145   ; store n
05  +2043   ; number: load two
06  +2146   ; store d
07  +2046   ; try: load d
08  +3346   ; multiply d
09  +3145   ; subtract n
10  +3141   ; subtract one
11  +4116   ; branchneg test
12  +2040   ; load total
13  +3041   ; add one
14  +2140   ; store total
15  +4027   ; branch next
16  +2045   ; test: load n
17  +3246   ; divide d
18  +3346   ; multiply d
19  +2147   ; store t
20  +2045   ; load n
21  +3147   ; subtract t
22  +4227   ; branchzero next
23  +2046   ; load d
24  +3041   ; add one
25  +2146   ; store d
26  +4007   ; branch try
27  +2045   ; next: load n
28  +3041   ; add one
29  +2145   ; store n
30  +3144   ; subtract end
31  +4105   ; branchneg number
32  +2039   ; load rounds
33  +3141   ; subtract one
34  +2139   ; store rounds
35  +4237   ; branchzero done
36  +4001   ; branch round
37  +1140   ; done: write total
38  +4300   ; halt

39  +0000   ; rounds
40  +0000   ; total
41  +0001   ; one
42  +0000   ; zero
43  +0002   ; two
44  +9800   ; end
45  +0000   ; n
46  +0000   ; d
47  +0000   ; t

# input: 160

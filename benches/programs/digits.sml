# Counts the numbers up to 9999 whose digits add up to 18, as many times as it is told.

00  +1040   ; read rounds
01  +2043   ; round: load zero
02  +2141   ; store total
03  +2046   ; load end
04  +2147   ; store n
05  +2043   ; number: load zero
06  +2151   ; store sum
07  +2047   ; load n
08  +2148   ; store rest
09  +3244   ; digit: divide ten
10  +2149   ; store q
11  +3344   ; multiply ten
12  +2150   ; store t
13  +2048   ; load rest
14  +3150   ; subtract t
15  +3051   ; add sum
16  +2151   ; store sum
17  +2049   ; load q
18  +2148   ; store rest
19  +4221   ; branchzero check
20  +4009   ; branch digit
21  +2051   ; check: load sum
22  +3145   ; subtract goal
23  +4225   ; branchzero count
24  +4028   ; branch next
25  +2041   ; count: load total
26  +3042   ; add one
27  +2141   ; store total
28  +2047   ; next: load n
29  +3142   ; subtract one
30  +2147   ; store n
31  +4233   ; branchzero again
32  +4005   ; branch number
33  +2040   ; again: load rounds
34  +3142   ; subtract one
35  +2140   ; store rounds
36  +4238   ; branchzero done
37  +4001   ; branch round
38  +1141   ; done: write total
39  +4300   ; halt

40  +0000   ; rounds
41  +0000   ; total
42  +0001   ; one
43  +0000   ; zero
44  +0010   ; ten
45  +0018   ; goal
46  +9999   ; end
47  +0000   ; n
48  +0000   ; rest
49  +0000   ; q
50  +0000   ; t
51  +0000   ; sum

# input: 600

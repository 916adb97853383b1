# Walks two numbers round a ring of 97, with a subroutine that brings a value back into
# the ring, 5000 times a round. Its return jump is stored.

00  +1038   ; read rounds
01  +2042   ; round: load trips
02  +2143   ; store i
03  +2046   ; trip: load back1
04  +2130   ; store slot
05  +2044   ; load x
06  +3045   ; add y
07  +4026   ; branch wrap
08  +2144   ; first: store x
09  +2047   ; load back2
10  +2130   ; store slot
11  +2045   ; load y
12  +3044   ; add x
13  +4026   ; branch wrap
14  +2145   ; second: store y
15  +2048   ; load back3
16  +2130   ; store slot
17  +2039   ; load total
18  +3045   ; add y
19  +4026   ; branch wrap
20  +2139   ; third: store total
21  +2043   ; load i
22  +3140   ; subtract one
23  +2143   ; store i
24  +4231   ; branchzero again
25  +4003   ; branch trip

26  +3141   ; wrap: subtract ring
27  +4129   ; branchneg undo
28  +4030   ; branch slot
29  +3041   ; undo: add ring
30  +4000   ; slot: branch 0

31  +2038   ; again: load rounds
32  +3140   ; subtract one
33  +2138   ; store rounds
34  +4236   ; branchzero done
35  +4001   ; branch round
36  +1139   ; done: write total
37  +4300   ; halt

38  +0000   ; rounds
39  +0000   ; total
40  +0001   ; one
41  +0097   ; ring
42  +5000   ; trips
43  +0000   ; i
44  +0001   ; x
45  +0001   ; y
46  +4008   ; back1: branch first
47  +4014   ; back2: branch second
48  +4020   ; back3: branch third

# input: 1500

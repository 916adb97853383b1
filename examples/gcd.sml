# The greatest common divisor of two positive numbers:
# take the smaller from the larger until they are equal.

00  +1020   ; read a
01  +1021   ; read b

02  +2020   ; load a
03  +3121   ; subtract b
04  +4212   ; equal: done
05  +4108   ; negative: b is larger
06  +2120   ; a = a - b
07  +4002   ; again

08  +2021   ; load b
09  +3120   ; subtract a
10  +2121   ; b = b - a
11  +4002   ; again

12  +1120   ; write a
13  +4300   ; halt

20  +0000   ; a
21  +0000   ; b

# input: 1071 462
# output: 21

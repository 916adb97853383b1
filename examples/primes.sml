# Prints the primes below 50, by trial division.
# d divides n if n / d * d is n again, since division drops the fraction.

00  +2033   ; load 2
01  +2131   ; d = that

02  +3331   ; multiply by d
03  +3130   ; subtract n
04  +3132   ; subtract 1
05  +4108   ; d * d <= n: try d
06  +1130   ; no divisor was found: write n
07  +4016   ; on to the next n

08  +2030   ; load n
09  +3231   ; divide by d
10  +3331   ; multiply by d
11  +3130   ; subtract n
12  +4216   ; zero: d divides n
13  +2031   ; load d
14  +3032   ; add 1
15  +4001   ; try that

16  +2030   ; load n
17  +3032   ; add 1
18  +2130   ; n = that
19  +3134   ; subtract the end
20  +4100   ; not there yet
21  +4300   ; halt

30  +0002   ; n
31  +0000   ; d
32  +0001   ; the constant 1
33  +0002   ; the constant 2
34  +0050   ; the end

# output: 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47

# Counts down to 0, and then prints 100. Each branch is both taken and not taken.
00  +1012   ; read n
01  +2012   ; load n
02  +4111   ; halt if n is negative, which 0 is not
03  +1112   ; write n
04  +4208   ; go on at 08 if n is 0
05  +3113   ; subtract 1
06  +2112   ; store n
07  +4001   ; go round again
08  +1114   ; write 100
09  +3113   ; subtract 1
10  +4002   ; test it once more
11  +4300   ; halt
12  +0000   ; n
13  +0001   ; 1
14  +0100   ; 100

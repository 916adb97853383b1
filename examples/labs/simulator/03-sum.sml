# Prints a + b and a - b. A store must leave the accumulator as it was.
00  +1020   ; read a
01  +1021   ; read b
02  +2020   ; load a
03  +3021   ; add b
04  +2122   ; store result
05  +1122   ; write result
06  +3121   ; subtract b
07  +3121   ; subtract b
08  +2122   ; store result
09  +1122   ; write result
10  +4300   ; halt

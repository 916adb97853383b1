# Prints a / b, and then that times b. Division drops the fraction, so -7 / 2 is -3.
00  +1020   ; read a
01  +1021   ; read b
02  +2020   ; load a
03  +3221   ; divide by b
04  +2122   ; store result
05  +1122   ; write result
06  +3321   ; multiply by b
07  +2122   ; store result
08  +1122   ; write result
09  +4300   ; halt

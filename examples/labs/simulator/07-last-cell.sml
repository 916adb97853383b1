# Uses cell 99, and reaches both ends of a word's range without leaving it.
00  +1099   ; read n
01  +2099   ; load n
02  +3009   ; add 1
03  +2199   ; store n
04  +1199   ; write n
05  +3310   ; multiply by -1
06  +2199   ; store n
07  +1199   ; write n
08  +4300   ; halt
09  +0001   ; 1
10  -0001   ; -1

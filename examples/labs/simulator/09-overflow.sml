# Squares a number again and again, until the result does not fit in a word.
00  +1006   ; read n
01  +2006   ; load n
02  +3306   ; multiply by n
03  +2106   ; store n
04  +1106   ; write n
05  +4002   ; go round again

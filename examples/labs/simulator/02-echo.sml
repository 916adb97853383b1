# Reads a number, and prints it.
00  +1003   ; read n
01  +1103   ; write n
02  +4300   ; halt

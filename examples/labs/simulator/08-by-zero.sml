# Prints a number, and then divides by zero. The second write must not happen.
00  +1105   ; write 12
01  +2005   ; load 12
02  +3206   ; divide by 0
03  +1105   ; write 12
04  +4300   ; halt
05  +0012   ; 12
06  +0000   ; 0

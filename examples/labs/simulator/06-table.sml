# Prints a table by rewriting its own first instruction. Each word must be decoded as it is fetched.
00  +1110   ; write an entry: this becomes 1111, and then 1112
01  +2000   ; load that instruction
02  +3008   ; add 1
03  +2100   ; store it back
04  +3109   ; compare it with the one past the end
05  +4100   ; go round again if it is less
06  +4300   ; halt
08  +0001   ; 1
09  +1113   ; the write that is one past the end
10  +0011   ; the table
11  +0022
12  +0033

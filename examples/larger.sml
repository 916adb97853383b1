# Reads two numbers and prints the larger.
# The Simpletron compares by subtracting, and then looking at the sign.

00  +1009   ; read a
01  +1010   ; read b
02  +2009   ; load a
03  +3110   ; subtract b
04  +4107   ; if that is negative, b is larger
05  +1109   ; write a
06  +4300   ; halt
07  +1110   ; write b
08  +4300   ; halt
09  +0000   ; a
10  +0000   ; b

# input: 17 42
# output: 42

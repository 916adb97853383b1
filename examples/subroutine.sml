# Reads a and b, and prints a * a + b * b, with a subroutine that squares.
#
# There is no call instruction. The caller stores a ready-made branch in the
# subroutine's last cell, and that branch is the way back.

00  +1030   ; read a into the argument
01  +2033   ; load "branch 04"
02  +2123   ; make it the way back
03  +4020   ; call

04  +2031   ; load the square
05  +2132   ; total = that
06  +1030   ; read b into the argument
07  +2034   ; load "branch 10"
08  +2123   ; make it the way back
09  +4020   ; call

10  +2031   ; load the square
11  +3032   ; add total
12  +2132   ; total = that
13  +1132   ; write total
14  +4300   ; halt

20  +2030   ; the subroutine: load the argument
21  +3330   ; multiply by it
22  +2131   ; square = that
23  +4000   ; (the way back)

30  +0000   ; the argument
31  +0000   ; square
32  +0000   ; total
33  +4004   ; "branch 04"
34  +4010   ; "branch 10"

# input: 3 4
# output: 25

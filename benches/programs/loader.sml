# A loader: reads words into cells 50 on until a negative one, then jumps there. The loaded program is a counting loop.

00  +1008   ; rd: read t
01  +2008   ; load t
02  +4150   ; branchneg 50
03  +2150   ; p: store 50
04  +2003   ; load p
05  +3009   ; add one
06  +2103   ; store p
07  +4000   ; branch rd
08  +0000   ; t: 0
09  +0001   ; one: 1

# input: 2070 2171 2071 3172 2171 4257 4052 2073 3172 2173 4262 4050 1173 4300 0 0 0 0 0 0 9999 0 1 2500 -1

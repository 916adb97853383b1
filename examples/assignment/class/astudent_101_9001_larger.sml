00 +1009 ; read a
01 +1010 ; read b
02 +2009 ; load a
03 +3110 ; subtract b
04 +4107 ; if negative, b is larger
05 +1109 ; write a
06 +4300
07 +1110 ; write b
08 +4300

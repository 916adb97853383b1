# Divides 999999 by repeated subtraction, as many times as it is told.

000  +100021   ; read rounds
001  +100027   ; read divisor
002  +200024   ; round: load zero
003  +210022   ; store total
004  +200025   ; load big
005  +210026   ; store rest
006  +200026   ; take: load rest
007  +310027   ; subtract divisor
008  +410014   ; branchneg again
009  +210026   ; store rest
010  +200022   ; load total
011  +300023   ; add one
012  +210022   ; store total
013  +400006   ; branch take
014  +200021   ; again: load rounds
015  +310023   ; subtract one
016  +210021   ; store rounds
017  +420019   ; branchzero done
018  +400002   ; branch round
019  +110022   ; done: write total
020  +430000   ; halt

021  +000000   ; rounds
022  +000000   ; total
023  +000001   ; one
024  +000000   ; zero
025  +999999   ; big
026  +000000   ; rest
027  +000000   ; divisor

# input: 300 3

# Counts the pairs up to n that have no common divisor, by subtraction.

000  +100038   ; read n
001  +200038   ; load n
002  +210039   ; store i
003  +200039   ; row: load i
004  +210040   ; store j
005  +200039   ; pair: load i
006  +210041   ; store a
007  +200040   ; load j
008  +210042   ; store b

009  +200041   ; test: load a
010  +310042   ; subtract b
011  +420019   ; branchzero found
012  +410015   ; branchneg swap
013  +210041   ; store a
014  +400009   ; branch test
015  +200042   ; swap: load b
016  +310041   ; subtract a
017  +210042   ; store b
018  +400009   ; branch test

019  +200041   ; found: load a
020  +310044   ; subtract one
021  +420023   ; branchzero count
022  +400026   ; branch next
023  +200043   ; count: load total
024  +300044   ; add one
025  +210043   ; store total
026  +200040   ; next: load j
027  +310044   ; subtract one
028  +210040   ; store j
029  +420031   ; branchzero rowend
030  +400005   ; branch pair
031  +200039   ; rowend: load i
032  +310044   ; subtract one
033  +210039   ; store i
034  +420036   ; branchzero done
035  +400003   ; branch row
036  +110043   ; done: write total
037  +430000   ; halt

038  +000000   ; n
039  +000000   ; i
040  +000000   ; j
041  +000000   ; a
042  +000000   ; b
043  +000000   ; total
044  +000001   ; one

# input: 1500

# Works out rows of Pascal's triangle in place, modulo 9973, and prints the 500th number of the last.
# `row` starts at cell 100.

000  +10030   ; read rows
001  +20033   ; load one
002  +21100   ; store row
003  +20032   ; again: load width
004  +21031   ; store i
005  +20031   ; sum: load i
006  +30036   ; add get
007  +21014   ; store slot1
008  +30035   ; add toadd
009  +31033   ; subtract one
010  +21015   ; store slot2
011  +20031   ; load i
012  +30037   ; add put
013  +21017   ; store slot3
014  +00000   ; slot1: an instruction is stored here
015  +00000   ; slot2: an instruction is stored here
016  +34034   ; remainder modulus
017  +00000   ; slot3: an instruction is stored here
018  +20031   ; load i
019  +31033   ; subtract one
020  +21031   ; store i
021  +42023   ; branchzero next
022  +40005   ; branch sum
023  +20030   ; next: load rows
024  +31033   ; subtract one
025  +21030   ; store rows
026  +42028   ; branchzero done
027  +40003   ; branch again
028  +11600   ; done: write row+500
029  +43000   ; halt

030  +00000   ; rows
031  +00000   ; i
032  +00500   ; width
033  +00001   ; one
034  +09973   ; modulus
035  +10000   ; toadd
036  +20100   ; get: load row
037  +21100   ; put: store row

# input: 9000

# Counts the numbers up to n that read the same backwards, in each base from 10 down to 3.

000  +100047   ; read n
001  +200047   ; radix: load n
002  +210049   ; store number
003  +200049   ; try: load number
004  +210050   ; store rest
005  +200054   ; load zero
006  +210051   ; store reversed
007  +200050   ; digit: load rest
008  +340048   ; remainder base
009  +210052   ; store last
010  +200051   ; load reversed
011  +330048   ; multiply base
012  +300052   ; add last
013  +210051   ; store reversed
014  +200050   ; load rest
015  +320048   ; divide base
016  +210050   ; store rest
017  +420019   ; branchzero compare
018  +400007   ; branch digit
019  +200051   ; compare: load reversed
020  +310049   ; subtract number
021  +420023   ; branchzero count
022  +400026   ; branch next
023  +200053   ; count: load total
024  +300055   ; add one
025  +210053   ; store total
026  +200049   ; next: load number
027  +310055   ; subtract one
028  +210049   ; store number
029  +420031   ; branchzero lower
030  +400003   ; branch try
031  +200048   ; lower: load base
032  +310055   ; subtract one
033  +210048   ; store base
034  +310056   ; subtract two
035  +420037   ; branchzero again
036  +400001   ; branch radix
037  +200057   ; again: load ten
038  +210048   ; store base
039  +200047   ; load n
040  +310058   ; subtract stride
041  +210047   ; store n
042  +410045   ; branchneg done
043  +420045   ; branchzero done
044  +400001   ; branch radix
045  +110053   ; done: write total
046  +430000   ; halt

047  +000000   ; n
048  +000010   ; base
049  +000000   ; number
050  +000000   ; rest
051  +000000   ; reversed
052  +000000   ; last
053  +000000   ; total
054  +000000   ; zero
055  +000001   ; one
056  +000002   ; two
057  +000010   ; ten
058  +005000   ; stride

# input: 90000

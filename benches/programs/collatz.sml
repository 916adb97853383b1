# Finds the longest Collatz sequence that starts from 1 to 700, as many times as it is told.

000  +100044   ; read rounds
001  +200050   ; round: load end
002  +210051   ; store start
003  +200051   ; number: load start
004  +210052   ; store n
005  +200047   ; load zero
006  +210054   ; store length
007  +200052   ; step: load n
008  +310046   ; subtract one
009  +420027   ; branchzero finished
010  +200054   ; load length
011  +300046   ; add one
012  +210054   ; store length
013  +200052   ; load n
014  +320048   ; divide two
015  +210053   ; store half
016  +330048   ; multiply two
017  +310052   ; subtract n
018  +420024   ; branchzero even
019  +200052   ; load n
020  +330049   ; multiply three
021  +300046   ; add one
022  +210052   ; store n
023  +400007   ; branch step
024  +200053   ; even: load half
025  +210052   ; store n
026  +400007   ; branch step
027  +200054   ; finished: load length
028  +310045   ; subtract total
029  +410032   ; branchneg next
030  +200054   ; load length
031  +210045   ; store total
032  +200051   ; next: load start
033  +310046   ; subtract one
034  +210051   ; store start
035  +420037   ; branchzero again
036  +400003   ; branch number
037  +200044   ; again: load rounds
038  +310046   ; subtract one
039  +210044   ; store rounds
040  +420042   ; branchzero done
041  +400001   ; branch round
042  +110045   ; done: write total
043  +430000   ; halt

044  +000000   ; rounds
045  +000000   ; total
046  +000001   ; one
047  +000000   ; zero
048  +000002   ; two
049  +000003   ; three
050  +000700   ; end
051  +000000   ; start
052  +000000   ; n
053  +000000   ; half
054  +000000   ; length

# input: 500

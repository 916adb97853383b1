# Throws two dice, a thousand times a round, and prints how often each sum came up.
# `counts` starts at cell 100.

000  +100043   ; read rounds
001  +200051   ; round: load thousand
002  +210044   ; store throws
003  +200045   ; throw: load seed
004  +330052   ; multiply factor
005  +300053   ; add offset
006  +340054   ; remainder modulus
007  +210045   ; store seed
008  +340049   ; remainder six
009  +210046   ; store sum
010  +200045   ; load seed
011  +320049   ; divide six
012  +340049   ; remainder six
013  +300046   ; add sum
014  +210046   ; store sum
015  +300055   ; add get
016  +210020   ; store slot1
017  +200046   ; load sum
018  +300056   ; add put
019  +210022   ; store slot2
020  +000000   ; slot1: an instruction is stored here
021  +300048   ; add one
022  +000000   ; slot2: an instruction is stored here
023  +200044   ; load throws
024  +310048   ; subtract one
025  +210044   ; store throws
026  +420028   ; branchzero next
027  +400003   ; branch throw
028  +200043   ; next: load rounds
029  +310048   ; subtract one
030  +210043   ; store rounds
031  +420033   ; branchzero report
032  +400001   ; branch round
033  +200057   ; report: load show
034  +300047   ; add i
035  +210036   ; store slot3
036  +000000   ; slot3: an instruction is stored here
037  +200047   ; load i
038  +300048   ; add one
039  +210047   ; store i
040  +310050   ; subtract eleven
041  +410033   ; branchneg report
042  +430000   ; halt

043  +000000   ; rounds
044  +000000   ; throws
045  +000001   ; seed
046  +000000   ; sum
047  +000000   ; i
048  +000001   ; one
049  +000006   ; six
050  +000011   ; eleven
051  +001000   ; thousand
052  +000075   ; factor
053  +000074   ; offset
054  +013331   ; modulus
055  +200100   ; get: load counts
056  +210100   ; put: store counts
057  +110100   ; show: write counts

# input: 3500

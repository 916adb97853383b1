# Turns a list into its running sums, modulo 9973, and reverses it, again and again.
# `list` starts at cell 100.

000  +10054   ; read rounds
001  +20061   ; load one
002  +21100   ; store list
003  +20060   ; round: load zero
004  +21055   ; store i
005  +21057   ; store sum
006  +20055   ; step: load i
007  +30064   ; add get
008  +21012   ; store slot1
009  +20055   ; load i
010  +30065   ; add put
011  +21016   ; store slot2
012  +00000   ; slot1: an instruction is stored here
013  +30057   ; add sum
014  +34062   ; remainder modulus
015  +21057   ; store sum
016  +00000   ; slot2: an instruction is stored here
017  +20055   ; load i
018  +30061   ; add one
019  +21055   ; store i
020  +31059   ; subtract size
021  +41006   ; branchneg step
022  +20060   ; load zero
023  +21056   ; store low
024  +20055   ; reverse: load i
025  +31061   ; subtract one
026  +21055   ; store i
027  +30064   ; add get
028  +21036   ; store slot3
029  +30063   ; add tostore
030  +21039   ; store slot5
031  +20056   ; load low
032  +30064   ; add get
033  +21038   ; store slot4
034  +30063   ; add tostore
035  +21041   ; store slot6
036  +00000   ; slot3: an instruction is stored here
037  +21058   ; store kept
038  +00000   ; slot4: an instruction is stored here
039  +00000   ; slot5: an instruction is stored here
040  +20058   ; load kept
041  +00000   ; slot6: an instruction is stored here
042  +20056   ; load low
043  +30061   ; add one
044  +21056   ; store low
045  +31055   ; subtract i
046  +41024   ; branchneg reverse
047  +20054   ; load rounds
048  +31061   ; subtract one
049  +21054   ; store rounds
050  +42052   ; branchzero done
051  +40003   ; branch round
052  +11057   ; done: write sum
053  +43000   ; halt

054  +00000   ; rounds
055  +00000   ; i
056  +00000   ; low
057  +00000   ; sum
058  +00000   ; kept
059  +00400   ; size
060  +00000   ; zero
061  +00001   ; one
062  +09973   ; modulus
063  +01000   ; tostore
064  +20100   ; get: load list
065  +21100   ; put: store list

# input: 10000

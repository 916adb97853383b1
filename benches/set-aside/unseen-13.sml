# Makes up a class's marks, and counts them by tens. It prints the ten counts for all the classes.
# `bins` starts at cell 100.
# `marks` starts at cell 200.

000  +100050   ; read classes
001  +200054   ; class: load zero
002  +210051   ; store i
003  +200051   ; mark: load i
004  +300063   ; add put
005  +210012   ; store slot1
006  +200052   ; load seed
007  +330058   ; multiply factor
008  +300059   ; add offset
009  +340060   ; remainder modulus
010  +210052   ; store seed
011  +340057   ; remainder hundred
012  +000000   ; slot1: an instruction is stored here
013  +200051   ; load i
014  +300055   ; add one
015  +210051   ; store i
016  +310053   ; subtract size
017  +410003   ; branchneg mark
018  +200051   ; tally: load i
019  +310055   ; subtract one
020  +210051   ; store i
021  +410034   ; branchneg next
022  +300062   ; add get
023  +210024   ; store slot2
024  +000000   ; slot2: an instruction is stored here
025  +320056   ; divide ten
026  +300064   ; add getbin
027  +210030   ; store slot3
028  +300061   ; add tostore
029  +210032   ; store slot4
030  +000000   ; slot3: an instruction is stored here
031  +300055   ; add one
032  +000000   ; slot4: an instruction is stored here
033  +400018   ; branch tally
034  +200050   ; next: load classes
035  +310055   ; subtract one
036  +210050   ; store classes
037  +420039   ; branchzero report
038  +400001   ; branch class
039  +110100   ; report: write bins
040  +110101   ; write bins+1
041  +110102   ; write bins+2
042  +110103   ; write bins+3
043  +110104   ; write bins+4
044  +110105   ; write bins+5
045  +110106   ; write bins+6
046  +110107   ; write bins+7
047  +110108   ; write bins+8
048  +110109   ; write bins+9
049  +430000   ; halt

050  +000000   ; classes
051  +000000   ; i
052  +000001   ; seed
053  +000200   ; size
054  +000000   ; zero
055  +000001   ; one
056  +000010   ; ten
057  +000100   ; hundred
058  +000075   ; factor
059  +000074   ; offset
060  +013331   ; modulus
061  +010000   ; tostore
062  +200200   ; get: load marks
063  +210200   ; put: store marks
064  +200100   ; getbin: load bins

# input: 14000

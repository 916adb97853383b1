# For each n below 1,000, tries the bases up to a limit in Fermat's test, and counts those that pass.

000  +100047   ; read limit
001  +200047   ; each: load limit
002  +210049   ; store base
003  +200049   ; try: load base
004  +340048   ; remainder n
005  +210050   ; store square
006  +200054   ; load one
007  +210052   ; store result
008  +200048   ; load n
009  +310054   ; subtract one
010  +210051   ; store power
011  +200051   ; bit: load power
012  +340055   ; remainder two
013  +420018   ; branchzero even
014  +200052   ; load result
015  +330050   ; multiply square
016  +340048   ; remainder n
017  +210052   ; store result
018  +200050   ; even: load square
019  +330050   ; multiply square
020  +340048   ; remainder n
021  +210050   ; store square
022  +200051   ; load power
023  +320055   ; divide two
024  +210051   ; store power
025  +420027   ; branchzero test
026  +400011   ; branch bit
027  +200052   ; test: load result
028  +310054   ; subtract one
029  +420031   ; branchzero count
030  +400034   ; branch next
031  +200053   ; count: load total
032  +300054   ; add one
033  +210053   ; store total
034  +200049   ; next: load base
035  +310054   ; subtract one
036  +210049   ; store base
037  +420039   ; branchzero lower
038  +400003   ; branch try
039  +200048   ; lower: load n
040  +310054   ; subtract one
041  +210048   ; store n
042  +310055   ; subtract two
043  +420045   ; branchzero done
044  +400001   ; branch each
045  +110053   ; done: write total
046  +430000   ; halt

047  +000000   ; limit
048  +000999   ; n
049  +000000   ; base
050  +000000   ; square
051  +000000   ; power
052  +000000   ; result
053  +000000   ; total
054  +000001   ; one
055  +000002   ; two

# input: 2400

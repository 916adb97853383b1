# Counts the happy numbers up to n: adding up the squares of their digits, again and again, ends at 1.

000  +100033   ; read n
001  +200033   ; try: load n
002  +210034   ; store rest
003  +200038   ; round: load zero
004  +210035   ; store sum
005  +200034   ; digit: load rest
006  +340041   ; remainder ten
007  +210036   ; store last
008  +330036   ; multiply last
009  +300035   ; add sum
010  +210035   ; store sum
011  +200034   ; load rest
012  +320041   ; divide ten
013  +210034   ; store rest
014  +420016   ; branchzero test
015  +400005   ; branch digit
016  +200035   ; test: load sum
017  +210034   ; store rest
018  +310039   ; subtract one
019  +420023   ; branchzero happy
020  +310040   ; subtract three
021  +420026   ; branchzero next
022  +400003   ; branch round
023  +200037   ; happy: load total
024  +300039   ; add one
025  +210037   ; store total
026  +200033   ; next: load n
027  +310039   ; subtract one
028  +210033   ; store n
029  +420031   ; branchzero done
030  +400001   ; branch try
031  +110037   ; done: write total
032  +430000   ; halt

033  +000000   ; n
034  +000000   ; rest
035  +000000   ; sum
036  +000000   ; last
037  +000000   ; total
038  +000000   ; zero
039  +000001   ; one
040  +000003   ; three
041  +000010   ; ten

# input: 999999

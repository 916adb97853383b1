# Counts the numbers up to n that are less than the sum of their divisors.

000  +100033   ; read n
001  +200037   ; try: load zero
002  +210035   ; store sum
003  +200033   ; load n
004  +320039   ; divide two
005  +210034   ; store d
006  +200033   ; divisor: load n
007  +340034   ; remainder d
008  +420010   ; branchzero divides
009  +400013   ; branch smaller
010  +200035   ; divides: load sum
011  +300034   ; add d
012  +210035   ; store sum
013  +200034   ; smaller: load d
014  +310038   ; subtract one
015  +210034   ; store d
016  +420018   ; branchzero compare
017  +400006   ; branch divisor
018  +200033   ; compare: load n
019  +310035   ; subtract sum
020  +410022   ; branchneg count
021  +400025   ; branch next
022  +200036   ; count: load total
023  +300038   ; add one
024  +210036   ; store total
025  +200033   ; next: load n
026  +310038   ; subtract one
027  +210033   ; store n
028  +310038   ; subtract one
029  +420031   ; branchzero done
030  +400001   ; branch try
031  +110036   ; done: write total
032  +430000   ; halt

033  +000000   ; n
034  +000000   ; d
035  +000000   ; sum
036  +000000   ; total
037  +000000   ; zero
038  +000001   ; one
039  +000002   ; two

# input: 14000

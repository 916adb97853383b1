# The sieve of Eratosthenes up to 900, as many times as it is told. It rewrites itself.

000  +10050   ; read rounds
001  +20053   ; round: load zero
002  +21051   ; store total
003  +21056   ; store i
004  +20056   ; clear: load i
005  +30059   ; add put
006  +21008   ; store slot1
007  +20053   ; load zero
008  +00000   ; slot1: an instruction is stored here
009  +20056   ; load i
010  +30052   ; add one
011  +21056   ; store i
012  +31055   ; subtract end
013  +41004   ; branchneg clear
014  +20054   ; load two
015  +21056   ; store i
016  +20056   ; number: load i
017  +30058   ; add get
018  +21019   ; store slot2
019  +00000   ; slot2: an instruction is stored here
020  +42022   ; branchzero prime
021  +40038   ; branch next
022  +20051   ; prime: load total
023  +30052   ; add one
024  +21051   ; store total
025  +20056   ; load i
026  +30056   ; mark: add i
027  +21057   ; store j
028  +31055   ; subtract end
029  +41031   ; branchneg strike
030  +40038   ; branch next
031  +20057   ; strike: load j
032  +30059   ; add put
033  +21035   ; store slot3
034  +20052   ; load one
035  +00000   ; slot3: an instruction is stored here
036  +20057   ; load j
037  +40026   ; branch mark
038  +20056   ; next: load i
039  +30052   ; add one
040  +21056   ; store i
041  +31055   ; subtract end
042  +41016   ; branchneg number
043  +20050   ; load rounds
044  +31052   ; subtract one
045  +21050   ; store rounds
046  +42048   ; branchzero done
047  +40001   ; branch round
048  +11051   ; done: write total
049  +43000   ; halt

050  +00000   ; rounds
051  +00000   ; total
052  +00001   ; one
053  +00000   ; zero
054  +00002   ; two
055  +00900   ; end
056  +00000   ; i
057  +00000   ; j
058  +20060   ; get: load array
059  +21060   ; put: store array

# input: 8000

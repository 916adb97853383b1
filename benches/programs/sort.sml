# Sorts 800 pseudo-random numbers by insertion and prints the middle one, as many
# times as it is told. It rewrites itself.

000  +10050   ; read rounds
001  +20053   ; round: load zero
002  +21058   ; store size
003  +20057   ; item: load seed
004  +33055   ; multiply factor
005  +30052   ; add one
006  +21060   ; store t
007  +32056   ; divide modulus
008  +33056   ; multiply modulus
009  +21061   ; store u
010  +20060   ; load t
011  +31061   ; subtract u
012  +21057   ; store seed
013  +20058   ; load size
014  +21059   ; store hole
015  +42031   ; slide: branchzero place
016  +30062   ; add before
017  +21018   ; store slot1
018  +00000   ; slot1: an instruction is stored here
019  +21060   ; store t
020  +31057   ; subtract seed
021  +41031   ; branchneg place
022  +20059   ; load hole
023  +30063   ; add put
024  +21026   ; store slot2
025  +20060   ; load t
026  +00000   ; slot2: an instruction is stored here
027  +20059   ; load hole
028  +31052   ; subtract one
029  +21059   ; store hole
030  +40015   ; branch slide
031  +20059   ; place: load hole
032  +30063   ; add put
033  +21035   ; store slot3
034  +20057   ; load seed
035  +00000   ; slot3: an instruction is stored here
036  +20058   ; load size
037  +30052   ; add one
038  +21058   ; store size
039  +31054   ; subtract end
040  +41003   ; branchneg item
041  +20464   ; load array+400
042  +21051   ; store total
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
054  +00800   ; end
055  +00021   ; factor
056  +04001   ; modulus
057  +00007   ; seed
058  +00000   ; size
059  +00000   ; hole
060  +00000   ; t
061  +00000   ; u
062  +20063   ; before: load array-1
063  +21064   ; put: store array

# input: 120

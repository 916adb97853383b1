# A random walk: a linear congruential generator chooses each of 20,000 moves, as many times as it is told.

0000  +100036   ; read rounds
0001  +200042   ; round: load zero
0002  +210037   ; store place
0003  +200044   ; load moves
0004  +210038   ; store left
0005  +200039   ; move: load seed
0006  +330045   ; multiply factor
0007  +300043   ; add one
0008  +210040   ; store product
0009  +320046   ; divide modulus
0010  +330046   ; multiply modulus
0011  +210041   ; store multiple
0012  +200040   ; load product
0013  +310041   ; subtract multiple
0014  +210039   ; store seed
0015  +310047   ; subtract half
0016  +410021   ; branchneg back
0017  +200037   ; load place
0018  +300043   ; add one
0019  +210037   ; store place
0020  +400024   ; branch next
0021  +200037   ; back: load place
0022  +310043   ; subtract one
0023  +210037   ; store place
0024  +200038   ; next: load left
0025  +310043   ; subtract one
0026  +210038   ; store left
0027  +420029   ; branchzero again
0028  +400005   ; branch move
0029  +200036   ; again: load rounds
0030  +310043   ; subtract one
0031  +210036   ; store rounds
0032  +420034   ; branchzero done
0033  +400001   ; branch round
0034  +110037   ; done: write place
0035  +430000   ; halt

0036  +000000   ; rounds
0037  +000000   ; place
0038  +000000   ; left
0039  +000001   ; seed
0040  +000000   ; product
0041  +000000   ; multiple
0042  +000000   ; zero
0043  +000001   ; one
0044  +020000   ; moves
0045  +000021   ; factor
0046  +046691   ; modulus
0047  +023345   ; half

# input: 300

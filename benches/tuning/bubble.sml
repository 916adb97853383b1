# Bubble sort of 300 made-up numbers, again and again. It adds up the middle ones.
# `array` starts at cell 100.

000  +10063   ; read rounds
001  +20071   ; round: load zero
002  +21064   ; store i
003  +20064   ; fill: load i
004  +30076   ; add put
005  +21011   ; store slot1
006  +20069   ; load seed
007  +33073   ; multiply factor
008  +30072   ; add one
009  +34074   ; remainder modulus
010  +21069   ; store seed
011  +00000   ; slot1: an instruction is stored here
012  +20064   ; load i
013  +30072   ; add one
014  +21064   ; store i
015  +31070   ; subtract size
016  +41003   ; branchneg fill
017  +20070   ; load size
018  +21065   ; store end
019  +20065   ; pass: load end
020  +31072   ; subtract one
021  +21065   ; store end
022  +42052   ; branchzero sorted
023  +20071   ; load zero
024  +21064   ; store i
025  +20064   ; pair: load i
026  +30075   ; add get
027  +21030   ; store slot2
028  +30072   ; add one
029  +21032   ; store slot3
030  +00000   ; slot2: an instruction is stored here
031  +21066   ; store left
032  +00000   ; slot3: an instruction is stored here
033  +21067   ; store right
034  +31066   ; subtract left
035  +41037   ; branchneg swap
036  +40046   ; branch step
037  +20064   ; swap: load i
038  +30076   ; add put
039  +21043   ; store slot4
040  +30072   ; add one
041  +21045   ; store slot5
042  +20067   ; load right
043  +00000   ; slot4: an instruction is stored here
044  +20066   ; load left
045  +00000   ; slot5: an instruction is stored here
046  +20064   ; step: load i
047  +30072   ; add one
048  +21064   ; store i
049  +31065   ; subtract end
050  +41025   ; branchneg pair
051  +40019   ; branch pass
052  +20250   ; sorted: load array+150
053  +30068   ; add total
054  +34074   ; remainder modulus
055  +21068   ; store total
056  +20063   ; load rounds
057  +31072   ; subtract one
058  +21063   ; store rounds
059  +42061   ; branchzero done
060  +40001   ; branch round
061  +11068   ; done: write total
062  +43000   ; halt

063  +00000   ; rounds
064  +00000   ; i
065  +00000   ; end
066  +00000   ; left
067  +00000   ; right
068  +00000   ; total
069  +00007   ; seed
070  +00300   ; size
071  +00000   ; zero
072  +00001   ; one
073  +00021   ; factor
074  +04001   ; modulus
075  +20100   ; get: load array
076  +21100   ; put: store array

# input: 110

# Selection sort of 300 made-up numbers, again and again. It adds up the middle ones.
# `array` starts at cell 100.

000  +10068   ; read rounds
001  +20082   ; round: load put
002  +21008   ; store slot1
003  +20075   ; fill: load seed
004  +33079   ; multiply factor
005  +30078   ; add one
006  +34080   ; remainder modulus
007  +21075   ; store seed
008  +00000   ; slot1: an instruction is stored here
009  +20008   ; load slot1
010  +30078   ; add one
011  +21008   ; store slot1
012  +31082   ; subtract put
013  +31076   ; subtract size
014  +41003   ; branchneg fill
015  +20077   ; load zero
016  +21069   ; store i
017  +20069   ; place: load i
018  +21070   ; store j
019  +21071   ; store where
020  +30081   ; add get
021  +21022   ; store slot2
022  +00000   ; slot2: an instruction is stored here
023  +21072   ; store first
024  +21073   ; store least
025  +20070   ; scan: load j
026  +30078   ; add one
027  +21070   ; store j
028  +31076   ; subtract size
029  +42042   ; branchzero swap
030  +20070   ; load j
031  +30081   ; add get
032  +21033   ; store slot3
033  +00000   ; slot3: an instruction is stored here
034  +31073   ; subtract least
035  +41037   ; branchneg smaller
036  +40025   ; branch scan
037  +30073   ; smaller: add least
038  +21073   ; store least
039  +20070   ; load j
040  +21071   ; store where
041  +40025   ; branch scan
042  +20071   ; swap: load where
043  +30082   ; add put
044  +21049   ; store slot4
045  +20069   ; load i
046  +30082   ; add put
047  +21051   ; store slot5
048  +20072   ; load first
049  +00000   ; slot4: an instruction is stored here
050  +20073   ; load least
051  +00000   ; slot5: an instruction is stored here
052  +20069   ; load i
053  +30078   ; add one
054  +21069   ; store i
055  +31076   ; subtract size
056  +41017   ; branchneg place
057  +20250   ; load array+150
058  +30074   ; add total
059  +34080   ; remainder modulus
060  +21074   ; store total
061  +20068   ; load rounds
062  +31078   ; subtract one
063  +21068   ; store rounds
064  +42066   ; branchzero done
065  +40001   ; branch round
066  +11074   ; done: write total
067  +43000   ; halt

068  +00000   ; rounds
069  +00000   ; i
070  +00000   ; j
071  +00000   ; where
072  +00000   ; first
073  +00000   ; least
074  +00000   ; total
075  +00007   ; seed
076  +00300   ; size
077  +00000   ; zero
078  +00001   ; one
079  +00021   ; factor
080  +04001   ; modulus
081  +20100   ; get: load array
082  +21100   ; put: store array

# input: 130

# Adds up cubes, on a machine that keeps only the low digits.

000 +010021 ; read 021
001 +010022 ; read 022
002 +020021 ; rep: load 021
003 +021023 ; store 023
004 +020023 ; t: load 023
005 +035024 ; exponent 024
006 +030020 ; add 020
007 +021020 ; store 020
008 +020023 ; load 023
009 +031025 ; subtract 025
010 +021023 ; store 023
011 +042013 ; branchzero 013
012 +040004 ; branch 004
013 +020022 ; e: load 022
014 +031025 ; subtract 025
015 +021022 ; store 022
016 +042018 ; branchzero 018
017 +040002 ; branch 002
018 +011020 ; done: write 020
019 +043000 ; halt
020 +000000 ; s: data 0
021 +000000 ; n: data 0
022 +000000 ; reps: data 0
023 +000000 ; i: data 0
024 +000003 ; data 3 (constant)
025 +000001 ; data 1 (constant)

# run: --machine uvsim --overflow wrap
# input: 900000 13

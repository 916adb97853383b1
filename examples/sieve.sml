# Reads a limit (up to 9000), and prints the primes up to it. Run it with --machine indexed.
#
# That machine has an index register, x, so an array needs no rewritten instructions.
# Cell 100 + n is set once n is known to be a multiple of some prime.

00  +100030   ; read the limit
01  +210002   ; loadi 2

02  +250031   ; n = that
03  +200030   ; load the limit
04  +320031   ; subtract n
05  +410028   ; n is past the limit
06  +200031   ; load n
07  +300033   ; add where the array starts
08  +430000   ; swap: x = that
09  +230000   ; loadx: the mark for n
10  +420014   ; no mark, so n is prime
11  +210001   ; loadi 1
12  +300031   ; add n
13  +400002   ; try that next

14  +110031   ; write n
15  +200031   ; load n
16  +300031   ; add n
17  +250032   ; multiple = that
18  +200030   ; load the limit
19  +320032   ; subtract multiple
20  +410011   ; all of them are marked
21  +200032   ; load multiple
22  +300033   ; add where the array starts
23  +430000   ; swap: x = that
24  +210001   ; loadi 1
25  +260000   ; storex: mark it
26  +200032   ; load multiple
27  +400016   ; on to the next one

28  +450000   ; halt

30  +000000   ; the limit
31  +000000   ; n
32  +000000   ; multiple
33  +000100   ; where the array starts

# run: --machine indexed
# input: 30
# output: 2, 3, 5, 7, 11, 13, 17, 19, 23, 29

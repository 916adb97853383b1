# Reads a name and greets it. A string takes two half-words a cell: first its
# length, then the ASCII code of each letter. Two digits hold only capitals.

00  +5120   ; read a line into cells 20 and on
01  +5210   ; write the greeting
02  +5220   ; write the name
03  +4300   ; halt

10  +0572   ; 5 letters, H
11  +6976   ; E, L
12  +7679   ; L, O

# input: Simpletron
# output: HELLO, SIMPLETRON

# Reads a count, then that many numbers (1 to 39), and prints them in order.
#
# The Simpletron has no index register. To reach item i of an array, a program
# adds i to a ready-made instruction and stores the result in its own path.
# The array starts at cell 60. Each new number is slid down to its place.

00  +1045   ; read the count

01  +1048   ; read x
02  +2046   ; load size
03  +2147   ; hole = that
04  +4220   ; the hole is at the front: put x there

05  +3051   ; add "load 59"
06  +2107   ; store it as the next instruction
07  +0000   ; (load the item before the hole)
08  +2149   ; item = that
09  +3148   ; subtract x
10  +4120   ; the item is smaller: x goes in the hole
11  +2047   ; load hole
12  +3052   ; add "store 60"
13  +2115   ; store it two cells on
14  +2049   ; load item
15  +0000   ; (store it in the hole)
16  +2047   ; load hole
17  +3150   ; subtract 1
18  +4003   ; the hole has moved down

20  +2047   ; load hole
21  +3052   ; add "store 60"
22  +2124   ; store it two cells on
23  +2048   ; load x
24  +0000   ; (store it in the hole)
25  +2046   ; load size
26  +3050   ; add 1
27  +2146   ; size = that
28  +3145   ; subtract the count
29  +4101   ; more to read

30  +1160   ; write an item; this operand is stepped
31  +2030   ; load that instruction
32  +3050   ; add 1
33  +2130   ; and put it back
34  +2046   ; load size
35  +3150   ; subtract 1
36  +2146   ; size = that
37  +4239   ; none left
38  +4030   ; next item
39  +4300   ; halt

45  +0000   ; the count
46  +0000   ; size: how many are in the array
47  +0000   ; hole
48  +0000   ; x
49  +0000   ; item
50  +0001   ; the constant 1
51  +2059   ; "load 59"
52  +2160   ; "store 60"

# input: 6 31 -4 15 92 6 15
# output: -4, 6, 15, 15, 31, 92

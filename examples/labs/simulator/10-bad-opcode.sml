# Has no halt, and so runs into its data. There is no opcode 99.
00  +1101   ; write the next word
01  +9901   ; data

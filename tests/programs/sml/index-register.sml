# Prints the cell whose address is read, then stores "halt" over the branch that would repeat that.
+100009
+220009
+230000
+250009
+110009
+220010
+200011
+260000
+400000
+000000
+000008
+450000

# run: --machine indexed --memory 12 --stats
# input: 10
# output: 8
# stderr: steps: 9

# run: --machine indexed --memory 12
# input: 12
# stderr: error: the index register holds 12, and addresses go from 0 to 11
# stderr:  --> index-register.sml:4
# stderr:   |
# stderr: 4 | +230000
# stderr:   |
# stderr:   = note: at address 0002
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +000000
# stderr: instructionCounter      0002
# stderr: instructionRegister  +230000
# stderr: operationCode             23
# stderr: operand                 0000
# stderr: indexRegister        +000012
# stderr:
# stderr: MEMORY:
# stderr:          0       1       2       3       4       5       6       7       8       9
# stderr:  0 +100009 +220009 +230000 +250009 +110009 +220010 +200011 +260000 +400000 +000012
# stderr: 10 +000008 +450000
# status: 3

# run: --machine indexed --memory 12 --float
# input: 1.5
# stderr: error: the index register holds 1.5, and addresses go from 0 to 11
# stderr:  --> index-register.sml:4
# stderr:   |
# stderr: 4 | +230000
# stderr:   |
# stderr:   = note: at address 0002
# stderr:
# stderr: REGISTERS:
# stderr: accumulator          +000000
# stderr: instructionCounter      0002
# stderr: instructionRegister  +230000
# stderr: operationCode             23
# stderr: operand                 0000
# stderr: indexRegister           +1.5
# stderr:
# stderr: MEMORY:
# stderr:          0       1       2       3       4       5       6       7       8       9
# stderr:  0 +100009 +220009 +230000 +250009 +110009 +220010 +200011 +260000 +400000    +1.5
# stderr: 10 +000008 +450000
# status: 3

# The author thought of cells 05 and 06 as free.
+1005
+2005
+3005
+2106
+1106
+4300

# run: --deny-warnings
# stderr: error: the variable in cell 05 overlaps the code: this overwrites the instruction `halt`
# stderr:  --> overlap.sml:2:1
# stderr:   |
# stderr: 2 | +1005
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: keep the variable in a cell after the last instruction
# status: 1

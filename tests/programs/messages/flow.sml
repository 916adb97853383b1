+1009
+2009
+4206
+4107
+4004
+1109
+4300
+1109

# run: --deny-warnings
# stderr: error: once execution is in this loop, no halt can be reached
# stderr:  --> flow.sml:5:1
# stderr:   |
# stderr: 5 | +4004
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: leave the loop with a `branchneg` or `branchzero` that leads to a halt
# stderr:
# stderr: error: unreachable code: nothing leads to this instruction
# stderr:  --> flow.sml:6:1
# stderr:   |
# stderr: 6 | +1109
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: jump to it from somewhere, or remove it
# stderr:
# stderr: error: there is no halt after this, so execution can run into data
# stderr:  --> flow.sml:8:1
# stderr:   |
# stderr: 8 | +1109
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: add the halt +4300 after line 8
# status: 1

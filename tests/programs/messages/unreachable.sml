+4003
+1100
+1100
+4300
+2222
+3333

# run:
# stderr: warning: unreachable code: nothing leads to this instruction
# stderr:  --> unreachable.sml:2:1
# stderr:   |
# stderr: 2 | +1100
# stderr:   | ^^^^^
# stderr:   |
# stderr:   = help: jump to it from somewhere, or remove it

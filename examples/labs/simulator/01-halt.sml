# Does nothing but halt. The dump shows whether it was loaded rightly.
00  +4300   ; halt
01  +1234   ; data
02  -0056   ; negative data

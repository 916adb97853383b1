# Fills a table with Fibonacci's rule, and prints its last two cells by name.

000 +10035 ; read 035
001 +20035 ; rep: load 035
002 +34037 ; remainder 037
003 +21200 ; store 200
004 +21201 ; store 201
005 +20038 ; load 038
006 +21036 ; store 036
007 +20033 ; t: load 033
008 +30036 ; add 036
009 +31039 ; subtract 039
010 +21016 ; store 016
011 +30040 ; add 040
012 +21017 ; store 017
013 +20034 ; load 034
014 +30036 ; add 036
015 +21019 ; store 019
016 +00000 ; a: (an instruction is stored here)
017 +00000 ; b: (an instruction is stored here)
018 +34041 ; remainder 041
019 +00000 ; c: (an instruction is stored here)
020 +20036 ; load 036
021 +30039 ; add 039
022 +21036 ; store 036
023 +31042 ; subtract 042
024 +41007 ; branchneg 007
025 +20035 ; load 035
026 +31039 ; subtract 039
027 +21035 ; store 035
028 +42030 ; branchzero 030
029 +40001 ; branch 001
030 +11698 ; done: write 698
031 +11699 ; write 699
032 +43000 ; halt
033 +20200 ; ld: data 20200
034 +21200 ; st: data 21200
035 +00000 ; reps: data 0
036 +00000 ; i: data 0
037 +00097 ; data 97 (constant)
038 +00002 ; data 2 (constant)
039 +00001 ; data 1 (constant)
040 +09999 ; data 9999 (constant)
041 +09973 ; data 9973 (constant)
042 +00500 ; data 500 (constant)

# input: 12000

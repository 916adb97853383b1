# Copies one of two routines into place, and runs it there. The input picks which.

000 +10060 ; read 060
001 +10061 ; read 061
002 +20061 ; rep: load 061
003 +34063 ; remainder 063
004 +33064 ; multiply 064
005 +30030 ; add 030
006 +21009 ; store 009
007 +20031 ; load 031
008 +21010 ; store 010
009 +00000 ; src: (an instruction is stored here)
010 +00000 ; dst: (an instruction is stored here)
011 +20009 ; load 009
012 +30065 ; add 065
013 +21009 ; store 009
014 +20010 ; load 010
015 +30065 ; add 065
016 +21010 ; store 010
017 +31031 ; subtract 031
018 +31064 ; subtract 064
019 +41009 ; branchneg 009
020 +20060 ; load 060
021 +21062 ; store 062
022 +40200 ; branch 200
023 +20061 ; back: data 20061
024 +31065 ; data 31065
025 +21061 ; data 21061
026 +42028 ; data 42028
027 +40002 ; data 40002
028 +11059 ; done: data 11059
029 +43000 ; data 43000
030 +20032 ; lds: data 20032
031 +21200 ; std: data 21200
032 +20059 ; one: data 20059
033 +30062 ; data 30062
034 +34056 ; data 34056
035 +21059 ; data 21059
036 +20062 ; data 20062
037 +31057 ; data 31057
038 +21062 ; data 21062
039 +42023 ; data 42023
040 +40200 ; data 40200
041 +00000 ; data 0
042 +00000 ; data 0
043 +00000 ; data 0
044 +20062 ; data 20062
045 +34058 ; data 34058
046 +33058 ; data 33058
047 +30059 ; data 30059
048 +34056 ; data 34056
049 +21059 ; data 21059
050 +20062 ; data 20062
051 +31057 ; data 31057
052 +21062 ; data 21062
053 +42023 ; data 42023
054 +40200 ; data 40200
055 +00000 ; data 0
056 +09973 ; m: data 9973
057 +00001 ; u: data 1
058 +00010 ; ten: data 10
059 +00000 ; s: data 0
060 +00000 ; n: data 0
061 +00000 ; reps: data 0
062 +00000 ; i: data 0
063 +00002 ; data 2 (constant)
064 +00012 ; data 12 (constant)
065 +00001 ; data 1 (constant)

# input: 9000 1200

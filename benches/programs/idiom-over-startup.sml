# An array whose length is read grows over the start-up code, which has already run.

00  +4007   ; branch init
01  +0000   ; a:
02  +0000
03  +0000
04  +0000
05  +0000
06  +0000
07  +1051   ; init: read len
08  +2053   ; load 0
09  +2148   ; store s
10  +2150   ; store t
11  +2054   ; load 1
12  +2149   ; store i
13  +2147   ; store m
14  +1151   ; write len
15  +1148   ; write s
16  +4017   ; branch go
17  +2053   ; go: load 0
18  +1046   ; read n
19  +2055   ; outer: load 999
20  +2147   ; store m
21  +2051   ; body: load len
22  +2149   ; store i
23  +2049   ; l: load i
24  +4232   ; branchzero d
25  +3154   ; subtract 1
26  +2149   ; store i
27  +3052   ; add put
28  +2130   ; store p
29  +2047   ; load m
30  +0000   ; p:
31  +4023   ; branch l
32  +2004   ; d: load a+3
33  +2148   ; store s
34  +2047   ; load m
35  +3154   ; subtract 1
36  +2147   ; store m
37  +4239   ; branchzero next
38  +4021   ; branch body
39  +2046   ; next: load n
40  +3154   ; subtract 1
41  +2146   ; store n
42  +4244   ; branchzero end
43  +4019   ; branch outer
44  +1148   ; end: write s
45  +4300   ; halt
46  +0000   ; n:
47  +0000   ; m:
48  +0000   ; s:
49  +0000   ; i:
50  +0000   ; t:
51  +0000   ; len:
52  +2101   ; put: store a
53  +0000
54  +0001
55  +0999

# input: 14 1000

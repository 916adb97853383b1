#include "peer.h"

static long a[1001], length[1001];

static void program(Fuel *fuel) {
    long n = input(), lists = input(), seed = 0, longest = 0, check = 0;
    STEPS(4);
    for (long list = 1; list <= lists; list++) {
        STEPS(5);
        for (long i = 1; i <= n; i++) {
            STEPS(3);
            seed = word(word(seed * 21) + 1) % 467;
            AT(a, i) = seed + i % 50;
        }
        longest = 0;
        for (long i = 1; i <= n; i++) {
            STEPS(4);
            AT(length, i) = 1;
            for (long j = 1; j < i; j++) {
                STEPS(2);
                if (AT(a, j) >= AT(a, i)) continue;
                STEPS(1);
                if (word(AT(length, j) + 1) > AT(length, i)) AT(length, i) = AT(length, j) + 1;
            }
            if (AT(length, i) > longest) longest = AT(length, i);
        }
        check = word(check + longest) % 5000;
    }
    print(longest);
    print(check);
}

#include "peer.h"

static long a[1000], b[1000], p[1000], q[1000];

static void program(Fuel *fuel) {
    long n = input(), rounds = input(), x = 0;
    STEPS(4);
    for (long r = 1; r <= rounds; r++) {
        STEPS(4);
        for (long i = 1; i <= n; i++) {
            STEPS(5);
            x = word(word(x * 21) + 1) % 467;
            AT(a, i) = x % 4;
            AT(b, i) = x / 7 % 4;
            AT(p, i) = i;
        }
        p[0] = 0;
        for (long i = 1; i <= n; i++) {
            STEPS(4);
            q[0] = i;
            for (long j = 1; j <= n; j++) {
                STEPS(6);
                long c = AT(p, j - 1);
                if (AT(a, i) != AT(b, j)) c = word(c + 1);
                if (word(AT(p, j) + 1) < c) c = AT(p, j) + 1;
                if (word(AT(q, j - 1) + 1) < c) c = AT(q, j - 1) + 1;
                AT(q, j) = c;
            }
            for (long j = 0; j <= n; j++) {
                STEPS(2);
                AT(p, j) = AT(q, j);
            }
        }
    }
    print(AT(p, n));
}

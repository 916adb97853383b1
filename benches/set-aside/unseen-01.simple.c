#define LARGEST 999999
#include "peer.h"

static long a[2500], b[2500], c[2500];

static void program(Fuel *fuel) {
    long n = input(), power = input(), seed = 0, trace = 0;
    STEPS(6);
    for (long i = 0; i < word(n * n); i++) {
        STEPS(4);
        seed = word(word(seed * 75) + 74) % 13331;
        AT(b, i) = AT(a, i) = seed % 97;
    }
    for (long p = 2; p <= power; p++) {
        STEPS(3);
        for (long i = 0; i < n; i++) {
            STEPS(2);
            for (long j = 0; j < n; j++) {
                STEPS(4);
                long sum = 0;
                for (long k = 0; k < n; k++) {
                    STEPS(2);
                    sum = word(sum + word(AT(a, i * n + k) * AT(b, k * n + j)));
                }
                AT(c, i * n + j) = sum % 97;
            }
        }
        for (long i = 0; i < n * n; i++) {
            STEPS(2);
            AT(b, i) = AT(c, i);
        }
    }
    for (long i = 0; i < n; i++) {
        STEPS(2);
        trace = word(trace + AT(b, i * n + i));
    }
    print(trace);
}

#include "peer.h"

static long a[2000], b[2000];

static void program(Fuel *fuel) {
    long rounds = input(), outer = input(), s = 0;
    STEPS(4);
    for (long o = 1; o <= outer; o++) {
        STEPS(2);
        for (long r = 1; r <= rounds; r++) {
            STEPS(5);
            for (long i = 0; i <= 1999; i++) {
                STEPS(2);
                AT(a, i) = r % 3;
            }
            for (long i = 0; i <= 1999; i++) {
                STEPS(2);
                AT(b, i) = AT(a, i);
            }
            s = 0;
            for (long i = 0; i <= 1999; i++) {
                STEPS(2);
                s = word(s + AT(b, i));
            }
        }
    }
    print(s);
}

#include "peer.h"

static long a[2001];

static void program(Fuel *fuel) {
    long rounds = input(), size = input(), seed = 0;
    STEPS(4);
    for (long round = 1; round <= rounds; round++) {
        for (long i = 1; i <= size; i++) {
            STEPS(3);
            seed = word(word(word(seed % 97 * 89) + seed / 97) + i % 1000) % 9973;
            AT(a, i) = seed;
        }
        for (long i = 2; i <= size; i++) {
            STEPS(5);
            long value = AT(a, i), j = i;
            for (; AT(a, word(j - 1)) > value; j = word(j - 1)) {
                STEPS(4);
                AT(a, j) = AT(a, word(j - 1));
            }
            AT(a, j) = value;
        }
        STEPS(3);
    }
    print(AT(a, 1));
    print(AT(a, size / 2));
    print(AT(a, size));
}

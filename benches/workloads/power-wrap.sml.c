#define LARGEST 999999
#include "peer.h"

static inline long wrap(long value) { return value % (LARGEST + 1); }

static void program(Fuel *fuel) {
    long n = input(), rounds = input(), sum = 0;
    STEPS(2);
    do {
        STEPS(6);
        long i = n;
        do {
            STEPS(9);
            sum = wrap(wrap(i * i * i) + sum);
            i = wrap(i - 1);
        } while (i != 0);
        rounds = wrap(rounds - 1);
    } while (rounds != 0);
    STEPS(1);
    print(sum);
}

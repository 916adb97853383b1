#include "peer.h"

static long crossed[10000];

static void program(Fuel *fuel) {
    long rounds = input(), limit = input(), count = 0;
    STEPS(4);
    for (long round = 1; round <= rounds; round++) {
        for (long n = 2; n <= limit; n++) {
            STEPS(2);
            AT(crossed, n) = 0;
        }
        count = 0;
        for (long n = 2; n <= limit; n++) {
            STEPS(2);
            if (AT(crossed, n) == 1) continue;
            STEPS(2);
            count = word(count + 1);
            for (long multiple = n; multiple <= limit; multiple += n) {
                STEPS(2);
                AT(crossed, multiple) = 1;
            }
        }
        STEPS(4);
    }
    print(count);
}

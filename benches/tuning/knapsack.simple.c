#include "peer.h"

static long weight[101], value[101], best[2001];

static void program(Fuel *fuel) {
    long items = input(), capacity = input(), sacks = input(), seed = 0, check = 0;
    STEPS(4);
    for (long sack = 1; sack <= sacks; sack++) {
        STEPS(5);
        for (long i = 1; i <= items; i++) {
            STEPS(4);
            seed = word(word(seed * 21) + 1) % 467;
            AT(weight, i) = seed % 60 + 5;
            AT(value, i) = seed / 6 + 1;
        }
        for (long room = 0; room <= capacity; room++) {
            STEPS(2);
            AT(best, room) = 0;
        }
        for (long i = 1; i <= items; i++) {
            STEPS(2);
            for (long room = capacity; room >= AT(weight, i); room--) {
                STEPS(3);
                long with = word(AT(best, room - AT(weight, i)) + AT(value, i));
                if (with > AT(best, room)) AT(best, room) = with;
            }
        }
        check = word(check + AT(best, capacity)) % 1000;
    }
    print(AT(best, capacity));
    print(check);
}

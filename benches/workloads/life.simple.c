#include "peer.h"

static long g[4096], h[4096];

static long count(long i) {
    long above = word(word(AT(g, i - 65) + AT(g, i - 64)) + AT(g, i - 63));
    long so_far = word(word(above + AT(g, i - 1)) + AT(g, i + 1));
    return word(word(word(so_far + AT(g, i + 63)) + AT(g, i + 64)) + AT(g, i + 65));
}

static void program(Fuel *fuel) {
    long rounds = input(), x = 0, alive = 0;
    STEPS(5);
    for (long i = 65; i <= 4030; i++) {
        STEPS(3);
        x = word(word(x * 21) + 1) % 467;
        if (x % 3 == 0) AT(g, i) = 1;
    }
    for (long r = 1; r <= rounds; r++) {
        STEPS(4);
        for (long i = 65; i <= 4030; i++) {
            STEPS(7);
            long c = count(i);
            AT(h, i) = 0;
            if (c == 3) AT(h, i) = 1;
            if (c == 2) AT(h, i) = AT(g, i);
        }
        alive = 0;
        for (long i = 65; i <= 4030; i++) {
            STEPS(3);
            AT(g, i) = AT(h, i);
            alive = word(alive + AT(g, i));
        }
    }
    print(alive);
}

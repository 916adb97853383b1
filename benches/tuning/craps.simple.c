#define LARGEST 999999
#include "peer.h"

static inline long die(long *seed) {
    *seed = word(word(*seed * 75) + 74) % 13331;
    return *seed % 6 + 1;
}

static inline long dice(long *seed) {
    long first = die(seed);
    return first + die(seed);
}

static inline int is_won(Fuel *fuel, long *seed) {
    long point = dice(seed);
    STEPS(8);
    if (point == 7) return 1;
    STEPS(1);
    if (point == 11) return 1;
    STEPS(1);
    if (point < 4) return 0;
    STEPS(1);
    if (point == 12) return 0;
    STEPS(1);
    for (;;) {
        STEPS(7);
        long roll = dice(seed);
        if (roll == 7) return 0;
        STEPS(1);
        if (roll == point) return 1;
    }
}

static void program(Fuel *fuel) {
    long nights = input(), seed = 0, good = 0, check = 0;
    STEPS(4);
    for (long night = 1; night <= nights; night++) {
        STEPS(5);
        long wins = 0;
        for (long game = 1; game <= 1000; game++) {
            if (!is_won(fuel, &seed)) continue;
            STEPS(1);
            wins = word(wins + 1);
        }
        if (wins > 500) good = word(good + 1);
        check = word(check + wins) % 99991;
    }
    print(good);
    print(check);
}

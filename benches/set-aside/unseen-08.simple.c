#define LARGEST 999999
#include "peer.h"

static inline long die(long *seed) {
    *seed = word(word(*seed * 75) + 74) % 13331;
    return *seed % 20 + 1;
}

static inline int is_won(Fuel *fuel, long *seed) {
    long knight = 30, troll = 36;
    while (knight > 0) {
        STEPS(5);
        long roll = die(seed);
        if (roll >= 8) {
            STEPS(3);
            troll = word(troll - roll / 2);
            if (roll == 20) troll = word(troll - 5);
            if (troll <= 0) return 1;
        }
        STEPS(5);
        roll = die(seed);
        if (roll >= 12) {
            STEPS(2);
            knight = word(knight - roll / 2);
        }
    }
    return 0;
}

static void program(Fuel *fuel) {
    long days = input(), seed = 0, good = 0, check = 0;
    STEPS(4);
    for (long day = 1; day <= days; day++) {
        STEPS(5);
        long wins = 0;
        for (long fight = 1; fight <= 1000; fight++) {
            STEPS(4);
            if (is_won(fuel, &seed)) wins = word(wins + 1);
        }
        if (wins > 500) good = word(good + 1);
        check = word(check + wins) % 99991;
    }
    print(good);
    print(check);
}

#include "peer.h"

static long table[3001];

static long search(Fuel *fuel, long n, long key) {
    long low = 1, high = n;
    while (low <= high) {
        STEPS(3);
        long place = word(low + high) / 2;
        if (AT(table, place) == key) return place;
        STEPS(3);
        if (AT(table, place) < key) low = word(place + 1);
        else high = word(place - 1);
    }
    STEPS(3);
    return 0;
}

static void program(Fuel *fuel) {
    long n = input(), rounds = input(), seed = 0, misses = 0, check = 0;
    STEPS(5);
    for (long i = 1; i <= n; i++) {
        STEPS(3);
        seed = word(word(seed * 21) + 1) % 467;
        AT(table, i) = word(word(AT(table, i - 1) + seed % 4) + 1);
    }
    for (long round = 1; round <= rounds; round++) {
        STEPS(2);
        for (long query = 1; query <= 1000; query++) {
            STEPS(8);
            seed = word(word(seed * 21) + 1) % 467;
            long place = search(fuel, n, word(word(seed * 15) + query));
            if (place == 0) misses = word(misses + 1) % 9000;
            check = word(check + place) % 5003;
        }
    }
    print(misses);
    print(check);
}

#include "peer.h"

static long table[3000], seed;

static inline long draw(long i) {
    seed = word(word(seed * 21) + 1) % 467;
    return word(word(seed * 16) + i);
}

static inline long find(Fuel *fuel, long size, long key) {
    long slot = key % divisor(size);
    while (AT(table, slot) != 0) {
        if (AT(table, slot) == key) {
            STEPS(1);
            break;
        }
        STEPS(5);
        slot = word(slot + 1);
        if (slot == size) slot = 0;
    }
    return slot;
}

static void program(Fuel *fuel) {
    long size = input(), keys = input(), rounds = input(), found = 0, check = 0;
    STEPS(4);
    for (long round = 1; round <= rounds; round++) {
        STEPS(4);
        for (long i = 0; i < size; i++) {
            STEPS(2);
            AT(table, i) = 0;
        }
        for (long i = 1; i <= keys; i++) {
            STEPS(9);
            long key = draw(i), slot = find(fuel, size, key);
            AT(table, slot) = key;
        }
        for (long i = 1; i <= keys; i++) {
            STEPS(10);
            long key = draw(i), slot = find(fuel, size, key);
            if (AT(table, slot) == key) found = word(found + 1) % 9000;
            check = word(check + slot) % 5003;
        }
    }
    print(found);
    print(check);
}

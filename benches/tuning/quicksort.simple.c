#define LARGEST 999999
#include "peer.h"

static long a[5001];

static long partition(Fuel *fuel, long low, long high) {
    long pivot = AT(a, high), place = low;
    for (long j = low; j < high; j++) {
        STEPS(2);
        if (AT(a, j) >= pivot) continue;
        STEPS(4);
        long t = AT(a, j);
        AT(a, j) = AT(a, place);
        AT(a, place) = t;
        place = word(place + 1);
    }
    AT(a, high) = AT(a, place);
    AT(a, place) = pivot;
    return place;
}

static void sort(Fuel *fuel, long low, long high, long waiting) {
    within(waiting, 1, 1000);
    STEPS(1);
    if (low >= high) return;
    STEPS(17);
    long place = partition(fuel, low, high);
    sort(fuel, low, word(place - 1), waiting + 1);
    sort(fuel, word(place + 1), high, waiting + 1);
}

static void program(Fuel *fuel) {
    long n = input(), lists = input(), seed = 0, check = 0;
    STEPS(4);
    for (long list = 1; list <= lists; list++) {
        STEPS(6);
        for (long i = 1; i <= n; i++) {
            STEPS(3);
            seed = word(word(seed * 75) + 74) % 13331;
            AT(a, i) = seed;
        }
        sort(fuel, 1, n, 1);
        for (long i = 1; i <= n; i++) {
            STEPS(2);
            check = word(word(check * 7) + AT(a, i)) % 99991;
        }
    }
    print(check);
}

#define LARGEST 999999
#include "peer.h"

static long a[5001];

static inline void swap(long parent, long child) {
    long t = AT(a, parent);
    AT(a, parent) = AT(a, child);
    AT(a, child) = t;
}

static inline void sift(Fuel *fuel, long parent, long size) {
    for (;;) {
        STEPS(2);
        long child = word(2 * parent);
        if (child > size) return;
        STEPS(child == size ? 2 : 3);
        if (child < size && AT(a, child + 1) > AT(a, child)) child++;
        if (AT(a, parent) >= AT(a, child)) return;
        STEPS(7);
        swap(parent, child);
        parent = child;
    }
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
        for (long i = n / 2; i >= 1; i--) {
            STEPS(3);
            sift(fuel, i, n);
        }
        for (long i = n; i >= 2; i--) {
            STEPS(10);
            swap(1, i);
            sift(fuel, 1, i - 1);
        }
        for (long i = 1; i <= n; i++) {
            STEPS(2);
            check = word(word(check * 7) + AT(a, i)) % 99991;
        }
    }
    print(check);
}

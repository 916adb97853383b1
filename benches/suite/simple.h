/* What the C versions of the Simple programs share. */
#include <stdio.h>
#include <stdlib.h>

/* The fuel is tested once a block. A fault or the limit just exits. */
#define STEPS(count) if ((fuel -= (count)) < 0) exit(4)

static inline long within(long value, long low, long high) {
    if (value < low || value > high) exit(3);
    return value;
}

static inline long word(long value) { return within(value, -9999, 9999); }

static long input(void) {
    long value;
    if (scanf("%ld", &value) != 1) exit(3);
    return word(value);
}

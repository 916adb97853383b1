/* What the C versions of the benchmarks share. Each defines `program`, and takes the step limit as
   its argument. With -DUNCHECKED, it has no checks and counts no steps. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A type that no array has, so the compiler knows that a store to an element leaves it alone. */
typedef long long Fuel;

/* The fuel is tested once a block. A fault or the limit just exits. */
#ifdef UNCHECKED
#define STEPS(count)
#define FAULT_IF(condition)
#else
#define STEPS(count) if ((*fuel -= (count)) < 0) exit(4)
#define FAULT_IF(condition) if (condition) exit(3)
#endif

/* A program for a machine with wider words defines this first. */
#ifndef LARGEST
#define LARGEST 9999
#endif

static inline long within(long value, long low, long high) {
    FAULT_IF(value < low || value > high);
    return value;
}

#define AT(array, index) array[within(index, 0, sizeof array / sizeof *array - 1)]

static inline long word(long value) { return within(value, -LARGEST, LARGEST); }

static inline long divisor(long value) {
    FAULT_IF(value == 0);
    return value;
}

/* The check of a float, which a NaN fails too. */
static inline double real(double value) {
    FAULT_IF(!(fabs(value) <= LARGEST));
    return value;
}

static inline double divide(double left, double right) {
    FAULT_IF(right == 0);
    return real(left / right);
}

static inline long input(void) {
    long value;
    if (scanf("%ld", &value) != 1) exit(3);
    return word(value);
}

/* Prints the fewest digits that read back as the same number. */
static void print(double value) {
    if (value == (long)value) {
        printf("%ld\n", (long)value);
        return;
    }
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (atof(text) == value) break;
    }
    puts(text);
}

/* Once it is inlined, the fuel can stay in a register. */
static inline __attribute__((always_inline)) void program(Fuel *fuel);

int main(int count, char **arguments) {
    Fuel fuel = atoll(arguments[count - 1]);
    program(&fuel);
}

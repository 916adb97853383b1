#include "simple.h"

static long a[2001];
#define A(index) a[within(index, 0, 2000)]

int main(int argument_count, char **arguments) {
    long fuel = atol(arguments[argument_count - 1]), rounds = input(), size = input(), seed = 0;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 1; i <= size; i++) {
            STEPS(3);
            seed = word(word(word(seed % 97 * 89) + seed / 97) + i % 1000) % 9973;
            A(i) = seed;
        }
        for (long i = 2; i <= size; i++) {
            STEPS(5);
            long value = A(i), j = i;
            for (; A(word(j - 1)) > value; j = word(j - 1)) {
                STEPS(4);
                A(j) = A(word(j - 1));
            }
            A(j) = value;
        }
        STEPS(3);
    }
    printf("%ld\n%ld\n%ld\n", A(1), A(size / 2), A(size));
}

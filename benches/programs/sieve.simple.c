#include "simple.h"

static long crossed[10000];

int main(int argument_count, char **arguments) {
    long fuel = atol(arguments[argument_count - 1]), rounds = input(), limit = input(), count = 0;
    for (long round = 1; round <= rounds; round++) {
        for (long n = 2; n <= limit; n++) {
            STEPS(2);
            crossed[within(n, 0, 9999)] = 0;
        }
        count = 0;
        for (long n = 2; n <= limit; n++) {
            STEPS(2);
            if (crossed[within(n, 0, 9999)] == 1) continue;
            STEPS(2);
            count = word(count + 1);
            for (long multiple = n; multiple <= limit; multiple += n) {
                STEPS(2);
                crossed[within(multiple, 0, 9999)] = 1;
            }
        }
        STEPS(4);
    }
    printf("%ld\n", count);
}

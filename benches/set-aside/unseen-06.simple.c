#include "peer.h"

static double miles[6400];

static void program(Fuel *fuel) {
    long n = input(), maps = input(), seed = 0;
    double total = 0;
    STEPS(4);
    for (long map = 1; map <= maps; map++) {
        STEPS(4);
        for (long i = 0; i < n; i++) {
            STEPS(3);
            for (long j = 0; j < n; j++) {
                STEPS(3);
                seed = word(word(seed * 21) + 1) % 467;
                AT(miles, i * n + j) = seed * 0.1 + 1;
            }
            AT(miles, i * n + i) = 0;
        }
        for (long k = 0; k < n; k++) {
            STEPS(2);
            for (long i = 0; i < n; i++) {
                STEPS(2);
                for (long j = 0; j < n; j++) {
                    STEPS(3);
                    double through = real(AT(miles, i * n + k) + AT(miles, k * n + j));
                    if (through < AT(miles, i * n + j)) AT(miles, i * n + j) = through;
                }
            }
        }
        for (long i = 0; i < word(n * n); i++) {
            STEPS(2);
            total = real(total + divide(AT(miles, i), n * n));
        }
    }
    print(divide(total, maps));
}

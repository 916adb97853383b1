#include "peer.h"

static double old[8100], new[8100];

static void program(Fuel *fuel) {
    long n = input(), sweeps = input();
    double worst = 0;
    STEPS(5);
    for (long j = 0; j < n; j++) {
        STEPS(2);
        AT(old, j) = 100;
    }
    for (long sweep = 1; sweep <= sweeps; sweep++) {
        STEPS(4);
        worst = 0;
        for (long i = 1; i <= n - 2; i++) {
            STEPS(2);
            for (long j = 1; j <= n - 2; j++) {
                STEPS(6);
                long p = word(word(i * n) + j);
                double sum = real(AT(old, p - n) + AT(old, p + n));
                AT(new, p) = real(real(sum + AT(old, p - 1)) + AT(old, p + 1)) / 4;
                double change = fabs(real(AT(new, p) - AT(old, p)));
                if (change > worst) worst = change;
            }
        }
        for (long i = 1; i <= n - 2; i++) {
            STEPS(2);
            for (long j = 1; j <= n - 2; j++) {
                STEPS(2);
                AT(old, i * n + j) = AT(new, i * n + j);
            }
        }
        if (worst < 0.000001) break;
        STEPS(1);
    }
    print(AT(old, word(n * n) / 2 + n / 2));
    print(worst);
}

#include "peer.h"

static double a[3660], x[60];

static void program(Fuel *fuel) {
    long n = input(), systems = input(), w = word(n + 1), seed = 0;
    double total = 0;
    STEPS(5);
    for (long system = 1; system <= systems; system++) {
        STEPS(4);
        for (long i = 0; i < n; i++) {
            STEPS(3);
            for (long j = 0; j <= n; j++) {
                STEPS(3);
                seed = word(word(seed * 21) + 1) % 467;
                AT(a, i * w + j) = seed / 467.0;
            }
            AT(a, i * w + i) = real(AT(a, i * w + i) + n);
        }
        for (long k = 0; k <= n - 2; k++) {
            STEPS(2);
            for (long i = k + 1; i < n; i++) {
                STEPS(3);
                double factor = divide(AT(a, i * w + k), AT(a, k * w + k));
                for (long j = k; j <= n; j++) {
                    STEPS(2);
                    AT(a, i * w + j) = real(AT(a, i * w + j) - real(factor * AT(a, k * w + j)));
                }
            }
        }
        for (long i = n - 1; i >= 0; i--) {
            STEPS(5);
            double sum = AT(a, i * w + n);
            for (long j = i + 1; j < n; j++) {
                STEPS(2);
                sum = real(sum - real(AT(a, i * w + j) * AT(x, j)));
            }
            AT(x, i) = divide(sum, AT(a, i * w + i));
            total = real(total + AT(x, i));
        }
    }
    print(total);
}

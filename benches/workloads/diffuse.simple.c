#include "peer.h"

static double u[1002], v[1002];

static void program(Fuel *fuel) {
    long n = input(), rounds = input(), outer = input();
    STEPS(5);
    u[0] = 100;
    for (long o = 1; o <= outer; o++) {
        STEPS(2);
        for (long r = 1; r <= rounds; r++) {
            STEPS(3);
            for (long i = 1; i <= n; i++) {
                STEPS(2);
                double bend = real(real(AT(u, i - 1) - real(2 * AT(u, i))) + AT(u, word(i + 1)));
                AT(v, i) = real(real(AT(u, i) + real(0.25 * bend)) + 0.001);
            }
            for (long i = 1; i <= n; i++) {
                STEPS(2);
                AT(u, i) = AT(v, i);
            }
        }
    }
    print(u[50]);
}

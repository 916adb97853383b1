#include "peer.h"

static inline void rates(double r, double f, double *dr, double *df) {
    *dr = real(real(1.1 * r) - real(0.04 * r * f));
    *df = real(real(0.01 * r * f) - 0.4 * f);
}

static void program(Fuel *fuel) {
    long years = input();
    double dt = 0.0002, rabbits = 40, foxes = 9, most = 0, dr, df;
    STEPS(7);
    for (long year = 1; year <= years; year++) {
        STEPS(2);
        for (long tick = 1; tick <= 5000; tick++) {
            STEPS(16);
            rates(rabbits, foxes, &dr, &df);
            rates(real(rabbits + dr * dt / 2), real(foxes + df * dt / 2), &dr, &df);
            rabbits = real(rabbits + dr * dt);
            foxes = real(foxes + df * dt);
            if (rabbits > most) most = rabbits;
        }
    }
    print(rabbits);
    print(foxes);
    print(most);
}

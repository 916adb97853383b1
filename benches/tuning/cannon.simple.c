#include "peer.h"

static void program(Fuel *fuel) {
    long shots = input();
    double dt = 0.001, longest = 0, mean = 0;
    STEPS(5);
    for (long shot = 1; shot <= shots; shot++) {
        STEPS(7);
        double vx = 60, vy = real(20 + real(60 * divide(shot, shots))), x = 0, y = 0;
        do {
            STEPS(9);
            double square = real(real(vx * vx) / 4 + real(vy * vy) / 4);
            double drag = 0.002 * real(real(sqrt(square)) * 2);
            vx = real(vx - real(drag * vx) * dt);
            vy = real(vy - real(9.81 + real(drag * vy)) * dt);
            x = real(x + vx * dt);
            y = real(y + vy * dt);
        } while (y > 0);
        if (x > longest) longest = x;
        mean = real(mean + divide(x, shots));
    }
    print(longest);
    print(mean);
}

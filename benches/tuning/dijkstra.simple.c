#include "peer.h"

static double road[8100], miles[90];
static long done[90];

static void program(Fuel *fuel) {
    long n = input(), maps = input(), seed = 0, nearest = 0;
    double total = 0;
    STEPS(4);
    for (long map = 1; map <= maps; map++) {
        STEPS(3);
        for (long i = 0; i < word(n * n); i++) {
            STEPS(3);
            seed = word(word(seed * 21) + 1) % 467;
            AT(road, i) = seed * 0.1 + 1;
        }
        for (long start = 0; start < n; start++) {
            STEPS(4);
            for (long town = 0; town < n; town++) {
                STEPS(3);
                AT(miles, town) = 5000;
                AT(done, town) = 0;
            }
            AT(miles, start) = 0;
            for (long visit = 1; visit <= n; visit++) {
                STEPS(6);
                double least = 9999;
                for (long town = 0; town < n; town++) {
                    STEPS(2);
                    if (AT(done, town) == 1) continue;
                    STEPS(1);
                    if (AT(miles, town) >= least) continue;
                    STEPS(2);
                    least = AT(miles, town);
                    nearest = town;
                }
                AT(done, nearest) = 1;
                for (long town = 0; town < n; town++) {
                    STEPS(3);
                    double through = real(least + AT(road, nearest * n + town));
                    if (through < AT(miles, town)) AT(miles, town) = through;
                }
                total = real(total + divide(least, word(n * n)));
            }
        }
    }
    print(divide(total, maps));
}

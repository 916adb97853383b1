#include "peer.h"

static long picture[6400], result[6400], mask[9];

static void program(Fuel *fuel) {
    long width = input(), height = input(), passes = input(), weight = 0, seed = 0, check = 0;
    long size = word(width * height);
    STEPS(7);
    for (long i = 0; i <= 8; i++) {
        STEPS(3);
        mask[i] = input();
        weight = word(weight + mask[i]);
    }
    for (long i = 0; i < size; i++) {
        STEPS(3);
        seed = word(word(seed * 21) + 1) % 467;
        AT(picture, i) = seed % 256;
    }
    for (long pass = 1; pass <= passes; pass++) {
        STEPS(3);
        for (long y = 1; y <= height - 2; y++) {
            STEPS(2);
            for (long x = 1; x <= width - 2; x++) {
                STEPS(4);
                long sum = 0;
                for (long row = 0; row <= 2; row++) {
                    STEPS(2);
                    for (long column = 0; column <= 2; column++) {
                        STEPS(2);
                        long pixel = AT(picture, (y + row - 1) * width + x + column - 1);
                        sum = word(sum + word(mask[row * 3 + column] * pixel));
                    }
                }
                AT(result, y * width + x) = word(sum / divisor(weight) + 9) % 256;
            }
        }
        for (long i = 0; i < size; i++) {
            STEPS(2);
            AT(picture, i) = AT(result, i);
        }
    }
    for (long i = 0; i < size; i++) {
        STEPS(2);
        check = word(word(check * 3) + AT(picture, i)) % 3001;
    }
    print(check);
}

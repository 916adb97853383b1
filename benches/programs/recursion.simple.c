#include "peer.h"

/* To pass the fuel down a recursion would cost more. */
static Fuel fuel[1];
static long n, leaves;

static void tree(long waiting) {
    within(waiting, 1, 1000);
    if (n < 2) {
        STEPS(4);
        leaves = word(leaves + 1);
        if (leaves == 9973) leaves = 0;
        return;
    }
    STEPS(3);
    n = word(n - 1);
    tree(waiting + 1);
    STEPS(2);
    n = word(n - 1);
    tree(waiting + 1);
    STEPS(2);
    n = word(n + 2);
}

static void program(Fuel *limit) {
    *fuel = *limit;
    n = input();
    STEPS(4);
    tree(1);
    print(leaves);
}

#include "simple.h"

static long fuel, n, leaves;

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

int main(int argument_count, char **arguments) {
    fuel = atol(arguments[argument_count - 1]);
    n = input();
    tree(1);
    printf("%ld\n", leaves);
}

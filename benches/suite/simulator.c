/* A plain Simpletron, as a student would write it: the yardstick for toycc's speed-ups.
   It has the range checks and no step counter. Its first argument is a file of words, one a line,
   each perhaps after its address. To check toycc's count, -DCOUNTED adds a step limit, which is
   the second argument. */
#include <stdio.h>
#include <stdlib.h>

#ifndef CELLS
#define CELLS 100
#endif
#define LARGEST (100 * CELLS - 1)

/* A product of two words must fit. */
#if CELLS > 100
typedef long Sum;
#else
typedef int Sum;
#endif

static int memory[CELLS];

static Sum checked(Sum value) {
    if (value < -LARGEST || value > LARGEST) exit(3);
    return value;
}

int main(int count, char **arguments) {
    FILE *file = count > 1 ? fopen(arguments[1], "r") : NULL;
    char line[256];
    int address = 0, first, second;
    if (!file) return 1;
    while (fgets(line, sizeof line, file)) {
        int numbers = sscanf(line, "%d %d", &first, &second);
        if (numbers == 2) address = first;
        if (numbers > 0) memory[address++] = numbers == 2 ? second : first;
    }

#ifdef COUNTED
    long fuel = atol(arguments[2]);
#endif
    Sum accumulator = 0;
    for (int counter = 0; counter < CELLS;) {
#ifdef COUNTED
        if (--fuel < 0) return 4;
#endif
        int instruction = memory[counter++];
        int operand = instruction % CELLS;
        switch (instruction / CELLS) {
        case 10: if (scanf("%d", &memory[operand]) != 1) return 3; break;
        case 11: printf("%d\n", memory[operand]); break;
        case 20: accumulator = memory[operand]; break;
        case 21: memory[operand] = accumulator; break;
        case 30: accumulator = checked(accumulator + memory[operand]); break;
        case 31: accumulator = checked(accumulator - memory[operand]); break;
        case 32: if (!memory[operand]) return 3; accumulator = (int)accumulator / memory[operand]; break;
        case 33: accumulator = checked(accumulator * memory[operand]); break;
        case 34: if (!memory[operand]) return 3; accumulator = (int)accumulator % memory[operand]; break;
        case 40: counter = operand; break;
        case 41: if (accumulator < 0) counter = operand; break;
        case 42: if (accumulator == 0) counter = operand; break;
        case 43: return 0;
        default: return 3;
        }
    }
    return 3;
}

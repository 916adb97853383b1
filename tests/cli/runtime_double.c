/* A small stand-in for the runtime, written from docs/targets.md, for processors for which Rust's
   library is not installed. It gets output, status and step count right, and prints no messages. */
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef union { int64_t whole; double real; } Word;
enum { VALUE = 1, FUEL = 3, MEMORY = 5 };
enum { FRAME_WORDS = 2, FLAGS, LIMIT_LOW, LIMIT_HIGH, CELLS, RADIX, OPCODE_DIGITS, ADDRESS_DIGITS, INITIAL = 11, EXITS = 13 };
enum { FLOAT_MEMORY = 8, HAS_TALLY = 128 };
enum { HALT, LIMIT, FAULT, SERVICE };

#ifdef IMAGE
volatile const int64_t toycc_offsets[2] = {1, 1};
#define toycc_main ((uint32_t (*)(Word *))((char *)toycc_offsets + toycc_offsets[0]))
#define toycc_description ((const uint32_t *)((char *)toycc_offsets + toycc_offsets[1]))
#else
extern uint32_t toycc_main(Word *frame);
extern const uint32_t toycc_description[];
#endif

/* The status that a service's stop stands for. */
static int stopped_with = 3;

int toycc_print_int(Word *frame, int64_t value) { return printf("%ld\n", value) < 0; }
int toycc_print_float(Word *frame, double value) { return printf("%.17g\n", value) < 0; }
int toycc_print_rounded(Word *frame, double value) {
    return printf("%g\n", isfinite(value * 1000) ? floor(value * 1000 + 0.5) / 1000 : value) < 0;
}
int toycc_print_text(Word *frame, int64_t offset) {
    const uint32_t *text = toycc_description + offset / 4;
    return printf("%.*s\n", (int)text[0], (const char *)(text + 1)) < 0;
}
int toycc_newline(Word *frame) { return puts("") < 0; }
int toycc_clear_screen(Word *frame) { return 0; }
int toycc_dump(Word *frame, int64_t counter, double word, double accumulator) { return 0; }
double toycc_remainder_float(double a, double b) { return fmod(a, b); }
double toycc_power_float(double a, double b) { return b == 2 ? a * a : pow(a, b); }
int64_t toycc_power_int(int64_t a, int64_t b) { return fmax(-9e18, fmin(9e18, pow(a, b))); }

int toycc_read(Word *frame, int64_t is_float, int64_t largest, int64_t end_halts) {
    char entry[100], *end;
    if (scanf("%99s", entry) != 1) return stopped_with = end_halts ? 0 : 3, 1;
    if (is_float) frame[VALUE].real = strtod(entry, &end);
    else frame[VALUE].whole = strtoll(entry, &end, 10);
    return *end || isalpha(entry[0]) || (largest != INT64_MAX && fabs(atof(entry)) > largest);
}

static int64_t cell(Word *frame, int64_t address) {
    return toycc_description[FLAGS] & FLOAT_MEMORY ? frame[MEMORY + address].real : frame[MEMORY + address].whole;
}

static void set_cell(Word *frame, int64_t address, int value) {
    if (toycc_description[FLAGS] & FLOAT_MEMORY) frame[MEMORY + address].real = value;
    else frame[MEMORY + address].whole = value;
}

static int half_word(void) {
    return pow(toycc_description[RADIX], (toycc_description[OPCODE_DIGITS] + toycc_description[ADDRESS_DIGITS]) / 2) + 0.5;
}

int toycc_read_string(Word *frame, int64_t address) {
    unsigned char text[256] = {0};
    if (scanf(" %200[^\n]", text + 1) != 1) return 1;
    int half = half_word(), length = text[0] = strlen((char *)text + 1);
    if (!toycc_description[RADIX]) {
        for (int i = 0; i <= length; i++) {
            if (i > 0 && text[i] > 127) return 1;
            set_cell(frame, address + i, text[i]);
        }
        frame[VALUE].whole = address + length + 1;
        return 0;
    }
    for (int i = 1; i <= length; i++)
        if ((text[i] = half == 100 ? toupper(text[i]) : text[i]) >= (half < 128 ? half : 128)) return 1;
    if (address + length / 2 >= toycc_description[CELLS]) return 1;
    for (int i = 0; i <= length; i += 2) frame[MEMORY + address++].whole = text[i] * half + text[i + 1];
    frame[VALUE].whole = address;
    return 0;
}

int toycc_write_string(Word *frame, int64_t address) {
    const Word *cells = frame + MEMORY + address;
    int half = half_word();
    if (toycc_description[RADIX])
        for (int i = 1; i <= cells[0].whole / half; i++) putchar(i % 2 ? cells[i / 2].whole % half : cells[i / 2].whole / half);
    else
        for (int i = 1; i <= cell(frame, address); i++) putchar(cell(frame, address + i));
    return toycc_newline(frame);
}

static const uint32_t *table(uint32_t offset) { return toycc_description + offset / 4; }

int main(void) {
    Word *frame = calloc(toycc_description[FRAME_WORDS], sizeof(Word));
    const uint32_t *initial = table(toycc_description[INITIAL]);
    for (const uint32_t *row = initial + 1; row < initial + 1 + 3 * initial[0]; row += 3)
        frame[row[0]].whole = (uint64_t)row[2] << 32 | row[1];
    int64_t limit = frame[FUEL].whole = (int64_t)toycc_description[LIMIT_HIGH] << 32 | toycc_description[LIMIT_LOW];
    Word none = {0}, *tally = toycc_description[FLAGS] & HAS_TALLY ? &frame[toycc_description[FRAME_WORDS] - 1] : &none;
    tally->whole = limit == INT64_MAX;

    const uint32_t *exit = table(toycc_description[EXITS]) + 1 + 6 * toycc_main(frame);
    int64_t fuel = frame[FUEL].whole - (exit[0] == FAULT ? table(exit[5])[0] : 0);
    __int128 steps = (__int128)(fuel < 0 ? limit : limit - fuel) + (tally->whole ? (uint64_t)tally->whole - 1 : 0);
    if (steps > INT64_MAX) fprintf(stderr, "steps: more than %ld\n", INT64_MAX);
    else fprintf(stderr, "steps: %ld\n", (int64_t)steps);
    return fuel < 0 ? 4 : exit[0] == HALT ? 0 : exit[0] == FAULT ? 3 : stopped_with;
}

/* Usage: libc CALL COUNT SEED...  Prints a line of values for each seed, from the C library. */
#define _XOPEN_SOURCE 700
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Every value fits a double exactly. */
#define CALL(expression) if (!strcmp(call, #expression)) return (expression)

static unsigned own_state;

static double draw(const char *call) {
    if (!strcmp(call, "rand48")) return drand48() * 0x1p48;
    if (!strcmp(call, "rand_r()")) return rand_r(&own_state);
    CALL(random());
    CALL(rand());
    CALL(rand() % 6 + 1);
    CALL(rand() / (double)RAND_MAX);
    CALL((float)rand() / RAND_MAX);
    CALL((int)(rand() / (RAND_MAX + 1.0) * 100));
    CALL(drand48());
    CALL(lrand48());
    CALL(mrand48());
    exit(2);
}

int main(int argc, char **argv) {
    static int32_t small_state[2];
    for (int i = 3; i < argc; i++) {
        unsigned long seed = strtoul(argv[i], NULL, 10);
        if (!strcmp(argv[1], "random()")) initstate((unsigned)seed, (char *)small_state, sizeof small_state);
        srand48((long)seed);
        srand(own_state = (unsigned)seed);
        for (int left = atoi(argv[2]); left > 0; left--)
            printf("%.17g ", draw(argv[1]));
        puts("");
    }
    return 0;
}

/* Prints the floating-point operations per second of one core, in independent multiply-adds. */
#include <stdio.h>
#include <time.h>

typedef double vector __attribute__((vector_size(8 * LANES)));

/* Enough chains to hide the latency of two units, and few enough to stay in 16 registers. */
enum { CHAINS = 12, STEPS = 20000000, PASSES = 5 };

static volatile double factor = 0.999999, term = 1e-6, sink;

static double pass(void)
{
    vector chain[CHAINS], a = (vector){0} + factor, b = (vector){0} + term;
    for (int c = 0; c < CHAINS; c++)
        chain[c] = b * (double)c;
    clock_t start = clock();
    for (int step = 0; step < STEPS; step++) {
#pragma GCC unroll 12
        for (int c = 0; c < CHAINS; c++)
            chain[c] = chain[c] * a + b;
    }
    for (int c = 0; c < CHAINS; c++)
        for (int lane = 0; lane < LANES; lane++)
            sink += chain[c][lane];
    return 2.0 * LANES * CHAINS * STEPS * CLOCKS_PER_SEC / (double)(clock() - start);
}

int main(void)
{
    double best = 0;
    for (int n = 0; n < PASSES; n++) {
        double rate = pass();
        best = rate > best ? rate : best;
    }
    printf("%g\n", best);
    return 0;
}

/* Eight threads make the library's very first calls at once. They, and the library's own threads,
 * must give the bits of a single thread. The second point lies in the table. */
#define _POSIX_C_SOURCE 200809L
#include <i10.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { THREADS = 8, POINTS = 4 };
static const double points[POINTS][I10_NUM_PARAMS] = {
    {-3, 1, 0.5}, {2, 1, 0.5}, {6, 1, 0.5}, {20, 1, 0.5}};
static pthread_barrier_t start;

typedef struct {
    double values[POINTS][2 * I10_NUM_ORDERS], errors[POINTS][I10_NUM_ORDERS];
    int statuses[POINTS];
} results;

static void one_by_one(results *out, int threads)
{
    const i10_options options = {.rtol = 1e-4, .threads = threads};
    for (int i = 0; i < POINTS; i++)
        out->statuses[i] = i10_eval_with(points[i], out->values[i], out->errors[i], &options, NULL);
}

static void *caller(void *out)
{
    pthread_barrier_wait(&start);
    one_by_one(out, 1);
    return NULL;
}

int main(void)
{
    static results single, others[THREADS + 2];
    pthread_t threads[THREADS];
    pthread_barrier_init(&start, NULL, THREADS);
    for (int t = 0; t < THREADS; t++)
        if (pthread_create(&threads[t], NULL, caller, &others[t]))
            return 1;
    for (int t = 0; t < THREADS; t++)
        pthread_join(threads[t], NULL);

    one_by_one(&others[THREADS], THREADS);
    results *batch = &others[THREADS + 1];
    int worst = i10_eval_batch_with(POINTS, points[0], (double *)batch->values,
                                    (double *)batch->errors, batch->statuses,
                                    &(i10_options){.rtol = 1e-4, .threads = THREADS});
    one_by_one(&single, 1);

    int different = 0;
    for (int t = 0; t < THREADS + 2; t++)
        different += memcmp(&single, &others[t], sizeof single) != 0;
    printf("%d %d\n", worst, different);
    return 0;
}

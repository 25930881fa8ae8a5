/* Global adaptivity: the cells of all sectors share one tolerance and one work limit. */
#ifndef TAY_ADAPT_H
#define TAY_ADAPT_H

#include "tay_cell.h"
#include "tay_contour.h"

typedef struct {
    double values[2 * TAY_NUM_ORDERS], errors[TAY_NUM_ORDERS];
} tay_total;

typedef enum {
    TAY_CONVERGED,
    TAY_OUT_OF_WORK,
    TAY_OUT_OF_DIGITS,
    TAY_OUT_OF_MEMORY,
    TAY_NO_CONTOUR,
    TAY_DIVERGES
} tay_outcome;

typedef struct {
    /* Set by the caller. */
    const tay_options *options;
    const tay_kernel *kernel;
    const unsigned char *mask;
    tay_point point;
    tay_total base; /* what other routes have already summed */
    /* These start as zeros. */
    tay_plan plans[TAY_MAX_SECTORS];
    tay_cell *cells;
    struct tay_ranked *queue;
    size_t count, room, queued;
    long long nodes;
    double work; /* nodes, weighted by their cost */
    tay_total best;
    double best_excess; /* its errors over the tolerance; 0 while there is none */
} tay_run;

/* Refines until the tolerance is met or `work` would pass the limit. A run that is out of work may
 * be continued with a higher limit. */
tay_outcome tay_adapt(tay_run *run, double work_limit);

void tay_run_release(tay_run *run);

#endif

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
    const tay_options *options;
    const tay_kernel *kernel;
    const unsigned char *mask;
    tay_total base; /* what other routes have already summed */
} tay_task;

typedef struct {
    long long nodes, probes;
} tay_effort;

/* The caller sets `task` and `point`. */
typedef struct {
    tay_task task;
    tay_plan *plans;
    tay_cell *cells;
    struct tay_ranked *queue;
    size_t count, room, queued;
    tay_effort spent; /* apart from what the plans count */
    double work;      /* nodes and probes, weighted by their cost */
    tay_total best;
    double best_excess; /* its errors over the tolerance; 0 while there is none */
    tay_point point;
} tay_run;

/* Returns NULL if memory runs out. */
tay_run *tay_run_new(void);
void tay_run_free(tay_run *run);

/* Adds all that a run has spent to `total`. */
void tay_run_count(const tay_run *run, tay_effort *total);

/* Refines until the tolerance is met or `work` would pass the limit, but at least through one rule
 * on every sector. A run that is out of work may be continued with a higher limit. */
tay_outcome tay_adapt(tay_run *run, double work_limit);

#endif

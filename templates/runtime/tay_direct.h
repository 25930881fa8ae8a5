/* Direct evaluation: contours, partitions and orders are chosen for the point. */
#ifndef TAY_DIRECT_H
#define TAY_DIRECT_H

#include "tay_point.h"

typedef struct {
    void (*visit)(const tay_cell_view *cell, void *context);
    void *context;
} tay_observer;

/* The best kernel of this CPU for 0, a kernel that the CPU has, or 0 for one that it lacks. */
int tay_choose_kernel(int wanted);

/* Adds the sectors whose `mask` is not 0 to `values` and `errors`, and judges the tolerance on the
 * sum. A NULL mask means all sectors. `options` must have its defaults filled in. `observer` may
 * be NULL. The values mean nothing after TAY_SINGULAR or TAY_BAD_INPUT. */
int tay_direct(const double *params, const unsigned char *mask, const tay_options *options,
               double *values, double *errors, tay_report *report, const tay_observer *observer);

#endif

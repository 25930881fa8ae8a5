/* A cell of a sector's partition: its value, its error, and the next rule to try on it. */
#ifndef TAY_CELL_H
#define TAY_CELL_H

#include "tay_api.h"
#include "tay_contour.h"

enum {
    TAY_CELL_OPEN,
    TAY_CELL_EXHAUSTED, /* rounding hides any further gain */
    TAY_CELL_INVALID,   /* its contour came near a cut */
    TAY_CELL_NO_MEMORY
};

typedef struct {
    int sector, state;
    int rules; /* how many it has been through */
    int curved; /* it lies on a gradient contour */
    int lattice; /* 1 + the number of its lattice, or 0 on the tensor rule */
    tay_box box;
    int orders[TAY_MAX_DIM], next[TAY_MAX_DIM];
    double decays[TAY_MAX_DIM]; /* fall of log |Legendre coefficient| per degree */
    double leans[TAY_MAX_DIM];  /* -1 where the trouble lies at the low end, 1 at the high end */
    tay_complex series[TAY_MAX_DEPTH];
    double size, sector_size;
    int hidden; /* 1 + the axis whose unresolved feature sets the error, or 0 */
    double change;   /* between the last two rules, over `size` */
    double expected; /* true error of the last rule, over `size`, as a best guess */
    double gain;     /* by how much the model says that the last rule beat the one before */
    double trust;    /* observed over modelled rate of convergence */
    double claimed;  /* the error that it reports, over `size` */
    double noise;    /* relative rounding error of F */
    tay_complex values[TAY_NUM_ORDERS]; /* its share of the result, prefactor included */
    double errors[TAY_NUM_ORDERS]; /* its part of the total error */
    double own_errors[TAY_NUM_ORDERS];
    long long nodes; /* spent by the last call */
} tay_cell;

/* Makes the cell that covers a whole sector, with a first, coarse rule in `next`. */
void tay_cell_start(tay_cell *cell, int sector, const tay_choice *choice, double tolerance);

/* Sets `next` so that the error falls by the factor `wanted`, and returns -1. Or returns the axis
 * to split, where that is the better way. */
int tay_cell_plan(tay_cell *cell, double wanted);

/* Turns `cell` and `other` into the two parts of `cell`. Returns 0 if it is too thin to split. */
int tay_cell_split(tay_cell *cell, tay_cell *other, int axis);

/* About the nodes that tensor rules would take to reach a relative error. */
double tay_cell_tensor_cost(const tay_cell *cell, double error);

/* Sums a grid and counts its nodes. On failure it returns 0, and sets the cell's state. */
int tay_cell_integrate(tay_cell *cell, const tay_kernel *kernel, const tay_grid *grid, tay_sum_up *sum);

/* Sets the cell's values and errors: a series times the prefactor and the sector's weight. */
void tay_cell_publish(tay_cell *cell, const tay_piece_point *point, const tay_complex *series,
                      const double *errors, int depth);

/* Applies the rule in `next`. */
void tay_cell_advance(tay_cell *cell, const tay_kernel *kernel, const tay_piece_point *point,
                      const tay_plan *plan);

#endif

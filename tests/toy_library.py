"""A few lines of C behind the real header, to test the wrapper and the toolchain on their own.

With parameters x and y, and a complex z, the orders from eps^-1 on are FACTOR * x, x + i y and z.
The errors echo options. A negative x is singular, and y = -1 takes 0.3 s.
"""

from tayint_gen.codegen.render import render
from tayint_gen.library.manifest import Manifest

ENTRY = r"""
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <time.h>
#pragma GCC visibility push(default)
#include "toy.h"
#pragma GCC visibility pop

double times_factor_1(double x);

int toy_eval_with(const double *p, double *v, double *e, const toy_options *o, toy_report *r)
{
    if (p[1] == -1)
        nanosleep(&(struct timespec){0, 300000000}, 0);
    int status = !isfinite(p[0]) ? TOY_BAD_INPUT : p[0] < 0 ? TOY_SINGULAR : TOY_OK;
    double values[] = {times_factor_1(p[0]), 0, p[0], p[1], p[2], p[3]};
    for (int k = 0; k < 6; k++)
        v[k] = status ? NAN : values[k];
    e[0] = e[1] = o->rtol ? o->rtol : 1e-6;
    e[2] = o->max_work + 10 * o->kernel + 100 * o->direct;
    if (r)
        *r = (toy_report){.nodes = 7, .route = 1, .kernel = 2, .reason = "x is negative"};
    return status;
}

int toy_eval_batch_with(size_t n, const double *p, double *v, double *e, int *statuses,
                        const toy_options *o)
{
    for (size_t i = 0; i < n; i++)
        statuses[i] = toy_eval_with(p + 4 * i, v + 6 * i, e + 3 * i, o, 0);
    return 0;
}

int toy_trace(const double *p, const toy_options *o, void (*visit)(const toy_cell *, void *),
              void *context)
{
    visit(&(toy_cell){3, 1, 1, (int[]){5}, (double[]){0}, (double[]){0.5}, 2, p}, context);
    return o->direct;
}
"""

KERNEL = """
#define JOIN(a, b) a##b
#define NAME(a, b) JOIN(a, b)
double NAME(times_factor_, TAY_KERNEL)(double x) { return FACTOR * x; }
"""


def manifest(parameters=("x", "y", "z"), digest=""):
    names = list(parameters)
    return Manifest("toy", names, names[2:], [-1, 0, 1], 1e-6, {}, digest=digest)


def sources(factor=2):
    sizes = {"num_doubles": 4, "min_order": -1, "num_orders": 3}
    return {
        "toy.h": render("library.h.j2", name="toy", parameters=["x", "y", "z"], **sizes),
        "tay_entry.c": ENTRY,
        "factor.simd.c": KERNEL.replace("FACTOR", str(factor)),
    }

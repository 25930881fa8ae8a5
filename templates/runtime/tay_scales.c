#include "tay_scales.h"

#include <float.h>
#include <string.h>

#include "tay_rough.h"

#define SMALL TUNE(SMALL, 0.04) /* a corner value below this share of the largest term is a feature */
#define MOST_AXES 8             /* that are tried in all combinations */

/* U or F near a corner, in the distances from it: each term's log size and powers. */
typedef struct {
    int count;
    double logs[TAY_MAX_TERMS + 2 * TAY_MAX_DIM];
    unsigned char powers[TAY_MAX_TERMS + 2 * TAY_MAX_DIM][TAY_MAX_DIM];
} local_form;

typedef struct {
    const tay_sector *sector;
    unsigned corner; /* the axes that are at 1 */
    local_form u, f;
    int flat, zero; /* F's slopes along those axes vanish; F vanishes */
} corner_view;

static void add_term(local_form *form, double size, int axis, int power)
{
    memset(form->powers[form->count], 0, sizeof *form->powers);
    form->powers[form->count][axis] = (unsigned char)power;
    form->logs[form->count++] = tay_rough_log(size);
}

/* Term 0 is the value at the corner. Terms that do not vanish there may cancel, so they are summed,
 * and give way to a slope and a curvature along each axis that is at 1. */
static void expand(corner_view *view, const tay_piece_point *point, int first, int end,
                   local_form *form)
{
    int dim = view->sector->dim;
    tay_complex value = 0, slopes[TAY_MAX_DIM] = {0};
    double size = 0;
    form->count = 1;
    for (int m = first; m < end; m++) {
        const unsigned char *powers = view->sector->powers + m * dim;
        tay_complex term = tay_make(point->re[m], point->im[m]);
        double magnitude = fabs(point->re[m]) + fabs(point->im[m]);
        int vanishes = 0;
        for (int j = 0; j < dim; j++)
            vanishes |= form->powers[form->count][j] = view->corner >> j & 1 ? 0 : powers[j];
        if (vanishes) {
            form->logs[form->count++] = tay_rough_log(magnitude);
            continue;
        }
        value += term;
        size += magnitude;
        for (int j = 0; j < dim; j++)
            slopes[j] += powers[j] * term;
    }
    view->zero = cabs(value) < 8 * DBL_EPSILON * size;
    view->flat = 1;
    for (int j = 0; j < dim; j++)
        if (view->corner >> j & 1) {
            view->flat &= cabs(slopes[j]) < 1e-8 * size;
            add_term(form, cabs(slopes[j]), j, 1);
            add_term(form, size, j, 2);
        }
    memset(form->powers[0], 0, sizeof *form->powers);
    form->logs[0] = tay_rough_log(tay_max(cabs(value), DBL_EPSILON * size));
}

/* Raises each axis's -log distance to where some term in it falls to the value at the corner. */
static void find_depths(const local_form *form, int dim, double *depths)
{
    for (int m = 1; m < form->count; m++)
        for (int j = 0; j < dim; j++)
            if (form->powers[m][j])
                depths[j] = tay_max(depths[j], (form->logs[m] - form->logs[0]) / form->powers[m][j]);
}

/* Returns the largest term's log. Raises `rivals` to the log ratio of the largest term that has
 * another power on each axis: near 0, the form changes its behaviour here. */
static double dominate(const local_form *form, int dim, const double *depths, double *rivals)
{
    double logs[TAY_MAX_TERMS + 2 * TAY_MAX_DIM], largest = -INFINITY;
    int leader = 0;
    for (int m = 0; m < form->count; m++) {
        logs[m] = form->logs[m];
        for (int j = 0; j < dim; j++)
            logs[m] -= form->powers[m][j] * depths[j];
        leader = logs[m] > largest ? m : leader;
        largest = logs[leader];
    }
    for (int m = 0; m < form->count; m++)
        for (int j = 0; j < dim; j++)
            if (form->powers[m][j] != form->powers[leader][j])
                rivals[j] = tay_max(rivals[j], logs[m] - largest);
    return largest;
}

/* The log of what the region at these depths adds to the integral. */
static double weigh(const corner_view *view, const double *depths, double *rivals)
{
    const tay_sector *sector = view->sector;
    const tay_piece *piece = &tay_the_problem.pieces[sector->piece];
    double weight = 0;
    for (int j = 0; j < sector->dim; j++) {
        rivals[j] = -INFINITY;
        weight -= depths[j] * (view->corner >> j & 1 ? 1 : sector->axes[j].power.constant + 1);
    }
    return weight + piece->u_power.constant * dominate(&view->u, sector->dim, depths, rivals) +
           piece->f_power.constant * dominate(&view->f, sector->dim, depths, rivals);
}

/* Walks towards the corner along the axes in `chosen`, and records log weights in `scales`.
 * Returns the largest. */
static double walk(const corner_view *view, const double *deepest, unsigned chosen,
                   tay_scales *scales)
{
    int dim = view->sector->dim;
    double longest = 0, largest = -INFINITY, weight = 0, halfway = 0;
    for (int j = 0; j < dim; j++)
        longest = chosen >> j & 1 ? tay_max(longest, deepest[j]) : longest;
    int steps = 1 + (int)tay_min(longest / 2.5, 15);
    for (int step = 1; step <= steps; step++) {
        double depths[TAY_MAX_DIM], rivals[TAY_MAX_DIM];
        for (int j = 0; j < dim; j++)
            depths[j] = chosen >> j & 1 ? deepest[j] * step / steps : 0;
        weight = weigh(view, depths, rivals);
        halfway = 2 * step <= steps ? weight : halfway;
        largest = tay_max(largest, weight);
        for (int j = 0; j < dim; j++) {
            int level = (int)tay_min(depths[j] / TAY_SCALE_STEP - 0.5, TAY_SCALE_LEVELS - 1);
            float *share = &scales->shares[j][view->corner >> j & 1][level > 0 ? level : 0];
            if (chosen >> j & 1)
                *share = (float)tay_max(*share, weight + rivals[j]);
        }
    }
    /* A numerator might vanish with F, so then only refinement can tell. */
    scales->diverges |= view->zero && view->flat && (chosen & view->corner) == view->corner &&
                        view->corner && weight > halfway - 1 &&
                        !tay_the_problem.pieces[view->sector->piece].numerators;
    return largest;
}

static double explore(const tay_sector *sector, const tay_piece_point *point, unsigned corner,
                      tay_scales *scales)
{
    const tay_piece *piece = &tay_the_problem.pieces[sector->piece];
    corner_view view;
    view.sector = sector;
    view.corner = corner;
    expand(&view, point, 0, piece->u_terms, &view.u);
    expand(&view, point, piece->u_terms, piece->u_terms + piece->f_terms, &view.f);
    double deepest[TAY_MAX_DIM] = {0}, surface[TAY_MAX_DIM] = {0}, rivals[TAY_MAX_DIM];
    if (!corner)
        find_depths(&view.u, sector->dim, deepest);
    find_depths(&view.f, sector->dim, deepest);
    unsigned narrow = 0;
    for (int j = 0, count = 0; j < sector->dim && count < MOST_AXES; j++)
        if (deepest[j] > TAY_SCALE_STEP) {
            narrow |= 1u << j;
            count++;
        }
    for (int j = 0; !scales->any && j < sector->dim; j++)
        for (int level = 0; level < TAY_SCALE_LEVELS; level++)
            scales->shares[j][0][level] = scales->shares[j][1][level] = -INFINITY;
    scales->any = 1;
    double largest = weigh(&view, surface, rivals);
    for (unsigned chosen = narrow; chosen; chosen = (chosen - 1) & narrow)
        largest = tay_max(largest, walk(&view, deepest, chosen, scales));
    return largest;
}

static int has_small_constant(const tay_sector *sector, const tay_piece_point *point, int of_f)
{
    int m = tay_constant_term(sector, of_f);
    return fabs(point->re[m]) + fabs(point->im[m]) < SMALL;
}

void tay_find_scales(const tay_sector *sector, const tay_piece_point *point, tay_scales *scales)
{
    const tay_piece *piece = &tay_the_problem.pieces[sector->piece];
    double largest = -INFINITY;
    scales->any = scales->diverges = 0;
    if (has_small_constant(sector, point, 0) || has_small_constant(sector, point, 1))
        largest = explore(sector, point, 0, scales);
    if (sector->dim <= TAY_CORNER_AXES && tay_point_signs(point, piece) == 3) {
        double values[1 << TAY_CORNER_AXES], sizes[1 << TAY_CORNER_AXES];
        tay_corner_values(sector, point->re + piece->u_terms, values, sizes);
        for (unsigned corner = 1; corner < 1u << sector->dim; corner++)
            if (fabs(values[corner]) < SMALL / 2 * sizes[corner])
                largest = tay_max(largest, explore(sector, point, corner, scales));
    }
    for (int j = 0; scales->any && j < sector->dim; j++)
        for (int end = 0; end < 2; end++) {
            double share = -INFINITY;
            for (int level = TAY_SCALE_LEVELS - 1; level >= 0; level--) {
                share = tay_max(share, scales->shares[j][end][level] - largest);
                scales->shares[j][end][level] = share < -60 ? 0 : (float)tay_rough_exp(share);
            }
        }
}

double tay_needed_grading(const tay_scales *scales, int axis, int end, double tolerance)
{
    double needed = 0;
    for (int level = 0; scales->any && level < TAY_SCALE_LEVELS; level++) {
        double share = scales->shares[axis][end][level];
        if (share <= tolerance)
            break;
        /* Gauss's error falls with the root of a singularity's distance from the end. */
        double digits = 1 - tay_rough_log(share) / tay_rough_log(tolerance);
        double distance = TUNE(SEEN, 0.03) * digits * digits;
        needed = tay_max(needed, TAY_SCALE_STEP * (level + 1) + tay_rough_log(distance));
    }
    return tay_min(needed, end ? 16 : 32);
}

double tay_hidden_share(const tay_scales *scales, int axis, int end, double distance)
{
    double level = tay_clamp(-tay_rough_log(distance) / TAY_SCALE_STEP, 0, TAY_SCALE_LEVELS);
    return level < TAY_SCALE_LEVELS ? scales->shares[axis][end][(int)level] : 0;
}

/* The Taylor route: finds the point's region, expands each sector by its plan, and leaves to
 * direct evaluation whatever the plan does not cover. */
#include <stdlib.h>

#include "tay_direct.h"
#include "tay_point.h"
#include "tay_scales.h"
#include "tay_taylor_plan.h"

#define BOUND_SLACK 1e-12 /* a bound such as 1/3 is not a double */
#define HIDDEN_SHARE 0.03 /* of a sector, in features that are too narrow for its expansion */
#define DIRECT_SHARE 0.25 /* of the tolerance and the work limit, for the sectors that fall back */

typedef struct {
    tay_point point;
    tay_complex values[TAY_NUM_ORDERS];
    double highest[TAY_NUM_ORDERS];      /* terms, in quadrature over sectors: the paper's error */
    tay_complex beyond[TAY_NUM_ORDERS];  /* terms that were computed, but are above the order */
    double tails[TAY_NUM_ORDERS];
    unsigned char left[TAY_MAX_SECTORS]; /* the sectors that fall back */
    int num_left, num_expanded;
} total;

/* A sector's orders in eps by each of its schemes. */
typedef struct {
    tay_taylor_sum series[TAY_MAX_DEPTH], closed;
} expansion;

static int between(double x, double low, double high, double slack)
{
    return low - slack <= x && x <= high + slack;
}

static const tay_taylor_region *region_of(const double *params)
{
    const tay_taylor_plan *plan = &tay_the_taylor_plan;
    tay_complex limits[3 * plan->bounds + plan->thresholds + 1];
    const tay_complex *heights = limits + 3 * plan->bounds;
    plan->limits(params, limits);
    for (const tay_complex *row = limits; row < heights; row += 3) {
        double slack = BOUND_SLACK * (cabs(row[1]) + cabs(row[2]));
        if (!between(creal(row[0]), creal(row[1]), creal(row[2]), slack) ||
            !between(cimag(row[0]), cimag(row[1]), cimag(row[2]), slack))
            return NULL;
    }
    for (int r = 0; r < plan->num_regions; r++) {
        int same = 1;
        for (int i = 0; i < plan->thresholds; i++)
            same &= (creal(heights[i]) > 0) == plan->regions[r].above[i];
        if (same)
            return &plan->regions[r];
    }
    return NULL;
}

/* Whether much of the sector lies closer to a face than its Taylor polynomials resolve. Their
 * coefficients show such a feature, but not how large it is. */
static int hides_features(const tay_piece_point *point, const tay_sector *sector,
                          const tay_taylor_scheme *scheme)
{
    tay_scales scales;
    tay_find_scales(sector, point, &scales);
    int hides = scales.failed || scales.diverges;
    for (int j = 0; !hides && scales.any && j < sector->dim; j++) {
        const tay_taylor_axis *axis = &scheme->axes[j];
        double slope = hypot(axis->g[0], axis->g[1]);
        double widths[2] = {axis->breaks[1] * slope, (1 - axis->breaks[axis->parts - 1]) / slope};
        for (int end = 0; end < 2; end++)
            hides |= tay_hidden_share(&scales, j, end, widths[end] / (axis->reach + 1)) > HIDDEN_SHARE;
    }
    return hides;
}

/* Returns 0 if the scheme cannot be trusted at this point. */
static int expand(const tay_taylor_integrand *integrand, const tay_taylor_scheme *scheme,
                  const tay_options *options, tay_taylor_sum *sums, tay_report *report)
{
    double g[2 * TAY_MAX_DIM];
    int cells = 1;
    for (int j = 0; j < integrand->dim; j++) {
        g[2 * j] = scheme->axes[j].g[0];
        g[2 * j + 1] = scheme->axes[j].g[1];
        cells *= j == scheme->exact ? 1 : scheme->axes[j].parts;
    }
    if (!tay_taylor_valid(integrand, g))
        return 0;
    long long used = tay_taylor_integrate(integrand, scheme, options->kernel, sums, NULL);
    if (used < 0)
        return 0;
    report->nodes += used;
    report->cells += cells;
    double size = 0, tail = 0;
    for (int n = 0; n < scheme->depth; n++) {
        size += hypot(sums[n].value[0], sums[n].value[1]);
        tail += sums[n].tail;
    }
    return isfinite(size) && tail <= scheme->ceiling * size;
}

static int expand_sector(const tay_piece_point *point, const tay_sector *sector,
                         const tay_taylor_sector *plan, const tay_options *options,
                         expansion *out, tay_report *report)
{
    const tay_piece *piece = &tay_the_problem.pieces[sector->piece];
    tay_taylor_polynomial polynomials[2 + TAY_MAX_NUMERATORS];
    for (int p = 0, first = 0; p < 2 + piece->numerators; first += polynomials[p++].terms) {
        int end = p ? piece->numerator_start[p - 1] : piece->u_terms;
        polynomials[p] = (tay_taylor_polynomial){end - first, sector->powers + first * sector->dim,
                                                 point->re + first, point->im + first};
    }
    double powers[2 * TAY_MAX_DIM];
    for (int j = 0; j < sector->dim; j++) {
        powers[2 * j] = sector->axes[j].power.constant;
        powers[2 * j + 1] = sector->axes[j].power.slope;
    }
    tay_taylor_integrand integrand = {
        sector->dim, piece->numerators, {piece->u_power.constant, piece->u_power.slope},
        {piece->f_power.constant, piece->f_power.slope}, powers, polynomials};
    if ((!plan->series && !plan->closed) ||
        hides_features(point, sector, plan->series ? plan->series : plan->closed))
        return 0;
    return (!plan->series || expand(&integrand, plan->series, options, out->series, report)) &&
           (!plan->closed || expand(&integrand, plan->closed, options, &out->closed, report));
}

static int is_bent(const tay_sector *sector, const tay_taylor_sector *plan)
{
    const tay_taylor_scheme *scheme = plan->closed ? plan->closed : plan->series;
    int bent = 0;
    for (int j = 0; j < sector->dim; j++)
        bent |= scheme->axes[j].g[1] != 0;
    return bent;
}

/* Multiplies in the prefactor and the sector's weight. The higher orders come from the series
 * alone: mixed with a closed form, they would depend on the scale that F was divided by. */
static void add_sector(total *all, const tay_sector *sector, const tay_taylor_sector *plan,
                       const expansion *own)
{
    const tay_complex *prefactor = all->point.pieces[sector->piece].prefactor;
    for (int n = 0; n < sector->depth; n++) {
        int k = TAY_NUM_ORDERS - sector->depth + n;
        const tay_taylor_sum *sums = n == 0 && plan->closed ? &own->closed : own->series;
        tay_complex highest = 0;
        for (int r = 0; r <= n; r++) {
            tay_complex factor = sector->weight * prefactor[n - r];
            all->values[k] += factor * tay_make(sums[r].value[0], sums[r].value[1]);
            highest += factor * tay_make(sums[r].highest[0], sums[r].highest[1]);
            all->beyond[k] += factor * tay_make(sums[r].beyond[0], sums[r].beyond[1]);
            all->tails[k] += cabs(factor) * sums[r].tail;
        }
        all->highest[k] = hypot(all->highest[k], cabs(highest));
    }
}

/* Adds the sectors that fall back, to a few more digits than the others have. The report counts
 * only expanded sectors and cells, so that a caller can see how many fell back. */
static int add_direct(const double *params, const total *all, const tay_options *options,
                      double *values, double *errors, tay_report *report)
{
    double own_errors[TAY_NUM_ORDERS] = {0};
    tay_options own = *options;
    while (own.rtol < 1e-3 && !tay_tolerance_met(TAY_NUM_ORDERS, values, errors, 100 * own.rtol))
        own.rtol *= 10;
    own.rtol *= DIRECT_SHARE;
    own.max_work = (long long)(DIRECT_SHARE * (double)own.max_work) + 1;
    tay_report work = {0};
    int status = tay_direct(params, all->left, &own, values, own_errors, &work, NULL);
    for (int k = 0; k < TAY_NUM_ORDERS; k++)
        errors[k] += own_errors[k];
    report->nodes += work.nodes;
    report->probes += work.probes;
    return status;
}

/* The proof of validity needs Im F <= 0. Direct evaluation picks the sheet where it may not be. */
static int may_rise(const tay_point *point)
{
    int rises = 0;
    for (int p = 0; p < tay_the_problem.num_pieces; p++) {
        const tay_piece *piece = &tay_the_problem.pieces[p];
        for (int m = piece->u_terms; m < piece->u_terms + piece->f_terms; m++)
            rises |= point->pieces[p].im[m] > 0;
    }
    return rises;
}

static int evaluate(total *all, const tay_taylor_region *region, const double *params,
                    const tay_options *options, double *values, double *errors, tay_report *report)
{
    const char *reason;
    if (tay_point_init(&all->point, params, &reason) != TAY_OK || may_rise(&all->point))
        return TAY_DECLINED;
    for (int s = 0; s < tay_the_problem.num_sectors; s++) {
        const tay_sector *sector = &tay_the_problem.sectors[s];
        const tay_taylor_sector *plan = &region->sectors[s];
        expansion own;
        if (sector->depth < 1)
            continue;
        if (expand_sector(&all->point.pieces[sector->piece], sector, plan, options, &own, report)) {
            add_sector(all, sector, plan, &own);
            all->num_expanded++;
            ++*(is_bent(sector, plan) ? &report->product_sectors : &report->real_sectors);
        } else {
            all->num_left += all->left[s] = 1;
        }
    }
    /* The highest terms can be small by accident, so the bound on the rest is a floor. */
    for (int k = 0; k < TAY_NUM_ORDERS; k++) {
        values[2 * k] = creal(all->values[k]);
        values[2 * k + 1] = cimag(all->values[k]);
        errors[k] = fmax(all->highest[k], cabs(all->beyond[k]) + all->tails[k]);
        if (!isfinite(cabs(all->values[k]) + errors[k]))
            return TAY_DECLINED;
    }
    if (!all->num_expanded ||
        (all->num_left && add_direct(params, all, options, values, errors, report) != TAY_OK))
        return TAY_DECLINED;
    if (tay_tolerance_met(TAY_NUM_ORDERS, values, errors, options->rtol))
        return TAY_OK;
    report->reason = "the truncation error exceeds the tolerance; build with a higher order or "
                     "more partitions, or evaluate directly";
    return tay_the_taylor_plan.must_meet ? TAY_DECLINED : TAY_INACCURATE;
}

tay_shortcut tay_taylor;

int tay_taylor(const double *params, const tay_options *options, double *values, double *errors,
               tay_report *report)
{
    const tay_taylor_region *region = region_of(params);
    total *all = region ? calloc(1, sizeof *all) : NULL;
    if (!all)
        return TAY_DECLINED;
    tay_report own = *report;
    own.route = TAY_ROUTE_TAYLOR;
    int status = evaluate(all, region, params, options, values, errors, &own);
    free(all);
    if (status != TAY_DECLINED)
        *report = own;
    return status;
}

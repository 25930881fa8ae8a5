/* The error is the change between two rules, scaled down by the rate of convergence. The Legendre
 * tails give a model of that rate, which steers the orders, and which is believed only in part. */
#include "tay_cell.h"

#include <float.h>

#include "tay_rough.h"


static const tay_sector *sector_of(const tay_cell *cell)
{
    return &tay_the_problem.sectors[cell->sector];
}

/* The error is never claimed to be below this share of the change. With few variables there are
 * few cells to average over, and caution costs little. */
static double least_share(const tay_cell *cell)
{
    int dim = sector_of(cell)->dim;
    return dim == 1 ? 1 : cell->curved ? TUNE(FLOORG, 0.5) : dim == 2 ? TUNE(FLOOR2, 0.5) : dim == 3 ? TUNE(FLOOR3, 0.1) : TUNE(FLOOR, 0.06);
}

/* Weights with log t or a root of t are exact to half the degree of Gauss's, but damp what they
 * miss by a power of the order. Returns that power, or a negative number for a Gauss axis. */
static double damping(const tay_cell *cell, int j)
{
    const tay_sector *sector = sector_of(cell);
    const tay_axis *axis = &sector->axes[j];
    double power = axis->power.constant + axis->anchored;
    int logarithms = tay_box_depth(sector, &cell->box) > 1 + axis->pole;
    if (!axis->moments || cell->box.low[j] > 0 || (power >= 0 && power == (int)power && !logarithms))
        return -1;
    return tay_clamp(2 * power + 2, 0, 5);
}

static double axis_model(const tay_cell *cell, int j, int n)
{
    double fall = tay_rough_exp(-cell->decays[j] * n), power = damping(cell, j);
    return fall * fall + (power < 0 ? 0 : TUNE(LEAK, 0.7) * fall * tay_rough_pow(n, -power));
}

static double model(const tay_cell *cell, const int *orders)
{
    double sum = 0;
    for (int j = 0; j < sector_of(cell)->dim; j++)
        sum += axis_model(cell, j, orders[j]);
    return sum;
}

/* The order at which the model of one axis reaches exp(-digits). */
static double order_for(const tay_cell *cell, int j, double digits)
{
    double n = digits / (2 * cell->decays[j]), power = damping(cell, j);
    if (power >= 0)
        n = tay_max(n, (digits + tay_rough_log(TUNE(LEAK, 0.7)) - power * tay_rough_log(tay_max(1.4 * n, 2))) / cell->decays[j]);
    return n;
}

static int least_order(const tay_cell *cell, int j)
{
    double power = sector_of(cell)->axes[j].power.constant;
    int dim = sector_of(cell)->dim, least = dim == 1 ? 8 : dim == 2 ? 5 : 3;
    if (cell->box.low[j] == 0 && power < -1)
        least += (int)(-power - 0.5);
    return (int)tay_min(least, TAY_MAX_ORDER - 8);
}

void tay_cell_start(tay_cell *cell, int sector, const tay_choice *choice, double tolerance)
{
    *cell = (tay_cell){.sector = sector, .trust = 1, .curved = choice->contour.family == TAY_GRADIENT};
    int dim = sector_of(cell)->dim;
    for (int j = 0; j < dim; j++) {
        cell->box.high[j] = 1;
        cell->decays[j] = choice->decays[j];
    }
    for (int j = 0; j < dim; j++) {
        double n = order_for(cell, j, -TUNE(FIRST, 0.63) * tay_rough_log(tolerance)) + 0.5;
        cell->next[j] = (int)tay_max(least_order(cell, j), tay_min(n, dim < 5 ? 10 : dim < 7 ? 6 : 4));
    }
}

double tay_cell_tensor_cost(const tay_cell *cell, double error)
{
    double first = 1, second = 1;
    for (int j = 0; j < sector_of(cell)->dim; j++) {
        double n = tay_max(least_order(cell, j), order_for(cell, j, -tay_rough_log(error)));
        first *= n;
        second *= n + 1;
    }
    return first + second;
}

static double largest_order(int dim)
{
    return dim == 1 ? 26 : dim == 2 ? 24 : TUNE(SPLIT, 19);
}

int tay_cell_plan(tay_cell *cell, double wanted)
{
    int dim = sector_of(cell)->dim, hardest = 0, capped = 0;
    /* The rule after this one checks it, and then claims a share of its error. */
    double goal = TUNE(AIM, 0.7) * wanted * cell->claimed / least_share(cell);
    double now = model(cell, cell->orders), orders[TAY_MAX_DIM], nodes = 1;
    int checking = cell->expected * TUNE(NEAR, 0.85) < goal;
    double fall = checking ? TUNE(CHECK, 3) : tay_rough_log(cell->expected / goal) / cell->trust;
    double digits = tay_max(fall, TUNE(CHECK, 3)) - tay_rough_log(now / dim);
    for (int j = 0; j < dim; j++) {
        int n = cell->orders[j];
        orders[j] = order_for(cell, j, digits);
        if (orders[j] > orders[hardest])
            hardest = j;
        /* Every axis must change, or the change would not show its error. */
        double least = tay_max(n + (dim < 3 ? 4 - dim : 1), n * TUNE(GROW, 1.12) + 0.5), most = checking ? 1.3 * n + 2 : 2 * n + 1;
        double next = tay_clamp(orders[j] + TUNE(ROUND, 0.45), least, most);
        capped |= least >= TAY_MAX_ORDER;
        cell->next[j] = (int)tay_min(next, TAY_MAX_ORDER - 1);
        nodes *= cell->next[j];
    }
    if (cell->hidden && cell->orders[cell->hidden - 1] > TUNE(HIDE3, 10))
        return cell->hidden - 1;
    int whole = 1;
    for (int j = 0; j < dim; j++)
        whole &= cell->box.high[j] - cell->box.low[j] == 1;
    double limit = largest_order(dim) * (cell->rules > 1 ? 1 : whole ? 100 : TUNE(EARLY, 1.3));
    int too_large = nodes > 4e7;
    if (capped || too_large)
        for (int j = 0; j < dim; j++)
            hardest = cell->orders[j] > cell->orders[hardest] ? j : hardest;
    return capped || too_large || (!checking && orders[hardest] > limit) ? hardest : -1;
}

int tay_cell_split(tay_cell *cell, tay_cell *other, int axis)
{
    double low = cell->box.low[axis], high = cell->box.high[axis], lean = cell->leans[axis];
    if (high - low < 1e-13 * high || high < 1e-60)
        return 0;
    double share = 0.5 + (fabs(lean) > 0.7 ? copysign(TUNE(LEAN, 0.25), lean) : 0);
    *other = *cell;
    cell->box.high[axis] = other->box.low[axis] = low + share * (high - low);
    for (tay_cell *part = cell; part; part = part == cell ? other : NULL) {
        int dim = sector_of(part)->dim;
        part->rules = part->hidden = 0;
        part->trust = 1;
        for (int j = 0; j < dim; j++)
            part->next[j] = (int)tay_max(least_order(part, j),
                                         tay_clamp(TUNE(CHILD, 3) / part->decays[j] + 1, 4, dim < 5 ? 8 : 5));
    }
    return 1;
}

/* Near a pinch F is a small difference of large terms. Returns their rounding error, and sets the
 * cell's noise to its ratio to F. */
static double measure_noise(tay_cell *cell, const tay_piece_point *point, const tay_contour *contour)
{
    const tay_sector *sector = sector_of(cell);
    double terms = 0, value = 0, thinnest = 1;
    for (int j = 0; j < sector->dim; j++)
        thinnest = tay_min(thinnest, cell->box.high[j] - cell->box.low[j]);
    cell->noise = 0;
    if (thinnest > 0.05)
        return 0;
    for (int sample = 0; sample < 3; sample++) {
        tay_complex z[TAY_MAX_DIM];
        for (int j = 0; j < sector->dim; j++) {
            double share = sample == 0 ? 0.1 : sample == 1 ? 0.9 : j % 2 ? 0.2 : 0.7;
            z[j] = tay_map_at(contour->maps[j],
                              cell->box.low[j] + share * (cell->box.high[j] - cell->box.low[j]));
        }
        double size;
        value = tay_max(value, tay_modulus(tay_point_f(point, sector, z, &size)));
        terms = tay_max(terms, size);
    }
    double rounding = DBL_EPSILON * terms;
    cell->noise = tay_min(1, rounding / (value + 1e-300));
    return cell->noise > 1e-10 ? rounding : 0;
}

static void read_tails(tay_cell *cell, const tay_sum_up *sum)
{
    for (int j = 0; j < sector_of(cell)->dim; j++) {
        int n = cell->next[j];
        double top = tay_modulus(sum->tails[j][0] / cell->size) + 1e-16;
        double next = tay_modulus(sum->tails[j][1] / cell->size) + 1e-16;
        double decay = tay_min((TUNE(AMP, 0.5) - tay_rough_log(top)) / (n - 1), (TUNE(AMP2, 0.6) - tay_rough_log(next)) / (n - 2));
        if (n >= TUNE(UPPERN, 5)) {
            /* A weak singularity shows only in the upper half of the coefficients, as a slower fall. */
            double step = tay_rough_exp(-decay);
            double middle = tay_max(tay_modulus(sum->tails[j][2] / cell->size), step * tay_modulus(sum->tails[j][3] / cell->size));
            double upper = tay_rough_log(middle / tay_max(top, step * next)) / (n - 1 - n / 2);
            if (top > 1e-14)
                decay += TUNE(UPPER, 0.7) * tay_clamp(upper - decay, -decay, TUNE(FASTER, 0.3) * decay);
        }
        /* A short marginal says little, so the probe's estimate still counts. */
        double prior = cell->rules == 0 && cell->sector_size == 0 ? TUNE(PRIOR, 0.5) : 0;
        cell->decays[j] = tay_clamp(prior * cell->decays[j] + (1 - prior) * decay, 0.02, 4);
        cell->leans[j] = creal(tay_times(sum->tails[j][0] / cell->size,
                                         conj(sum->tails[j][1] / cell->size))) / (top * next);
    }
}

void tay_cell_publish(tay_cell *cell, const tay_piece_point *point, const tay_complex *series,
                      const double *errors, int depth)
{
    const tay_sector *sector = sector_of(cell);
    for (int k = 0; k < depth; k++) {
        tay_complex value = 0;
        double error = 0;
        for (int r = 0; r <= k; r++) {
            tay_complex factor = point->prefactor[k - r];
            value += tay_times(factor, point->mirrored ? conj(series[r]) : series[r]);
            error += (fabs(creal(factor)) + fabs(cimag(factor))) * errors[r];
        }
        cell->values[TAY_NUM_ORDERS - depth + k] = sector->weight * value;
        cell->own_errors[TAY_NUM_ORDERS - depth + k] = sector->weight * error;
    }
    for (int k = 0; k < TAY_NUM_ORDERS - depth; k++)
        cell->values[k] = cell->own_errors[k] = 0;
}

/* The error from features between an end and the first node, and the axis and end of the worst.
 * Each level of them changes the sum by about the logarithm of the ratio of the orders. */
static double hidden_error(tay_cell *cell, const tay_plan *plan, double change, int *axis, int *side)
{
    double largest = 0;
    for (int j = 0; plan->scales.any && j < sector_of(cell)->dim; j++)
        for (int end = 0; end < 2; end++) {
            if ((end ? cell->box.high[j] : cell->box.low[j]) != end)
                continue;
            int n = cell->next[j];
            double y = (cell->box.high[j] - cell->box.low[j]) * tay_gauss_nodes[n * (n - 1) / 2];
            double distance = TUNE(REACH, 3) * y * plan->choice.slopes[j][end];
            double share = tay_hidden_share(&plan->scales, j, end, distance) * cell->sector_size / cell->size;
            double error = tay_hidden_levels(&plan->scales, j, end, distance) *
                           tay_min(TUNE(HIDE, 3) * share, TUNE(HIDE2, 1) * change * n / (n - cell->orders[j]));
            if (error > largest) {
                largest = error;
                *axis = j;
                *side = end;
            }
        }
    return largest;
}

static void estimate(tay_cell *cell, const tay_plan *plan, const tay_sum_up *sum, int depth, double *errors)
{
    double changes[TAY_MAX_DEPTH], change = 0, largest = 0;
    for (int k = 0; k < depth; k++) {
        changes[k] = tay_modulus((sum->series[k] - cell->series[k]) / cell->size);
        change = tay_max(change, changes[k]);
        largest = tay_max(largest, tay_modulus(sum->series[k]));
    }
    double now = model(cell, cell->next);
    if (cell->rules == 0) {
        cell->expected = TUNE(C0, 1.5) * now;
        cell->claimed = TUNE(BLIND, 3) * tay_max(1, largest / cell->size);
        for (int k = 0; k < depth; k++)
            errors[k] = cell->claimed * cell->size;
        return;
    }
    double gain = tay_max(tay_rough_log(model(cell, cell->orders) / now), 0.01);
    if (cell->rules > 1)
        cell->trust = tay_clamp(tay_rough_log(cell->change / (change + 1e-300)) / cell->gain, 0.3, 1);
    /* Nor can the rules converge much faster than they have from order 0 to here. */
    double growth = 1;
    for (int j = 0; j < sector_of(cell)->dim; j++)
        growth = tay_min(growth, cell->next[j] / (double)cell->orders[j] - 1);
    double so_far = -tay_rough_log(tay_min(change + 1e-300, 0.9)) - TUNE(HEAD, 1);
    double ratio = tay_rough_exp(-tay_max(tay_min(gain * cell->trust, TUNE(KAPPA, 1) * growth * so_far), 0.01));
    double share = tay_clamp(TUNE(SAFE, 1.5) * tay_rough_pow(ratio, TUNE(POW, 0.7)) / (1 - ratio), least_share(cell), TUNE(CEIL, 5));
    int axis = 0, end = 0;
    double hidden = hidden_error(cell, plan, change, &axis, &end);
    cell->hidden = hidden > share * change ? axis + 1 : 0;
    if (cell->hidden)
        cell->leans[axis] = end ? 1 : -1;
    /* Two rules can agree by chance. The tails and the change before guard against that. */
    double guard = tay_max(hidden, TUNE(GUARD, 1.5) * tay_min(now, 1));
    if (cell->rules > 1)
        guard = tay_max(guard, TUNE(HIST, 0.3) * share * cell->change * tay_rough_exp(-cell->gain));
    double power = fabs(tay_the_problem.pieces[sector_of(cell)->piece].f_power.constant);
    double noise = 2 * DBL_EPSILON * (2 + power) + (cell->noise + plan->scales.noise) * (0.3 + power);
    int exhausted = 1;
    cell->claimed = 0;
    for (int k = 0; k < depth; k++) {
        double weight = largest > 0 ? tay_max(0.03, tay_modulus(sum->series[k]) / largest) : 1;
        double error = tay_max(share * tay_max(changes[k], TUNE(CROSS, 0.16) * weight * change), guard * weight);
        double rounding = noise * sum->amplification[k];
        exhausted &= changes[k] < 3 * rounding || error < rounding;
        cell->claimed = tay_max(cell->claimed, error);
        errors[k] = tay_max(error + rounding, tay_min(changes[k], 3 * rounding)) * cell->size;
    }
    if (exhausted && !cell->hidden)
        cell->state = TAY_CELL_EXHAUSTED;
    cell->expected = tay_max(change * ratio, guard);
    cell->change = change;
    cell->gain = gain;
}

int tay_cell_integrate(tay_cell *cell, const tay_kernel *kernel, const tay_grid *grid, tay_sum_up *sum)
{
    if (!kernel->integrate(grid, sum)) {
        cell->state = TAY_CELL_NO_MEMORY;
        return 0;
    }
    cell->nodes += sum->nodes;
    if (!sum->valid || !isfinite(sum->size))
        cell->state = TAY_CELL_INVALID;
    return cell->state != TAY_CELL_INVALID;
}

void tay_cell_advance(tay_cell *cell, const tay_kernel *kernel, const tay_piece_point *point,
                      const tay_plan *plan)
{
    const tay_contour *contour = &plan->choice.contour;
    const tay_sector *sector = sector_of(cell);
    int depth = tay_box_depth(sector, &cell->box);
    double errors[TAY_MAX_DEPTH];
    cell->nodes = 0;
    if (depth <= 0) {
        cell->state = TAY_CELL_EXHAUSTED;
        tay_cell_publish(cell, point, NULL, NULL, 0);
        return;
    }
    double slack = plan->scales.pinch ? 0 : measure_noise(cell, point, contour);
    tay_grid grid = {sector, point, contour, &cell->box, cell->next,
                     tay_max(slack, plan->scales.slack), plan->shifted, NULL};
    tay_sum_up sum;
    if (!tay_cell_integrate(cell, kernel, &grid, &sum))
        return;
    cell->size = sum.size + 1e-290;
    read_tails(cell, &sum);
    cell->sector_size = tay_max(cell->sector_size, cell->size);
    estimate(cell, plan, &sum, depth, errors);
    for (int k = 0; k < depth; k++)
        cell->series[k] = sum.series[k];
    for (int j = 0; j < sector->dim; j++)
        cell->orders[j] = cell->next[j];
    cell->rules++;
    tay_cell_publish(cell, point, sum.series, errors, depth);
}

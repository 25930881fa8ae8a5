/* Work goes in rounds. One thread chooses a round's cells, so the result never depends on timing. */
#include "tay_adapt.h"

#include <stdlib.h>
#include <string.h>

#include "tay_lattice.h"
#include "tay_rough.h"
#include "tay_threads.h"

#define MOST_CELL_BYTES (32 << 20)

struct tay_ranked {
    double key;
    size_t index;
};

static int by_falling_key(const void *first, const void *second)
{
    const struct tay_ranked *a = first, *b = second;
    return a->key != b->key ? (a->key < b->key ? 1 : -1) : (a->index > b->index) - (a->index < b->index);
}

static int make_room(tay_run *run, size_t cells)
{
    if (cells <= run->room)
        return 1;
    size_t room = 2 * cells;
    if (room * sizeof(tay_cell) > MOST_CELL_BYTES)
        return 0;
    tay_cell *grown = realloc(run->cells, room * sizeof *grown);
    if (grown)
        run->cells = grown;
    struct tay_ranked *queue = realloc(run->queue, room * sizeof *queue);
    if (queue)
        run->queue = queue;
    if (grown && queue)
        run->room = room;
    return grown && queue;
}

/* Against a node on a product contour. */
static double node_cost(const tay_run *run, const tay_cell *cell)
{
    const tay_plan *plan = &run->plans[cell->sector];
    int dim = tay_the_problem.sectors[cell->sector].dim;
    double terms = plan->shifted ? plan->shifted->count : 0;
    if (plan->choice.contour.family == TAY_GRADIENT)
        return 1.5 * dim + (double)plan->choice.contour.field_size / 1000 + terms / 10;
    return 1 + terms / 50;
}

static double rule_cost(const tay_run *run, const tay_cell *cell, const int *orders)
{
    if (cell->lattice)
        return tay_lattice_cost(cell);
    double nodes = 1;
    for (int j = 0; j < tay_the_problem.sectors[cell->sector].dim; j++)
        nodes *= orders[j];
    return (nodes + 300) * node_cost(run, cell);
}

/* A cell that is marked invalid stands for its whole sector, which gets its next contour. */
static void advance(void *context, size_t place)
{
    tay_run *run = context;
    const tay_options *options = run->task.options;
    tay_cell *cell = &run->cells[run->queue[place].index];
    const tay_sector *sector = &tay_the_problem.sectors[cell->sector];
    const tay_piece_point *point = &run->point.pieces[sector->piece];
    tay_plan *plan = &run->plans[cell->sector];
    tay_search search = {run->task.kernel, sector, point, tay_clamp(options->rtol, 1e-15, 1e-2), &plan->scales, 0};
    int restart = cell->state == TAY_CELL_INVALID;
    if (plan->attempts == 0)
        tay_plan_start(plan, sector, point);
    do {
        if (restart) {
            cell->nodes = 0;
            if (plan->scales.diverges || plan->scales.failed ||
                !tay_next_contour(plan, search, options->contour)) {
                plan->attempts = -1;
                return;
            }
            tay_cell_start(cell, cell->sector, &plan->choice, search.tolerance);
            tay_lattice_start(cell, plan, search.tolerance, options->rule);
        }
        (cell->lattice ? tay_lattice_advance : tay_cell_advance)(cell, search.kernel, point, plan);
    } while (restart && cell->state == TAY_CELL_INVALID);
}

static void run_round(tay_run *run)
{
    double cost = 0;
    for (size_t place = 0; place < run->queued; place++) {
        const tay_cell *cell = &run->cells[run->queue[place].index];
        cost += run->queue[place].key =
            cell->state == TAY_CELL_INVALID ? 1e4 : rule_cost(run, cell, cell->next);
    }
    int threads = cost > 2e4 ? run->task.options->threads : 1;
    if (threads > 1)
        qsort(run->queue, run->queued, sizeof *run->queue, by_falling_key);
    tay_parallel(threads, run->queued, advance, run);
    for (size_t place = 0; place < run->queued; place++) {
        const tay_cell *cell = &run->cells[run->queue[place].index];
        run->spent.nodes += cell->nodes;
        tay_plan *plan = &run->plans[cell->sector];
        double planning = (double)plan->choice.probes / 3 + node_cost(run, cell) * (double)plan->nodes;
        double rule = cell->lattice ? tay_lattice_cost(cell) : (double)(cell->nodes + 300) * node_cost(run, cell);
        run->work += rule + planning - plan->charged;
        plan->charged = planning;
    }
    run->queued = 0;
}

/* Of each sector whose contour proved invalid, keeps one cell, and queues it for a new start. */
static void queue_invalid(tay_run *run)
{
    unsigned char invalid[TAY_MAX_SECTORS] = {0};
    for (size_t c = 0; c < run->count; c++)
        invalid[run->cells[c].sector] |= run->cells[c].state == TAY_CELL_INVALID;
    size_t kept = 0;
    for (size_t c = 0; c < run->count; c++) {
        int sector = run->cells[c].sector;
        if (invalid[sector] == 2)
            continue;
        if (kept != c)
            run->cells[kept] = run->cells[c];
        if (invalid[sector]) {
            invalid[sector] = 2;
            run->cells[kept].state = TAY_CELL_INVALID;
            run->queue[run->queued++].index = kept;
            run->best_excess = 0;
        }
        kept++;
    }
    run->count = kept;
}

/* Lattice errors are independent, and add in quadrature. Those of tensor rules may share a sign, so
 * they add in the 1.5-norm, and are never taken below a fixed share of their plain sum. */
static void share_errors(tay_run *run, int k)
{
    double largest = 1e-305, sums[2] = {1e-300, 1e-300};
    for (size_t c = 0; c < run->count; c++)
        largest = tay_max(largest, run->cells[c].own_errors[k]);
    for (const tay_cell *cell = run->cells; cell < run->cells + run->count; cell++) {
        double error = cell->own_errors[k] / largest;
        sums[cell->lattice > 0] += error * (cell->lattice ? error : sqrt(error));
    }
    double tensor = tay_rough_pow(sums[0], -1 / 3.0), lattice = 1 / sqrt(sums[1]);
    for (tay_cell *cell = run->cells; cell < run->cells + run->count; cell++) {
        double error = cell->own_errors[k] / largest;
        double share = cell->lattice ? error * lattice : tay_max(sqrt(error) * tensor, TUNE(PLAIN, 0.3));
        cell->errors[k] = cell->own_errors[k] * share;
    }
}

static tay_total add_up(tay_run *run)
{
    for (int k = 0; k < TAY_NUM_ORDERS; k++)
        share_errors(run, k);
    tay_total total = run->task.base;
    for (size_t c = 0; c < run->count; c++)
        for (int k = 0; k < TAY_NUM_ORDERS; k++) {
            total.values[2 * k] += creal(run->cells[c].values[k]);
            total.values[2 * k + 1] += cimag(run->cells[c].values[k]);
            total.errors[k] += run->cells[c].errors[k];
        }
    return total;
}

static void allowed_errors(const tay_total *total, double rtol, double *allowed)
{
    double largest = 0;
    for (int k = 0; k < TAY_NUM_ORDERS; k++) {
        allowed[k] = hypot(total->values[2 * k], total->values[2 * k + 1]);
        largest = tay_max(largest, allowed[k]);
    }
    for (int k = 0; k < TAY_NUM_ORDERS; k++)
        allowed[k] = rtol * tay_max(allowed[k], TAY_ORDER_FLOOR * largest) + 1e-305;
}

static double excess(const double *errors, const double *allowed)
{
    double worst = 0;
    for (int k = 0; k < TAY_NUM_ORDERS; k++)
        worst = tay_max(worst, errors[k] / allowed[k]);
    return worst;
}

/* Ranks the open cells by their errors over the tolerance, and returns what the rest add up to. */
static double rank_cells(tay_run *run, const double *allowed)
{
    double fixed = excess(run->task.base.errors, allowed);
    for (size_t c = 0; c < run->count; c++) {
        double key = excess(run->cells[c].errors, allowed);
        if (run->cells[c].state == TAY_CELL_OPEN)
            run->queue[run->queued++] = (struct tay_ranked){key, c};
        else
            fixed += key;
    }
    qsort(run->queue, run->queued, sizeof *run->queue, by_falling_key);
    return fixed;
}

/* The share of the error that a cell may keep grows with what it would cost to lower it. */
static double allowance(const tay_run *run, const tay_cell *cell)
{
    return tay_rough_pow(rule_cost(run, cell, cell->orders), TUNE(ALLOW, 0.7));
}

/* Keeps the ranked cells that need work, and chooses their next rules. Returns 0 if out of room. */
static int plan_round(tay_run *run, double budget, double work_limit)
{
    double shares = 0;
    for (size_t place = 0; place < run->queued; place++)
        shares += allowance(run, &run->cells[run->queue[place].index]);
    /* Cells that are within their share leave the rest of it to the others. */
    size_t ranked = run->queued;
    for (size_t place = ranked; place-- > 1;) {
        double share = allowance(run, &run->cells[run->queue[place].index]);
        if (run->queue[place].key <= tay_min(TUNE(KEEP, 2) * share / shares, 0.7) * budget) {
            budget -= run->queue[place].key;
            shares -= share;
            run->queue[place].key = 0;
        }
    }
    if (!make_room(run, run->count + ranked))
        return 0;
    double worst = run->queue[0].key, work = run->work;
    size_t first_new = run->count;
    run->queued = 0;
    for (size_t place = 0; place < ranked; place++) {
        struct tay_ranked entry = run->queue[place];
        tay_cell *cell = &run->cells[entry.index];
        if (entry.key <= TUNE(STAGE, 1e-3) * worst)
            continue;
        double wanted = budget * allowance(run, cell) / shares / entry.key;
        int axis = -1, lattice = cell->lattice;
        if (lattice)
            tay_lattice_plan(cell, tay_min(wanted, 0.5), run->task.options->rule);
        else
            axis = tay_cell_plan(cell, tay_min(wanted, 0.5));
        work += axis < 0 ? rule_cost(run, cell, cell->next) : 0;
        if (work > work_limit) {
            cell->lattice = lattice;
            break;
        }
        if (axis >= 0 && !tay_cell_split(cell, &run->cells[run->count], axis)) {
            cell->state = TAY_CELL_EXHAUSTED;
            cell->noise = 1;
            continue;
        }
        if (axis >= 0) {
            run->count++;
            work += 2 * rule_cost(run, cell, cell->next);
        }
        run->queue[run->queued++] = entry;
    }
    while (first_new < run->count)
        run->queue[run->queued++].index = first_new++;
    return run->queued > 0 || work <= work_limit;
}

static int start(tay_run *run)
{
    run->plans = calloc((size_t)tay_the_problem.num_sectors + 1, sizeof *run->plans);
    if (!run->plans || !make_room(run, (size_t)tay_the_problem.num_sectors + 1))
        return 0;
    for (int s = 0; s < tay_the_problem.num_sectors; s++)
        if (!run->task.mask || run->task.mask[s])
            run->cells[run->count++] = (tay_cell){.sector = s, .state = TAY_CELL_INVALID};
    return 1;
}

/* If the cells that reach down to rounding noise still matter, the integral does not exist. */
static int diverges(const tay_run *run, const tay_total *total)
{
    double allowed[TAY_NUM_ORDERS], unresolved = 0;
    allowed_errors(total, 1, allowed);
    for (size_t c = 0; c < run->count; c++)
        if (run->cells[c].state == TAY_CELL_EXHAUSTED && run->cells[c].noise > 1e-6)
            unresolved += excess(run->cells[c].errors, allowed);
    return unresolved > 3e-3;
}

tay_outcome tay_adapt(tay_run *run, double work_limit)
{
    if (!run->cells && !start(run))
        return TAY_OUT_OF_MEMORY;
    for (;;) {
        for (size_t c = 0; c < run->count; c++) {
            if (run->cells[c].state == TAY_CELL_NO_MEMORY ||
                run->plans[run->cells[c].sector].scales.failed)
                return TAY_OUT_OF_MEMORY;
            if (run->plans[run->cells[c].sector].scales.diverges)
                return TAY_DIVERGES;
            if (run->plans[run->cells[c].sector].attempts < 0)
                return TAY_NO_CONTOUR;
        }
        run->queued = 0;
        queue_invalid(run);
        if (run->queued) {
            run_round(run);
            continue;
        }
        tay_total total = add_up(run);
        double allowed[TAY_NUM_ORDERS];
        allowed_errors(&total, run->task.options->rtol, allowed);
        double over = excess(total.errors, allowed);
        int met = tay_tolerance_met(TAY_NUM_ORDERS, total.values, total.errors, run->task.options->rtol);
        if (met || run->best_excess == 0 || over < excess(run->best.errors, allowed)) {
            run->best = total;
            run->best_excess = over + 1e-300;
        }
        if (met)
            return TAY_CONVERGED;
        if (diverges(run, &total))
            return TAY_DIVERGES;
        double fixed = rank_cells(run, allowed), open = 0;
        for (size_t place = 0; place < run->queued; place++)
            open += run->queue[place].key;
        if (!(open > 0) || (fixed > 0.9 && open < fixed))
            return TAY_OUT_OF_DIGITS;
        if (!plan_round(run, fixed < 0.9 ? 0.95 - fixed : fixed, work_limit))
            return TAY_OUT_OF_WORK;
        run_round(run);
    }
}

tay_run *tay_run_new(void)
{
    tay_run *run = malloc(sizeof *run);
    if (run)
        memset(run, 0, offsetof(tay_run, point));
    return run;
}

void tay_run_free(tay_run *run)
{
    for (int s = 0; run->plans && s < tay_the_problem.num_sectors; s++)
        tay_plan_release(&run->plans[s]);
    free(run->plans);
    free(run->cells);
    free(run->queue);
    free(run);
}

void tay_run_count(const tay_run *run, tay_effort *total)
{
    total->nodes += run->spent.nodes;
    total->probes += run->spent.probes;
    for (int s = 0; run->plans && s < tay_the_problem.num_sectors; s++) {
        total->nodes += run->plans[s].nodes;
        total->probes += run->plans[s].choice.probes;
    }
}

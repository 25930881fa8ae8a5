#include "tay_search.h"

#include "tay_guess.h"
#include "tay_rough.h"

#define PI 3.141592653589793
#define FLATTEST_END 1e-9 /* a smaller slope at z = 1 would put nodes within rounding of it */
#define INVALID 1000.0 /* added to the score of a contour that is not valid */

typedef struct {
    tay_probe probe;
    const tay_prober *prober;
    tay_choice *choice;
    double scores[TAY_MAX_DIM]; /* log of each axis's error */
    double steepest[TAY_MAX_DIM][2]; /* the slopes that narrow features allow at each end */
    int nodes;
    int wary; /* every trial is checked for validity, and not only the winner */
    double digits;              /* -log(tolerance) */
} search_state;

static void place_nodes(tay_probe *probe, int n)
{
    tay_complex step = cexp(tay_make(0, PI / (2 * n))), turn = step;
    step = tay_times(step, step);
    for (int i = 0; i < TAY_PROBE_NODES; i++) {
        probe->y[i] = i > 0;
        probe->importance[0][i] = TUNE(FACE, 0.03);
    }
    for (int i = 1; i <= n; i++, turn = tay_times(turn, step)) {
        double cosine = creal(turn), sine = cimag(turn), sign = (i % 2 ? 2 : -2) / sqrt(n);
        probe->y[i] = (1 - cosine) / 2;
        probe->top[i] = sign * sine;
        probe->next[i] = sign * 2 * sine * cosine;
        probe->importance[0][i] = sine;
    }
    for (int i = 0; i < TAY_PROBE_NODES; i++)
        probe->importance[1][i] = i ? probe->importance[0][i] : TUNE(ANCHOR, 2);
    probe->interior = n;
}

/* The cube's edges come first, since there no other axis can avoid a zero of F. The other lines
 * follow a Kronecker sequence. */
static void place_lines(tay_probe *probe, int lines, int with_edges)
{
    static const double steps[] = {0.6180339887, 0.4142135624, 0.7320508076, 0.1622776602,
                                   0.3166247904, 0.8284271247, 0.1231056256, 0.3588989435};
    int others = probe->sector->dim - 1, last = probe->interior + 1;
    probe->edges = !with_edges ? 0 : others < 6 ? 1 << others : 64;
    probe->lines = others == 0 ? 1 : (int)tay_min(TAY_PROBE_LINES, lines + probe->edges);
    for (int j = 0; j < others; j++) {
        double place = 0.5, step = steps[j % 8] + 0.2679491924 * (j / 8);
        for (int line = 0; line < probe->lines + 7 && line < TAY_PROBE_LINES; line++) {
            place += step;
            place -= (int)place;
            int corner = (line + (others > 6) * 64 * (line * 37 + 11)) >> j & 1;
            int inside = with_edges ? (int)(place * (last + 1)) : 1 + (int)(place * (last - 1));
            probe->index[j][line] = (unsigned)(line < probe->edges ? corner * last : inside);
        }
    }
}

/* A first guess that bends too far to be traced is straightened. */
static void trace_all(search_state *s)
{
    for (int j = 0; j < s->probe.sector->dim; j++) {
        tay_map *map = &s->choice->contour.maps[j];
        while (!s->prober->trace(&s->probe, j, *map, &s->probe.curves[j]))
            *map = (tay_map){tay_make(0.95 * creal(map->k), 0.5 * cimag(map->k)),
                             tay_make(0.9 * creal(map->e), 0.5 * cimag(map->e))};
    }
}

static void start(search_state *s, const tay_search *search, tay_choice *choice)
{
    const tay_piece *piece = &tay_the_problem.pieces[search->sector->piece];
    s->prober = search->kernel->prober;
    s->choice = choice;
    s->digits = -tay_rough_log(search->tolerance);
    s->probe.sector = search->sector;
    s->probe.re = search->point->re;
    s->probe.im = search->point->im;
    s->probe.real = s->wary = 1;
    /* A pole stands in for a logarithm or a root. */
    int no_u = search->sector->depth == 1 && piece->u_power.constant >= 0 &&
               piece->u_power.constant == (int)piece->u_power.constant;
    s->probe.u_power = no_u ? 0 : (int)tay_clamp(-piece->u_power.constant, 1, 3);
    s->probe.f_power = (int)tay_clamp(-piece->f_power.constant, 1, 3);
    double deepest = 0;
    for (int j = 0; j < search->sector->dim; j++) {
        double low = tay_needed_grading(search->scales, j, 0, search->tolerance);
        double high = tay_needed_grading(search->scales, j, 1, search->tolerance);
        if (low + high > 0)
            choice->contour.maps[j] = tay_graded_map(low, high);
        s->steepest[j][0] = low > 0 ? 2 * tay_rough_exp(-low) : INFINITY;
        s->steepest[j][1] = high > 0 ? 2 * tay_rough_exp(-high) : INFINITY;
        deepest = tay_max(deepest, low + high);
    }
    s->nodes = deepest > TUNE(DEEP2, 6) ? 22 : deepest > TUNE(DEEP, 2) || search->effort ? 14 : 8;
    place_nodes(&s->probe, s->nodes);
}

static double penalty(search_state *s, const tay_curve *curve)
{
    int count = s->probe.real ? 0 : s->prober->violations(&s->probe, curve);
    COST(s->probe.real ? 0 : 20 + (s->probe.lines + 7) / 8 * 8 * s->probe.interior * 0.8);
    return count ? INVALID + count : 0;
}

static double score(search_state *s, const tay_curve *curve)
{
    double error = s->prober->roughness(&s->probe, curve);
    s->choice->probes += s->probe.lines * s->probe.interior;
    COST(130 + (s->probe.lines + 7) / 8 * 8 * s->probe.interior * (s->probe.real ? 0.5 : 1.0));
    return (error < 1e10 ? tay_rough_log(error + 1e-24) : 25) + (s->wary ? penalty(s, curve) : 0);
}

/* Adds to Im k and Im e. A graded map keeps most of its q, so that it turns as a whole. */
static tay_map bend(tay_map map, double angle, double twist)
{
    double turn = -2 * TUNE(RIGID, 0.1) * creal(map.k) * angle;
    return (tay_map){map.k + tay_make(0, angle), map.e + tay_make(0, twist + turn)};
}

/* Scores a map for the axis in focus, and keeps it if it is the best so far. */
static double try_map(search_state *s, tay_map from, tay_map direction, double distance)
{
    int axis = s->probe.axis;
    tay_map map = {from.k + distance * direction.k, from.e + distance * direction.e};
    tay_curve curve;
    if (!s->prober->trace(&s->probe, axis, map, &curve) ||
        curve.slopes[0] > s->steepest[axis][0] || curve.slopes[1] > s->steepest[axis][1] ||
        curve.slopes[1] < FLATTEST_END)
        return 10 * INVALID;
    double found = score(s, &curve);
    if (found < s->scores[axis]) {
        s->scores[axis] = found;
        s->choice->contour.maps[axis] = map;
        s->probe.curves[axis] = curve;
    }
    return found;
}

/* Walks downhill in steps of `direction`, then tries the vertex of a parabola. */
static void line_search(search_state *s, tay_map direction)
{
    tay_map from = s->choice->contour.maps[s->probe.axis];
    double here = s->scores[s->probe.axis], ahead = try_map(s, from, direction, 1), behind = here;
    double step = 1, at = 0;
    if (ahead >= here) {
        behind = ahead;
        step = -1;
        ahead = try_map(s, from, direction, step);
    }
    for (int walked = 0; ahead < here; walked++) {
        if (walked == 8)
            return;
        behind = here;
        here = ahead;
        at += step;
        ahead = try_map(s, from, direction, at + step);
    }
    double curvature = ahead + behind - 2 * here;
    double shift = curvature > 0 ? (behind - ahead) / (2 * curvature) : 0;
    if (curvature * shift * shift > 0.1 && here < INVALID / 2)
        try_map(s, from, direction, at + step * tay_clamp(shift, -0.4, 0.4));
}

static void focus(search_state *s, int axis)
{
    s->prober->focus(&s->probe, axis);
    s->scores[axis] = score(s, &s->probe.curves[axis]);
}

static double decay(const search_state *s, int axis)
{
    return tay_clamp(-s->scores[axis] / (2 * (s->probe.interior - 1)), 0.1, 4);
}

static double order_at(double digits, double decay)
{
    return tay_clamp(digits / (2 * decay), 2, 39) + 1;
}

static double expected_order(const search_state *s, int axis)
{
    return order_at(s->digits, decay(s, axis));
}

static double expected_nodes(const search_state *s)
{
    double nodes = 2;
    for (int j = 0; j < s->probe.sector->dim; j++)
        nodes *= expected_order(s, j);
    return nodes;
}

static void tune_axis(search_state *s, double step, int both_ends)
{
    int axis = s->probe.axis;
    if (!s->probe.real) {
        tay_map map = s->choice->contour.maps[axis], bent = bend(map, step * TUNE(IMSTEP, 1.4), 0);
        line_search(s, (tay_map){bent.k - map.k, bent.e - map.e});
    }
    line_search(s, (tay_map){-step, 0});
    if (!both_ends || expected_order(s, axis) < TUNE(E_ORDER, 6))
        return;
    double wide = step * (TUNE(E_STEP, 3) + fabs(creal(s->choice->contour.maps[axis].k)));
    line_search(s, (tay_map){0, wide});
    if (!s->probe.real)
        line_search(s, (tay_map){0, tay_make(0, wide)});
}

/* A step from a valid map to a smoother one seldom crosses a cut, so at first only the end is
 * checked. */
static void sweep_axes(search_state *s, double step, int both_ends)
{
    for (int j = 0; j < s->probe.sector->dim; j++) {
        focus(s, j);
        double before = s->scores[j];
        if (before < -TUNE(DONE, 3.5) * s->digits)
            continue;
        if (!s->probe.real && before < INVALID / 2) {
            tay_map map = s->choice->contour.maps[j];
            tay_curve curve = s->probe.curves[j];
            s->wary = 0;
            tune_axis(s, step, both_ends);
            s->wary = 1;
            if (s->scores[j] == before || penalty(s, &s->probe.curves[j]) == 0)
                continue;
            s->scores[j] = before;
            s->choice->contour.maps[j] = map;
            s->probe.curves[j] = curve;
        }
        tune_axis(s, step, both_ends);
    }
}

static int all_valid(const search_state *s)
{
    for (int j = 0; j < s->probe.sector->dim; j++)
        if (s->scores[j] > INVALID / 2)
            return 0;
    return 1;
}

/* The last axis of a sweep has been judged with all the others as they are. */
static void judge_again(search_state *s)
{
    for (int j = 0; j + 1 < s->probe.sector->dim; j++)
        focus(s, j);
}

static int line_count(const search_state *s, int effort)
{
    int dim = s->probe.sector->dim;
    int lines = s->probe.real ? (dim < 4 ? 4 : 4 * (dim - 2)) : dim < 3 ? 6 : dim == 3 ? 12 : 8 * (dim - 1);
    return (int)(lines * TUNE(LINES, 1)) * (1 + 3 * effort);
}

/* Sweeps over the axes for as long as the nodes that it may save outweigh the probes. */
static void improve(search_state *s, int effort)
{
    static const double steps[] = {0.45, 0.3, 0.25, 0.2, 0.15, 0.12, 0.1};
    long long before = s->choice->probes;
    sweep_axes(s, steps[0] * TUNE(STEP, 1.35), 0);
    for (int round = 1; round < 7; round++) {
        double nodes = expected_nodes(s), highest = 0;
        int stuck = !all_valid(s);
        if (stuck ? round > TUNE(STUCK, 2) : (double)(s->choice->probes - before) > TUNE(SHARE, 1) * nodes)
            break;
        for (int j = 0; j < s->probe.sector->dim; j++)
            highest = tay_max(highest, expected_order(s, j));
        if (!stuck && s->probe.interior < 14 && highest > TUNE(FINE, 20)) {
            place_nodes(&s->probe, 14);
            place_lines(&s->probe, 2 * line_count(s, effort), 1);
            trace_all(s);
        }
        sweep_axes(s, steps[round] * TUNE(STEP, 1.35), 1);
        if (!stuck && expected_nodes(s) > TUNE(STALL, 0.9) * nodes && round > 2)
            break;
    }
    if (!s->probe.real)
        judge_again(s);
    for (int j = 0; j < s->probe.sector->dim; j++) {
        s->choice->decays[j] = decay(s, j);
        s->choice->slopes[j][0] = s->probe.curves[j].slopes[0];
        s->choice->slopes[j][1] = s->probe.curves[j].slopes[1];
    }
}

static void grade(search_state *s)
{
    place_lines(&s->probe, line_count(s, 0), 0);
    trace_all(s);
    improve(s, 0);
}

void tay_search_grading(const tay_search *search, tay_choice *choice)
{
    search_state s;
    double sizes[TAY_MAX_TERMS];
    *choice = (tay_choice){.probes = choice->probes};
    start(&s, search, choice);
    for (int m = 0; m < tay_the_problem.pieces[search->sector->piece].terms; m++)
        sizes[m] = fabs(s.probe.re[m]) + fabs(s.probe.im[m]);
    s.probe.re = sizes;
    grade(&s);
}

/* Returns the sign of F, or 0 if it takes both. In that case `signs` says where it changes. */
static int find_sign(search_state *s, int effort, tay_signs *signs)
{
    int positive = 0, negative = 0;
    place_lines(&s->probe, (int)(TUNE(SIGNLINES, 2) * line_count(s, effort)), 1);
    trace_all(s);
    for (int j = 0; j < s->probe.sector->dim; j++) {
        s->prober->focus(&s->probe, j);
        signs[j] = s->prober->signs(&s->probe);
        s->choice->probes += s->probe.lines * s->probe.interior;
        COST(100 + s->probe.lines * s->probe.interior * 0.7);
        positive |= signs[j].positive;
        negative |= signs[j].negative;
    }
    return positive && negative ? 0 : negative ? -1 : 1;
}

/* Where F falls along an axis, -i delta sends the contour above the real line. */
static tay_map first_guess(tay_map real, tay_signs signs, int attempt)
{
    if (signs.crossings == 0)
        return real;
    double mean = (signs.start + signs.end) / signs.crossings;
    double twist = signs.start * signs.end < 0 ? (signs.start > 0 ? 1 : -1) * (1 - fabs(mean)) : 0;
    double angle = attempt == 0 ? TUNE(ANGLE, 1) : attempt == 1 ? TUNE(ANGLE1, 0.3) : TUNE(ANGLE2, 0.1);
    double k = creal(real.k), q = sqrt(fabs(k * k + creal(real.e)));
    return bend(real, angle * mean, -angle * twist * (TUNE(TWIST, 6) + q));
}

/* Fills in a guess, and says whether it leaves too few nodes for a search to pay. */
static int guess_will_do(const tay_search *search, tay_choice *choice)
{
    double nodes = 2, digits = -tay_rough_log(search->tolerance);
    tay_guess_maps(search->sector, search->point, choice->contour.maps, choice->decays);
    COST(400);
    for (int j = 0; j < search->sector->dim; j++)
        nodes *= order_at(digits, choice->decays[j]);
    return nodes < TUNE(EASY, 1000) * search->sector->dim;
}

int tay_search_product(const tay_search *search, tay_choice *choice)
{
    int sign = search->effort ? 0 : tay_plain_sign(search->sector, search->point);
    *choice = (tay_choice){.contour.sign = sign, .probes = choice->probes};
    if (sign != 0 && !search->scales->any && guess_will_do(search, choice))
        return 1;
    search_state s;
    tay_signs signs[TAY_MAX_DIM] = {{0}};
    start(&s, search, choice);
    if (sign == 0)
        sign = find_sign(&s, search->effort, signs);
    if (sign != 0 && search->point->real) {
        choice->contour.sign = sign;
        grade(&s);
        return search->effort == 0;
    }
    choice->contour.family = TAY_PRODUCT;
    s.probe.real = 0;
    tay_contour graded = choice->contour;
    for (int attempt = 0; attempt < TUNE(ATTEMPTS, 3); attempt++) {
        place_nodes(&s.probe, s.nodes);
        place_lines(&s.probe, line_count(&s, search->effort), 1);
        for (int j = 0; j < search->sector->dim; j++)
            choice->contour.maps[j] = first_guess(graded.maps[j], signs[j], attempt);
        trace_all(&s);
        improve(&s, search->effort);
        if (all_valid(&s))
            return 1;
    }
    return 0;
}

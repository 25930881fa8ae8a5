/* Part of tay_kernel.simd.c: the loops of a tensor rule, contracted axis by axis.
 *
 * Levels count axes from the outermost loop in. The lanes of a vector run over the nodes of the
 * first few levels together, so that no order has to be a multiple of the vector's width.
 */

typedef struct {
    integrand in;
    int dim, curved;
    gradient gradient;
    tay_nodes nodes[TAY_MAX_DIM];
    tay_cvec z[TAY_MAX_DIM];
    tay_cvec gauge[TAY_MAX_DIM][TAY_ROOM]; /* the marginal on each axis */
    tay_vec size;
    line line;
} sweep;

static void set_variable(sweep *s, int level, tay_cvec z)
{
    if (s->curved)
        fix_variable(&s->gradient, level, z.re);
    else
        s->z[s->in.sector->nesting[s->dim - 1 - level]] = z;
}

static tay_cvec sum_innermost(sweep *s, const tay_cvec *factor, const tay_cvec *log,
                              tay_cvec *series)
{
    const tay_nodes *nodes = &s->nodes[s->dim - 1];
    if (s->curved)
        fill_gradient_line(&s->in, &s->gradient, &s->line, nodes, *factor, *log);
    else if (s->in.real)
        fill_line(&s->in, &s->line, nodes, s->z, *factor, *log, 1);
    else
        fill_line(&s->in, &s->line, nodes, s->z, *factor, *log, 0);
    tay_cvec sum = (s->in.real ? sum_real_line : sum_complex_line)(&s->in, &s->line, nodes, series,
                                                                   s->gauge[s->dim - 1]);
    s->size += tay_abs(sum.re) + tay_abs(sum.im);
    return sum;
}

/* Writes the sum over this level and those inside it to `series`, and returns the gauge's. */
static tay_cvec sum_level(sweep *s, int level, const tay_cvec *factor, const tay_cvec *log,
                          tay_cvec *series)
{
    if (level == s->dim - 1)
        return sum_innermost(s, factor, log, series);
    const tay_nodes *nodes = &s->nodes[level];
    int depth = s->in.depth;
    tay_cvec total = tay_csplat(0, 0), inner[TAY_MAX_DEPTH];
    for (int k = 0; k < depth; k++)
        series[k] = total;
    for (int i = 0; i < nodes->count; i++) {
        set_variable(s, level, tay_csplat(nodes->z_re[i], nodes->z_im[i]));
        tay_cvec own_factor = tay_mul(*factor, tay_csplat(nodes->factor_re[i], nodes->factor_im[i]));
        tay_cvec own_log = tay_add(*log, tay_csplat(nodes->log_re[i], nodes->log_im[i]));
        tay_cvec sum = sum_level(s, level + 1, &own_factor, &own_log, inner);
        total = tay_add(total, sum);
        s->gauge[level][i] = tay_add(s->gauge[level][i], sum);
        for (int k = 0; k < depth; k++) {
            if (!nodes->terms)
                series[k] = tay_add(series[k], inner[k]);
            for (int r = 0; r < nodes->terms && r <= k; r++)
                tay_add_scaled(&series[k], inner[k - r], tay_splat(nodes->weights[r][i]), 0);
        }
    }
    return total;
}

/* Sums all that lies inside one vector of nodes of the first `levels` levels. Lanes whose `live` is
 * 0 only fill the vector. */
static void sum_vector(sweep *s, int levels, unsigned char (*index)[TAY_LANES], tay_vec live, tay_cvec *total)
{
    int depth = s->in.depth;
    tay_cvec factor = {live, {0}}, log = tay_csplat(0, 0), series[TAY_MAX_DEPTH];
    for (int level = 0; level < levels; level++) {
        const tay_nodes *n = &s->nodes[level];
        const unsigned char *at = index[level];
        set_variable(s, level, (tay_cvec){tay_gather(n->z_re, at), tay_gather(n->z_im, at)});
        factor = tay_mul(factor, (tay_cvec){tay_gather(n->factor_re, at), tay_gather(n->factor_im, at)});
        log = tay_add(log, (tay_cvec){tay_gather(n->log_re, at), tay_gather(n->log_im, at)});
    }
    tay_cvec sum = sum_level(s, levels, &factor, &log, series);
    for (int level = 0; level < levels; level++) {
        const tay_nodes *nodes = &s->nodes[level];
        for (int lane = 0; lane < TAY_LANES; lane++) {
            s->gauge[level][index[level][lane]].re[0] += sum.re[lane];
            s->gauge[level][index[level][lane]].im[0] += sum.im[lane];
        }
        for (int k = nodes->terms - 1; k >= 0; k--) {
            tay_cvec weighted = tay_csplat(0, 0);
            for (int r = 0; r <= k; r++)
                tay_add_scaled(&weighted, series[k - r], tay_gather(nodes->weights[r], index[level]), 0);
            series[k] = weighted;
        }
    }
    for (int k = 0; k < depth; k++)
        total[k] = tay_add(total[k], series[k]);
}

static void sum_tensor(sweep *s, tay_cvec *total)
{
    int levels = 0, count = 1, counter[TAY_MAX_DIM] = {0};
    unsigned char index[TAY_MAX_DIM][TAY_LANES];
    while (levels < s->dim - 1 && count % TAY_LANES && count < 12 * TAY_LANES)
        count *= s->nodes[levels++].count;
    for (int done = 0; done < count && !tay_any(s->line.invalid);) {
        tay_vec live = {0};
        for (int lane = 0; lane < TAY_LANES; lane++, done++) {
            live[lane] = done < count;
            int carry = 1;
            for (int level = 0; level < levels; level++) {
                index[level][lane] = (unsigned char)counter[level];
                counter[level] += carry;
                carry = counter[level] == s->nodes[level].count;
                counter[level] = carry ? 0 : counter[level];
            }
        }
        sum_vector(s, levels, index, live, total);
    }
}

static void legendre_tails(const tay_cvec *gauge, int n, tay_complex *tails)
{
    int start = n * (n - 1) / 2;
    tay_cvec top = tay_csplat(0, 0), next = top;
    for (int i = 0; i < n; i++) {
        double legendre = tay_gauss_legendre[start + i], x = 2 * tay_gauss_nodes[start + i] - 1;
        tay_add_scaled(&top, gauge[i], tay_splat(legendre), 0);
        tay_add_scaled(&next, gauge[i], tay_splat(legendre * x), 0);
    }
    /* At the zeros of P_n, (n - 1) P_(n-2) = (2n - 1) x P_(n-1). */
    tails[0] = (2 * n - 1) * tay_make(tay_sum(top.re), tay_sum(top.im));
    tails[1] = (2 * n - 3) * (2 * n - 1.0) / (n - 1) * tay_make(tay_sum(next.re), tay_sum(next.im));
}

int TAY_NAME(tay_integrate)(const tay_grid *grid, tay_sum_up *result)
{
    const tay_sector *sector = grid->sector;
    sweep s;
    s.in = describe_integrand(grid);
    s.dim = sector->dim;
    s.curved = grid->contour->family == TAY_GRADIENT;
    s.size = tay_splat(0);
    s.line.invalid = (tay_bits){0};
    void *memory = s.curved ? start_gradient(&s.gradient, grid->contour, s.dim) : NULL;
    if (s.curved && !memory)
        return 0;
    *result = (tay_sum_up){.nodes = 1, .amplification = 1};
    for (int level = 0; level < s.dim; level++) {
        tay_nodes *nodes = &s.nodes[level];
        TAY_NAME(tay_nodes_fill)(nodes, grid, sector->nesting[s.dim - 1 - level], s.in.depth);
        for (int i = 0; i < nodes->count; i++)
            s.gauge[level][i] = tay_csplat(0, 0);
        result->nodes *= nodes->count;
        result->amplification *= nodes->amplification;
    }
    tay_cvec total[TAY_MAX_DEPTH] = {0};
    sum_tensor(&s, total);
    free(memory);

    result->valid = !tay_any(s.line.invalid);
    result->size = tay_sum(s.size);
    for (int k = 0; k < s.in.depth; k++)
        result->series[k] = tay_make(tay_sum(total[k].re), tay_sum(total[k].im));
    if (s.in.real && s.in.sign < 0)
        tay_series_times_exp(result->series, s.in.depth,
                             tay_make(0, -TAY_PI * s.in.piece->f_power.constant),
                             tay_make(0, -TAY_PI * s.in.piece->f_power.slope));
    for (int level = 0; level < s.dim; level++) {
        int axis = sector->nesting[s.dim - 1 - level];
        legendre_tails(s.gauge[level], grid->orders[axis], result->tails[axis]);
    }
    return 1;
}

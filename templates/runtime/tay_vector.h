/* Small vector steps that the kernel and the probe share. Where the constant `real` is set they
 * drop the imaginary parts, so that one text gives both the real and the complex code. */
#ifndef TAY_VECTOR_H
#define TAY_VECTOR_H

#include "tay_simd.h"

/* The vector that starts at element i of an aligned array. */
#define TAY_AT(array, i) (*(tay_vec *)((array) + (i)))

TAY_INLINE tay_vec tay_gather(const double *values, const unsigned char *index)
{
#if TAY_LANES == 2
    return (tay_vec){values[index[0]], values[index[1]]};
#elif TAY_LANES == 4
    return (tay_vec){values[index[0]], values[index[1]], values[index[2]], values[index[3]]};
#else
    return (tay_vec){values[index[0]], values[index[1]], values[index[2]], values[index[3]],
                     values[index[4]], values[index[5]], values[index[6]], values[index[7]]};
#endif
}

TAY_INLINE tay_cvec tay_product(tay_cvec a, tay_cvec b, int real)
{
    return real ? (tay_cvec){a.re * b.re, {0}} : tay_mul(a, b);
}

TAY_INLINE tay_cvec tay_load(const tay_cvec *place, int real)
{
    return real ? (tay_cvec){place->re, {0}} : *place;
}

TAY_INLINE tay_cvec tay_horner(const tay_cvec *coefficients, int degree, tay_cvec z, int real)
{
    tay_cvec sum = tay_load(&coefficients[degree], real);
    for (int p = degree - 1; p >= 0; p--)
        if (real)
            sum.re = sum.re * z.re + coefficients[p].re;
        else
            sum = tay_fma(sum, z, coefficients[p]);
    return sum;
}

TAY_INLINE void tay_store(tay_cvec *place, tay_cvec value, int real)
{
    place->re = value.re;
    if (!real)
        place->im = value.im;
}

TAY_INLINE void tay_add_scaled(tay_cvec *sum, tay_cvec term, tay_vec scale, int real)
{
    sum->re += term.re * scale;
    if (!real)
        sum->im += term.im * scale;
}

#endif

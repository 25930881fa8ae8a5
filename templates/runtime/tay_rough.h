/* exp and log to five digits, for the models that steer the work. No value passes through them. */
#ifndef TAY_ROUGH_H
#define TAY_ROUGH_H

#include "tay_problem.h"

typedef union {
    double value;
    long long bits;
} tay_double_bits;

TAY_PURE double tay_rough_exp(double x)
{
    tay_double_bits rounded = {tay_clamp(x, -700, 700) * 1.4426950408889634}, power;
    double scaled = rounded.value;
    rounded.value += 0x1.8p52;
    double r = (scaled - (rounded.value - 0x1.8p52)) * 0.6931471805599453, square = r * r;
    power.bits = ((rounded.bits & 0xfff) + 1023) % 4096 << 52;
    return power.value * (1 + r + square * (0.5 + r * 0.167539 + square * 0.0418338));
}

/* x must not be negative. Zero gives about -709. */
TAY_PURE double tay_rough_log(double x)
{
    tay_double_bits mantissa = {x};
    long long exponent = ((mantissa.bits + 0x00095f619980c433) >> 52 & 0xfff) - 1023;
    mantissa.bits -= exponent * (1LL << 52);
    double s = (mantissa.value - 1) / (mantissa.value + 1);
    return (double)exponent * 0.6931471805599453 + s * (2 + s * s * 0.6768);
}

TAY_PURE double tay_rough_pow(double x, double y) { return tay_rough_exp(y * tay_rough_log(x)); }

#endif

// Prints what main.c prints, through the batch entry point with options.
#include <bubble.h>

#include <array>
#include <complex>
#include <cstdio>

int main()
{
    const double params[][BUBBLE_NUM_PARAMS] = {{-1, 1, 1}, {10, 1, 1}};
    std::array<std::complex<double>, 2 * BUBBLE_NUM_ORDERS> values;
    bubble_options options{};
    options.rtol = 1e-8;
    double *doubles = reinterpret_cast<double *>(values.data());
    std::printf("%d\n", bubble_eval_batch_with(2, params[0], doubles, nullptr, nullptr, &options));
    for (int k = BUBBLE_NUM_ORDERS; k < 2 * BUBBLE_NUM_ORDERS; k++)
        std::printf("%.17g %.17g\n", values[k].real(), values[k].imag());
}

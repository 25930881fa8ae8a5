// Integrate |I39|^2 at eps^0 over s and the two-body phase space of gg -> Hg, by plain Monte Carlo.
//
//     tayint build i39.yaml
//     c++ -O2 integrate.cpp $(pkg-config --cflags --libs i39/i39.pc) -o integrate
//     ./integrate [S_MAX [EVENTS]]
//
// The measure is ds du / (8 pi s), with m2sq < s < S_MAX and m2sq - s < u < 0.
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "i39.h"

int main(int argc, char **argv)
{
    const double m1sq = 1, m2sq = 0.5, pi = std::acos(-1.0);
    const double s_max = argc > 1 ? std::atof(argv[1]) : 100;
    const double events = argc > 2 ? std::floor(std::atof(argv[2])) : 1e7;
    if (!(s_max > m2sq && events >= 2)) {
        std::fprintf(stderr, "usage: %s [S_MAX above %g [EVENTS]]\n", argv[0], m2sq);
        return 2;
    }

    std::mt19937_64 engine(1);
    std::uniform_real_distribution<double> uniform;
    const auto started = std::chrono::steady_clock::now();
    double sum = 0, squares = 0;
    for (long long event = 0; event < events; event++) {
        const double s = m2sq + (s_max - m2sq) * uniform(engine), u = (m2sq - s) * uniform(engine);
        const double params[I39_NUM_PARAMS] = {s, u, m1sq, m2sq};
        std::complex<double> orders[I39_NUM_ORDERS];
        if (i39_eval(params, reinterpret_cast<double *>(orders), nullptr) != I39_OK) {
            std::fprintf(stderr, "not ok at s = %.17g, u = %.17g\n", s, u);
            return 1;
        }
        const double volume = (s_max - m2sq) * (s - m2sq) / (8 * pi * s);
        const double weight = volume * std::norm(orders[0 - I39_MIN_ORDER]);
        sum += weight;
        squares += weight * weight;
    }
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
    const double mean = sum / events;
    const double error = std::sqrt((squares / events - mean * mean) / (events - 1));
    std::printf("%.8f +- %.1e in %.2f s\n", mean, error, seconds.count());
}

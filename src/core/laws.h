#ifndef LEXIGRAD_CORE_LAWS_H
#define LEXIGRAD_CORE_LAWS_H

#include <vector>

#include "curve_fit.h"

namespace lexigrad {

// The hazard P(t) + 1 / (exp(-Q(t)) + k), averaged over each cell by a rule with these weights;
// `nodes` holds the times of one cell after another. The parameters are the `r` coefficients of
// P, those of Q, then k. With k = 0 this is GM(r, s), and otherwise a logistic law.
Curve logistic_law(std::vector<double> nodes, std::vector<double> weights, int r);

// The hazard exp(a) t^b, averaged exactly from `from` to `to`. The parameters are a and b.
Curve weibull_law(const std::vector<double>& from, const std::vector<double>& to);

// The odds q / (1 - q) = A^((x + B)^C) + D exp(-E log(x / F)^2) + G H^x at each age x. The
// parameters are the logarithms of A to H.
Curve heligman_pollard_law(const std::vector<double>& ages);

}  // namespace lexigrad

#endif

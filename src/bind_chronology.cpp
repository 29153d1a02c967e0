#include <Rcpp/Lightest>
#include <cmath>
#include <vector>

#include "core/chronology.h"

namespace {

template <int Type>
Rcpp::List find_impossible(const Rcpp::Vector<Type>& entry, const Rcpp::Vector<Type>& exit,
                           const Rcpp::Vector<Type>& birth, const Rcpp::Vector<Type>& origin,
                           bool has_birth) {
  const R_xlen_t size = entry.size();
  if (exit.size() != size || birth.size() != size || origin.size() != size) {
    Rcpp::stop("The time columns differ in length.");
  }
  const auto *entries = entry.begin(), *exits = exit.begin();
  const auto *births = birth.begin(), *origins = origin.begin();
  std::vector<int> rows, reasons;
  for (R_xlen_t i = 0; i < size; ++i) {
    const auto reason =
        lexigrad::check_chronology(entries[i], exits[i], births[i], origins[i], has_birth);
    if (reason == lexigrad::Impossible::no) continue;
    rows.push_back(static_cast<int>(i + 1));
    reasons.push_back(static_cast<int>(reason));
  }
  return Rcpp::List::create(Rcpp::Named("row") = rows, Rcpp::Named("reason") = reasons);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List impossible_rows_cpp(SEXP entry, SEXP exit, SEXP birth, SEXP origin) {
  const bool has_birth = !Rf_isNull(birth);
  if (!has_birth) birth = origin;
  return TYPEOF(entry) == INTSXP ? find_impossible<INTSXP>(entry, exit, birth, origin, has_birth)
                                 : find_impossible<REALSXP>(entry, exit, birth, origin, has_birth);
}

// The rows in which two times differ, by no more than `rounding`.
// [[Rcpp::export(rng = false)]]
std::vector<int> nearly_equal_rows_cpp(const Rcpp::NumericVector& first,
                                       const Rcpp::NumericVector& second, double rounding) {
  const R_xlen_t size = first.size();
  if (second.size() != size) Rcpp::stop("The time columns differ in length.");
  const double *firsts = first.begin(), *seconds = second.begin();
  std::vector<int> rows;
  for (R_xlen_t i = 0; i < size; ++i) {
    const double gap = std::abs(firsts[i] - seconds[i]);
    if (gap > 0 && gap <= rounding) rows.push_back(static_cast<int>(i + 1));
  }
  return rows;
}

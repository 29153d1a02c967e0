#ifndef LEXIGRAD_BIND_SPARSE_ROWS_H
#define LEXIGRAD_BIND_SPARSE_ROWS_H

#include <Rcpp/Lightest>
#include <vector>

#include "core/constrained.h"
#include "core/sparse_rows.h"

// Both matrices hold a sparse row in each of their columns, and count from one.
inline lexigrad::SparseRows as_sparse_rows(const Rcpp::List& rows, int coefficients) {
  const Rcpp::IntegerMatrix columns = rows["columns"];
  lexigrad::SparseRows result{columns.nrow(), Rcpp::as<std::vector<int>>(columns),
                              Rcpp::as<std::vector<double>>(rows["values"])};
  bool valid = result.width > 0 && result.columns.size() == result.values.size();
  for (std::size_t k = 0; valid && k < result.columns.size(); ++k) {
    int& column = result.columns[k];
    valid =
        column > (k % result.width == 0 ? 0 : result.columns[k - 1] + 1) && column <= coefficients;
    if (valid) --column;
  }
  if (!valid) Rcpp::stop("Sparse rows need rising columns within the coefficients.");
  return result;
}

// Each block is sparse rows with their `bounds`.
inline lexigrad::Constraints as_constraints(const Rcpp::List& blocks, int coefficients) {
  lexigrad::Constraints constraints;
  for (R_xlen_t k = 0; k < blocks.size(); ++k) {
    const Rcpp::List block = blocks[k];
    constraints.append(as_sparse_rows(block, coefficients),
                       Rcpp::as<std::vector<double>>(block["bounds"]));
  }
  return constraints;
}

#endif

#include <Rcpp/Lightest>
#include <cstddef>
#include <string_view>

#include "core/boundaries.h"

namespace {

std::string_view view_all(const Rcpp::RawVector& bytes) {
  return {reinterpret_cast<const char*>(bytes.begin()), static_cast<std::size_t>(bytes.size())};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
double line_start_cpp(const Rcpp::RawVector& bytes, double least) {
  return static_cast<double>(
      lexigrad::line_start(view_all(bytes), static_cast<std::size_t>(least)));
}

// [[Rcpp::export(rng = false)]]
double record_start_cpp(const Rcpp::RawVector& bytes, double least, char separator, int width) {
  return static_cast<double>(
      lexigrad::record_start(view_all(bytes), static_cast<std::size_t>(least), separator, width));
}

// [[Rcpp::export(rng = false)]]
double count_lines_cpp(const Rcpp::RawVector& bytes, double offset) {
  return static_cast<double>(
      lexigrad::count_lines(view_all(bytes).substr(0, static_cast<std::size_t>(offset))));
}

// R's own subscripts would take four bytes of index for each byte.
// [[Rcpp::export(rng = false)]]
Rcpp::RawVector slice_bytes_cpp(const Rcpp::RawVector& bytes, double from, double to) {
  const std::string_view slice = view_all(bytes)
                                     .substr(0, static_cast<std::size_t>(to))
                                     .substr(static_cast<std::size_t>(from));
  Rcpp::RawVector copy(Rcpp::no_init(static_cast<R_xlen_t>(slice.size())));
  slice.copy(reinterpret_cast<char*>(copy.begin()), slice.size());
  return copy;
}

#include <Rcpp/Lightest>
#include <string>
#include <string_view>

#include "core/packed_numbers.h"

// The text of `rows`, which increase.
// [[Rcpp::export(rng = false)]]
SEXP unpack_text_cpp(const Rcpp::RawVector& packed, SEXP rows, bool empty_is_missing) {
  const auto* at = reinterpret_cast<const char*>(packed.begin());
  const char* end = at + packed.size();
  return Rcpp::unwindProtect([&] {
    const R_xlen_t size = XLENGTH(rows);
    SEXP strings = PROTECT(Rf_allocVector(STRSXP, size));
    R_xlen_t i = 0;
    for (int row = 1; i < size && at < end; ++row) {
      const std::string_view text(at);
      at += text.size() + 1;
      if (row != INTEGER_ELT(rows, i)) continue;
      SET_STRING_ELT(strings, i++,
                     empty_is_missing && lexigrad::is_empty_field(text)
                         ? NA_STRING
                         : Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()), CE_UTF8));
    }
    UNPROTECT(1);
    return strings;
  });
}

// NULL unless every row is empty or a number.
// [[Rcpp::export(rng = false)]]
SEXP unpack_numbers_cpp(const Rcpp::RawVector& packed, int rows, char decimal, int threads) {
  const std::string_view text(reinterpret_cast<const char*>(packed.begin()), packed.size());
  Rcpp::NumericVector numbers(Rcpp::no_init(rows));
  const auto traits = lexigrad::unpack_numbers({text, static_cast<std::size_t>(rows)}, decimal,
                                               NA_REAL, threads, numbers.begin());
  if (!traits) return R_NilValue;
  return Rcpp::List::create(
      Rcpp::Named("numbers") = numbers, Rcpp::Named("largest") = traits->largest,
      Rcpp::Named("digits_only") = traits->digits_only, Rcpp::Named("marked") = traits->marked,
      Rcpp::Named("whole") = traits->whole,
      Rcpp::Named("currency") = Rcpp::String(std::string(traits->currency), CE_UTF8));
}

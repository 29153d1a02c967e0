// A packed column is the text of each row in turn, followed by a zero.
#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
#include <string_view>

#include "core/parse_number.h"

namespace {

bool is_empty(std::string_view text) { return text.empty() || text == "NA"; }

// Leading zeros and more digits than a double holds show a code, not a quantity.
bool is_code(std::string_view text) {
  return (text.size() > 15 || (text.size() > 1 && text.front() == '0')) &&
         std::all_of(text.begin(), text.end(), lexigrad::is_digit);
}

}  // namespace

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
                     empty_is_missing && is_empty(text)
                         ? NA_STRING
                         : Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()), CE_UTF8));
    }
    UNPROTECT(1);
    return strings;
  });
}

// NULL unless every row is empty or a number.
// [[Rcpp::export(rng = false)]]
SEXP unpack_numbers_cpp(const Rcpp::RawVector& packed, int rows, char decimal) {
  const auto* at = reinterpret_cast<const char*>(packed.begin());
  const char* end = at + packed.size();
  Rcpp::NumericVector numbers(Rcpp::no_init(rows));
  bool digits_only = true, marked = false, whole = true;
  double largest = 0;
  for (double& number : numbers) {
    if (at == end) return R_NilValue;
    const lexigrad::PlainNumber plain = lexigrad::scan_plain_number(at, decimal);
    const bool is_plain = at[plain.size] == '\0' && plain.is_exact();
    const std::string_view text = is_plain ? std::string_view(at, plain.size) : at;
    at += text.size() + 1;
    if (is_empty(text)) {
      number = NA_REAL;
      continue;
    }
    const auto read = is_plain ? plain.value() : lexigrad::parse_formatted_number(text, decimal);
    if (!read || is_code(text)) return R_NilValue;
    number = *read;
    marked = marked || (is_plain ? plain.marked : text.find_first_of(".,") != text.npos);
    digits_only = digits_only && is_plain && !plain.marked;
    whole = whole && (digits_only || number == std::trunc(number));
    largest = std::max(largest, std::abs(number));
  }
  return Rcpp::List::create(Rcpp::Named("numbers") = numbers, Rcpp::Named("largest") = largest,
                            Rcpp::Named("digits_only") = digits_only,
                            Rcpp::Named("marked") = marked, Rcpp::Named("whole") = whole);
}

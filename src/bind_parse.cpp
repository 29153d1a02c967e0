#include <Rcpp/Lightest>
#include <string_view>
#include <vector>

#include "core/parse_date.h"
#include "core/parse_number.h"
#include "core/text.h"

namespace {

// A missing string reads "NA", which is neither a date nor a number.
std::string_view view_of(const Rcpp::CharacterVector& text, R_xlen_t i) {
  SEXP string = STRING_ELT(text, i);
  return {CHAR(string), static_cast<std::size_t>(LENGTH(string))};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector trim_text_cpp(const Rcpp::CharacterVector& text) {
  Rcpp::CharacterVector trimmed = Rcpp::clone(text);
  for (R_xlen_t i = 0; i < text.size(); ++i) {
    const std::string_view all = view_of(text, i), kept = lexigrad::trim_spaces(all);
    if (kept.size() == all.size()) continue;
    SET_STRING_ELT(trimmed, i, Rf_mkCharLenCE(kept.data(), static_cast<int>(kept.size()), CE_UTF8));
  }
  return trimmed;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector parse_numbers_cpp(const Rcpp::CharacterVector& text, char decimal) {
  Rcpp::NumericVector numbers(text.size());
  for (R_xlen_t i = 0; i < text.size(); ++i) {
    numbers[i] = lexigrad::parse_number(view_of(text, i), decimal).value_or(NA_REAL);
  }
  return numbers;
}

// The currency of each number, or "".
// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector currencies_cpp(const Rcpp::CharacterVector& text) {
  Rcpp::CharacterVector currencies(text.size());
  for (R_xlen_t i = 0; i < text.size(); ++i) {
    const std::string_view number = view_of(text, i);
    if (number.empty() || (lexigrad::is_digit(number.front()) && lexigrad::is_digit(number.back())))
      continue;
    std::string_view sign;
    lexigrad::parse_formatted_number(number, '.', &sign);
    if (sign.empty()) continue;
    SET_STRING_ELT(currencies, i,
                   Rf_mkCharLenCE(sign.data(), static_cast<int>(sign.size()), CE_UTF8));
  }
  return currencies;
}

// The places of text that ends as 1.2E+17 does, found faster than by a pattern.
// [[Rcpp::export(rng = false)]]
std::vector<int> exponent_places_cpp(const Rcpp::CharacterVector& text) {
  std::vector<int> places;
  const SEXP* const strings = STRING_PTR_RO(text);
  for (R_xlen_t i = 0, size = text.size(); i < size; ++i) {
    const int length = LENGTH(strings[i]);
    if (length > 4 && CHAR(strings[i])[length - 3] == '+')
      places.push_back(static_cast<int>(i) + 1);
  }
  return places;
}

// Each date under each order, and whether its year has two digits.
// [[Rcpp::export(rng = false)]]
Rcpp::List parse_dates_cpp(const Rcpp::CharacterVector& text, int last_year) {
  using lexigrad::DateOrder;
  const R_xlen_t size = text.size();
  Rcpp::IntegerVector dmy(size, NA_INTEGER), mdy(size, NA_INTEGER), ymd(size, NA_INTEGER);
  Rcpp::LogicalVector short_year(size);
  for (R_xlen_t i = 0; i < size; ++i) {
    const auto date = lexigrad::scan_date(view_of(text, i));
    if (!date) continue;
    dmy[i] = lexigrad::resolve_date(*date, DateOrder::day_first, last_year).value_or(NA_INTEGER);
    short_year[i] = date->short_year;
    if (date->order) {
      mdy[i] = ymd[i] = dmy[i];
      continue;
    }
    mdy[i] = lexigrad::resolve_date(*date, DateOrder::month_first, last_year).value_or(NA_INTEGER);
    ymd[i] = lexigrad::resolve_date(*date, DateOrder::year_first, last_year).value_or(NA_INTEGER);
  }
  return Rcpp::List::create(Rcpp::Named("dmy") = dmy, Rcpp::Named("mdy") = mdy,
                            Rcpp::Named("ymd") = ymd, Rcpp::Named("short_year") = short_year);
}

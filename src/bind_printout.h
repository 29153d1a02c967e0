#ifndef LEXIGRAD_BIND_PRINTOUT_H
#define LEXIGRAD_BIND_PRINTOUT_H

#include <Rcpp/Lightest>
#include <string>
#include <vector>

#include "core/printout.h"

// From the list that `new_printout()` makes.
inline lexigrad::Printout as_printout(const Rcpp::List& list) {
  using lexigrad::Printout;
  Printout printout;
  const auto cut = Rcpp::as<std::string>(list["cut"]);
  if (cut == "gaps") printout.cut = Printout::Cut::gaps;
  if (cut == "words") printout.cut = Printout::Cut::words;
  if (cut == "widths") printout.cut = Printout::Cut::widths;
  const Rcpp::NumericVector from = list["from"], to = list["to"];
  for (R_xlen_t i = 0; i < from.size(); ++i) {
    printout.spans.push_back({static_cast<std::size_t>(from[i]), static_cast<std::size_t>(to[i])});
  }
  printout.measure = static_cast<lexigrad::Measure>(Rcpp::as<int>(list["measure"]));
  printout.length = Rcpp::as<std::size_t>(list["length"]);
  printout.padded = Rcpp::as<bool>(list["padded"]);
  printout.controls = Rcpp::as<bool>(list["controls"]);
  printout.titles = Rcpp::as<std::vector<std::string>>(list["titles"]);
  printout.headers = Rcpp::as<std::vector<std::string>>(list["headers"]);
  return printout;
}

#endif

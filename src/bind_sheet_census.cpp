#include <Rcpp/Lightest>
#include <cstddef>
#include <string>
#include <vector>

#include "core/sheet_census.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List sheet_census_cpp(const Rcpp::RawVector& xml) {
  const lexigrad::SheetCensus census = lexigrad::take_sheet_census(
      {reinterpret_cast<const char*>(xml.begin()), static_cast<std::size_t>(xml.size())});
  std::vector<double> rows;
  std::vector<double> columns;
  std::vector<std::string> texts;
  for (const lexigrad::FaultyCell& cell : census.faulty) {
    rows.push_back(cell.place.row);
    columns.push_back(cell.place.column);
    texts.push_back(cell.text.substr(0, cell.text.find('\0')));
  }
  using Rcpp::_;
  return Rcpp::List::create(
      _["cells"] = census.cells,
      _["lowest"] = Rcpp::NumericVector{census.lowest.row, census.lowest.column},
      _["rightmost"] = Rcpp::NumericVector{census.rightmost.row, census.rightmost.column},
      _["faulty"] = Rcpp::List::create(_["row"] = rows, _["column"] = columns, _["text"] = texts));
}

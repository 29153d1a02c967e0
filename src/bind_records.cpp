#include <Rcpp/Lightest>
#include <algorithm>
#include <string_view>
#include <vector>

#include "core/columns.h"
#include "core/text.h"

namespace {

std::string_view view_from(const Rcpp::RawVector& bytes, double offset) {
  const std::string_view all(reinterpret_cast<const char*>(bytes.begin()), bytes.size());
  return all.substr(static_cast<std::size_t>(offset));
}

// R reports a lack of memory by a long jump, which must not pass over our destructors.
Rcpp::CharacterVector as_strings(const std::vector<std::string_view>& views) {
  return Rcpp::unwindProtect([&] {
    SEXP strings = PROTECT(Rf_allocVector(STRSXP, static_cast<R_xlen_t>(views.size())));
    R_xlen_t i = 0;
    for (const std::string_view view : views) {
      SET_STRING_ELT(strings, i++,
                     Rf_mkCharLenCE(view.data(), static_cast<int>(view.size()), CE_UTF8));
    }
    UNPROTECT(1);
    return strings;
  });
}

Rcpp::List as_list(const std::vector<lexigrad::Misfit>& misfits) {
  std::vector<int> rows, fields;
  std::vector<std::string_view> texts;
  for (const lexigrad::Misfit& misfit : misfits) {
    rows.push_back(misfit.row);
    fields.push_back(misfit.fields);
    texts.push_back(misfit.text);
  }
  return Rcpp::List::create(Rcpp::Named("row") = rows, Rcpp::Named("fields") = fields,
                            Rcpp::Named("text") = as_strings(texts));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List byte_census_cpp(const Rcpp::RawVector& bytes) {
  const lexigrad::ByteCensus census = lexigrad::take_census(view_from(bytes, 0));
  return Rcpp::List::create(Rcpp::Named("wide") = census.wide,
                            Rcpp::Named("invalid") = census.invalid,
                            Rcpp::Named("first_invalid") = census.first_invalid,
                            Rcpp::Named("first_zero") = census.first_zero);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List split_records_cpp(const Rcpp::RawVector& bytes, double offset, char separator, int most,
                             bool whole) {
  lexigrad::RecordScanner scanner(view_from(bytes, offset), separator, whole, 0);
  lexigrad::Record record;
  std::vector<std::string_view> fields;
  std::vector<int> widths, lines, last_lines;
  std::vector<double> ends;
  bool open_end = false;
  while (static_cast<int>(lines.size()) < most && scanner.next(record)) {
    open_end = !record.ended;
    while (!record.fields.empty() && record.fields.back().empty()) record.fields.pop_back();
    if (record.fields.empty()) continue;
    fields.insert(fields.end(), record.fields.begin(), record.fields.end());
    widths.push_back(static_cast<int>(record.fields.size()));
    lines.push_back(record.line);
    last_lines.push_back(scanner.lines());
    ends.push_back(offset + static_cast<double>(scanner.consumed()));
  }
  return Rcpp::List::create(Rcpp::Named("fields") = as_strings(fields),
                            Rcpp::Named("width") = widths, Rcpp::Named("line") = lines,
                            Rcpp::Named("last_line") = last_lines, Rcpp::Named("end") = ends,
                            Rcpp::Named("open_end") = open_end);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List split_columns_cpp(const Rcpp::RawVector& bytes, double offset, char separator, int width,
                             bool whole) {
  const std::string_view text = view_from(bytes, offset);
  lexigrad::RecordScanner scanner(text, separator, whole, width);
  const lexigrad::SplitColumns split =
      lexigrad::split_columns(scanner, width, text.size(), Rcpp::checkUserInterrupt);
  Rcpp::List columns(width);
  for (int i = 0; i < width; ++i) {
    columns[i] = Rcpp::List::create(Rcpp::Named("values") = as_strings(split.columns[i].values()),
                                    Rcpp::Named("codes") = split.columns[i].codes());
  }
  return Rcpp::List::create(
      Rcpp::Named("columns") = columns, Rcpp::Named("lines") = split.lines,
      Rcpp::Named("misfits") = as_list(split.misfits), Rcpp::Named("open_end") = split.open_end,
      Rcpp::Named("abandoned") = split.abandoned, Rcpp::Named("line_count") = scanner.lines(),
      Rcpp::Named("end") = offset + static_cast<double>(scanner.consumed()));
}

#include <Rcpp/Lightest>
#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "bind_printout.h"
#include "core/columns.h"
#include "core/mapped_file.h"
#include "core/text.h"

namespace {

// A raw vector, or the file that a string names.
class Content {
 public:
  explicit Content(SEXP bytes) {
    if (Rf_isString(bytes)) {
      all_ = file_.emplace(Rcpp::as<std::string>(bytes)).bytes();
    } else {
      all_ = {reinterpret_cast<const char*>(RAW(bytes)), static_cast<std::size_t>(XLENGTH(bytes))};
    }
  }

  std::string_view from(double offset) const {
    return all_.substr(static_cast<std::size_t>(offset));
  }

 private:
  std::optional<lexigrad::MappedFile> file_;
  std::string_view all_;
};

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

Rcpp::List as_list(const lexigrad::TextColumn& column) {
  if (column.is_packed()) {
    const std::string_view text = column.packed();
    Rcpp::RawVector packed(Rcpp::no_init(static_cast<R_xlen_t>(text.size())));
    std::copy(text.begin(), text.end(), reinterpret_cast<char*>(packed.begin()));
    return Rcpp::List::create(Rcpp::Named("packed") = packed);
  }
  Rcpp::IntegerVector codes(Rcpp::no_init(static_cast<R_xlen_t>(column.codes().size())));
  std::copy(column.codes().begin(), column.codes().end(), codes.begin());
  return Rcpp::List::create(Rcpp::Named("values") = as_strings(column.values()),
                            Rcpp::Named("codes") = codes);
}

Rcpp::List as_list(const std::vector<lexigrad::Misfit>& misfits) {
  std::vector<int> rows, fields;
  std::vector<std::string_view> texts;
  for (const lexigrad::Misfit& misfit : misfits) {
    rows.push_back(misfit.row);
    fields.push_back(misfit.fields);
    texts.push_back(misfit.text.size() > lexigrad::RecordScanner::most_bytes ? "" : misfit.text);
  }
  return Rcpp::List::create(Rcpp::Named("row") = rows, Rcpp::Named("fields") = fields,
                            Rcpp::Named("text") = as_strings(texts));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List byte_census_cpp(SEXP bytes) {
  const lexigrad::ByteCensus census = lexigrad::take_census(Content(bytes).from(0));
  return Rcpp::List::create(Rcpp::Named("wide") = census.wide,
                            Rcpp::Named("invalid") = census.invalid,
                            Rcpp::Named("first_invalid") = census.first_invalid,
                            Rcpp::Named("first_zero") = census.first_zero);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List split_records_cpp(const Rcpp::RawVector& bytes, double offset, char separator, int most,
                             bool whole, double most_fields) {
  const Content source(bytes);
  lexigrad::RecordScanner scanner(source.from(offset), separator, whole, 0);
  lexigrad::Record record;
  std::vector<std::string_view> fields;
  std::vector<int> widths, lines, last_lines;
  std::vector<double> ends;
  bool open_end = false;
  while (static_cast<int>(lines.size()) < most &&
         static_cast<double>(fields.size()) <= most_fields && scanner.next(record)) {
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
Rcpp::List split_columns_cpp(SEXP bytes, double offset, char separator, int width, bool whole,
                             int threads, Rcpp::Nullable<Rcpp::List> printout, int most_rows) {
  const Content source(bytes);
  std::optional<lexigrad::Printout> page;
  if (printout.isNotNull()) page = as_printout(printout.get());
  lexigrad::SplitColumns split =
      lexigrad::split_columns({source.from(offset), separator, static_cast<std::size_t>(width),
                               whole, page ? &*page : nullptr, most_rows},
                              threads, Rcpp::checkUserInterrupt);
  Rcpp::List columns(width);
  for (int i = 0; i < width && !split.abandoned; ++i) {
    columns[i] = as_list(split.columns[i]);
    split.columns[i] = {};
  }
  std::vector<int> skip_rows, skips;
  for (const lexigrad::Skip skip : split.skips) {
    skip_rows.push_back(skip.row);
    skips.push_back(skip.lines);
  }
  return Rcpp::List::create(
      Rcpp::Named("columns") = columns, Rcpp::Named("rows") = split.rows,
      Rcpp::Named("skip_rows") = skip_rows, Rcpp::Named("skips") = skips,
      Rcpp::Named("misfits") = as_list(split.misfits), Rcpp::Named("open_end") = split.open_end,
      Rcpp::Named("abandoned") = split.abandoned, Rcpp::Named("too_long") = split.too_long,
      Rcpp::Named("line_count") = split.line_count,
      Rcpp::Named("end") = offset + static_cast<double>(split.consumed));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List find_words_cpp(const std::vector<std::string>& lines, int measure) {
  std::vector<int> owners, from, to;
  std::vector<std::string_view> texts;
  int owner = 0;
  for (const std::string& line : lines) {
    ++owner;
    for (const auto& word : lexigrad::find_words(line, static_cast<lexigrad::Measure>(measure))) {
      owners.push_back(owner);
      from.push_back(static_cast<int>(word.span.from));
      to.push_back(static_cast<int>(word.span.to));
      texts.push_back(word.text);
    }
  }
  return Rcpp::List::create(Rcpp::Named("line") = owners, Rcpp::Named("from") = from,
                            Rcpp::Named("to") = to, Rcpp::Named("text") = as_strings(texts));
}

// [[Rcpp::export(rng = false)]]
std::vector<int> line_kinds_cpp(const std::vector<std::string>& lines, const Rcpp::List& printout) {
  const lexigrad::Printout page = as_printout(printout);
  std::vector<int> kinds;
  kinds.reserve(lines.size());
  for (const std::string& line : lines) kinds.push_back(static_cast<int>(page.kind_of(line)));
  return kinds;
}

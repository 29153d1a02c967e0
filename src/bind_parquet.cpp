#include <Rcpp/Lightest>
#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "core/mapped_file.h"
#include "core/parquet_copy.h"

namespace {

namespace parquet = lexigrad::parquet;

// R reports a lack of memory by a long jump, which must not pass over our destructors.
Rcpp::RawVector as_raw(std::string_view bytes) {
  Rcpp::RawVector raw(Rcpp::unwindProtect(
      [&] { return Rf_allocVector(RAWSXP, static_cast<R_xlen_t>(bytes.size())); }));
  bytes.copy(reinterpret_cast<char*>(raw.begin()), bytes.size());
  return raw;
}

Rcpp::CharacterVector as_utf8(const std::vector<std::string>& texts) {
  Rcpp::CharacterVector strings(texts.size());
  for (R_xlen_t k = 0; k < strings.size(); ++k) strings[k] = Rcpp::String(texts[k], CE_UTF8);
  return strings;
}

std::vector<std::size_t> from_zero(const Rcpp::IntegerVector& places) {
  std::vector<std::size_t> shifted(places.size());
  std::transform(places.begin(), places.end(), shifted.begin(), [](int k) { return k - 1; });
  return shifted;
}

parquet::Inflate inflating(const Rcpp::Function& inflate) {
  return [inflate, held = Rcpp::List()](std::string_view file) mutable {
    held = Rcpp::List();
    held = inflate(as_raw(file));
    std::vector<std::string_view> pages;
    for (const Rcpp::RawVector page : held) {
      pages.emplace_back(reinterpret_cast<const char*>(page.begin()), page.size());
    }
    return pages;
  };
}

// The value of `use(bytes, footer)`, or a list of the `fault` that it met.
template <typename Use>
Rcpp::List with_parquet(const std::string& path, Use use) {
  try {
    const lexigrad::MappedFile file(path);
    return use(file.bytes(), parquet::read_footer(file.bytes()));
  } catch (const lexigrad::ParquetFault& fault) {
    return Rcpp::List::create(Rcpp::_["fault"] = fault.what());
  }
}

}  // namespace

// Fields are numbered from 1, the root's number.
// [[Rcpp::export(rng = false)]]
Rcpp::List parquet_footer_cpp(const std::string& path) {
  return with_parquet(path, [](std::string_view, const parquet::Footer& footer) {
    std::vector<std::string> names;
    std::vector<int> parents, types, scales, codecs;
    std::vector<bool> nested, decimal, is_unsigned;
    for (const parquet::Field& field : footer.fields) {
      names.emplace_back(field.name);
      parents.push_back(field.parent + 1);
      types.push_back(field.type);
      scales.push_back(field.scale);
      nested.push_back(field.leaf < 0 || field.max_repetition > 0);
      decimal.push_back(field.converted == parquet::kDecimal);
      is_unsigned.push_back(field.is_unsigned);
      codecs.push_back(0);
      if (field.leaf < 0) continue;
      for (const parquet::RowGroup& group : footer.groups) {
        codecs.back() |= 1 << std::min(group.chunks[field.leaf].codec, 8);
      }
    }
    std::vector<double> rows(footer.groups.size());
    for (std::size_t k = 0; k < rows.size(); ++k) rows[k] = footer.groups[k].rows;
    using Rcpp::_;
    return Rcpp::List::create(_["name"] = as_utf8(names), _["parent"] = parents, _["type"] = types,
                              _["scale"] = scales, _["nested"] = nested, _["decimal"] = decimal,
                              _["unsigned"] = is_unsigned, _["codecs"] = codecs, _["rows"] = rows,
                              _["arrow_schema"] = std::string(footer.arrow_schema));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List parquet_copy_cpp(const std::string& path, const Rcpp::IntegerVector& fields,
                            const Rcpp::LogicalVector& as_text, const Rcpp::IntegerVector& groups,
                            double budget, const Rcpp::Function& inflate,
                            const Rcpp::Function& write) {
  return with_parquet(path, [&](std::string_view file, const parquet::Footer& footer) {
    const parquet::Selection wanted{
        from_zero(fields), std::vector<bool>(as_text.begin(), as_text.end()), from_zero(groups)};
    const auto pass_on = [&](std::string_view bytes) {
      Rcpp::checkUserInterrupt();
      write(as_raw(bytes));
    };
    return Rcpp::List::create(Rcpp::_["coded"] = parquet::copy_columns(
                                  file, footer, wanted, inflating(inflate), {budget}, pass_on));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List parquet_text_cpp(const std::string& path, int field, double budget,
                            const Rcpp::Function& inflate) {
  return with_parquet(path, [&](std::string_view file, const parquet::Footer& footer) {
    const auto leaf =
        parquet::read_text_leaf(file, footer, field - 1, inflating(inflate), {budget});
    return Rcpp::List::create(Rcpp::_["value"] = as_utf8(leaf.values), Rcpp::_["row"] = leaf.rows,
                              Rcpp::_["item"] = leaf.items);
  });
}

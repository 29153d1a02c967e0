#include <Rcpp/Lightest>
#include <cstddef>
#include <string>

#include "core/durable_file.h"

// [[Rcpp::export(rng = false)]]
int count_names_cpp(const std::string& path) { return lexigrad::count_names(path); }

// [[Rcpp::export(rng = false)]]
void write_durably_cpp(const std::string& path, const Rcpp::RawVector& bytes,
                       const std::string& model) {
  lexigrad::write_durably(
      path, {reinterpret_cast<const char*>(bytes.begin()), static_cast<std::size_t>(bytes.size())},
      model);
}

// [[Rcpp::export(rng = false)]]
void survive_size_limit_cpp(bool survive) { lexigrad::survive_size_limit(survive); }

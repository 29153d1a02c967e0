# Exposure's time against the least that any program could do: one pass that only adds up the bytes
# of the same columns.
source(file.path("inst", "bench", "common.R"))

lives <- suppressMessages(read_portfolio(
  shared_file("data", "insured_lives.csv.gz"), "EntryDate", "ExitDate", "ExitStatus",
  birth = "BirthDate"
))

Rcpp::cppFunction(plugins = "openmp", "
  double plain_pass(List columns, int threads) {
    unsigned total = 0;
    for (SEXP column : columns) {
      const auto* words = static_cast<const unsigned*>(DATAPTR_RO(column));
      const R_xlen_t size = Rf_xlength(column) * (TYPEOF(column) == INTSXP ? 1 : 2);
      #pragma omp parallel for simd num_threads(threads) reduction(+ : total)
      for (R_xlen_t i = 0; i < size; ++i) total += words[i];
    }
    return total;
  }
")

columns <- .subset(lives, c("entry", "exit", "birth", "origin", "status", "Gender"))
window <- as.Date(c("2005-01-01", "2008-12-31"))
rows <- lapply(1:2, function(threads) {
  options(lexigrad.threads = threads)
  plain <- median_seconds(function() plain_pass(columns, threads))
  ours <- median_seconds(function() {
    exposure(lives, "deceased", "age", "Gender", window[1], window[2])
  })
  data.frame(threads, plain_ms = 1000 * plain, exposure_ms = 1000 * ours, passes = ours / plain)
})
print(do.call(rbind, rows), digits = 3, row.names = FALSE)

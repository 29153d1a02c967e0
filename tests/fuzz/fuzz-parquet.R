# Changes bytes of Parquet files, which are then read or refused: R must not crash.
source("tests/fuzz/common.R")

samples <- lapply(Sys.glob("tests/testthat/parquet/*.parquet"), internal$bytes_of)
for (codec in c("uncompressed", "snappy", "gzip", "zstd")) {
  bytes <- nanoparquet::write_parquet(internal$sample_policies(), ":raw:", compression = codec)
  samples <- c(samples, list(bytes))
}

fuzz(function() {
  bytes <- pick(samples)
  places <- sample(5:length(bytes), pick(c(1, 1, 2, 4)))
  replace(bytes, places, as.raw(sample(0:255, length(places), TRUE)))
}, function(input) {
  file <- internal$file_of(input, ".parquet")
  on.exit(unlink(file))
  lexigrad:::read_delta_parquet(file)
  read <- lexigrad:::read_parquet_input(file, "UTC", 2e9)
  stopifnot(lengths(read$frame) == read$rows)
})

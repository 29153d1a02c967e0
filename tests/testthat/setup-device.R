# plot() draws, and the default device would leave a file behind.
withr::local_options(device = function(...) grDevices::pdf(NULL), .local_envir = teardown_env())

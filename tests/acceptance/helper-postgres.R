# A PostgreSQL server of our own, on loopback and in a temporary folder, for as long as `frame`.
local_postgres <- function(password, frame = parent.frame()) {
  programs <- dirname(utils::tail(Sys.glob("/usr/lib/postgresql/*/bin/initdb"), 1))
  if (!length(programs)) programs <- dirname(Sys.which("initdb"))
  if (!nzchar(programs)) stop("PostgreSQL is not installed: `make acceptance` installs it.")
  # The server refuses to run as root, and another user cannot enter R's own temporary folder.
  root <- Sys.info()[["effective_user"]] == "root"
  folder <- tempfile("lexigrad-postgres-", dirname(tempdir()))
  dir.create(folder, mode = "0700")
  withr::defer(unlink(folder, recursive = TRUE), frame)
  path <- function(name) file.path(folder, name)
  writeLines(password, path("password"))
  if (root) system2("chown", c("-R", "postgres", shQuote(folder)))
  log <- tempfile()
  run <- function(program, ...) {
    command <- c(
      if (root) c("runuser", "-u", "postgres", "--"), file.path(programs, program),
      "-D", path("data"), ...
    )
    withr::with_dir(folder, system2(command[1], shQuote(command[-1]), log, log) == 0)
  }
  made <- run(
    "initdb", "-U", "actuary", "--auth=scram-sha-256", "--pwfile", path("password"), "--no-sync",
    "--encoding=UTF8", "--locale=C"
  )
  port <- Find(function(port) {
    settings <- paste("-h 127.0.0.1 -k '' -F -p", port)
    made && run("pg_ctl", "start", "-w", "-l", path("log"), "-o", settings)
  }, 20000 + Sys.getpid() %% 10000 + 0:9)
  if (is.null(port)) stop("PostgreSQL did not start:\n", paste(readLines(log), collapse = "\n"))
  withr::defer(run("pg_ctl", "stop", "-w", "-m", "immediate"), frame)
  connection <- DBI::dbConnect(
    RPostgreSQL::PostgreSQL(),
    host = "127.0.0.1", port = port, user = "actuary", password = password, dbname = "postgres"
  )
  withr::defer(DBI::dbDisconnect(connection), frame)
  list(connection = connection, folder = folder)
}

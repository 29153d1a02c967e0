# Servers of our own, on loopback and in temporary folders, for as long as `frame`. Each function
# gives the port of the one that it has started.
password <- "a secret of this test"

ports <- function(from) from + Sys.getpid() %% 5000 + 0:9

local_postgres <- function(frame = parent.frame()) {
  programs <- dirname(utils::tail(Sys.glob("/usr/lib/postgresql/*/bin/initdb"), 1))
  if (!length(programs)) programs <- dirname(Sys.which("initdb"))
  if (!nzchar(programs)) stop("PostgreSQL is not installed: `make databases` installs it.")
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
    settings <- paste("-h 127.0.0.1 -k '' -F -c client_min_messages=warning -p", port)
    made && run("pg_ctl", "start", "-w", "-l", path("log"), "-o", settings)
  }, ports(20000))
  if (is.null(port)) stop("PostgreSQL did not start:\n", paste(readLines(log), collapse = "\n"))
  withr::defer(run("pg_ctl", "stop", "-w", "-m", "immediate"), frame)
  port
}

local_mariadb <- function(frame = parent.frame()) {
  server <- Find(file.exists, c(Sys.which("mariadbd"), "/usr/sbin/mariadbd"))
  if (is.null(server)) stop("MariaDB is not installed: `make databases` installs it.")
  folder <- withr::local_tempdir(.local_envir = frame)
  path <- function(name) file.path(folder, name)
  # Without --no-defaults the programs would read the settings of the machine's own server.
  settings <- c(
    "--no-defaults", paste0("--datadir=", path("data")), "--innodb-log-file-size=16M",
    paste0("--user=", Sys.info()[["effective_user"]])
  )
  system2("mariadb-install-db", shQuote(c(settings, "--skip-test-db")), path("log"), path("log"))
  writeLines(con = path("start.sql"), c(
    "CREATE DATABASE IF NOT EXISTS policies CHARACTER SET utf8mb4;",
    sprintf("GRANT ALL ON *.* TO 'actuary'@'127.0.0.1' IDENTIFIED BY '%s';", password)
  ))
  said <- function(words) any(grepl(words, readLines(path("log"), warn = FALSE)))
  port <- Find(function(port) {
    writeLines("", path("log"))
    system2(server, stdout = path("log"), stderr = path("log"), wait = FALSE, shQuote(c(
      settings, "--bind-address=127.0.0.1", "--skip-name-resolve", paste0("--port=", port),
      paste0("--", c("socket", "pid-file", "init-file"), "=", path(c("socket", "pid", "start.sql")))
    )))
    for (wait in 1:600) if (!said("ready for connections|Aborting")) Sys.sleep(0.1)
    said("ready for connections")
  }, ports(25000))
  if (is.null(port)) stop("MariaDB did not start:\n", paste0(readLines(path("log")), "\n"))
  pid <- as.integer(readLines(path("pid")))
  withr::defer(tools::pskill(pid, tools::SIGKILL), frame)
  port
}

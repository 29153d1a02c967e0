local_database <- function(data, name = "lives", file = ":memory:", frame = parent.frame()) {
  for (package in c("DBI", "RSQLite", "withr")) skip_if_not_installed(package)
  connection <- DBI::dbConnect(RSQLite::SQLite(), file)
  withr::defer(if (DBI::dbIsValid(connection)) DBI::dbDisconnect(connection), frame)
  DBI::dbWriteTable(connection, name, data)
  connection
}

# A driver over SQLite that has only what DBI guarantees, and refuses SQL that some system would.
# `batch` is a function of the rows asked for and the fetch's number, which gives the rows to send;
# `completed` is one of SQLite's own answer. The `state` counts open results and keeps the SQL.
local_driver <- function(data, class = "PlainConnection", binds = TRUE, batch = function(n, k) n,
                         completed = identity, frame = parent.frame()) {
  inner <- local_database(data, frame = frame)
  state <- list2env(list(open = 0, sent = character(), bound = list()))
  where <- globalenv()
  slots <- c(state = "environment")
  define <- function(name, parent) {
    made <- methods::setClass(name, contains = parent, slots = slots, where = where)
    withr::defer(methods::removeClass(name, where), frame)
    made
  }
  method <- function(name, signature, code) {
    generic <- getExportedValue("DBI", name)
    methods::setMethod(generic, signature, code, where = where)
    withr::defer(methods::removeMethod(generic, signature, where), frame)
  }
  connection <- define(class, "DBIConnection")
  result <- define("PlainResult", "DBIResult")
  method("dbSendQuery", c(class, "character"), function(conn, statement, ...) {
    if (grepl("LIMIT|OFFSET|FROM \\(|;", statement) || ...length()) stop("syntax error")
    if (state$open) stop("another result is open")
    sent <- DBI::dbSendQuery(inner, statement)
    state$sent <- c(state$sent, statement)
    state$open <- 1
    result(state = list2env(list(sent = sent, fetches = 0)))
  })
  method("dbFetch", "PlainResult", function(res, n = -1, ...) {
    res@state$fetches <- res@state$fetches + 1
    DBI::dbFetch(res@state$sent, batch(n, res@state$fetches))
  })
  method("dbHasCompleted", "PlainResult", function(res, ...) {
    completed(DBI::dbHasCompleted(res@state$sent))
  })
  method("dbClearResult", "PlainResult", function(res, ...) {
    state$open <- 0
    DBI::dbClearResult(res@state$sent)
  })
  if (binds) {
    method("dbBind", "PlainResult", function(res, params, ...) {
      state$bound <- params
      DBI::dbBind(res@state$sent, params)
    })
  }
  connection(state = state)
}

# The ids of the rows that a query selects.
selected_ids <- function(connection, where, params, ...) {
  query <- paste("SELECT * FROM lives WHERE", where)
  source <- opened(connection, query = query, params = params, ...)$sources[[1]]
  read_database(source, "Id", 1e4, function(fetch) fetch()$Id)
}

# Every R entry point starts here. The job's settings are in the file that R_TEST_ACTION_JOB names,
# and its `entry` lists the files to load. Nothing is left in the global environment.
local({
  job_file <- Sys.getenv("R_TEST_ACTION_JOB")
  lines <- readLines(job_file, warn = FALSE)
  Sys.unsetenv(c("R_TEST_ACTION_JOB", "R_TESTS"))
  values <- sub("^[^=]*=", "", lines, useBytes = TRUE)
  for (escape in list(c("%0A", "\n"), c("%0D", "\r"), c("%25", "%"))) {
    values <- gsub(escape[[1]], escape[[2]], values, fixed = TRUE, useBytes = TRUE)
  }
  # Unix file names are bytes, and marking them would break them in a C locale.
  Encoding(values) <- if (.Platform$OS.type == "windows") "UTF-8" else "unknown"
  job <- list2env(split(values, sub("=.*", "", lines, useBytes = TRUE)), parent = emptyenv())
  job$job_file <- job_file

  # Our code sees its own copies of the base functions that it names, so a test that
  # mocks one does not reach it.
  base_copies <- new.env(parent = baseenv())
  own <- new.env(parent = base_copies)
  own$job <- job
  own$load_file <- function(name, envir = own) {
    code <- parse(file.path(job$home, name), keep.source = FALSE)
    symbols <- setdiff(all.names(code), names(base_copies))
    values <- mget(symbols, baseenv(), mode = "function", ifnotfound = list(NULL))
    list2env(values[lengths(values) > 0L], base_copies)
    # With a loop here, R would compile this function.
    lapply(lapply(code, uncompiled), eval, envir)
    envir
  }
  # Compiling the probe takes longer than running it, but the tests must keep R's compiler.
  # R compiles only functions that look large, and does not look into an `else`.
  uncompiled <- function(statement) {
    value <- if (identical(statement[[1]], quote(`<-`))) statement[[3]]
    if (!is.null(job$events) && is.call(value) && identical(value[[1]], quote(`function`))) {
      statement[[3]][[3]] <- call("if", FALSE, NULL, value[[3]])
    }
    statement
  }
  loader_scope <- list(job = job, own = own, base_copies = base_copies, uncompiled = uncompiled)
  environment(own$load_file) <- list2env(loader_scope, parent = base_copies)
  for (name in job$entry) own$load_file(name)
}, envir = new.env(parent = baseenv()))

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
    for (symbol in unique(all.names(code))) {
      value <- get0(symbol, baseenv(), mode = "function", inherits = FALSE)
      if (!is.null(value) && is.null(base_copies[[symbol]])) base_copies[[symbol]] <- value
    }
    for (expression in code) eval(expression, envir)
    envir
  }
  loader_scope <- list(job = job, own = own, base_copies = base_copies)
  environment(own$load_file) <- list2env(loader_scope, parent = base_copies)
  for (name in job$entry) own$load_file(name)
}, envir = new.env(parent = baseenv()))

# The steps that every framework shares: enter a directory, choose its files, run one of them.

group_path <- function(dir) package_path(dir) %or% basename(dir)

is_wanted <- function(dir) {
  path <- group_path(dir)
  !path %in% job$skip && (is.null(job$only) || path %in% job$only)
}

in_shard <- function(names) {
  shard <- as.integer(job$shard %or% c(1L, 1L))
  sorted <- sort_bytes(names)
  # The offset spreads directories of one file each over the shards.
  offset <- sum(as.integer(charToRaw(c(sorted, "")[[1]])))
  (match(names, sorted) + offset) %% shard[[2]] == shard[[1]] - 1L
}

claim_path <- function(name) file.path(job$claims, paste0(state$calls, "-", basename(name)))

# Starts a framework's call on `dir`, and returns the files that are left to run, in order.
choose_files <- function(dir, files) {
  state$calls <- state$calls + 1L
  if (!is_wanted(dir)) {
    emit("passed-over", dir = group_path(dir))
    return(files[0])
  }
  found <- length(files)
  if (!is.null(job$filter)) files <- files[grepl(job$filter, basename(files))]
  matched <- length(files)
  files <- files[in_shard(basename(files))]
  paths <- file.path(package_path(dir) %or% "", basename(files))
  is_claimed <- file.exists(claim_path(files))[seq_along(files)]
  keep <- !is_claimed & (is.null(job$files) | paths %in% job$files)
  withheld <- sum(keep) < found || !is.null(job$shared)
  emit("chose", dir = group_path(dir), found = found, matched = matched, withheld = withheld)
  if (is.null(job$shared)) {
    return(files[keep])
  }
  sizes <- file.size(file.path(dir, basename(files[keep])))
  files[keep][order(match(paths[keep], job$longest), -sizes)]
}

# Processes that share a group, and one that follows a crash, take each file once between them.
claim <- function(name) dir.create(claim_path(name), showWarnings = FALSE)

in_group <- function(framework, dir, code) {
  state$pid <- Sys.getpid()
  state$dir <- full_path(dir)
  flush(stdout())
  emit("enter", framework = framework, dir = group_path(dir), offset = file.size(job$output))
  on.exit({
    state$dir <- NULL
    flush(stdout())
    emit("leave", offset = file.size(job$output))
  })
  code
}

in_file <- function(path, code) {
  state$file <- full_path(path)
  state$checks <- 0L
  emit("file", file = package_path(path), name = basename(path))
  on.exit({
    while (length(state$tests)) end_test()
    emit("file-end", checks = state$checks, reached = newly_reached())
    state$file <- NULL
  })
  code
}

# message(), warning() and signalCondition() can signal an error object and then go
# on. `calls` end with the handler.
is_fatal <- function(error, calls) {
  signaller <- call_name(calls[[length(calls) - 1L]])
  if (signaller != "signalCondition") {
    return(signaller != "doWithOneRestart")
  }
  # rlang signals its errors this way before it stops.
  inherits(error, "rlang_error") && call_name(calls[[length(calls) - 2L]]) != "doWithOneRestart"
}

# As tryCatch(code, error = ), but `handler` runs where the error arose, and only if
# it would have stopped the code.
on_fatal_error <- function(code, handler) {
  callCC(function(exit) {
    tryCatch(
      withCallingHandlers(code, error = function(error) {
        if (is_fatal(error, sys.calls())) exit(handler(error))
      }),
      stackOverflowError = handler
    )
  })
}

# Reports an error in `code` and gives `otherwise`, so that the next file still runs.
reporting_errors <- function(code, otherwise = NULL) {
  on_fatal_error(code, function(error) {
    report_error(error)
    emit("raised")
    message(error_text(error))
    otherwise
  })
}

# A framework ends a failed run with an error, which would keep the script's next group from
# running. It is let through if the script means to catch it.
outlasting_failures <- function(code, otherwise = NULL, before = state$failures) {
  caught <- any(vapply(sys.calls(), call_name, "") %in% c("try", "tryCatch"))
  force(before)
  withRestarts(
    withCallingHandlers(code, error = function(error) {
      if (!is_fatal(error, sys.calls())) {
        return()
      }
      if (state$failures == before) report_error(error)
      if (caught) {
        return()
      }
      emit("raised")
      message(error_text(error))
      invokeRestart("next_group")
    }),
    next_group = function() invisible(otherwise)
  )
}

is_nested <- function() !is.null(state$dir)

# The ranges of package code that first ran since the last call. This only adds a test file's name
# to a lost line, so if covr keeps its counters elsewhere, nothing else is lost.
newly_reached <- function() {
  is_measured <- !is.null(job$attribute) && isNamespaceLoaded("covr")
  counters <- if (is_measured) get0(".counters", asNamespace("covr"))
  if (!is.environment(counters)) {
    return(NULL)
  }
  keys <- setdiff(names(counters), state$reached)
  keys <- keys[vapply(mget(keys, counters), function(counter) isTRUE(counter$value > 0), NA)]
  state$reached <- c(state$reached, keys)
  I(keys)
}

# Reads a runner script to learn which directories it tests, and under which flags.

# The script's calls to a framework, each with whether it can be reached when the flags are as `assumed`.
framework_calls <- function(code, tests, assumed = list()) {
  reader <- list2env(list(
    tests = tests, assumed = assumed, words = unlist(strsplit(code_text(code), "[^A-Za-z]+")), variables = list(),
    live = TRUE, guards = list(), exits = 0L, depth = 0L, returned = FALSE, found = list()
  ))
  for (statement in code) read_code(statement, reader)
  reader$found
}

read_script <- function(path) {
  code <- parse_quietly(path, FALSE)
  names_entry <- function(framework) any(c("source", names(framework$entries)) %in% all.names(code))
  if (!any(vapply(frameworks, names_entry, NA))) {
    return(list())
  }
  calls_if <- function(not_cran) framework_calls(code, dirname(path), list(NOT_CRAN = not_cran))
  reachable <- function(calls) unlist(lapply(calls, function(call) if (call$live) call$dir %or% NA))
  # When in doubt the group runs: a script that cannot be read is simply run and watched.
  tryCatch({
    calls <- framework_calls(code, dirname(path))
    with_flag <- calls_if("true")
    without_flag <- reachable(calls_if(NA))
    # The flag may decide a list of directories, and then the call is not there at all without it.
    absent <- Filter(function(call) isFALSE(call$dir %in% unlist(lapply(calls, `[[`, "dir"))), with_flag)
    lapply(c(calls, lapply(absent, replace, "live", FALSE)), function(call) {
      call$needsNotCran <- isTRUE(call$dir %in% reachable(with_flag)) && !any(c(call$dir, NA) %in% without_flag)
      call$flags <- I(union(call$flags, if (call$needsNotCran) "NOT_CRAN"))
      call
    })
  }, error = function(error) list())
}

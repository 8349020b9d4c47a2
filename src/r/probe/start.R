# Starts the probe, before the runner script's first line.

# R keeps no source references for a script, so finished statements are counted.
watch_script <- function(path) {
  code <- parse_quietly(path)
  ranges <- lapply(attr(code, "srcref"), line_range)
  finished <- 0L
  running <- function() if (finished < length(ranges)) ranges[[finished + 1L]]
  emit("at", line = running()[1])
  addTaskCallback(function(...) {
    finished <<- finished + 1L
    emit("at", line = running()[1])
    TRUE
  })

  note_error <- function(error) {
    calls <- sys.calls()
    place <- tryCatch(locate_load_error(error), error = function(error) NULL)
    # A script that does not parse as a whole may still run, if it has data for
    # scan() among its lines.
    if (is.null(code) && length(calls) <= 2L && startsWith(conditionMessage(error), "unexpected")) {
      place <- tryCatch(parse(path), error = locate_syntax_error)
    }
    if (!is.list(place)) {
      line <- if (!is.null(running())) line_of_any(path, calls[1], running()) %or% running()[[1]]
      place <- list(file = package_path(path), line = line, deeper = place_in_package(calls))
    }
    emit("script-error", message = error_text(error), place = place)
  }
  if (getRversion() >= "4.0.0") {
    # The copy has its own list of handlers, so the script still finds none. This
    # one only takes note.
    shadowed(globalCallingHandlers, gh = list())(error = note_error)
  }
}

# What a declared group's runner script calls.
run_declared <- function() load_framework(job$framework)$run_directory(job$package, job$dir)

# R CMD check sets this option for tests.
options(useFancyQuotes = FALSE)
invisible(lapply(framework_names(), watch_framework))
if (is.null(job$framework)) {
  watch_script(full_path(job$script))
} else {
  setHook("r-test-action", run_declared)
}

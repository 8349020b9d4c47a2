# Starts the probe, before the runner script's first line.

# A project's runner may source() its test files.
place_in_loaded_test <- function(calls) {
  path <- if (!is.null(job$project_options)) innermost_loader()$path
  if (!is.null(path)) locate_without_references(path, calls, "^expect_", FALSE)
}

# What follows these in a script may be data, or may run without our count.
upsetting_names <- c("scan", "stdin", "removeTaskCallback")

script_error_place <- function(error, calls, path, range) {
  load_error <- tryCatch(locate_load_error(error), error = function(error) NULL)
  # A script that does not parse as a whole may still run, if it has data for scan() in its lines.
  syntax <- if (is.null(range) && length(calls) <= 2L) syntax_error_in(path, error)
  line <- if (is.null(range)) {
    line_of_any(path, calls[1])
  } else {
    line_of_any(path, calls[1], range) %or% range[[1]]
  }
  running <- list(file = package_path(path), line = line, deeper = place_in_package(calls))
  load_error %or% syntax %or% place_in_loaded_test(calls) %or% running
}

# R goes on to a script's next statement only if this option is set.
do_nothing <- quote(invisible("r-test-action"))

suspend_halting <- function() if (is.null(getOption("error"))) options(error = do_nothing)

resume_halting <- function() if (identical(getOption("error"), do_nothing)) options(error = NULL)

# R keeps no source references for a script, so finished statements are counted.
watch_script <- function(path) {
  statements <- parse_quietly(path)
  ranges <- lapply(attr(statements, "srcref"), line_range)
  index <- 0L
  is_sure <- TRUE
  running <- function() if (is_sure && index <= length(ranges)) ranges[[index]]
  # The count is sure again when a statement ends that the rest of the script has only once.
  find_again <- function(ended) {
    later <- which(seq_along(statements) >= index)
    same <- later[vapply(statements[later], code_text, "") == code_text(ended)]
    is_sure <<- length(same) == 1L
    if (is_sure) index <<- same
  }
  advance <- function(ended = NULL, ...) {
    resume_halting()
    if (!is_sure) find_again(ended)
    index <<- index + 1L
    upcoming <- if (index <= length(statements)) statements[[index]]
    is_sure <<- is_sure && !any(all.names(ended) %in% upsetting_names)
    emit("at", line = if (!"removeTaskCallback" %in% all.names(upcoming)) running()[1])
    if (index == length(ranges) + 1L) emit("script-end", reached = newly_reached())
    TRUE
  }
  advance()
  callback <- names(addTaskCallback(advance))

  # Skips the call that failed, or else the statement, so that later groups still run.
  carry_on <- function(stack, depth) {
    is_handler <- depth >= length(stack$calls) - 1L
    if (!is_handler && call_name(stack$calls[[depth]]) != ".handleSimpleError") {
      return_from(stack$frames[[depth]])
    }
    advance()
    suspend_halting()
    invokeRestart("abort")
  }

  note_error <- function(error) {
    resume_halting()
    calls <- sys.calls()
    stack <- stack_now()
    is_sure <<- is_sure && callback %in% getTaskCallbackNames()
    place <- script_error_place(error, calls, path, running())
    script <- if (length(state$runs)) parse_quietly(path, FALSE)
    is_ours <- index <= length(script) && Sys.getpid() == state$pid && is_fatal(error, calls)
    consequence <- if (is_ours) consequence_of(error, stack, script, script[[index]])
    if (is.null(consequence)) {
      watched <- watched_evidence(settle_watched())
      return(emit(
        "script-error",
        message = error_text(error), place = place, watched = watched, calls = safe_backtrace()
      ))
    }
    message(error_text(error))
    emit("consequence", cause = consequence$cause, message = error_text(error), place = place)
    carry_on(stack, consequence$depth)
  }
  if (getRversion() >= "4.0.0") {
    # The copy has its own list of handlers, so the script still finds none.
    shadowed(globalCallingHandlers, gh = list())(error = note_error)
  }
}

# What a declared group's runner script calls.
run_declared <- function() {
  package <- if (is.null(job$project_options)) job$package
  load_framework(job$framework)$run_directory(package, job$dir)
}

# What a project's .Rprofile has added, with paths that lead into the copy and not the checkout.
set_project_options <- function() {
  profile <- unserialize(charToRaw(job$project_options))
  repository <- full_path(file.path(job$copy, gsub("[^/]+", "..", job$prefix)))
  in_copy <- function(value) {
    if (is.character(value)) sub(profile$root, repository, value, fixed = TRUE) else value
  }
  options(lapply(profile$options[setdiff(names(profile$options), names(options()))], in_copy))
}

# A framework's own worker process. It has its own file of events, and is already in its group.
start_worker <- function() {
  job$events <- file.path(dirname(job$events), paste0("worker-", job$call, "-", Sys.getpid()))
  state$calls <- as.integer(job$call)
  state$dir <- job$worker_dir
  state$framework <- job$worker
  watch_framework(job$worker)
}

# The exit status cannot tell the script's own quit() from a kill, or from C's exit().
watch_quit <- function(name) {
  original <- get(name, baseenv())
  replace_function(baseenv(), name, function(save = "default", status = 0, ...) {
    emit("quit", status = suppressWarnings(as.integer(status))[1])
    original(save, status, ...)
  })
}

start_main <- function() {
  lapply(c("quit", "q"), watch_quit)
  # R CMD check sets this option for tests.
  options(useFancyQuotes = FALSE)
  lapply(framework_names(), watch_framework)
  if (is.null(job$framework)) {
    watch_script(full_path(job$script))
  } else {
    setHook("r-test-action", run_declared)
  }
}

# Loads what testthat needs to word a failure.
warm_up <- function() {
  if (isNamespaceLoaded("testthat") && !isNamespaceLoaded("waldo")) {
    try(format(waldo::compare(list(1, "a"), list(2, "b"))), silent = TRUE)
  }
}

# The framework is loaded meanwhile, if that is the first thing that the script would do.
wait_for_turn <- function(gate) {
  load_file("shared/waiting.R")
  first <- code_text(as.list(parse_quietly(job$script, FALSE))[1][[1]])
  loading <- '^(if \\()?(library|require|requireNamespace)\\("?%1$s[",)]|^%1$s::'
  named <- Filter(function(name) grepl(sprintf(loading, name), first), framework_names())
  lapply(c(job$framework, named), requireNamespace, quietly = TRUE)
  if (!is.null(job$warms_up)) warm_up()
  if (!wait_for_file(gate, dirname(gate))) quit(status = 1L)
}

if (!is.null(job$has_faults)) load_file("mutation/probe.R")
if (!is.null(job$project_options)) set_project_options()
invisible(if (is.null(job$worker)) start_main() else start_worker())
if (!is.null(job$waits_for)) wait_for_turn(job$waits_for)

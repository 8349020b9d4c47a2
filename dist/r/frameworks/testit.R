file_pattern <- "^test-.+[.]([rR]|md)$"
mark <- "\\bassert *\\(|^```+ *\\{?r"

entries <- list(test_pkg = function(package, dir = NULL, ...) dir %or% "testit")

definition <- function(call) {
  if (call_name(call) == "assert" && length(call) > 2L) list(name = call[[2]], body = call[-2])
}

# The code blocks of a Markdown snapshot, each named after the heading above it.
snapshot_blocks <- function(path) {
  lines <- readLines(path, warn = FALSE, encoding = "UTF-8")
  width <- max(3L, attr(regexpr("^`+", lines, useBytes = TRUE), "match.length"))
  fences <- grep(sprintf("^`{%d}\\s*(\\{r\\}|r)?\\s*$", width), lines, useBytes = TRUE)
  opening <- fences[seq_len(length(fences) %/% 2L) * 2L - 1L]
  closing <- fences[seq_along(opening) * 2L]
  is_code <- grepl("r", lines[opening], fixed = TRUE)
  headings <- grep("^#+ ", lines, useBytes = TRUE)
  headings <- headings[findInterval(headings, fences) %% 2L == 0L]
  content <- function(block) {
    lines[seq_len(closing[[block]] - opening[[block]] - 1L) + opening[[block]]]
  }
  lapply(which(is_code), function(block) {
    heading <- rev(headings[headings < opening[[block]]])[1]
    list(
      name = if (is.na(heading)) basename(path) else trimws(sub("^#+", "", lines[[heading]])),
      line = opening[[block]],
      body = paste(content(block), collapse = "\n"),
      expected = if (isFALSE(is_code[block + 1L])) content(block + 1L)
    )
  })
}

other_definitions <- function(path) if (endsWith(path, ".md")) snapshot_blocks(path)

run_directory <- function(package, dir) {
  library(testit)
  testit::test_pkg(package, dir)
}

is_current <- function(namespace) exists("assert_exec", namespace, inherits = FALSE)

needs <- function(namespace) {
  common <- list(test_pkg = c("available_dir", "list.files", "sys.source2"), sys.source2 = "eval")
  c(common, if (is_current(namespace)) {
    list(
      assert_exec = c("fact", "all_true", "errs"),
      test_snap = "capture_output",
      capture_output = "line"
    )
  } else {
    list(assert2 = c("fact", "all_true", "eval"))
  })
}

# An error passes several of our handlers on its way out, and only the first reports it.
report_once <- function(error) {
  if (!isTRUE(state$reported)) report_error(error)
  state$reported <- TRUE
}

place_of_check <- function(check) {
  place <- locate()
  range <- current_test()$range
  # A check without a source reference of its own gets that of the assert() call.
  if (!is.null(range) && identical(place$line, range[[1]])) {
    place$line <- line_of_call(state$file, check, range) %or% place$line
  }
  place
}

# testit words a failure just after all_true() returns, so its message is read when the check ends.
after_current_check <- function(frame) {
  place <- place_of_check(substitute(val, frame))
  report <- function() {
    messages <- parent.env(frame)$errs
    text <- sub(" at (\033]8;.*|[^\n]*#[0-9]+)$", "", messages[[length(messages)]])
    report_problem("error", text, place)
  }
  do.call(on.exit, list(as.call(list(report)), TRUE), envir = frame)
}

# From 1.0 on, assert() runs every check, and ends with one error for all that failed.
run_current_assert <- function(namespace, original, fact, code, ...) {
  all_true <- function(value) {
    passed <- namespace$all_true(value)
    count_checks()
    if (!passed) after_current_check(parent.frame())
    passed
  }
  stop_errs <- function(...) {
    state$reported <- TRUE
    namespace$stop_errs(...)
  }
  watched <- shadowed(original, all_true = all_true, stop_errs = stop_errs)
  withCallingHandlers(watched(fact, code, ...), error = report_once)
}

# Before 1.0, a failed check is an error too, and no statement keeps its source reference.
run_old_assert <- function(namespace, original, fact, code, ...) {
  running <- NULL
  failed_at <- NULL
  sides <- NULL
  evaluate <- function(expr, ...) {
    running <<- expr
    eval(expr, ...)
  }
  all_true <- function(value) {
    passed <- namespace$all_true(value)
    count_checks()
    if (passed) sides <<- NULL else failed_at <<- place_of_check(running)
    passed
  }
  note_sides <- function(message) {
    sides <<- grep("[(]LHS[)]", c(sides, conditionMessage(message)), value = TRUE)
  }
  report <- function(error) {
    if (!is_fatal(error, sys.calls())) {
      return()
    }
    if (is.null(failed_at)) {
      report_problem("error", error_text(error), place_of_check(running))
    } else {
      report_problem("error", paste0(c(sides, conditionMessage(error)), collapse = ""), failed_at)
    }
    state$reported <- TRUE
  }
  watched <- shadowed(original, all_true = all_true, eval = evaluate)
  withCallingHandlers(watched(fact, code, ...), message = note_sides, error = report)
}

watch_assert <- function(namespace, name, run_assert) {
  original <- namespace[[name]]
  replace_function(namespace, name, function(fact, code, ...) {
    # An assert() within another is part of that one's code, and may be meant to fail.
    if (is.null(state$file) || !is.null(current_test())) {
      return(original(fact, code, ...))
    }
    start_test(fact %or% code_name(code), running_range(), if (is.null(fact)) "code" else "named")
    on.exit(end_test())
    run_assert(namespace, original, fact, code, ...)
  })
}

watched_source <- function(namespace) {
  # From 1.0 on, testit catches the error of each statement itself.
  source_file <- shadowed(namespace$sys.source2, eval = function(code, envir) {
    state$reported <- FALSE
    report <- function(error) if (is_current(namespace)) report_once(error)
    withCallingHandlers(eval(code, envir), error = report)
  })
  function(file, ...) {
    run <- function() {
      state$reported <- FALSE
      on_fatal_error(source_file(file, ...), function(error) {
        report_once(error)
        # Before 1.0 testit stops at its first failure, and it is we who go on to the next file.
        emit("cut-short")
        if (!is_current(namespace)) message(error_text(error))
        state$old_failure <- TRUE
        conditionMessage(error)
      })
    }
    if (!grepl(file_pattern, basename(file))) run() else if (claim(file)) in_file(file, run())
  }
}

# testit names only the first block that differs, and passes once it has rewritten
# the file. So we compare each block.
watched_snapshot <- function(namespace) {
  function(file, envir, update = NA) {
    if (!claim(file)) {
      return(NULL)
    }
    blocks <- snapshot_blocks(file)
    before <- state$failures
    compare <- function(code, envir, wd, file, line) {
      block <- Find(function(block) block$line == line, blocks)
      start_test(block$name %or% basename(file), c(line, line))
      on.exit(end_test())
      actual <- namespace$capture_output(code, envir, wd, file, line)
      count_checks()
      if (!is.null(block$expected) && !identical(actual, block$expected) && !isTRUE(update)) {
        place <- list(file = package_path(state$file), line = line)
        report_problem("error", "The snapshot has changed:", place,
                       expected = as_text(block$expected), actual = as_text(actual))
      }
      actual
    }
    run <- shadowed(namespace$test_snap, capture_output = compare, message = function(...) NULL)
    in_file(file, reporting_errors(run(file, envir, TRUE)))
    if (state$failures > before) paste("Snapshot test failed in", basename(file))
  }
}

hook <- function(namespace) {
  if (is_current(namespace)) {
    watch_assert(namespace, "assert_exec", run_current_assert)
  } else {
    watch_assert(namespace, "assert2", run_old_assert)
  }
  original <- namespace$test_pkg
  replace_function(namespace, "test_pkg", function(...) {
    if (is_nested()) {
      return(original(...))
    }
    # The directory and its files are known only once test_pkg() has worked them
    # out, so a first call stops there.
    dir <- callCC(function(found) {
      stop_there <- function(dirs) found(namespace$available_dir(dirs))
      shadowed(original, available_dir = stop_there, Sys.getenv = checking)(...)
    })
    filter <- match.call(original, as.call(c(quote(test_pkg), list(...))))$filter
    files <- list.files(dir, file_pattern)
    chosen <- choose_files(dir, if (is.null(filter)) files else grep(filter, files, value = TRUE))
    if (length(chosen) == 0L) {
      return(invisible())
    }
    list_chosen <- function(path, ...) {
      listed <- list.files(path, ...)
      tests <- grepl(file_pattern, basename(listed))
      if (identical(path, dir)) c(listed[!tests], file.path(dir, chosen)) else listed
    }
    run <- shadowed(original, list.files = list_chosen, Sys.getenv = checking,
                    sys.source2 = watched_source(namespace),
                    test_snap = watched_snapshot(namespace))
    state$old_failure <- FALSE
    in_group("testit", dir, outlasting_failures({
      run(...)
      if (state$old_failure) stop("Test failures", call. = FALSE)
    }))
  })
}

# Outside R CMD check, test_pkg() would install the package again, over the copy
# that we are measuring.
checking <- function(name, ...) {
  if (name == "_R_CHECK_PACKAGE_NAME_") job$package else Sys.getenv(name, ...)
}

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

ignored_checks <- function(path) {
  load_file(file.path("frameworks", "testit", "ignored.R"), environment(ignored_checks))
  found <- unlist(lapply(parse_quietly(path), ignored_in), FALSE)
  lapply(found, c, file = path)
}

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

watched_source <- function(namespace) {
  # From 1.0 on, testit catches the error of each statement itself.
  source_file <- shadowed(namespace$sys.source2, eval = function(code, envir) {
    state$reported <- FALSE
    report <- function(error) if (is_current(namespace)) report_once(error)
    withCallingHandlers(eval(code, envir), error = report)
  })
  function(file, envir, ...) {
    state$scopes <- unique(c(state$scopes, envir))
    run <- function() {
      state$reported <- FALSE
      on_fatal_error(source_file(file, envir, ...), function(error) {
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
      statements <- tryCatch(parse(text = code, keep.source = FALSE), error = function(error) NULL)
      count_checks(max(1L, length(statements)), as_counted = 1L)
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
  load_file(file.path("frameworks", "testit", "assert.R"), environment(hook))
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

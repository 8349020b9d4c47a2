file_pattern <- "^test.*[.][rR]$"
mark <- "\\b(test_that|describe|run_cpp_tests) *\\("

entries <- list(
  test_check = function(...) "testthat",
  test_local = function(...) "testthat",
  test_dir = function(path, ...) path,
  test_file = function(path, ...) dirname(path),
  test_package = function(...) "../inst/tests/testthat"
)

definition <- function(call) {
  if (call_name(call) %in% c("test_that", "describe", "it") && length(call) == 3L) {
    list(name = call[[2]], body = call[[3]])
  }
}

run_directory <- function(package, dir) {
  Sys.setenv(TESTTHAT_IS_CHECKING = "true")
  reporter <- testthat::check_reporter()
  testthat::test_dir(dir, package = package, load_package = "installed", reporter = reporter)
}

needs <- function(namespace) {
  list(
    test_files = c("test_dir", "test_package", "test_paths", "parallel"),
    test_one_file = "path",
    test_files_reporter = "MultiReporter",
    test_files_check = "results",
    source_test_teardown = "path"
  )
}

result_place <- function(result, check = NULL) {
  # Catch's results come from C++, where only the first number of a source reference is right.
  name <- attr(result$srcref, "srcfile")$filename
  if (isTRUE(startsWith(name %or% "", "src/"))) {
    candidates <- c(file.path(roots[["source"]], name), sub("^src/", "", name))
    file <- package_path(c(candidates[file.exists(candidates)], "")[[1]])
    if (!is.null(file)) {
      return(list(file = file, line = first_line(result$srcref)))
    }
  }
  locate(check)
}

# testthat says only that a file snapshot has changed, and leaves the new version beside the old.
changed_file_snapshot <- function(text) {
  if (!grepl("Snapshot of", text, fixed = TRUE, useBytes = TRUE)) {
    return(NULL)
  }
  context <- sub("^test[-_]?(.*)[.][rR]$", "\\1", basename(state$file))
  snapshots <- file.path(state$dir, "_snaps")
  files <- list.files(snapshots, "[.]new[.]", recursive = TRUE, full.names = TRUE)
  fresh <- setdiff(files[basename(dirname(files)) == context], state$snapshots)
  state$snapshots <- c(state$snapshots, fresh)
  if (length(fresh) == 1L) fresh
}

add_result <- function(context, test, result) {
  text <- conditionMessage(result)
  if (inherits(result, "expectation_success")) {
    count_checks()
  } else if (inherits(result, "expectation_skip")) {
    reason <- sub("^Reason: ", "", text)
    # testthat calls a file without checks an empty test, but nothing in it chose to be skipped.
    if (!is.null(current_test()) || reason != "empty test") report_skip(reason, running_range()[1])
  } else if (inherits(result, "expectation_warning")) {
    report_problem("warning", text, locate(in_package = FALSE))
  } else if (inherits(result, "expectation_failure")) {
    count_checks()
    place <- result_place(result, "^expect_")
    report_problem("error", text, place, snapshot = changed_file_snapshot(text))
  } else {
    report_problem("error", text, result_place(result), stops = is.null(current_test()))
  }
}

new_reporter <- function(namespace) {
  reporter <- list2env(as.list(namespace$Reporter$new()))
  reporter$start_test <- function(context, test) start_test(test, running_range())
  reporter$add_result <- add_result
  reporter$end_test <- function(context, test) if (length(state$tests)) end_test()
  reporter
}

hook <- function(namespace) {
  original <- mget(names(needs(namespace)), namespace)
  no_results <- structure(list(), class = "testthat_results")
  verdict <- NULL
  # A test may run testthat itself, and that run is not ours.
  ours <- function() is_nested() && is.null(state$file)

  replace_function(namespace, "test_files", function(test_dir, test_package, test_paths, ...,
                                                     parallel = FALSE) {
    run <- function(paths, parallel) {
      original$test_files(test_dir, test_package, paths, ..., parallel = parallel)
    }
    if (is_nested()) {
      return(run(test_paths, parallel))
    }
    paths <- choose_files(test_dir, test_paths)
    if (length(paths) == 0L) {
      return(invisible(no_results))
    }
    # Our own processes stand in for testthat's, so that a crash in one can be traced to its test.
    if (parallel && !is.null(job$shared)) Sys.setenv(TESTTHAT_IS_PARALLEL = "true")
    verdict <<- function() invisible(no_results)
    before <- state$failures
    in_group("testthat", test_dir, {
      reporting_errors(run(paths, FALSE))
      outlasting_failures(verdict(), no_results, before)
    })
  })

  # The check reporter spends most of a red run on writing each failure to a file,
  # in a copy that we throw away.
  save_test <- get0("save_test", namespace, inherits = FALSE)
  if (is.function(save_test)) {
    replace_function(namespace, "save_test", function(...) if (!is_nested()) save_test(...))
  }

  # The verdict waits until the run is over, so that any error before it is of set-up or teardown.
  replace_function(namespace, "test_files_check", function(...) {
    arguments <- list(...)
    check <- function() do.call(original$test_files_check, arguments)
    if (ours()) verdict <<- check else check()
  })

  # withr may catch an error of a teardown file and raise it again, without its stack.
  replace_function(namespace, "source_test_teardown", function(...) {
    run <- function() original$source_test_teardown(...)
    if (ours()) reporting_errors(run()) else run()
  })

  replace_function(namespace, "test_files_reporter", function(...) {
    # The original ties the snapshot reporter to its caller's frame.
    reporters <- do.call(original$test_files_reporter, list(...), envir = parent.frame())
    if (ours()) reporters$multi$reporters <- c(new_reporter(namespace), reporters$multi$reporters)
    reporters
  })

  replace_function(namespace, "test_one_file", function(path, ...) {
    if (!ours()) {
      return(original$test_one_file(path, ...))
    }
    if (claim(path)) {
      in_file(file.path(state$dir, path), reporting_errors(original$test_one_file(path, ...)))
    }
  })
}

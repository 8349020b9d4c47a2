file_pattern <- "^test.*[.][rR]$"
mark <- "^expect_[a-z_]+ *\\("
check_pattern <- "^(expect_|check[A-Z])"

entries <- list(
  test_package = function(pkgname, testdir = "tinytest", ...) {
    c(testdir, file.path("../inst", testdir))
  },
  test_all = function(pkgdir = ".", testdir = "inst/tinytest", ...) file.path(pkgdir, testdir),
  run_test_dir = function(dir = "inst/tinytest", ...) dir,
  run_test_file = function(file, ...) dirname(file)
)

definition <- function(call) {
  if (grepl("^expect_", call_name(call))) list(name = code_name(call), body = call)
}

run_directory <- function(package, dir) {
  if (is.null(package)) tinytest::run_test_dir(dir) else tinytest::test_package(package, dir)
}

needs <- function(namespace) {
  list(
    run_test_dir = c("dir", "locale_sort"),
    run_test_file = c("output", "eval"),
    test_package = "ncpu"
  )
}

no_results <- function() structure(list(), class = "tinytests", duration = 0)

# tinytest looks in the whole stack for the failing statement, and may take a call of ours for it.
with_own_trace <- function(result) {
  trace <- attr(result, "trace")
  ours <- which(vapply(trace, code_text, "", lines = 1L) == "eval(statement, envir)")
  if (length(ours)) attr(result, "trace") <- trace[-seq_len(max(ours))]
  result
}

report_result <- function(item, format_result) {
  result <- item$result
  place <- item$place
  name <- code_name(item$call)
  if (isTRUE(result)) {
    file <- other_file(item$path)
    return(emit("passed", name = name, file = file, line = place$line, seconds = item$seconds))
  }
  # A side effect is a result that is neither TRUE nor FALSE.
  if (is.na(result)) {
    return(report_problem("warning", attr(result, "diff"), place))
  }
  start_test(name, place$line, "code", item$path)
  # It has run already, from the expectation before it until now.
  list2env(list(ran = item$ran, started = clock() - item$seconds), current_test())
  count_checks()
  text <- format_result(with_own_trace(result), type = "long")
  lines <- strsplit(text, "\n", fixed = TRUE)[[1]]
  report_problem("error", trimws(lines[-1]), place, printed = item$printed)
  end_test()
}

watched_file <- function(namespace, original) {
  function(file, ...) {
    if (!claim(file)) {
      return(no_results())
    }
    # Results wait for the end of their statement, because ignore() may still take
    # the last one back.
    waiting <- list()
    last_result <- clock()
    report_waiting <- function() {
      for (item in waiting) report_result(item, namespace$format.tinytest)
      waiting <<- list()
    }
    collector <- namespace$output()
    collect <- collector$add
    take_back <- collector$rm_last
    collector$add <- function(result) {
      path <- running_file()
      call <- sys.call(-1L)
      seen <- if (isTRUE(result)) {
        list(line = running_range(path, call_name(call))[1])
      } else {
        locate(check_pattern)
      }
      line <- seen$line %or% if (identical(path, state$file)) collector$fst
      place <- list(file = package_path(path), line = line, deeper = seen$deeper)
      item <- list(result = result, call = call, place = place, path = path)
      item$ran <- settle_watched()
      if (isFALSE(as.vector(result))) item$printed <- take_printed() else forget_printed()
      item$seconds <- clock() - last_result
      last_result <<- clock()
      waiting[[length(waiting) + 1L]] <<- item
      collect(result)
    }
    collector$rm_last <- function() {
      waiting[length(waiting)] <<- NULL
      take_back()
    }
    run_statement <- function(code, envir) {
      emit("at", line = collector$fst, name = code_name(code))
      skip_printed()
      on.exit(note_printed())
      on.exit(report_waiting(), add = TRUE)
      # tinytest drops the statement's source reference, which is how its line is found.
      frame <- parent.frame()
      statement <- structure(as.expression(list(code)), srcref = frame$src[frame$i])
      withCallingHandlers(eval(statement, envir), warning = report_warning)
    }
    run <- shadowed(original, output = function() collector, eval = run_statement)
    in_file(file, {
      results <- reporting_errors(run(file, ...), no_results())
      reason <- collector$exitmsg
      if (collector$exit) report_skip(if (nzchar(reason)) reason else "exit_file()")
      report_waiting()
      results
    })
  }
}

hook <- function(namespace) {
  original <- mget(names(needs(namespace)), namespace)
  run_file <- watched_file(namespace, original$run_test_file)

  replace_function(namespace, "run_test_file", function(file, ...) {
    if (is_nested()) {
      return(original$run_test_file(file, ...))
    }
    if (length(choose_files(dirname(file), file)) == 0L) {
      return(no_results())
    }
    in_group("tinytest", dirname(file), run_file(file, ...))
  })

  replace_function(namespace, "run_test_dir", function(dir = "inst/tinytest", ..., cluster = NULL) {
    if (is_nested()) {
      return(original$run_test_dir(dir, ..., cluster = cluster))
    }
    files <- callCC(function(found) {
      stop_there <- function(...) found(namespace$locale_sort(...))
      shadowed(original$run_test_dir, locale_sort = stop_there)(dir, ...)
    })
    files <- choose_files(dir, files)
    if (length(files) == 0L) {
      return(no_results())
    }
    # The probe cannot see into a cluster, so its files run here.
    if (!is.null(cluster)) library(job$package, character.only = TRUE)
    chosen <- function(...) files
    run <- shadowed(original$run_test_dir, locale_sort = chosen, run_test_file = run_file)
    results <- in_group("tinytest", dir, run(dir, ...))
    if (length(results)) results else no_results()
  })

  replace_function(namespace, "test_package", function(...) {
    if (is_nested()) {
      return(original$test_package(...))
    }
    results <- outlasting_failures(original$test_package(...), no_results())
    if (length(results)) results else invisible(results)
  })
}

file_pattern <- "^(runit|test).+[.][rR]$"
mark <- "\\bcheck(Equals|EqualsNumeric|Identical|True|Exception) *\\("

values <- list(defineTestSuite = function(name, dirs, ...) dirs)

entries <- list(
  runTestSuite = function(...) unlist(..1),
  runTestFile = function(...) dirname(..1),
  # Bioconductor's wrapper around runTestSuite().
  testPackage = function(pkgname, subdir = "unitTests", ...) file.path("../inst", subdir)
)

definition <- function(call) {
  defines_function <- is_assignment(call) && call_name(call[[3]]) == "function"
  if (defines_function && startsWith(code_text(call[[2]]), "test")) {
    list(name = code_text(call[[2]]), body = call[[3]][[3]])
  }
}

run_directory <- function(package, dir) {
  for (name in c("RUnit", package)) library(name, character.only = TRUE)
  suite <- RUnit::defineTestSuite(package, dir, testFileRegexp = file_pattern)
  results <- RUnit::runTestSuite(suite)
  RUnit::printTextProtocol(results)
  emit("raised")
}

needs <- function(namespace) {
  list(
    runTestSuite = c("list.files", ".sourceTestFile"),
    .sourceTestFile = c("try", "sys.source", ".executeTestCase"),
    .executeTestCase = c("try", "envir")
  )
}

hook <- function(namespace) {
  logger <- function() namespace$RUnitEnv$.testLogger
  note_error <- function(error) {
    if (!is.null(current_test()) && logger()$isDeactivated()) {
      report_skip(trimws(conditionMessage(error)))
    } else if (!is.null(current_test()) && logger()$isFailure()) {
      report_problem("error", error_text(error), locate("^check[A-Z]"))
    } else {
      report_error(error)
    }
  }
  # RUnit catches each error itself, so ours is the handler just inside its try().
  watching <- function(code) {
    before <- state$failures
    result <- try(withCallingHandlers(code, error = note_error, warning = report_warning))
    unseen <- inherits(result, "try-error") && state$failures == before && !logger()$isDeactivated()
    if (unseen) report_error(attr(result, "condition"))
    result
  }

  execute <- shadowed(namespace$.executeTestCase, try = watching)
  run_test <- function(name, envir, ...) {
    test <- get(name, envir)
    if (!is.function(test)) {
      return(invisible())
    }
    start_test(name, if (!is.null(attr(test, "srcref"))) line_range(attr(test, "srcref")))
    on.exit(end_test())
    logger()$cleanup()
    execute(name, envir, ...)
    count_checks(logger()$getCheckNum())
  }

  source_file <- shadowed(
    namespace$.sourceTestFile,
    try = watching,
    .executeTestCase = run_test,
    sys.source = function(...) sys.source(..., keep.source = TRUE, keep.parse.data = FALSE)
  )
  run_file <- function(file, ...) {
    state$calls <- call_of_file[[file]]
    if (claim(file)) in_group("RUnit", dirname(file), in_file(file, source_file(file, ...)))
  }
  call_of_file <- list()
  list_chosen <- function(dirs, ...) {
    unlist(lapply(dirs, function(dir) {
      files <- choose_files(dir, list.files(dir, ...))
      call_of_file[files] <<- state$calls
      files
    }))
  }

  original <- namespace$runTestSuite
  replace_function(namespace, "runTestSuite", function(...) {
    if (is_nested()) {
      return(original(...))
    }
    on.exit(state$calls <- max(state$calls, unlist(call_of_file)))
    shadowed(original, list.files = list_chosen, .sourceTestFile = run_file)(...)
  })
}

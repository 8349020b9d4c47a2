file_pattern <- "^(runit|test).+[.][rR]$"
mark <- "\\bcheck(Equals|EqualsNumeric|Identical|True|Exception) *\\("

values <- list(defineTestSuite = function(name, dirs, ...) dirs)

# Packages whose functions are among the entries.
wrappers <- "BiocGenerics"

entries <- list(
  runTestSuite = function(...) unlist(..1),
  runTestFile = function(...) dirname(..1),
  # Bioconductor's wrapper around runTestSuite().
  testPackage = function(pkgname, subdir = "unitTests", ...) file.path("../inst", subdir)
)

definition <- function(call) {
  if (defines_function(call) && startsWith(code_text(call[[2]]), "test")) {
    list(name = code_text(call[[2]]), body = call[[3]][[3]])
  }
}

run_directory <- function(package, dir) {
  for (name in c("RUnit", package)) library(name, character.only = TRUE)
  suite <- RUnit::defineTestSuite(package %or% "tests", dir, testFileRegexp = file_pattern)
  results <- RUnit::runTestSuite(suite)
  RUnit::printTextProtocol(results)
}

needs <- function(namespace) {
  list(
    runTestSuite = c("list.files", ".sourceTestFile"),
    .sourceTestFile = c("try", "sys.source", ".executeTestCase"),
    .executeTestCase = c("try", "envir")
  )
}

# `code` with a note of the place before each of its statements. `written` is the same code, parsed
# with source references. Functions and quoted code inside it stay as they are.
with_notes <- function(code, written) {
  name <- call_name(code)
  blocks <- switch(name, "{" = seq_along(code)[-1], "if" = 3:4, "for" = 4L, "while" = 3L)
  for (index in intersect(blocks, seq_along(code))) {
    if (is.call(code[[index]])) code[[index]] <- with_notes(code[[index]], written[[index]])
  }
  if (name != "{") {
    return(code)
  }
  note <- function(range) assign("statement", range, envir = current_test())
  noted <- lapply(seq_along(code)[-1], function(index) {
    list(as.call(list(note, line_range(attr(written, "srcref")[[index]]))), code[[index]])
  })
  as.call(c(quote(`{`), unlist(noted, recursive = FALSE)))
}

# Source references would show in what a test prints or compares, so RUnit's files get none. What
# runs in place of `fun` is a copy that says where it is.
traced <- function(fun, name) {
  code <- parsed_file(state$file)
  defines <- function(statement) defines_function(statement) && code_text(statement[[2]]) == name
  index <- rev(which(vapply(code, defines, NA)))[1]
  written <- if (!is.na(index)) code[[index]][[3]][[3]]
  if (is.null(written) || is.primitive(fun) || code_text(written) != code_text(body(fun))) {
    return(list(fun = fun))
  }
  body(fun) <- with_notes(body(fun), written)
  list(fun = fun, range = line_range(attr(code, "srcref")[[index]]))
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
    skip_printed()
    on.exit(note_printed())
    result <- try(withCallingHandlers(code, error = note_error, warning = report_warning))
    unseen <- inherits(result, "try-error") && state$failures == before && !logger()$isDeactivated()
    if (unseen) report_error(attr(result, "condition"))
    result
  }

  execute <- shadowed(namespace$.executeTestCase, try = watching)
  run_test <- function(name, envir, ...) {
    if (!is.function(envir[[name]])) {
      return(invisible())
    }
    test <- traced(envir[[name]], name)
    fixtures <- Map(function(fun, name) traced(fun, name)$fun, list(...), c(".setUp", ".tearDown"))
    start_test(name, test$range)
    on.exit(end_test())
    logger()$cleanup()
    do.call(execute, c(list(name, list2env(`names<-`(list(test$fun), name))), fixtures))
    count_checks(logger()$getCheckNum())
  }

  source_file <- shadowed(namespace$.sourceTestFile, try = watching, .executeTestCase = run_test)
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

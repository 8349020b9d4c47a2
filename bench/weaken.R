# Usage: Rscript weaken.R WAY COUNT SEED
# In the package in the working directory, weakens the checks of COUNT tests, drawn from as
# many files as there are. Prints each test's file and line.
# A test is drawn only if covr sees a statement that its weakened checks alone run. Otherwise other
# checks may stand in for them, and the suite is no weaker.
arguments <- commandArgs(trailingOnly = TRUE)

is_call_to <- function(code, names) is.call(code) && deparse(code[[1]])[[1]] %in% names
has_number <- function(code) is.double(tryCatch(eval(code, baseenv()), error = function(e) NULL))

# Each way gives the weaker check, or NULL if it does not apply to this check.
ways <- list(
  tolerance = function(check) {
    if (is_call_to(check, "expect_equal") && has_number(check[[3]])) {
      `[[<-`(check, "tolerance", 0.1)
    }
  },
  value = function(check) {
    if (is_call_to(check, c("expect_equal", "expect_identical"))) {
      call("expect_no_error", check[[2]])
    }
  },
  message = function(check) if (is_call_to(check, "expect_error") && length(check) > 2L) check[1:2]
)
weaker <- ways[[arguments[[1]]]]

# For each statement of the package, the lines of the tests that run it.
options(covr.record_tests = TRUE)
coverage <- covr::package_coverage()
test_lines <- sub("^([^:]*:[0-9]+):.*", "\\1", basename(names(attr(coverage, "tests"))))
runners <- Filter(length, lapply(coverage, function(counter) test_lines[counter$tests[, "test"]]))

run_something_alone <- function(file, srcrefs) {
  own <- paste0(basename(file), ":", unlist(lapply(srcrefs, function(at) at[[1]]:at[[3]])))
  any(vapply(runners, function(lines) all(lines %in% own), NA))
}

# A check beside others of its kind is mostly redundant, so all of a test's are weakened together.
tests_in <- function(file) {
  code <- parse(file, keep.source = TRUE)
  found <- lapply(seq_along(code), function(index) {
    test <- code[[index]]
    if (!is_call_to(test, "test_that") || !is_call_to(test[[3]], "{")) {
      return(NULL)
    }
    checks <- lapply(as.list(test[[3]]), weaker)
    is_weaker <- lengths(checks) > 0L
    is_needed <- run_something_alone(file, attr(test[[3]], "srcref")[is_weaker])
    test[[3]][is_weaker] <- checks[is_weaker]
    lines <- attr(code, "srcref")[[index]][c(1, 3)]
    if (is_needed) list(file = file, lines = lines, code = test)
  })
  Filter(length, found)
}

set.seed(as.integer(arguments[[3]]))
tests <- sample(unlist(lapply(Sys.glob("tests/testthat/test*.[rR]"), tests_in), FALSE))
files <- vapply(tests, `[[`, "", "file")
chosen <- head(tests[order(ave(seq_along(files), files, FUN = seq_along))], strtoi(arguments[[2]]))

# From the bottom up, so that the lines above stay where they are.
for (test in chosen[order(-vapply(chosen, function(test) test$lines[[1]], 0L))]) {
  text <- readLines(test$file, warn = FALSE)
  before <- head(text, test$lines[[1]] - 1L)
  after <- tail(text, -test$lines[[2]])
  weakened <- deparse(test$code, 500L, control = c("keepNA", "keepInteger", "digits17"))
  writeLines(c(before, weakened, after), test$file)
  cat(test$file, ":", test$lines[[1]], "\n", sep = "")
}

# Describes R and the package in `job$root`, before anything is installed or run.

# Compiling this code would take longer than running it.
invisible(compiler::enableJIT(0L))

frameworks <- sapply(framework_names(), load_framework, simplify = FALSE)

read_description <- function() {
  first_record <- function(records) if (nrow(records)) records[1, ] else c(error = "it is empty")
  fields <- tryCatch(
    first_record(suppressWarnings(read.dcf("DESCRIPTION"))),
    error = function(error) c(error = conditionMessage(error))
  )
  names(fields) <- sub("^[^A-Za-z]+", "", names(fields), useBytes = TRUE)
  wanted <- c(
    "error", "Package", "Depends", "Imports", "LinkingTo", "Suggests",
    "Config/build/bootstrap"
  )
  c(list(read = TRUE), as.list(fields[intersect(wanted, names(fields))]))
}

# What .Rprofile set for covr, which runs in another process.
covr_options <- function() {
  chosen <- options()[startsWith(names(options()), "covr.")]
  if (length(chosen)) rawToChar(serialize(chosen, NULL, ascii = TRUE, version = 2L))
}

# A project's .Rprofile may say where its modules are. Its tests run in a copy, which gets these.
profile_options <- function() {
  is_simple <- function(value) is.atomic(value) && length(value) <= 100L
  chosen <- Filter(is_simple, options()[!startsWith(names(options()), "renv.")])
  profile <- list(root = job$checkout, options = chosen)
  rawToChar(serialize(profile, NULL, ascii = TRUE, version = 2L))
}

filter_error <- function() {
  tryCatch({
    suppressWarnings(grepl(job$filter %or% "", ""))
    NULL
  }, error = conditionMessage)
}

describe_script <- function(path, all_paths) {
  code <- parse_quietly(path, FALSE)
  is_project <- !is.null(job$is_project)
  start <- if (is_project && dirname(path) == "tests") start_directory(code) else dirname(path)
  from_tests <- if (start == "tests") "." else file.path("..", start)
  reading <- read_script(if (is.null(job$declared)) code, from_tests)
  list(
    file = path,
    calls = reading$calls,
    checks = length(reading$calls) > 0L && has_own_checks(code),
    startsIn = if (start != "tests") start,
    role = if (is_project) role_in_project(code, start, reading, all_paths),
    sources = if (length(reading$calls) == 0L) sourcing_strings(code)
  )
}

describe_directories <- function(sourced, has_tests_beside_runner) {
  installed <- grep("[Tt]est", list.dirs(c("inst", "inst/tests"), recursive = FALSE), value = TRUE)
  # A project may keep its test files beside their runner.
  own <- c(list.dirs("tests", recursive = FALSE), if (has_tests_beside_runner) "tests")
  dirs <- c(job$declared, own, installed)
  lapply(unique(dirs[dir.exists(dirs)]), function(dir) {
    framework <- detect_framework(dir, package$dependencies, dir %in% job$declared)
    list(dir = dir, framework = framework, sourced = basename(dir) %in% sourced)
  })
}

unmatched_by_filter <- function(scripts) {
  if (is.null(job$filter) || !is.null(filter_error())) {
    return(character())
  }
  files <- c(scripts, list.files(as.character(job$declared), "[.][rR]$", full.names = TRUE))
  files[!matches_filter(job$filter, files)]
}

inspect <- function() {
  templates <- sort_bytes(list.files("tests", "[.]Rin$", full.names = TRUE))
  paths <- sort_bytes(list.files("tests", "[.][rR]$", full.names = TRUE))
  paths <- paths[!dir.exists(paths)]
  at_root <- if (!is.null(job$is_project)) sort_bytes(Filter(is_runner_name, list.files(".")))
  in_tests <- lapply(paths, describe_script, paths)
  runner <- root_runner(lapply(at_root, describe_script, c(paths, at_root)), in_tests)
  scripts <- c(runner, in_tests)
  started <- scripts_to_start(scripts)
  for_test_dir <- left_to_test_dir(started, paths)
  started <- started[!files_of(started) %in% for_test_dir]
  loaded <- unlist(lapply(scripts, function(script) script$role$loads))
  # A root's `test.R` may be someone's shortcut to one of these files.
  below <- if (length(runner)) list.files("tests/testthat", "^test.*[.][rR]$", full.names = TRUE)
  sourced <- unlist(lapply(scripts, `[[`, "sources"))
  variables <- Sys.getenv()
  list(
    rVersion = paste(R.version$version.string, R.version$platform),
    system = utils::osVersion %or% "",
    rBin = R.home("bin"),
    libraries = I(.libPaths()),
    frameworks = I(names(frameworks)),
    description = description,
    scripts = lapply(started, replace, c("sources", "role"), NULL),
    leftToFramework = I(setdiff(c(paths, below), c(files_of(started), loaded))),
    needsTestDir = length(for_test_dir) > 0L,
    directories = describe_directories(sourced, any(vapply(scripts, hands_over_others, NA))),
    filePatterns = lapply(frameworks, `[[`, "file_pattern"),
    covrOptions = covr_options(),
    profileOptions = profile_options(),
    filterError = filter_error(),
    templates = I(templates),
    unmatched = I(unmatched_by_filter(files_of(scripts))),
    variables = list(names = I(names(variables)), values = I(as.character(variables)))
  )
}

setwd(job$root)
description <- read_description()
dependencies <- unlist(description[c("Suggests", "Imports", "Depends")]) %or% ""
package <- list(
  name = description$Package %or% "",
  dependencies = unlist(strsplit(dependencies, "[^A-Za-z0-9.]+"))
)
# The answer holds environment variables, so it goes through a pipe and never to disk.
writeLines(c("", paste0(job$marker, to_json(inspect()))), useBytes = TRUE)

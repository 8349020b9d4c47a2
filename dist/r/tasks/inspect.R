# Describes R and the package in `job$root`, before anything is installed or run.

# Compiling this code would take longer than running it.
invisible(compiler::enableJIT(0L))

frameworks <- sapply(framework_names(), load_framework, simplify = FALSE)

read_description <- function() {
  first_record <- function(records) if (nrow(records)) records[1, ] else c(error = "it is empty")
  fields <- tryCatch(first_record(read.dcf("DESCRIPTION")), error = function(error) c(error = conditionMessage(error)))
  names(fields) <- sub("^[^A-Za-z]+", "", names(fields), useBytes = TRUE)
  wanted <- c("error", "Package", "Depends", "Imports", "LinkingTo", "Suggests", "Config/testthat/parallel")
  c(list(read = TRUE), as.list(fields[intersect(wanted, names(fields))]))
}

# As R CMD build reads .Rbuildignore: a match on any directory above a file leaves it out too.
is_build_ignored <- function(path) {
  patterns <- if (file.exists(".Rbuildignore")) trimws(readLines(".Rbuildignore", warn = FALSE), "right")
  paths <- Reduce(file.path, strsplit(path, "/", fixed = TRUE)[[1]], accumulate = TRUE)
  matches <- function(pattern) {
    tryCatch(any(grepl(pattern, paths, perl = TRUE, ignore.case = TRUE)), condition = function(problem) FALSE)
  }
  any(vapply(patterns[nzchar(patterns)], matches, NA))
}

filter_error <- function() {
  tryCatch({
    suppressWarnings(grepl(job$filter %or% "", ""))
    NULL
  }, error = conditionMessage)
}

inspect <- function() {
  description <- read_description()
  suggested <- unlist(strsplit(unlist(description[c("Suggests", "Imports", "Depends")]) %or% "", "[^A-Za-z0-9.]+"))
  paths <- sort_bytes(list.files("tests", "[.][rR]$", full.names = TRUE))
  scripts <- lapply(paths[!dir.exists(paths)], function(path) {
    calls <- if (is.null(job$declared)) read_script(path) else list()
    list(file = path, ignored = is_build_ignored(path), calls = calls, checks = length(calls) && has_own_checks(path))
  })
  plain <- Filter(function(script) !script$ignored && length(script$calls) == 0L, scripts)
  sourced <- unlist(lapply(plain, function(script) sourcing_strings(script$file)))
  installed <- list.dirs(c("inst", "inst/tests"), recursive = FALSE)
  dirs <- c(job$declared, list.dirs("tests", recursive = FALSE), grep("[Tt]est", installed, value = TRUE))
  directories <- lapply(unique(dirs[dir.exists(dirs)]), function(dir) {
    framework <- detect_framework(dir, suggested, dir %in% job$declared)
    list(
      dir = dir, framework = framework, ignored = is_build_ignored(dir), sourced = basename(dir) %in% sourced,
      files = if (!is.null(framework) && !is.null(job$definitions)) read_definitions(dir, frameworks[[framework]])
    )
  })
  files <- c(paths, list.files(as.character(job$declared), "[.][rR]$", full.names = TRUE))
  filtered <- !is.null(job$filter) && is.null(filter_error())
  variables <- Sys.getenv()
  list(
    version = paste(R.version$version.string, R.version$platform), system = utils::osVersion %or% "",
    bin = R.home("bin"), libraries = I(.libPaths()),
    frameworks = I(names(frameworks)), description = description, scripts = scripts, directories = directories,
    filterError = filter_error(), templates = I(list.files("tests", "[.]Rin$", full.names = TRUE)),
    unmatched = I(if (filtered) files[!grepl(job$filter, basename(files))] else character()),
    variables = list(names = I(names(variables)), values = I(as.character(variables)))
  )
}

setwd(job$root)
# The answer holds environment variables, so it goes through a pipe and never to disk.
writeLines(c("", paste0(job$marker, to_json(inspect()))), useBytes = TRUE)

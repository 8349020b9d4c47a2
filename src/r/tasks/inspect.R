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
    "error", "Package", "Type", "Depends", "Imports", "LinkingTo", "Suggests",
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
  rawToChar(serialize(list(root = start_dir, options = chosen), NULL, ascii = TRUE, version = 2L))
}

filter_error <- function() {
  tryCatch({
    suppressWarnings(grepl(job$filter %or% "", ""))
    NULL
  }, error = conditionMessage)
}

describe_script <- function(path) {
  code <- parse_quietly(path, FALSE)
  calls <- if (is.null(job$declared)) read_script(code) else list()
  list(
    file = path,
    calls = calls,
    checks = length(calls) > 0L && has_own_checks(code),
    sources = if (length(calls) == 0L) sourcing_strings(code)
  )
}

describe_directories <- function(sourced) {
  installed <- grep("[Tt]est", list.dirs(c("inst", "inst/tests"), recursive = FALSE), value = TRUE)
  dirs <- c(job$declared, list.dirs("tests", recursive = FALSE), installed)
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
  files[!grepl(job$filter, basename(files))]
}

inspect <- function() {
  templates <- sort_bytes(list.files("tests", "[.]Rin$", full.names = TRUE))
  paths <- sort_bytes(list.files("tests", "[.][rR]$", full.names = TRUE))
  scripts <- lapply(paths[!dir.exists(paths)], describe_script)
  sourced <- unlist(lapply(scripts, `[[`, "sources"))
  variables <- Sys.getenv()
  list(
    rVersion = paste(R.version$version.string, R.version$platform),
    system = utils::osVersion %or% "",
    rBin = R.home("bin"),
    libraries = I(.libPaths()),
    frameworks = I(names(frameworks)),
    description = description,
    scripts = lapply(scripts, replace, "sources", NULL),
    directories = describe_directories(sourced),
    filePatterns = lapply(frameworks, `[[`, "file_pattern"),
    covrOptions = covr_options(),
    profileOptions = profile_options(),
    filterError = filter_error(),
    templates = I(templates),
    unmatched = I(unmatched_by_filter(paths)),
    variables = list(names = I(names(variables)), values = I(as.character(variables)))
  )
}

start_dir <- setwd(job$root)
description <- read_description()
dependencies <- unlist(description[c("Suggests", "Imports", "Depends")]) %or% ""
package <- list(
  name = description$Package %or% "",
  dependencies = unlist(strsplit(dependencies, "[^A-Za-z0-9.]+"))
)
# The answer holds environment variables, so it goes through a pipe and never to disk.
writeLines(c("", paste0(job$marker, to_json(inspect()))), useBytes = TRUE)

# Reads the package's names and its tests from their source. `job$dirs` pair with `job$frameworks`.

for (part in c("package", "modules", "names", "values", "tables", "helpers", "tests")) {
  load_file(file.path("written", paste0(part, ".R")))
}

support_file <- "^(helper|setup|teardown)"

helper_variables <- function(dir) {
  scope <- list(variables = new.env(parent = emptyenv()), loops = 1L, seen = new.env())
  for (path in list.files(c(dirname(dir), dir), "^(helper|setup).*[.][rR]$", full.names = TRUE)) {
    code <- parse_quietly(path, FALSE)
    tryCatch(for (statement in code) value_of(statement, scope), error = function(error) NULL)
  }
  scope$variables
}

# What is written as a check, in tests and helpers, and that the framework never looks at.
ignored_in_directory <- function(dir, framework) {
  paths <- c(
    list.files(dirname(dir), "^helper.*[.][rR]$", full.names = TRUE),
    list.files(dir, "[.][rR]$", full.names = TRUE)
  )
  read <- function(path) tryCatch(framework$ignored_checks(path), error = function(error) NULL)
  if (!is.null(framework$ignored_checks)) unlist(lapply(paths, read), FALSE)
}

read_directory <- function(dir, framework_name) {
  framework <- load_framework(framework_name)
  variables <- helper_variables(dir)
  own <- list.files(dir, framework$file_pattern, full.names = TRUE)
  own <- own[!dir.exists(own)]
  others <- setdiff(list.files(dir, "[.][rR]$", full.names = TRUE, recursive = TRUE), own)
  others <- others[!grepl(support_file, basename(others))]
  # A test file may load these.
  loaded <- lapply(others, read_test_file, framework, variables)
  list(
    dir = dir,
    ignoredChecks = ignored_in_directory(dir, framework),
    files = lapply(own, read_test_file, framework, variables),
    loadedFiles = Filter(function(file) length(file$tests) > 0L, loaded)
  )
}

# Compiling this code would take longer than running it, unless there is much to read.
setwd(job$root)
sources <- list.files(c("tests", job$dirs), "[.][rR]$", full.names = TRUE)
if (sum(file.size(sources)) < 2e5) invisible(compiler::enableJIT(0L))

files <- code_files()
parsed <- lapply(files, parse_quietly, FALSE)
top_level <- unlist(lapply(parsed, as.list), FALSE)
values_by_file <- lapply(parsed, function(code) package_values(as.list(code)))
values <- unlist(values_by_file, FALSE) %or% list()
value_files <- rep(files, lengths(values_by_file))
in_files <- if (!is.null(job$files)) `names<-`(values, name_in_file(names(values), value_files))
package_names <- list2env(lapply(c(values, in_files), function(value) list(value = value)))
s3_methods <- registered_methods()
tests <- list(
  files = if (!is.null(job$files)) I(value_files),
  unparsed = I(as.character(job$files[vapply(parsed, is.null, NA)])),
  directories = unname(Map(read_directory, as.character(job$dirs), as.character(job$frameworks))),
  scripts = lapply(job$scripts, read_test_file, NULL, new.env(parent = emptyenv()))
)
append_json(c(described_names(c(values, s4_methods(top_level))), tests), job$result)

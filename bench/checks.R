# Usage: Rscript checks.R SEED
# Lists the outermost checks in the test files of the package in the working directory, in a seeded random order.

checks_in <- function(file) {
  lines <- readLines(file, warn = FALSE, encoding = "UTF-8")
  # A space for each tab makes the parser's columns count characters.
  tokens <- utils::getParseData(parse(text = gsub("\t", " ", lines), keep.source = TRUE, encoding = "UTF-8"))
  parent <- function(ids) tokens$parent[match(ids, tokens$id)]
  ancestors <- function(id) if (parent(id) > 0L) c(parent(id), ancestors(parent(id)))
  calls <- function(pattern) parent(tokens$parent[tokens$token == "SYMBOL_FUNCTION_CALL" & grepl(pattern, tokens$text)])
  is_testit <- length(calls("^assert$")) > 0L
  ids <- calls("^expect_")
  if (is_testit) {
    # A check is a statement in parentheses, directly inside braces.
    first <- tokens[!duplicated(tokens$parent), ]
    ids <- first$parent[first$token == "'('"]
    ids <- ids[parent(ids) %in% first$parent[first$token == "'{'"]]
    ids <- Filter(function(id) any(ancestors(id) %in% calls("^assert$")), ids)
  }
  # Within another check it may be meant to fail, and after a pipe it cannot be replaced alone.
  piped <- tokens$parent[tokens$token %in% c("PIPE", "SPECIAL")]
  # In a function, the line to annotate is that of the test's call to it.
  functions <- tokens$parent[tokens$token == "FUNCTION"]
  ids <- Filter(function(id) !any(ancestors(id) %in% c(ids, functions)) && !parent(id) %in% piped, ids)
  found <- tokens[match(ids, tokens$id), ]
  kind <- if (is_testit) "testit" else "expect"
  sprintf("%s\t%s\t%d\t%d\t%d\t%d", file, kind, found$line1, found$col1, found$line2, found$col2)
}

dirs <- c(list.dirs("tests", recursive = FALSE), "inst/tinytest")
set.seed(as.integer(commandArgs(trailingOnly = TRUE)[[1]]))
writeLines(sample(unlist(lapply(list.files(dirs, "^test.*[.][rR]$", full.names = TRUE), checks_in))))

# Usage: Rscript checks.R SEED
# Lists the outermost checks in the test files of the package in the working directory, in a seeded
# random order.

tokens_of <- function(file) {
  lines <- readLines(file, warn = FALSE, encoding = "UTF-8")
  # A space for each tab makes the parser's columns count characters.
  lines <- gsub("\t", " ", lines)
  utils::getParseData(parse(text = lines, keep.source = TRUE, encoding = "UTF-8"))
}

parent_of <- function(tokens, ids) tokens$parent[match(ids, tokens$id)]

ancestors_of <- function(tokens, id) {
  parent <- parent_of(tokens, id)
  if (parent > 0L) c(parent, ancestors_of(tokens, parent))
}

is_inside <- function(tokens, id, outer_ids) any(ancestors_of(tokens, id) %in% outer_ids)

calls_to <- function(tokens, pattern) {
  is_name <- tokens$token == "SYMBOL_FUNCTION_CALL" & grepl(pattern, tokens$text)
  parent_of(tokens, tokens$parent[is_name])
}

# For testit, a check is a statement in parentheses, directly inside braces.
testit_checks <- function(tokens, asserts) {
  first_tokens <- tokens[!duplicated(tokens$parent), ]
  parenthesised <- first_tokens$parent[first_tokens$token == "'('"]
  braced <- first_tokens$parent[first_tokens$token == "'{'"]
  statements <- parenthesised[parent_of(tokens, parenthesised) %in% braced]
  Filter(function(id) is_inside(tokens, id, asserts), statements)
}

replaceable <- function(tokens, checks) {
  functions <- tokens$parent[tokens$token == "FUNCTION"]
  pipes <- tokens$parent[tokens$token %in% c("PIPE", "SPECIAL")]
  stands_alone <- function(id) {
    # Within another check it may be meant to fail.
    in_check <- is_inside(tokens, id, checks)
    # In a function, the line to annotate is that of the test's call to it.
    in_function <- is_inside(tokens, id, functions)
    # After a pipe it cannot be replaced alone.
    is_piped <- parent_of(tokens, id) %in% pipes
    !in_check && !in_function && !is_piped
  }
  Filter(stands_alone, checks)
}

checks_in <- function(file) {
  tokens <- tokens_of(file)
  asserts <- calls_to(tokens, "^assert$")
  if (length(asserts) > 0L) {
    kind <- "testit"
    checks <- testit_checks(tokens, asserts)
  } else {
    kind <- "expect"
    checks <- calls_to(tokens, "^expect_")
  }
  found <- tokens[match(replaceable(tokens, checks), tokens$id), ]
  sprintf("%s\t%s\t%d\t%d\t%d\t%d", file, kind, found$line1, found$col1, found$line2, found$col2)
}

seed <- as.integer(commandArgs(trailingOnly = TRUE)[[1]])
dirs <- c(list.dirs("tests", recursive = FALSE), "inst/tinytest")
files <- list.files(dirs, "^test.*[.][rR]$", full.names = TRUE)
rows <- unlist(lapply(files, checks_in))
set.seed(seed)
writeLines(sample(rows))

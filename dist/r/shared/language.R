# Questions about R code as data.

`%or%` <- function(x, fallback) if (length(x) == 0L) fallback else x

# An order that is the same in every locale and on every machine.
sort_bytes <- function(x) x[order(`Encoding<-`(c(x, ""), "bytes")[seq_along(x)], method = "radix")]

# A filter with a slash is also tried on the whole path, which is from the package.
matches_path <- function(filter, paths) grepl("/", filter, fixed = TRUE) & grepl(filter, paths)

matches_filter <- function(filter, paths) {
  grepl(filter, basename(paths)) | matches_path(filter, paths)
}

# The name of the function that a call calls, without its namespace; "" for anything else.
call_name <- function(call) {
  if (!is.call(call)) {
    return("")
  }
  callee <- call[[1]]
  if (is.call(callee) && call_name(callee) %in% c("::", ":::")) callee <- callee[[3]]
  if (is.symbol(callee) || is.character(callee)) as.character(callee) else ""
}

# A call's arguments, without empty ones such as the first in x[, 1].
call_arguments <- function(call) {
  arguments <- as.list(call)[-1]
  arguments[!vapply(arguments, function(argument) is.symbol(argument) && !nzchar(argument), NA)]
}

statements_in <- function(code) if (call_name(code) == "{") call_arguments(code) else list(code)

is_assignment <- function(call) call_name(call) %in% c("<-", "=", "<<-") && length(call) == 3L

defines_function <- function(call) is_assignment(call) && call_name(call[[3]]) == "function"

code_text <- function(code, lines = -1L) {
  text <- deparse(code, width.cutoff = 500L, nlines = lines, control = "keepInteger")
  paste(trimws(text), collapse = " ")
}

exact_text <- function(code) {
  paste(deparse(code, 500L, control = c("keepNA", "keepInteger", "digits17")), collapse = "\n")
}

# The name of a test that has none: the start of its code.
code_name <- function(code) substr(code_text(code, 3L), 1L, 120L)

# In UTF-8, however the file was saved.
source_lines <- function(path) {
  lines <- readLines(path, warn = FALSE)
  lines <- sub("^\\xef\\xbb\\xbf", "", lines, perl = TRUE, useBytes = TRUE)
  lines[!validUTF8(lines)] <- iconv(lines[!validUTF8(lines)], "latin1", "UTF-8")
  Encoding(lines) <- "UTF-8"
  lines
}

# NULL if the file does not parse.
parse_quietly <- function(path, keep_source = TRUE) {
  # sys.source() turns this off while it runs a file.
  old <- options(keep.parse.data = TRUE)
  on.exit(options(old))
  read <- function() parse(text = source_lines(path), keep.source = keep_source, encoding = "UTF-8")
  tryCatch(suppressWarnings(read()), error = function(error) NULL)
}

first_line <- function(srcref) as.integer(srcref[[1]])
line_range <- function(srcref) as.integer(c(srcref[[1]], srcref[[3]]))

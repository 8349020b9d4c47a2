# The top-level statements of `job$files`, in a form that layout, comments and spare braces do not
# change, and what the package in `job$root` exports.

tidied <- function(code) {
  if (!is.call(code)) {
    return(code)
  }
  if (call_name(code) == "{" && length(code) == 2L) {
    return(tidied(code[[2]]))
  }
  if (call_name(code) == "=") code[[1]] <- quote(`<-`)
  for (index in seq_along(code)) {
    if (is.call(code[[index]])) code[index] <- list(tidied(code[[index]]))
  }
  code
}

statement_shape <- function(code) {
  list(
    text = exact_text(tidied(code)),
    defines = if (is_assignment(code)) all.vars(code[[2]])[1]
  )
}

# A file that does not parse is one statement.
file_shape <- function(path) {
  code <- parse_quietly(path, FALSE)
  if (is.null(code)) {
    return(list(list(text = paste(source_lines(path), collapse = "\n"))))
  }
  lapply(code, statement_shape)
}

exported_names <- function() {
  namespace <- parseNamespaceFile(basename(job$root), dirname(job$root), mustExist = FALSE)
  has_patterns <- length(namespace$exportPatterns) > 0L
  files <- if (has_patterns) list.files(file.path(job$root, "R"), full.names = TRUE)
  code <- unlist(lapply(files, function(path) as.list(parse_quietly(path, FALSE))), FALSE)
  defined <- unlist(lapply(Filter(is_assignment, code), function(own) code_text(own[[2]])))
  matching <- lapply(namespace$exportPatterns, grep, defined, value = TRUE)
  c(namespace$exports, namespace$exportMethods, unlist(matching))
}

invisible(compiler::enableJIT(0L))
append_json(
  list(
    files = lapply(job$files, file_shape),
    exported = if (file.exists(file.path(job$root, "NAMESPACE"))) I(as.character(exported_names()))
  ),
  job$result
)

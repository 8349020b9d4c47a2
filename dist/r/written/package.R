# The names that the package defines, which are what a test can call.

# R6 and reference classes list their methods as named arguments.
methods_in <- function(code) {
  if (!is.call(code) || call_name(code) == "function") {
    return(NULL)
  }
  arguments <- call_arguments(code)
  is_method <- vapply(arguments, call_name, "") == "function" & nzchar(names(arguments) %or% "")
  own <- arguments[is_method]
  names(own) <- paste0("$", names(own))[seq_along(own)]
  c(own, unlist(lapply(unname(arguments[!is_method]), methods_in), recursive = FALSE))
}

defined_by <- function(code) {
  name <- call_name(code)
  if (name %in% c("{", "if")) {
    return(unlist(lapply(unname(call_arguments(code)), defined_by), recursive = FALSE))
  }
  is_generic <- name == "setGeneric" && length(code) > 1L
  target <- if (is_assignment(code) || is_generic) code[[2]]
  if (!is.symbol(target) && !is.character(target)) {
    return(methods_in(code))
  }
  value <- if (is_generic) code else code[[3]]
  c(`names<-`(list(value), as.character(target)), defined_by(value))
}

# For each name, the text of its value, by which it is known again under another name.
package_values <- function() {
  files <- setdiff(list.files("R", "[.][RrSsq]$", full.names = TRUE), job$ignored)
  code <- unlist(lapply(files, function(path) as.list(parse_quietly(path, FALSE))), FALSE)
  vapply(unlist(lapply(code, defined_by), recursive = FALSE) %or% list(), code_text, "")
}

# For each generic, the package's S3 methods.
registered_methods <- function() {
  directives <- Filter(function(code) call_name(code) == "S3method", parse_quietly("NAMESPACE"))
  part <- function(index) {
    vapply(directives, function(code) rev(as.character(code[[min(index, length(code))]]))[[1]], "")
  }
  split(paste(part(2L), part(3L), sep = "."), part(2L))
}

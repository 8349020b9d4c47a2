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
  if (is_generic) {
    return(`names<-`(list(code), as.character(target)))
  }
  c(`names<-`(list(code[[3]]), as.character(target)), defined_by(code[[3]]))
}

code_files <- function() {
  job$files %or% setdiff(list.files("R", "[.][RrSsq]$", full.names = TRUE), job$ignored)
}

package_values <- function(code) {
  values <- unlist(lapply(code, defined_by), recursive = FALSE) %or% list()
  values[nzchar(names(values))]
}

# For each generic, the package's S3 methods.
registered_methods <- function() {
  directives <- Filter(function(code) call_name(code) == "S3method", parse_quietly("NAMESPACE"))
  part <- function(index) {
    name_in <- function(code) gsub("^.*::|[`\"]", "", code_text(code[[min(index, length(code))]]))
    vapply(directives, name_in, "")
  }
  split(paste(part(2L), part(3L), sep = "."), part(2L))
}

formals_of <- function(name) {
  value <- package_names[[name]]$value
  if (call_name(value) == "function") value[[2]]
}

# `f(x = 1, n = 2)` and `f(1)` are the same call, if 2 is the default. `functions` are those that it
# reaches, which for a helper are not itself.
plain_arguments <- function(code, functions) {
  formals <- if (is_in_package(call_name(code))) formals_of(call_name(code))
  if (length(formals)) {
    blank <- as.function(c(formals, list(NULL)))
    code <- tryCatch(match.call(blank, code, envir = emptyenv()), error = function(error) code)
  }
  arguments <- call_arguments(code)
  labels <- names(arguments) %or% character(length(arguments))
  defaults <- unlist(lapply(functions, function(name) as.list(formals_of(name))), FALSE)
  is_default <- function(argument, label) {
    is.atomic(argument) && label %in% names(defaults) && identical(defaults[[label]], argument)
  }
  is_kept <- !as.logical(Map(is_default, arguments, labels))
  labels <- labels[is_kept]
  in_order <- cumprod(labels == as.character(names(formals))[seq_along(labels)])
  `names<-`(arguments[is_kept], replace(labels, which(in_order == 1), ""))
}

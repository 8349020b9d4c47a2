# Errors whose place is not on the stack: of the parser, and of a package that does not load.

# The place of `error`, if that is the reason why `path` does not parse.
syntax_error_in <- function(path, error) {
  found <- syntax_error_of(path)
  cause <- sub("\n.*", "", found$message %or% "")
  is_same <- nzchar(cause) && grepl(cause, as_text(conditionMessage(error)), fixed = TRUE)
  if (is_same) list(file = package_path(path), line = found$line)
}

# For a file that no loader of ours is known to be reading.
place_in_message <- function(error) {
  text <- as_text(conditionMessage(error))
  match <- regmatches(text, regexec("^([^\n]+?):([0-9]+):[0-9]+: ", text, perl = TRUE))[[1]]
  candidates <- c(match[2], file.path(state$dir, basename(match[2])))
  path <- if (length(match)) candidates[file.exists(candidates)]
  if (length(path)) list(file = package_path(path[[1]]), line = as.integer(match[[3]]))
}

locate_syntax_error <- function(error) {
  path <- innermost_loader()$path %or% state$file
  (if (!is.null(path)) syntax_error_in(path, error)) %or% place_in_message(error)
}

# R catches an error in .onLoad() or .onAttach() and raises another, so the hook is
# run again to see its line.
locate_load_error <- function(error) {
  pattern <- paste0("([.]on(Load|Attach)) failed in [A-Za-z]+\\(\\) for .", job$package, ".,")
  text <- as_text(conditionMessage(error))
  hook <- regmatches(text, regexec(pattern, text))[[1]][2]
  if (is.na(hook)) {
    return(NULL)
  }
  place <- NULL
  note <- function(error) {
    calls <- sys.calls()
    names <- vapply(calls, call_name, "")
    place <<- place_in_package(calls, replace(names, names == "fun", hook))
  }
  watching <- function(expr, ...) tryCatch(withCallingHandlers(expr, error = note), ...)
  loader <- shadowed(if (hook == ".onLoad") loadNamespace else attachNamespace, tryCatch = watching)
  try(suppressMessages(loader(job$package)), silent = TRUE)
  place
}

locate_error <- function(error) {
  quietly <- function(place) tryCatch(place, error = function(error) NULL)
  running <- quietly(locate())
  # A test that parses bad code on purpose fails at its own line.
  syntax <- if (is.null(running$line)) quietly(locate_syntax_error(error))
  quietly(locate_load_error(error)) %or% syntax %or% running
}

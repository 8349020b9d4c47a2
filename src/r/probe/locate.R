# Finds the line that is running, from the call stack.

answers <- new.env(parent = emptyenv())

# A loop can fail in the same place thousands of times.
remembered <- function(key, answer) {
  key <- paste(key, collapse = "\n")
  if (nchar(key, "bytes") > 5000L) {
    return(answer)
  }
  if (is.null(answers[[key]])) answers[[key]] <- list(answer)
  answers[[key]][[1]]
}

parsed_file <- function(path) remembered(c("code", path), parse_quietly(path) %or% expression())

# The line of `call` in a file, if it is written exactly once within `range`.
line_of_call <- function(path, call, range = c(1L, .Machine$integer.max)) {
  if (range[[1]] == range[[2]]) {
    return(range[[1]])
  }
  remembered(c("line", path, range, code_text(call, 50L)), search_for_call(path, call, range))
}

search_for_call <- function(path, call, range) {
  tokens <- remembered(c("tokens", path), utils::getParseData(parsed_file(path)))
  if (is.null(tokens)) {
    return(NULL)
  }
  tokens <- tokens[tokens$line1 >= range[[1]] & tokens$line2 <= range[[2]], ]
  nodes <- tokens[tokens$token == "expr", ]
  # Only expressions that span a line with each of the call's names can be it.
  for (name in intersect(all.names(call), tokens$text)) {
    lines <- sort(unique(tokens$line1[tokens$text == name]))
    nodes <- nodes[findInterval(nodes$line2, lines) > findInterval(nodes$line1 - 1L, lines), ]
  }
  wanted <- code_text(call)
  is_call <- function(text) {
    code <- tryCatch(
      parse(text = c("(", text, ")"), keep.source = FALSE)[[1]][[2]],
      error = function(error) NULL
    )
    identical(code_text(code), wanted)
  }
  lines <- unique(nodes$line1[vapply(utils::getParseText(tokens, nodes$id), is_call, NA)])
  if (length(lines) == 1L) lines
}

# Of `calls`, the line of the first that can be found.
line_of_any <- function(path, calls, range) {
  for (call in calls) {
    line <- line_of_call(path, call, range)
    if (!is.null(line)) {
      return(line)
    }
  }
}

# The frames that have a source reference, outermost first.
sourced_frames <- function(calls) {
  srcrefs <- lapply(calls, attr, "srcref")
  lapply(which(!vapply(srcrefs, is.null, NA)), function(depth) {
    list(depth = depth, path = srcref_path(srcrefs[[depth]]), range = line_range(srcrefs[[depth]]))
  })
}

frames_in <- function(frames, path) Filter(function(frame) identical(frame$path, path), frames)

# The lines of the innermost statement of the test file that is running.
running_range <- function() {
  for (call in rev(sys.calls())) {
    srcref <- attr(call, "srcref")
    if (!is.null(srcref) && identical(srcref_path(srcref), state$file)) {
      return(line_range(srcref))
    }
  }
}

definition_of <- function(name) {
  for (path in list.files(file.path(roots[["source"]], "R"), "[.][RrSsq]$", full.names = TRUE)) {
    if (!any(grepl(name, readLines(path, warn = FALSE), fixed = TRUE, useBytes = TRUE))) next
    code <- parsed_file(path)
    is_definition <- function(line) is_assignment(line) && identical(code_text(line[[2]]), name)
    defines <- vapply(code, is_definition, NA)
    if (sum(defines) == 1L) {
      return(list(path = path, range = line_range(attr(code, "srcref")[[which(defines)]])))
    }
  }
}

# The package is installed without source references, as R CMD check installs it, so
# its line is looked up.
place_in_package <- function(calls, names = vapply(calls, call_name, "")) {
  if (length(calls) > 500L) {
    return(NULL)
  }
  for (depth in rev(seq_along(calls))) {
    home <- environment(sys.function(depth))
    if (!isNamespace(home) || environmentName(home) != job$package || !nzchar(names[[depth]])) next
    definition <- remembered(c("definition", names[[depth]]), definition_of(names[[depth]]))
    if (is.null(definition)) next
    line <- line_of_any(definition$path, calls[depth + 1L], definition$range)
    return(list(file = package_path(definition$path), line = line %or% definition$range[[1]]))
  }
}

# The place to annotate: the innermost statement within the running test, and beside
# it any deeper place. `check` matches the names of functions that make a check; the
# line is narrowed to such a call.
locate <- function(check = NULL, in_package = TRUE) {
  calls <- sys.calls()
  is_own <- function(frame) !is.null(package_path(frame$path)) && file.exists(frame$path)
  frames <- Filter(is_own, sourced_frames(calls))
  path <- state$file %or% if (length(frames)) frames[[1]]$path
  own <- frames_in(frames, path)
  if (length(own) == 0L) {
    return(if (!is.null(path)) list(file = package_path(path), line = current_test()$range[1]))
  }
  outer <- current_test()$range %or% own[[1]]$range
  is_within <- function(frame) frame$range[[1]] >= outer[[1]] && frame$range[[2]] <= outer[[2]]
  within <- Filter(is_within, own) %or% own
  chosen <- within[[length(within)]]
  inner <- calls[seq_along(calls) >= chosen$depth]
  checks <- if (!is.null(check)) inner[grepl(check, vapply(inner, call_name, ""))]
  last <- frames[[length(frames)]]
  is_deeper <- last$depth > chosen$depth
  deeper <- if (is_deeper) list(file = package_path(last$path), line = last$range[[1]])
  list(
    file = package_path(path),
    line = line_of_any(path, checks, chosen$range) %or% chosen$range[[1]],
    deeper = (if (in_package) place_in_package(calls)) %or% deeper
  )
}

# The parser names the file and the line in its message, and nowhere else.
locate_syntax_error <- function(error) {
  text <- as_text(conditionMessage(error))
  match <- regmatches(text, regexec("^([^\n]+?):([0-9]+):[0-9]+: ", text, perl = TRUE))[[1]]
  candidates <- c(match[2], file.path(state$dir, basename(match[2])))
  path <- if (length(match)) candidates[file.exists(candidates)]
  if (length(path)) list(file = package_path(path[[1]]), line = as.integer(match[[3]]))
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

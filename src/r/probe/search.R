# Finds a call in the text of a file, where R has kept no source reference.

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
line_of_call <- function(path, call, range = c(1L, .Machine$integer.max), or_only_line = TRUE) {
  if (or_only_line && range[[1]] == range[[2]]) {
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
line_of_any <- function(path, calls, ...) {
  for (call in calls) {
    line <- line_of_call(path, call, ...)
    if (!is.null(line)) {
      return(line)
    }
  }
}

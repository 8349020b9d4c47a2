# Finds the line of a syntax error. R's message has it in one of two forms, or not at all.

syntax_message <- function(lines) {
  tryCatch({
    suppressWarnings(parse(text = lines, keep.source = FALSE, encoding = "UTF-8"))
    NULL
  }, error = conditionMessage)
}

# The first line at which the text gives the same error as the whole file.
first_failing_line <- function(lines, message) {
  low <- 1L
  high <- length(lines)
  while (low < high) {
    middle <- (low + high) %/% 2L
    if (identical(syntax_message(lines[seq_len(middle)]), message)) {
      high <- middle
    } else {
      low <- middle + 1L
    }
  }
  high
}

# NULL if the file parses.
syntax_error_of <- function(path) {
  lines <- source_lines(path)
  message <- syntax_message(lines)
  if (is.null(message)) {
    return(NULL)
  }
  pattern <- "^<text>:([0-9]+):[0-9]+: | [(]<(?:text|input)>:([0-9]+):[0-9]+[)]$"
  stated <- regmatches(message, regexec(pattern, message, perl = TRUE))[[1]][-1]
  line <- as.integer(stated[nzchar(stated)]) %or% first_failing_line(lines, message)
  list(line = line, message = sub(pattern, "", message, perl = TRUE))
}

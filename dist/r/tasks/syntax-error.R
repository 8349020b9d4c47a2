# The first file under R/ that does not parse. R does not always name it.

first_error <- function() {
  for (path in sort_bytes(list.files("R", "[.][RrSsq]$", full.names = TRUE, recursive = TRUE))) {
    found <- syntax_error_of(path)
    if (!is.null(found)) {
      return(c(list(file = path), found))
    }
  }
}

setwd(job$source)
append_json(first_error() %or% list(message = ""), job$result)

# R names no place when code at the top level of R/ fails at installation, so the
# files are evaluated again here.

first_error <- function() {
  fields <- read.dcf("DESCRIPTION", c("Depends", "Imports", "Collate"))[1, ]
  scope <- new.env(parent = globalenv())
  dependencies <- unlist(strsplit(fields[c("Depends", "Imports")], "[^A-Za-z0-9.]+"))
  for (name in intersect(dependencies, .packages(all.available = TRUE))) {
    try(library(name, character.only = TRUE), silent = TRUE)
  }
  collate <- fields[["Collate"]]
  collated <- if (!is.na(collate)) scan(text = collate, what = "", quiet = TRUE)
  for (path in file.path("R", collated %or% sort_bytes(list.files("R", "[.][RrSsq]$")))) {
    code <- parse_quietly(path)
    for (index in seq_along(code)) {
      error <- attr(try(eval(code[[index]], scope), silent = TRUE), "condition")
      if (inherits(error, "error")) {
        line <- first_line(attr(code, "srcref")[[index]])
        return(list(file = path, line = line, message = conditionMessage(error)))
      }
    }
  }
}

setwd(job$source)
append_json(first_error() %or% list(message = ""), job$result)

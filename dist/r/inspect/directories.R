# Which framework a directory's files are written for, and the tests that they define.

detect_framework <- function(dir, suggested, declared) {
  scores <- vapply(names(frameworks), function(name) {
    framework <- frameworks[[name]]
    files <- list.files(dir, framework$file_pattern, full.names = TRUE)
    files <- files[!dir.exists(files)]
    marked <- function(file) {
      any(grepl(framework$mark, readLines(file, 500L, warn = FALSE), perl = TRUE, useBytes = TRUE))
    }
    sample <- files[seq_along(files) <= 20L]
    share <- sum(vapply(sample, marked, NA)) / max(1L, length(sample))
    has_own_store <- any(endsWith(list.files(dir), paste0(".", name)))
    named <- tolower(basename(dir)) == tolower(name) || has_own_store
    evident <- length(files) > 0L && (share > 0 || named || (declared && name %in% suggested))
    if (evident) 2 * share + 2 * named + (name %in% suggested) else 0
  }, 0)
  if (any(scores > 0)) names(which.max(scores))
}

definitions_in <- function(code, framework, line = NA, prefix = NULL) {
  found <- if (is.call(code)) framework$definition(code)
  name <- if (is.character(found$name)) paste(c(prefix, found$name), collapse = " / ")
  srcrefs <- if (is.list(attr(code, "srcref"))) attr(code, "srcref")
  inner <- lapply(seq_along(code), function(index) {
    if (is.call(code[[index]])) {
      at <- if (index <= length(srcrefs)) first_line(srcrefs[[index]]) else line
      definitions_in(code[[index]], framework, at, name %or% prefix)
    }
  })
  own <- if (!is.null(found)) list(list(name = name, line = line, body = code_text(found$body)))
  c(own, unlist(inner, FALSE))
}

read_definitions <- function(dir, framework) {
  lapply(list.files(dir, framework$file_pattern, full.names = TRUE), function(path) {
    is_code <- grepl("[.][rR]$", path)
    found <- tryCatch(
      if (is_code) {
        definitions_in(parse_quietly(path), framework)
      } else {
        framework$other_definitions(path)
      },
      error = function(error) NULL
    )
    essentials <- function(test) list(name = test$name, line = test$line, body = test$body)
    list(file = path, tests = lapply(found, essentials))
  })
}

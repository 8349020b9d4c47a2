# Which framework a directory's files are written for.

detect_framework <- function(dir, suggested, declared) {
  scores <- vapply(names(frameworks), function(name) {
    framework <- frameworks[[name]]
    files <- list.files(dir, framework$file_pattern, full.names = TRUE)
    files <- files[!dir.exists(files)]
    marked <- function(file) {
      lines <- readLines(file, 500L, warn = FALSE)
      code <- grep("^\\s*#", lines, value = TRUE, invert = TRUE, perl = TRUE, useBytes = TRUE)
      any(grepl(framework$mark, code, perl = TRUE, useBytes = TRUE))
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

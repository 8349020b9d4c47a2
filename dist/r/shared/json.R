# JSON output, since base R has none.

json_strings <- function(x) {
  x <- as.character(x)
  native <- Encoding(x) == "unknown" & validUTF8(x)
  x[!native] <- enc2utf8(x[!native])
  Encoding(x) <- "bytes"
  x <- gsub("([\"\\\\])", "\\\\\\1", x, useBytes = TRUE)
  if (any(grepl("[\001-\037]", x, useBytes = TRUE))) {
    for (code in 1:31) {
      x <- gsub(intToUtf8(code), sprintf("\\u%04x", code), x, fixed = TRUE, useBytes = TRUE)
    }
  }
  Encoding(x) <- "bytes"
  quoted <- paste0("\"", x, "\"")
  quoted[seq_along(x)]
}

# A vector of length one is a scalar unless it is wrapped in I(). NULL fields are left out.
to_json <- function(x) {
  if (is.list(x)) {
    x <- x[!vapply(x, is.null, NA)]
    items <- vapply(x, to_json, "", USE.NAMES = FALSE)
    if (is.null(names(x))) {
      return(paste0("[", paste(items, collapse = ","), "]"))
    }
    fields <- paste0("\"", names(x), "\":", items)[seq_along(x)]
    return(paste0("{", paste(fields, collapse = ","), "}"))
  }
  items <- switch(mode(x),
    logical = c("false", "true")[x + 1L],
    numeric = sprintf("%.15g", x),
    json_strings(x)
  )
  items[is.na(x)] <- "null"
  is_scalar <- length(x) == 1L && !inherits(x, "AsIs")
  if (is_scalar) items else paste0("[", paste(items, collapse = ","), "]")
}

append_json <- function(x, path) {
  text <- to_json(x)
  connection <- file(path, "ab", encoding = "native.enc")
  on.exit(close.connection(connection))
  writeLines(text, connection, useBytes = TRUE)
}

# What is said of each name in the package, so that a deletion can be told from a rename.

retiring <- "^([.]Deprecated|[.]Defunct|deprecate_(soft|warn|stop))$"

strings_in <- function(text) {
  quoted <- regmatches(text, gregexpr("\"[A-Za-z0-9._]+\"", text, useBytes = TRUE))[[1]]
  gsub("\"", "", quoted, fixed = TRUE)
}

# An S4 method is named as an S3 method would be.
s4_methods <- function(code) {
  calls <- Filter(function(call) call_name(call) == "setMethod" && length(call) > 3L, code)
  name_of <- function(call) {
    paste(strings_in(code_text(call[1:3]))[1:2], collapse = ".")
  }
  `names<-`(lapply(calls, function(call) call[[length(call)]]), vapply(calls, name_of, ""))
}

data_sets <- function() {
  pattern <- "[.](rda|rdata|r|tab|txt|csv)([.](gz|bz2|xz))?$"
  unique(sub(pattern, "", list.files("data", pattern, ignore.case = TRUE), ignore.case = TRUE))
}

# Whether all that it does is to hand its arguments, as they are, to one other function.
only_forwards <- function(statements) {
  is_notice <- vapply(statements, call_name, "") %in% c("warning", "message")
  rest <- statements[!is_notice]
  length(rest) == 1L && is.call(rest[[1]]) && all(vapply(call_arguments(rest[[1]]), is.symbol, NA))
}

name_facts <- function(value, text, classes) {
  is_function <- call_name(value) == "function"
  body <- if (is_function) value[[3]] else value
  statements <- statements_in(body)
  symbols <- unique(all.names(body))
  strings <- strings_in(text)
  named <- c(all.names(value), unlist(lapply(if (is_function) value[[2]], all.names)), strings)
  uses <- Filter(is_in_package, unique(c(named, paste0("$", symbols))))
  is_retired <- any(grepl(retiring, vapply(statements, call_name, "")))
  is_alias <- is.symbol(value) || (is_function && (is_retired || only_forwards(statements)))
  list(
    arguments = if (is_function) I(as.character(names(value[[2]]))),
    passesDots = any(c("...", "NextMethod", "callNextMethod", "match.call") %in% symbols),
    uses = I(as.character(uses)),
    classes = I(intersect(strings, classes)),
    isAlias = is_alias,
    statements = I(vapply(statements, code_text, "", USE.NAMES = FALSE))
  )
}

described_names <- function(values) {
  texts <- vapply(values, code_text, "", USE.NAMES = FALSE)
  # Both a generic and a class may have dots in their names, so any ending may be the class.
  endings <- function(parts) {
    lapply(seq_along(parts)[-1], function(from) paste(parts[from:length(parts)], collapse = "."))
  }
  parts <- strsplit(as.character(names(values)), ".", fixed = TRUE)
  classes <- as.character(unlist(lapply(parts, endings)))
  list(
    names = I(as.character(names(values))),
    # By this a function is known again under another name.
    values = I(texts),
    facts = lapply(seq_along(values), function(at) name_facts(values[[at]], texts[[at]], classes)),
    dataSets = I(data_sets())
  )
}

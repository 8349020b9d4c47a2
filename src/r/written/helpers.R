# Reads a helper's body where it is called, so that calls that were moved into one are still found.

deepest_helper <- 2L

is_readable_helper <- function(helper, scope) {
  isTRUE(scope$depth < deepest_helper) && !is.null(helper$code) && length(helper$functions) > 0L
}

helper_value <- function(helper, code, scope) {
  formals <- helper$code[[2]]
  blank <- as.function(c(formals, list(NULL)))
  matched <- tryCatch(match.call(blank, code, envir = emptyenv()), error = function(error) NULL)
  given <- if (!is.null(matched)) call_arguments(matched)
  inside <- inner_scope(scope)
  inside$depth <- scope$depth + 1L
  for (name in names(formals)) {
    inside$variables[[name]] <- if (name %in% names(given)) {
      value_of(given[[name]], scope)
    } else {
      value_of(formals[[name]], inside)
    }
  }
  result <- plain_value("NULL")
  for (statement in statements_in(helper$code[[3]])) result <- statement_value(statement, inside)
  result
}

# `read` gives a file's records. With `depth` 0 it reads helpers' bodies.
with_calls_of_helpers <- function(read) {
  file <- read(NULL)
  if (!file$usesHelpers) {
    return(file)
  }
  key_of <- function(test) paste(test$line, test$body)
  through <- read(0L)$tests
  keys <- vapply(through, key_of, "")
  file$tests <- lapply(file$tests, function(test) {
    same <- through[keys == key_of(test)]
    checked <- unlist(lapply(same, `[[`, "calls"))
    others <- unlist(lapply(same, function(other) c(other$inner, other$inputs)))
    inner <- setdiff(c(test$inner, checked), test$calls)
    test$inner <- I(as.character(inner))
    test$inputs <- I(as.character(setdiff(c(test$inputs, others), c(test$calls, inner))))
    test
  })
  file
}

# The faults that can be planted in one statement. Each is a list of the whole statement with the
# fault (`code`), the part that it changes (`from`, `to`), and its `kind`.

swaps <- c(
  "+" = "-", "-" = "+", "*" = "+", "/" = "*", "^" = "*", "%%" = "%/%", "%/%" = "%%",
  "<" = "<=", "<=" = "<", ">" = ">=", ">=" = ">", "==" = "!=", "!=" = "==",
  "&&" = "||", "||" = "&&", "&" = "|", "|" = "&"
)
raising <- c("stop", "abort", "cli_abort")
quoting <- c(
  "quote", "bquote", "substitute", "expression", "alist", "~", "expr", "exprs", "quo", "quos",
  "enquo", "enexpr", "missing", "Recall"
)
only_words <- paste0(
  "^(message|warning|warn|inform|cat|print|packageStartupMessage|cli_.*|log(_.*|info|debug|warn)|",
  "flog[.].*|deprecate_.*|[.]Deprecated|[.]Defunct)$"
)
# These look at the frame that calls them, or leave it.
bound_to_frame <- c("UseMethod", "NextMethod", "standardGeneric", "callNextMethod", "return")

is_left_alone <- function(code) {
  name <- call_name(code)
  name %in% c(quoting, raising, "function", "{") || grepl(only_words, name)
}

fault <- function(kind, from, to, code = to) list(kind = kind, from = from, to = to, code = code)

# Those that change this very call or constant, and nothing inside it.
own_faults <- function(code) {
  if (isTRUE(code) || isFALSE(code)) {
    return(list(fault("constant", code, !code)))
  }
  if (is.numeric(code) && is.finite(code)) {
    return(list(fault("constant", code, code + 1L)))
  }
  name <- call_name(code)
  if (name %in% names(swaps) && length(code) == 3L) {
    kind <- if (name %in% c("<", "<=", ">", ">=")) "boundary" else "operator"
    return(list(fault(kind, code, `[[<-`(code, 1L, as.symbol(swaps[[name]])))))
  }
  if (name == "!" && call_name(code[[2]]) != "!") {
    return(list(fault("operator", code, code[[2]])))
  }
  named <- if (is.call(code) && name != "switch") which(nzchar(names(code)))
  lapply(named, function(index) {
    c(fault("argument", code, code[-index]), argument = names(code)[[index]])
  })
}

inner_faults <- function(code) {
  if (is.call(code) && is_left_alone(code)) {
    return(list())
  }
  parts <- if (is.call(code)) seq_along(code)[-1]
  # Neither the target of an assignment nor a member's name is a value.
  if (is_assignment(code)) parts <- 3L
  if (call_name(code) %in% c("$", "@", "::", ":::")) parts <- 2L
  inside <- lapply(Filter(function(index) !is.symbol(code[[index]]), parts), function(index) {
    lapply(inner_faults(code[[index]]), function(inner) {
      inner$code <- `[<-`(code, index, list(inner$code))
      inner
    })
  })
  c(own_faults(code), unlist(inside, FALSE))
}

# It stands in the package's source, so it may use only base R. It changes nothing but numbers: a
# snapshot would catch a result that only became visible.
scaling <- quote(function(code) {
  result <- base::withVisible(code)
  scale <- function(x) {
    if (base::is.double(x) && base::is.numeric(x)) x[] <- x * 1.001
    x
  }
  value <- if (base::typeof(result$value) == "list") {
    base::rapply(result$value, scale, classes = c("numeric", "matrix"), how = "replace")
  } else {
    scale(result$value)
  }
  if (result$visible) value else base::invisible(value)
})

may_be_number <- function(code) {
  is_other <- grepl("^(is[._].*|paste0?|sprintf|format.*|[!<>=&|]+|%in%)$", call_name(code))
  is.numeric(code) || (is.language(code) && !is_other)
}

result_faults <- function(code) {
  is_return <- call_name(code) == "return" && length(code) == 2L
  value <- if (is_return) code[[2]] else code
  is_bound <- any(all.names(value) %in% bound_to_frame)
  if (is.null(value) || is_bound || is_assignment(value) || is_left_alone(value)) {
    return(list())
  }
  with_value <- function(other) if (is_return) call("return", other) else other
  scaled <- with_value(as.call(list(call("(", scaling), value)))
  c(
    if (may_be_number(value)) list(fault("scale", value, call("*", value, 1.001), scaled)),
    list(fault("nothing", value, quote(invisible(NULL)), with_value(quote(invisible(NULL)))))
  )
}

# `role` is "condition", "result" or "statement".
faults_of <- function(code, role) {
  if (call_name(code) %in% raising) {
    return(list(fault("error", code, quote(stop("another error")))))
  }
  is_result <- role == "result" || call_name(code) == "return"
  c(
    if (role == "condition") list(fault("condition", code, call("!", call("(", code)))),
    inner_faults(code),
    if (is_result) result_faults(code)
  )
}

# Follows a test's code without running it, to learn which calls into the package it makes.
#
# A value has its `text`, with the test's variables written out, the `functions` of the package that
# went into it, and the outermost `calls` that did. `inner` are the calls that those were given.

longest_text <- 300L
most_cases <- 30L
most_repeats <- 150L
accessors <- c("$", "[[", "@")

plain_value <- function(text) list(text = text)

shortened <- function(text) {
  if (nchar(text, "bytes") <= longest_text) {
    return(text)
  }
  bytes <- as.numeric(charToRaw(text))
  checksum <- sum(bytes * (seq_along(bytes) %% 251L + 1L))
  paste0(substr(iconv(text, "", "ASCII", "?"), 1L, longest_text - 50L), " #", checksum)
}

combined <- function(text, parts) {
  gather <- function(field) unique(unlist(lapply(parts, `[[`, field), use.names = FALSE))
  list(
    text = shortened(text),
    functions = gather("functions"),
    calls = gather("calls"),
    inner = gather("inner")
  )
}

as_package_call <- function(value, functions = NULL) {
  list(
    text = value$text,
    functions = union(value$functions, functions),
    calls = value$text,
    inner = c(value$inner, value$calls)
  )
}

is_in_package <- function(name) nzchar(name) && !is.null(package_names[[name]])

symbol_value <- function(name, scope) {
  own <- if (nzchar(name)) get0(name, scope$variables)
  if (!is.null(own) || !is_in_package(name)) {
    return(own %or% plain_value(name))
  }
  # A function that is handed to another is called with whatever else that is given.
  c(as_package_call(plain_value(name), name), is_handed = TRUE)
}

inner_scope <- function(scope) replace(scope, "variables", list(new.env(parent = scope$variables)))

function_value <- function(code, scope) {
  scope <- inner_scope(scope)
  for (name in names(code[[2]])) scope$variables[[name]] <- plain_value(name)
  # What it calls counts where it is used, and not where it is written.
  scope$test <- NULL
  body <- value_of(code[[3]], scope)
  c(combined(paste("function", body$text), list(body)), code = code)
}

block_value <- function(code, scope) {
  srcrefs <- attr(code, "srcref")
  statements <- if (is.expression(code)) seq_along(code) else seq_along(code)[-1]
  values <- lapply(statements, function(index) {
    if (length(srcrefs) >= index) scope$line <- first_line(srcrefs[[index]])
    statement_value(code[[index]], scope)
  })
  combined(paste(vapply(values, `[[`, "", "text"), collapse = "; "), values)
}

# A loop over a short list is read once for each item, as if the cases were written out.
loop_value <- function(code, scope) {
  sequence <- value_of(code[[3]], scope)
  cases <- scope$loops * length(sequence$items)
  is_written_out <- length(sequence$items) %in% seq_len(most_cases) && cases <= most_repeats
  if (is_written_out) scope$loops <- cases
  values <- lapply(if (is_written_out) sequence$items else list(sequence), function(item) {
    scope$variables[[as.character(code[[2]])]] <- item
    statement_value(code[[4]], scope)
  })
  combined("for", values)
}

assignment_value <- function(code, scope) {
  value <- value_of(code[[3]], scope)
  name <- all.vars(code[[2]])[1]
  if (is.call(code[[2]])) {
    # `x$a <- 1` makes another x.
    target <- value_of(code[[2]], scope)
    value <- combined(paste(target$text, "<-", value$text), list(target, value))
  }
  if (!is.na(name)) scope$variables[[name]] <- value
  if (call_name(code[[3]]) == "function") plain_value("function") else value
}

without_pipe <- function(code) {
  right <- if (is.call(code[[3]])) as.list(code[[3]]) else list(code[[3]])
  as.call(append(right, list(code[[2]]), after = 1L))
}

# The package's functions that a call to `name` with such arguments reaches. NULL if it is no call
# into the package.
functions_reached <- function(name, helper, arguments, value) {
  if (!is.null(helper)) {
    return(helper$functions)
  }
  if (is_in_package(name)) {
    return(name)
  }
  is_handed <- any(vapply(arguments, function(argument) isTRUE(argument$is_handed), NA))
  if (length(value$functions) && nzchar(name) && !is.null(s3_methods[[name]])) {
    return(s3_methods[[name]])
  }
  if ((is_handed && !is_check(name)) || name %in% accessors) value$functions
}

is_check <- function(name) grepl("^(expect|check|has_|assert|stopifnot|identical|all.equal)", name)

call_value <- function(code, scope) {
  name <- call_name(code)
  named <- symbol_value(name, scope)
  if (!is.null(named$code) && length(named$functions)) scope$seen$helper <- TRUE
  if (is_readable_helper(named, scope)) {
    return(helper_value(named, code, scope))
  }
  reachable <- if (is_in_package(name)) name else named$functions
  arguments <- if (length(reachable)) plain_arguments(code, reachable) else call_arguments(code)
  is_member <- name %in% c("$", "@") && length(arguments) == 2L
  if (is_member) arguments[[2]] <- code_text(arguments[[2]])
  values <- lapply(arguments, value_of, scope)
  item <- looked_up(name, values)
  if (!is.null(item)) {
    return(item)
  }
  texts <- vapply(values, `[[`, "", "text")
  labels <- names(arguments) %or% ""
  listed <- paste0(labels, ifelse(nzchar(labels), "=", ""), texts, collapse = ", ")

  # `object$method(...)`, or any other function that is first worked out.
  callee <- if (!nzchar(name)) value_of(code[[1]], scope)
  value <- combined(paste0(callee$text %or% name, "(", listed, ")"), c(list(callee), values))
  method <- if (call_name(code[[1]]) == "$") paste0("$", code_text(code[[1]][[3]]))
  if (isTRUE(is_in_package(method %or% ""))) callee$functions <- c(callee$functions, method)

  helper <- if (nzchar(name)) get0(name, scope$variables) else callee
  if (nzchar(name) && !startsWith(helper$text %or% "", "function")) helper <- NULL
  if (is_check(name) && length(value$calls)) helper <- NULL
  reached <- functions_reached(name, helper, values, value)
  if (length(reached)) as_package_call(value, reached) else with_items(value, name, values)
}

constant_text <- function(code) {
  if (is.character(code)) encodeString(code, quote = "\"") else sub("L$", "", code_text(code))
}

value_of <- function(code, scope) {
  if (!is.null(job$files) && is.language(code)) code <- with_module_names(code, scope)
  if (is.symbol(code)) {
    return(symbol_value(as.character(code), scope))
  }
  if (!is.call(code)) {
    return(plain_value(shortened(constant_text(code))))
  }
  found <- if (!is.null(scope$framework)) scope$framework$definition(code)
  if (!is.null(found)) {
    return(test_value(found, code, scope))
  }
  plain_call_value(code, scope)
}

plain_call_value <- function(code, scope) {
  name <- call_name(code)
  is_negative <- name == "-" && length(code) == 2L && is.numeric(code[[2]])
  if (is_negative) {
    plain_value(paste0("-", constant_text(code[[2]])))
  } else if (is_assignment(code)) {
    assignment_value(code, scope)
  } else if (name == "%>%" && length(code) == 3L && !is_in_package(name)) {
    value_of(without_pipe(code), scope)
  } else {
    switch(name,
      "{" = block_value(code, scope),
      "(" = value_of(code[[2]], scope),
      "::" = ,
      ":::" = symbol_value(as.character(code[[3]]), scope),
      "function" = function_value(code, scope),
      use = if (is_box_use(code)) plain_value("use") else call_value(code, scope),
      "for" = loop_value(code, scope),
      call_value(code, scope)
    )
  }
}

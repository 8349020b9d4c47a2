# The tests that a file defines, whether or not they run.

makes_chance <- "^(sample|sample.int|r(unif|norm|binom|pois|exp)|Sys.(time|Date|getpid)|tempfile)$"

# A call is kept with the functions of its whole statement, since it goes when one of those goes.
note_statement <- function(value, test) {
  for (call in value$calls) test$calls[[call]] <- union(test$calls[[call]], value$functions)
  test$inner <- union(test$inner, value$inner)
}

# A result that is assigned may only be the input of a later call.
note_checked <- function(code, value, test) {
  assigns <- any(c("<-", "=", "<<-") %in% all.names(code))
  if (!assigns) test$checked <- union(test$checked, value$calls)
}

# `x$add(1)`, as a statement, makes another x.
note_mutation <- function(code, value, scope) {
  is_method <- is.call(code) && call_name(code[[1]]) == "$" && is.symbol(code[[1]][[2]])
  name <- if (is_method) as.character(code[[1]][[2]])
  if (is_method && length(get0(name, scope$variables)$functions)) scope$variables[[name]] <- value
}

statement_value <- function(code, scope) {
  value <- value_of(code, scope)
  note_mutation(code, value, scope)
  # The statements inside these have been noted one by one.
  is_compound <- call_name(code) %in% c("{", "for")
  if (!is.null(scope$test) && !is_compound) {
    note_statement(value, scope$test)
    note_checked(code, value, scope$test)
  }
  value
}

test_value <- function(found, code, scope) {
  name <- if (is.character(found$name)) paste(c(scope$heading, found$name), collapse = " / ")
  scope$test <- test_at(scope, name, code_text(found$body))
  scope$heading <- name %or% scope$heading
  if (identical(found$body, code)) {
    # An expectation is its own body, and what it assigns stays.
    note_statement(plain_call_value(code, scope), scope$test)
  } else {
    scope <- inner_scope(scope)
    is_assertion <- call_name(found$body) == call_name(code)
    for (part in if (is_assertion) call_arguments(found$body) else list(found$body)) {
      statement_value(part, scope)
    }
  }
  plain_value("test")
}

# A loop comes to the same test several times.
test_at <- function(scope, name, body) {
  key <- as.character(scope$line %or% 0L)
  same_line <- scope$found[[key]]
  test <- Find(function(other) identical(other$body, body), same_line)
  if (is.null(test)) {
    test <- list2env(list(name = name, line = scope$line, body = body, calls = list()))
    scope$found[[key]] <- c(same_line, test)
  }
  test
}

as_record <- function(test) {
  outermost <- test$calls[!names(test$calls) %in% test$inner]
  list(
    name = test$name,
    line = test$line,
    body = test$body,
    calls = I(as.character(names(outermost))),
    functions = I(vapply(outermost, paste, "", collapse = "\n", USE.NAMES = FALSE)),
    inner = I(as.character(intersect(test$inner, test$checked))),
    inputs = I(as.character(setdiff(test$inner, test$checked)))
  )
}

read_blocks <- function(blocks, scope) {
  for (block in blocks) {
    scope$line <- block$line
    scope$test <- test_at(scope, block$name, block$body)
    code <- tryCatch(parse(text = block$body, keep.source = FALSE), error = function(error) NULL)
    for (statement in code) statement_value(statement, scope)
  }
}

# `variables` are those of the helpers. What the file does outside any test is its `rest`.
read_test_file <- function(path, framework, variables) {
  with_calls_of_helpers(function(depth) read_to_depth(path, framework, variables, depth))
}

read_to_depth <- function(path, framework, variables, depth) {
  scope <- list(framework = framework, variables = variables, found = new.env(), loops = 1L)
  scope$seen <- new.env()
  scope$depth <- depth
  scope <- inner_scope(scope)
  scope$test <- list2env(list(body = "", calls = list()))
  code <- if (grepl("[.][rR]$", path)) parse_quietly(path) %or% expression(NULL)
  read <- function() {
    if (is.expression(code)) {
      block_value(code, scope)
    } else {
      read_blocks(framework$other_definitions(path), scope)
    }
  }
  # Code that is too deep to follow costs only the calls after it.
  tryCatch(read(), error = function(error) NULL)
  lines <- as.character(sort(as.integer(names(scope$found))))
  list(
    file = path,
    tests = lapply(unlist(mget(lines, scope$found), use.names = FALSE), as_record),
    rest = as_record(scope$test),
    usesHelpers = isTRUE(scope$seen$helper),
    usesChance = any(grepl(makes_chance, all.names(code)))
  )
}

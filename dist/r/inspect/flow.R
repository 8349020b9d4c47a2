# Follows the control flow of a script without running it. A value is known, or unknown and may go
# either way. Each value carries the flags that it depends on. Flags that the script sets are
# variables named "$FLAG".

known <- function(value, flags = NULL) list(known = TRUE, value = value, flags = flags)
unknown <- function(flags = NULL) list(known = FALSE, flags = flags)
known_names <- list(T = known(TRUE), F = known(FALSE), source = known(quote(function(x) source(x))))

flags_of <- function(values) unique(unlist(lapply(values, `[[`, "flags")))

truth <- function(result) {
  is_scalar <- result$known && is.atomic(result$value) && length(result$value) == 1L
  if (is_scalar) as.logical(result$value) else NA
}

# Unknown arguments raise an error when they are used, which makes the result unknown too.
apply_known <- function(fun, arguments) {
  as_code <- function(argument) if (argument$known) call("quote", argument$value) else quote(stop())
  values <- lapply(arguments, as_code)
  flags <- flags_of(arguments)
  tryCatch(
    known(suppressWarnings(do.call(fun, values)), flags),
    error = function(error) unknown(flags)
  )
}

# Reads the branches that a condition chooses between. `taken` is the index of the
# one that runs, or NA.
read_branches <- function(branches, taken, guard, reader) {
  before <- mget(c("variables", "live", "guards", "exits"), reader)
  ends <- lapply(seq_along(branches), function(index) {
    reader$variables <- before$variables
    reader$live <- before$live && (is.na(taken) || taken == index)
    reader$guards <- c(before$guards, list(guard))
    result <- read_code(branches[[index]], reader)
    list(result = result, variables = reader$variables, live = reader$live)
  })
  possible <- if (is.na(taken)) ends else ends[taken]
  reader$live <- any(vapply(possible, `[[`, NA, "live"))
  # A branch that quits guards the rest of the script.
  reader$guards <- c(before$guards, if (reader$exits > before$exits) list(guard))
  settle <- function(values) {
    agree <- length(unique(values)) == 1L && !is.null(values[[1]])
    result <- if (agree) values[[1]] else unknown(flags_of(values))
    result$flags <- union(result$flags, guard$flags)
    result
  }
  reader$variables <- before$variables
  for (name in unique(unlist(lapply(ends, function(end) names(end$variables))))) {
    value_at <- function(end) end$variables[[name]]
    changed <- !all(vapply(lapply(ends, value_at), identical, NA, value_at(before)))
    if (changed) reader$variables[[name]] <- settle(lapply(possible, value_at))
  }
  settle(lapply(possible, `[[`, "result"))
}

read_perhaps <- function(code, reader) read_branches(list(code, NULL), NA, NULL, reader)

read_condition <- function(condition, when_true, when_false, reader) {
  result <- read_code(condition, reader)
  guard <- list(code = code_name(condition), flags = result$flags)
  read_branches(list(when_true, when_false), 2L - truth(result), guard, reader)
}

read_function <- function(definition, arguments, reader, scoped = TRUE) {
  if (reader$depth > 5L) {
    return(unknown())
  }
  reader$depth <- reader$depth + 1L
  outer <- mget(c("variables", "returned", "guards"), reader)
  reader$returned <- FALSE
  formals <- as.list(definition[[2]])
  blank <- as.function(c(formals, list(NULL)))
  call <- as.call(c(quote(f), arguments))
  matched <- tryCatch(as.list(match.call(blank, call))[-1], error = function(error) list())
  for (name in names(formals)) reader$variables[[name]] <- matched[[name]] %or% unknown()
  exits <- reader$exits
  result <- read_code(definition[[3]], reader)
  if (reader$returned) {
    result <- unknown(flags_of(c(list(result), reader$guards)))
    reader$live <- TRUE
  }
  if (reader$returned || reader$exits == exits) reader$guards <- outer$guards
  # Only what reaches outside the function is kept: flags that it set, and what it
  # assigned with <<-.
  assigned <- as.character(names(reader$variables))
  kept <- assigned[!scoped | startsWith(assigned, "$") | assigned %in% reader$outer]
  reader$variables <- replace(outer$variables, kept, reader$variables[kept])
  reader$returned <- outer$returned
  reader$depth <- reader$depth - 1L
  result
}

# Nested loops and calls multiply the work. After the first limit, one reading stands for the
# remaining rounds of a loop. After the second, the script is given up.
steps_for_loops <- 3000L
most_steps <- 15000L

read_loop <- function(items, read_item, reader) {
  is_listed <- items$known && is.atomic(items$value) && length(items$value) %in% 1:50
  left <- if (is_listed) items$value
  while (length(left) > 0L && reader$steps < steps_for_loops) {
    read_item(known(left[[1]], items$flags))
    left <- left[-1]
  }
  if (!is_listed || length(left) > 0L) read_item(unknown(items$flags))
  unknown()
}

# Calls whose arguments are not simply evaluated in order.
syntax_readers <- list(
  "if" = function(code, reader) {
    otherwise <- if (length(code) > 3L) code[[4]]
    read_condition(code[[2]], code[[3]], otherwise, reader)
  },
  "&&" = function(code, reader) read_logic(code, FALSE, reader),
  "||" = function(code, reader) read_logic(code, TRUE, reader),
  "function" = function(code, reader) known(code),
  "quote" = function(code, reader) unknown(),
  "for" = function(code, reader) {
    read_loop(read_code(code[[3]], reader), function(item) {
      reader$variables[[as.character(code[[2]])]] <- item
      read_perhaps(code[[4]], reader)
    }, reader)
  }
)

# `decisive` is the value of either side that settles the result.
read_logic <- function(code, decisive, reader) {
  left <- read_code(code[[2]], reader)
  guard <- list(code = code_name(code[[2]]), flags = left$flags)
  right <- NULL
  read_right <- function() right <<- read_code(code[[3]], reader)
  read_branches(list(read_right, NULL), 1L + (truth(left) == decisive), guard, reader)
  sides <- c(truth(left), truth(right))
  flags <- flags_of(list(left, right))
  if (decisive %in% sides) {
    return(known(decisive, flags))
  }
  if (anyNA(sides)) unknown(flags) else known(!decisive, flags)
}

read_assignment <- function(code, reader) {
  result <- read_code(code[[3]], reader)
  name <- c(all.vars(code[[2]]), code_text(code[[2]]))[[1]]
  reader$variables[[name]] <- if (is.symbol(code[[2]])) result else unknown(result$flags)
  if (call_name(code) == "<<-") reader$outer <- c(reader$outer, name)
  result
}

read_code <- function(code, reader) {
  reader$steps <- reader$steps + 1L
  if (reader$steps > most_steps) stop("The script is too long to follow.")
  if (is.function(code)) {
    code()
  } else if (is.symbol(code)) {
    name <- as.character(code)
    reader$variables[[name]] %or% known_names[[name]] %or% unknown()
  } else if (!is.call(code)) {
    known(code)
  } else if (is_assignment(code)) {
    read_assignment(code, reader)
  } else if (call_name(code) %in% names(syntax_readers)) {
    syntax_readers[[call_name(code)]](code, reader)
  } else {
    read_call(code, reader)
  }
}

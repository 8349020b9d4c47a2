# Writes the package's R files again with every fault in them, each behind a switch. So the package
# is installed once, and a function has its faults wherever it ends up: in a list, a closure or a
# method.
for (part in c("shared/rewrite.R", "mutation/operators.R", "mutation/safety.R")) load_file(part)

most_faults_of_a_site <- 12L
longest_statement <- 2000L
# They run their blocks as ordinary code. Any other function may quote its argument.
running_blocks <- c(
  "switch", "tryCatch", "try", "local", "withCallingHandlers", "suppressWarnings",
  "suppressMessages"
)

sites <- new.env(parent = emptyenv())
sites$all <- list()

# The probe puts its own chooser into the option. This one serves the installation and the processes
# that tests start, and leaves a directory for each site that it is asked about.
chooser <- quote(base::getOption("r_test_action.fault", function(ids) {
  marks <- base::Sys.getenv("R_TEST_ACTION_MARKS")
  if (marks != "") base::dir.create(base::file.path(marks, ids[[1]]), FALSE)
  base::match(base::Sys.getenv("R_TEST_ACTION_FAULT"), ids, 1L)
}))

with_switch <- function(code, faults, ids) {
  choice <- as.call(list(chooser, ids))
  as.call(c(list(quote(base::switch), choice, code), lapply(faults, `[[`, "code")))
}

# A site is a simple statement or a condition. `at` has its `file`, `line` and `name`.
plant_site <- function(code, role, at) {
  text <- code_text(code)
  faults <- if (nchar(text, "bytes") <= longest_statement) faults_of(code, role)
  faults <- faults[seq_along(faults) <= most_faults_of_a_site]
  planted <- plant_inside(code, at)
  if (length(faults) == 0L) planted else add_site(planted, text, faults, at)
}

# deparse() takes rlang's `{{ x }}` apart.
shown_text <- function(code) gsub("[{] [{] ([^ ]+) [}] [}]", "{{ \\1 }}", code_text(code))

add_site <- function(code, text, faults, at) {
  id <- as.character(length(sites$all) + 1L)
  ids <- sprintf("%s.%d", id, seq_along(faults))
  described <- Map(function(fault, own) {
    texts <- lapply(fault[c("from", "to")], shown_text)
    c(list(id = own, kind = fault$kind, argument = fault$argument), texts)
  }, faults, ids)
  sites$all[[length(sites$all) + 1L]] <- c(
    at[c("file", "line", "name")],
    list(id = id, text = text, faults = described)
  )
  with_switch(code, faults, c(id, ids))
}

plant_block <- function(code, role, at) {
  srcrefs <- attr(code, "srcref")
  for (index in seq_along(code)[-1]) {
    at$is_else <- FALSE
    if (length(srcrefs) >= index) at$line <- first_line(srcrefs[[index]])
    own_role <- if (index == length(code)) role else "statement"
    code[index] <- list(plant_statement(code[[index]], own_role, at))
  }
  code
}

only_prints <- function(code) {
  names <- vapply(statements_in(code), call_name, "")
  all(grepl(only_words, names) & !names %in% c("warning", "warn", raising))
}

# An empty branch falls through, and `...` stands for any number of them.
branch_roles <- function(code, role) {
  is_branch <- !vapply(as.list(code)[-(1:2)], code_text, "") %in% c("", "...")
  c(NA, ifelse(is_branch, role, NA))
}

plant_statement <- function(code, role, at) {
  name <- call_name(code)
  roles <- switch(name,
    "switch" = branch_roles(code, role),
    "if" = c(if (length(code) == 3L && only_prints(code[[3]])) NA else "condition", role, role),
    "while" = c("condition", "statement"),
    "for" = c(NA, NA, "statement"),
    "repeat" = "statement"
  )
  if (name == "{") {
    return(plant_block(code, role, at))
  }
  # An `else if` has no source reference, but its brace does.
  brace <- if (name == "if" && isTRUE(at$is_else)) attr(code[[3]], "srcref")
  if (is.list(brace)) at$line <- first_line(brace[[1]])
  if (is.null(roles)) {
    return(if (name %in% c("break", "next")) code else plant_site(code, role, at))
  }
  for (index in intersect(which(!is.na(roles)) + 1L, seq_along(code))) {
    at$is_else <- name == "if" && index == 4L
    code[index] <- list(plant_statement(code[[index]], roles[[index - 1L]], at))
  }
  code
}

# The functions and the blocks inside a statement have sites of their own.
plant_inside <- function(code, at) {
  name <- call_name(code)
  if (name == "function") {
    code[3] <- list(plant_statement(code[[3]], "result", at))
    return(code)
  }
  if (!is.call(code) || is_left_alone(code)) {
    return(code)
  }
  for (index in seq_along(code)) {
    if (!is.call(code[[index]])) next
    is_block <- call_name(code[[index]]) == "{" && name %in% c(running_blocks, "if")
    plant <- if (is_block) function(...) plant_block(..1, "statement", ..2) else plant_inside
    code[[index]] <- plant(code[[index]], at)
  }
  code
}

# Code outside a function runs while the package is installed, so only functions get faults.
# `path` leads from the top-level statement to one of its outermost functions.
units_in <- function(code, name, owner = name, path = integer()) {
  if (call_name(code) == "function") {
    return(list(list(code = code, name = name, owner = owner, path = path)))
  }
  if (!is.call(code) || call_name(code) %in% quoting) {
    return(list())
  }
  inner <- lapply(Filter(function(index) is.call(code[[index]]), seq_along(code)), function(index) {
    member <- if (call_name(code) == "list") names(code)[index]
    known <- c(member, defined_name(code[[index]]), name)
    units_in(code[[index]], c(known[nzchar(known)], "")[[1]], owner, c(path, index))
  })
  unlist(inner, FALSE)
}

defined_name <- function(code) {
  is_method <- grepl("^set(Replace)?Method$", call_name(code)) && is.character(code[[2]])
  if (is_method) code[[2]] else if (is_assignment(code)) code_text(code[[2]]) else ""
}

units_of_file <- function(file, statements) {
  of_statements <- lapply(seq_along(statements), function(index) {
    code <- statements[[index]]
    name <- defined_name(code)
    units <- units_in(code, name, path = index)
    # An alias has no function to plant in, but may lead to harm.
    if (length(units) == 0L) list(list(code = code, name = name, owner = name)) else units
  })
  lapply(unlist(of_statements, FALSE), c, file = file)
}

# It gets a site without faults, so that we learn if a changed test runs it.
mark_function <- function(code, at) {
  mark <- add_site(NULL, "", list(), at)
  code[[3]] <- call("{", mark, code[[3]])
  code
}

plant_file <- function(file, statements, units) {
  planted <- as.list(statements)
  is_new <- logical(length(planted))
  for (unit in Filter(function(unit) unit$file == file && !is.null(unit$path), units)) {
    before <- length(sites$all)
    at <- list(file = file, line = first_line(unit$code[[4]]), name = unit$name)
    plant <- if (unit$is_unsafe) mark_function else plant_inside
    planted[[unit$path]] <- plant(unit$code, at)
    if (length(sites$all) > before) is_new[[unit$path[[1]]]] <- TRUE
  }
  write_with_statements(file, planted, is_new, file.path(job$overlay, file))
}

setwd(job$source)
files <- job$files %or% list.files("R", "[.][RrSsq]$", full.names = TRUE)
parsed <- lapply(files, parse_quietly)
units <- unlist(Map(units_of_file, files, parsed, USE.NAMES = FALSE), FALSE)
test_files <- list.files(job$test_dirs, "[.][rR]$", full.names = TRUE, recursive = TRUE)
deleted_by_tests <- unlist(lapply(lapply(test_files, parse_quietly, FALSE), deleted_in))
units <- Map(c, units, is_unsafe = are_unsafe(units, deleted_by_tests))
for (index in seq_along(files)) plant_file(files[[index]], parsed[[index]], units)
append_json(sites$all, job$result)

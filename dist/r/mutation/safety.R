# Which functions get no fault, because a fault could do harm. A guard or an argument may be worked
# out anywhere in a function, so the whole function is left alone.

harmful_names <- paste0(
  "^(unlink|file[._](remove|rename|copy|create|append|symlink|link|delete|move|chmod|touch)|",
  "(dir|link)[._](create|delete|copy)|Sys[.](chmod|setFileTime|umask)|save(RDS|[.]image)?|dump|",
  "sink|f?write(?!Lines$).*|un(zip|tar)|zip|tar|system2?|shell.*|pipe|run|exec_.*|r_bg|rscript|",
  "pskill|q|quit|(install|remove|update)[._]packages|install_.*|download[._].*|url|curl.*|",
  "getURL.*|.*[sS]ocket(Connection)?|GET|POST|PUT|PATCH|DELETE|HEAD|VERB|RETRY|req_perform.*|",
  "db(Connect|Execute|Send.*|Write.*|Remove.*|GetQuery|Append.*|Create.*)|(gz|bz|xz)?file|",
  "gh|browseURL|ggsave|pdf|png|jpeg|svg)$"
)
harmful_packages <- c("processx", "callr", "sys", "curl", "httr", "httr2", "crul", "DBI")

# These print, unless they are told where to write.
writes_to_file <- function(code) {
  name <- call_name(code)
  if (name %in% c("writeLines", "dput")) {
    others <- names(code) %in% c("sep", "useBytes", "control")
    return(length(code) - sum(others) > 2L)
  }
  name %in% c("cat", "capture.output") && !is.null(code[["file"]])
}

# With the argument that magrittr's pipe hands on.
without_pipe <- function(code) {
  if (!grepl("^%[T<!]?>%$", call_name(code))) {
    return(code)
  }
  as.call(append(as.list(code[[3]]), list(code[[2]]), 1L))
}

calls_in <- function(code) {
  if (is.call(code)) c(list(without_pipe(code)), unlist(lapply(as.list(code), calls_in), FALSE))
}

# A function may also be handed to another, as in `lapply(paths, unlink)` or `do.call("unlink")`.
# A plain word, such as `file` or `url`, is rather a variable.
may_be_handed <- "^([A-Za-z]+[._][A-Za-z0-9._]+|unlink|system2?|saveRDS)$"

is_harmful <- function(code) {
  calls <- calls_in(code)
  strings <- unlist(lapply(calls, function(call) Filter(is.character, as.list(call))))
  handed <- grep(may_be_handed, c(all.names(code), strings), value = TRUE, useBytes = TRUE)
  called <- vapply(calls, call_name, "")
  packages <- vapply(calls[called == "::"], function(call) code_text(call[[2]]), "")
  any(grepl(harmful_names, c(called, handed), perl = TRUE)) ||
    any(packages %in% harmful_packages) || any(vapply(calls, writes_to_file, NA))
}

# `names`, with the `uses` of each definition that they name, and so on.
with_uses <- function(names, is_named, uses) {
  repeat {
    more <- setdiff(unlist(uses[is_named(names)]), names)
    if (length(more) == 0L) break
    names <- c(names, more)
  }
  names
}

# The names that a test file's paths to delete are made from, as in `unlink(cache_dir())`.
deleted_in <- function(statements) {
  calls <- unlist(lapply(statements, calls_in), FALSE)
  deleting <- "^(unlink|file[._](remove|rename|delete|move)|dir_delete)$"
  deletions <- Filter(function(call) grepl(deleting, call_name(call)), calls)
  assignments <- Filter(is_assignment, calls)
  variables <- vapply(assignments, function(call) code_text(call[[2]]), "")
  is_named <- function(names) variables %in% names
  with_uses(unlist(lapply(deletions, all.names)), is_named, lapply(assignments, all.names))
}

# A method is reached by its generic's name, which ends at any of its dots.
names_of_unit <- function(unit) {
  words <- strsplit(unit$name, ".", fixed = TRUE)[[1]]
  setdiff(Reduce(function(...) paste(..., sep = "."), words, accumulate = TRUE), "")
}

# Each unit has its `code`, its `name`, and the name of its `owner`, such as its class. A unit is
# unsafe if it does harm, leads to a unit that does, or has any part in a value that either uses.
are_unsafe <- function(units, deleted_by_tests) {
  own_names <- lapply(units, names_of_unit)
  owners <- vapply(units, `[[`, "", "owner")
  uses <- lapply(units, function(unit) all.names(unit$code))
  harms <- vapply(units, function(unit) is_harmful(unit$code), NA)
  repeat {
    harmful <- c(unlist(own_names[harms]), owners[harms])
    leads <- harms | vapply(uses, function(used) any(used %in% harmful), NA)
    if (identical(leads, harms)) break
    harms <- leads
  }
  is_named <- function(names) vapply(own_names, function(own) any(own %in% names), NA)
  harms | is_named(with_uses(c(unlist(uses[harms]), deleted_by_tests), is_named, uses))
}

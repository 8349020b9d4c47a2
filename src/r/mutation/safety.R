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
  if (name == "writeLines") {
    return(length(code) > 2L)
  }
  has_file <- !is.null(code[["file"]]) || (name == "dput" && length(code) > 2L)
  has_file && name %in% c("cat", "dput", "capture.output")
}

calls_in <- function(code) {
  if (is.call(code)) c(list(code), unlist(lapply(as.list(code), calls_in), FALSE))
}

# A function may also be handed to another, as in `lapply(paths, unlink)` or `do.call("unlink")`.
is_harmful <- function(code) {
  calls <- calls_in(code)
  strings <- unlist(lapply(calls, function(call) Filter(is.character, as.list(call))))
  handed <- c("unlink", "file.remove", "file.rename", "file.copy", "system", "system2", "saveRDS")
  called <- vapply(calls, call_name, "")
  packages <- vapply(calls[called == "::"], function(call) code_text(call[[2]]), "")
  any(c(all.names(code), strings) %in% handed) || any(packages %in% harmful_packages) ||
    any(grepl(harmful_names, called, perl = TRUE)) || any(vapply(calls, writes_to_file, NA))
}

# Each unit has its `code`, its `name`, and the name of its `owner`, such as its class. A unit is
# unsafe if it does harm, leads to a unit that does, or gives a value to either.
are_unsafe <- function(units) {
  names <- vapply(units, `[[`, "", "name")
  owners <- vapply(units, `[[`, "", "owner")
  generics <- sub("[.][^.]*$", "", names)
  uses <- lapply(units, function(unit) all.names(unit$code))
  harms <- vapply(units, function(unit) is_harmful(unit$code), NA)
  repeat {
    harmful <- c(names[harms], owners[harms], generics[harms])
    leads <- harms | vapply(uses, function(used) any(used %in% harmful), NA)
    if (identical(leads, harms)) break
    harms <- leads
  }
  used_by_harmful <- unlist(uses[harms])
  harms | names %in% used_by_harmful | generics %in% used_by_harmful
}

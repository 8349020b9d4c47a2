# What each call in a script means to the reader. Only functions without side effects are evaluated.

pure_functions <- c(
  "identical", "==", "!=", "<", ">", "<=", ">=", "!", "&", "|", "xor", "%in%", "is.element",
  "match", "c", "list", "tolower", "toupper", "trimws", "as.logical", "as.integer", "as.numeric",
  "as.character", "isTRUE", "isFALSE", "nzchar", "nchar", "is.na", "is.null", "any", "all",
  "length", "ifelse", "grepl", "startsWith", "file.path", "paste", "paste0", "sprintf",
  "[", "[[", "unname", "sort", "setdiff", "basename"
)
transparent_functions <- c(
  "{", "(", "local", "invisible", "print", "suppressWarnings", "suppressMessages",
  "suppressPackageStartupMessages"
)

flag_value <- function(name, unset, reader) {
  set <- reader$variables[[paste0("$", name)]]
  if (!is.null(set)) {
    return(replace(set, "flags", list(union(set$flags, name))))
  }
  value <- if (name %in% names(reader$assumed)) reader$assumed[[name]] else Sys.getenv(name, NA)
  known(if (is.na(value)) unset else value, name)
}

leave <- function(reader) {
  reader$exits <- reader$exits + 1L
  reader$live <- FALSE
  unknown()
}

read_apply <- function(arguments, reader) {
  fun <- if (length(arguments) > 1L) arguments[[2]]$value
  if (call_name(fun) != "function") {
    return(unknown())
  }
  read_loop(arguments[[1]], function(item) read_function(fun, list(item), reader), reader)
}

read_source <- function(arguments, reader) {
  path_of <- function(dir, file, ...) file.path(reader$tests, dir, file)
  path <- apply_known(path_of, c(list(working_directory(reader)), arguments))
  if (path$known) reader$sourced <- c(reader$sourced, path$value)
  code <- if (path$known) parse_quietly(path$value[[1]], FALSE)
  body <- as.call(c(quote(`{`), as.list(code)))
  read_function(call("function", NULL, body), list(), reader, scoped = FALSE)
}

# In a project below the repository's root, here::here() may mean either directory.
path_from_root <- function(dir, ...) {
  start <- match(normalizePath(file.path("tests", dir)), normalizePath(c("tests", ".")))
  stopifnot(!is.null(job$is_project), job$prefix == "", !is.na(start))
  file.path(c("..", ".")[[start]], ...)
}

# Calls that depend on, or change, the state of the script.
call_readers <- list(
  q = function(arguments, reader) leave(reader),
  quit = function(arguments, reader) leave(reader),
  return = function(arguments, reader) {
    reader$returned <- reader$returned || reader$live
    leave(reader)
  },
  interactive = function(arguments, reader) known(FALSE),
  on_cran = function(arguments, reader) {
    is_off <- function(value) !isTRUE(as.logical(value))
    apply_known(is_off, list(flag_value("NOT_CRAN", "", reader)))
  },
  Sys.getenv = function(arguments, reader) {
    read <- apply_known(function(x, unset = "", ...) list(x, unset), arguments)
    is_one_name <- read$known && length(read$value[[1]]) == 1L
    if (is_one_name) flag_value(read$value[[1]], read$value[[2]], reader) else unknown()
  },
  Sys.setenv = function(arguments, reader) {
    for (name in names(arguments)) {
      reader$variables[[paste0("$", name)]] <- apply_known(as.character, unname(arguments[name]))
    }
    unknown()
  },
  setwd = function(arguments, reader) {
    parts <- c(list(working_directory(reader)), unname(arguments))
    reader$variables[["$."]] <- apply_known(file.path, parts)
    unknown()
  },
  system.file = function(arguments, reader) {
    arguments$package <- NULL
    arguments$mustWork <- NULL
    apply_known(function(...) file.path("..", "inst", ...), arguments)
  },
  source = function(arguments, reader) read_source(arguments, reader),
  here = function(arguments, reader) {
    apply_known(path_from_root, c(list(working_directory(reader)), arguments))
  },
  list.files = function(arguments, reader) {
    listed <- function(dir, path = ".", ...) {
      start <- file.path(reader$tests, dir, "")
      sub(start, "", list.files(paste0(start, path), ...), fixed = TRUE)
    }
    apply_known(listed, c(list(working_directory(reader)), arguments))
  },
  lapply = read_apply,
  sapply = read_apply,
  walk = read_apply
)

working_directory <- function(reader) reader$variables[["$."]]

note_entry <- function(framework, entry, arguments, reader) {
  dirs <- apply_known(entry, arguments)
  dirs <- apply_known(file.path, list(working_directory(reader), dirs))
  existing <- if (dirs$known) dirs$value[dir.exists(file.path(reader$tests, dirs$value))]
  guards <- Filter(Negate(is.null), reader$guards)
  for (dir in as.list(existing) %or% list(NULL)) {
    reader$found[[length(reader$found) + 1L]] <- list(
      framework = framework, dir = dir, live = reader$live,
      flags = I(as.character(flags_of(guards))),
      conditions = I(unique(vapply(guards, `[[`, "", "code")))
    )
  }
  unknown()
}

package_defines <- function(name) {
  pattern <- paste0("^[`\"']?\\Q", name, "\\E[`\"']? *(<-|=)")
  defines <- function(path) {
    any(grepl(pattern, readLines(path, warn = FALSE), perl = TRUE, useBytes = TRUE))
  }
  files <- list.files("R", "[.][RrSsq]$", full.names = TRUE)
  any(vapply(files[!dir.exists(files)], defines, NA))
}

# Two frameworks can have a function of the same name, and so can any other package.
framework_with <- function(part, code, reader) {
  name <- call_name(code)
  offering <- names(Filter(function(framework) name %in% names(framework[[part]]), frameworks))
  if (length(offering) > 0L && is.call(code[[1]])) {
    home <- code_text(code[[1]][[2]])
    return(Find(function(name) home %in% c(name, frameworks[[name]]$wrappers), offering))
  }
  if (length(offering) == 0L || (!package$name %in% offering && package_defines(name))) {
    return(NULL)
  }
  known_to <- function(words) {
    Find(function(name) any(c(name, frameworks[[name]]$wrappers) %in% words), offering)
  }
  known_to(reader$words) %or% known_to(package$dependencies)
}

read_call <- function(code, reader) {
  name <- call_name(code)
  read_all <- function() lapply(call_arguments(code), read_code, reader)
  own <- if (nzchar(name)) reader$variables[[name]]$value
  runs <- framework_with("entries", code, reader)
  builds <- framework_with("values", code, reader)
  if (call_name(own) == "function") {
    read_function(own, read_all(), reader)
  } else if (!is.null(runs)) {
    note_entry(runs, frameworks[[runs]]$entries[[name]], read_all(), reader)
  } else if (!is.null(builds)) {
    apply_known(frameworks[[builds]]$values[[name]], read_all())
  } else if (name %in% names(call_readers)) {
    arguments <- read_all()
    call_readers[[name]](arguments, reader)
  } else if (name %in% transparent_functions) {
    rev(read_all() %or% list(known(NULL)))[[1]]
  } else if (name %in% pure_functions) {
    apply_known(get(name, baseenv()), read_all())
  } else {
    read_other(code, reader)
  }
}

# An unknown function may or may not evaluate an argument, or call it.
read_other <- function(code, reader) {
  unknown(flags_of(lapply(call_arguments(code), function(argument) {
    if (call_name(argument) != "function") {
      return(read_perhaps(argument, reader))
    }
    read_perhaps(function() read_function(argument, list(), reader), reader)
  })))
}

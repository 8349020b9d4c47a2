# Each process that loads an instrumented package runs this in place of covr's own tracing.
# covr still finds and replaces the functions. But working out where its counters go takes most of
# the time, so the first process keeps what it worked out, and the others read that.

covr <- asNamespace("covr")

# Environments are large, and are new in each process, so only their order is written down.
# A function's own environments come first, and a traced copy may use no others.
describe <- function(fun) {
  environments <- list()
  name_of <- function(environment) {
    environments[[length(environments) + 1L]] <<- environment
    is_file <- is.environment(environment) && inherits(environment, "srcfile")
    if (is_file) as.character(environment$filename)[1] else "other"
  }
  code <- list(formals(fun), body(fun), attr(fun, "srcref"))
  bytes <- serialize(code, NULL, version = 2L, refhook = name_of)
  list(bytes = bytes, environments = environments)
}

# NULL if it cannot be kept.
pack <- function(traced, environments) {
  position_of <- function(environment) {
    position <- Position(function(known) identical(known, environment), environments)
    if (is.na(position)) stop("It has an environment of its own.")
    as.character(position)
  }
  code <- list(formals(traced), body(traced))
  tryCatch(serialize(code, NULL, refhook = position_of), error = function(error) NULL)
}

unpack <- function(bytes, fun, environments) {
  code <- unserialize(bytes, refhook = function(position) environments[[as.integer(position)]])
  formals(fun) <- as.list(code[[1]])
  body(fun) <- code[[2]]
  fun
}

# As covr's trace_calls(). A function that differs in this process, as one that .onLoad() makes
# may, is traced anew.
tracer_with <- function(kept) {
  function(fun, name) {
    if (!is.function(fun) || is.primitive(fun)) {
      return(covr$trace_calls(fun, name))
    }
    own <- describe(fun)
    key <- paste(c(substr(name, 1L, 200L), length(own$bytes)), collapse = " ")
    same <- Find(function(entry) identical(entry$original, own$bytes), kept[[key]])
    if (!is.null(same)) {
      return(unpack(same$traced, fun, own$environments))
    }
    traced <- covr$trace_calls(fun, name)
    bytes <- pack(traced, own$environments)
    if (!is.null(bytes)) {
      kept[[key]] <- c(kept[[key]], list(list(original = own$bytes, traced = bytes)))
    }
    traced
  }
}

set_in_covr <- function(name, value) {
  unlockBinding(name, covr)
  assign(name, value, envir = covr)
  lockBinding(name, covr)
}

trace_with <- function(kept, namespace) {
  original <- covr$replacement
  replacement <- original
  environment(replacement) <- list2env(list(trace_calls = tracer_with(kept)), parent = covr)
  set_in_covr("replacement", replacement)
  on.exit(set_in_covr("replacement", original))
  covr$trace_environment(namespace)
}

# A reader must never find half of a file.
save_whole <- function(value, path) {
  unfinished <- file.path(dirname(path), "unfinished")
  saveRDS(value, unfinished, compress = FALSE)
  file.rename(unfinished, path)
}

# Of several processes that start together, one keeps its work. Returns whether this one did.
keep <- function(kept, library) {
  if (!dir.create(file.path(library, "keeping"), showWarnings = FALSE)) {
    return(FALSE)
  }
  # This trace says where each counter is in the source, so that the others need not.
  save_whole(covr$.counters, file.path(library, "covr_trace_places"))
  save_whole(list(kept = kept, keys = ls(covr$.counters)), file.path(library, "traced.rds"))
}

reset_counters <- function(keys) {
  list2env(`names<-`(rep(list(list(value = 0)), length(keys)), keys), covr$.counters)
}

trace_quickly <- function(namespace, library) {
  path <- file.path(library, "traced.rds")
  if (file.exists(path)) {
    saved <- readRDS(path)
    trace_with(saved$kept, namespace)
    reset_counters(saved$keys)
  } else {
    kept <- new.env(parent = emptyenv())
    trace_with(kept, namespace)
    # The package is traced by now, so work that cannot be kept costs only time.
    if (isTRUE(try(keep(kept, library), silent = TRUE))) reset_counters(ls(covr$.counters))
  }
}

# R swallows an error in a hook. The process would then count nothing, and the figure be too low.
trace_package <- function(namespace, library) {
  note_failure <- function(error) {
    writeLines(conditionMessage(error), file.path(library, "untraced"))
  }
  trace_as_covr <- function(...) tryCatch(covr$trace_environment(namespace), error = note_failure)
  if (isFALSE(getOption("keep.parse.data"))) {
    # As in an R CMD INSTALL that a test starts. covr then puts its counters in other places.
    trace_as_covr()
  } else {
    tryCatch(trace_quickly(namespace, library), error = trace_as_covr)
  }
  invisible()
}

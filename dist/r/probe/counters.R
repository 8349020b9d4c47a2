# Reads covr's counters while the tests run. This only adds detail to the report, so if covr keeps
# them elsewhere, nothing else is lost.

covr_counters <- function() {
  is_measured <- !is.null(job$attribute) && isNamespaceLoaded("covr")
  counters <- if (is_measured) get0(".counters", asNamespace("covr"))
  if (is.environment(counters)) counters
}

counts_of <- function(keys, counters) {
  counted <- mget(keys, counters, ifnotfound = list(NULL))
  vapply(counted, function(counter) as.numeric(counter$value %or% 0), 0)
}

# The keys of the package's code that first ran since the last call.
newly_reached <- function() {
  counters <- covr_counters()
  if (is.null(counters)) {
    return(NULL)
  }
  keys <- setdiff(names(counters), state$reached)
  keys <- keys[counts_of(keys, counters) > 0]
  state$reached <- c(state$reached, keys)
  I(keys)
}

# Each key starts with its file's name. There are none until the package is loaded.
watched_keys <- function(counters) {
  if (!identical(state$counter_count, length(counters))) {
    keys <- names(counters)
    state$counter_count <- length(counters)
    state$watched <- keys[sub("(:[0-9]+){8}$", "", keys) %in% job$watched]
  }
  state$watched
}

# The keys of the code in changed files that ran since the last call.
take_watched <- function() {
  counters <- if (!is.null(job$watched)) covr_counters()
  if (is.null(counters)) {
    return(NULL)
  }
  counts <- counts_of(watched_keys(counters), counters)
  before <- state$counts[names(counts)] %or% 0
  state$counts <- counts
  names(counts)[counts > replace(before, is.na(before), 0)]
}

# Charges what has run to the tests that are open, or else to the code around them.
settle_watched <- function() {
  keys <- take_watched()
  if (length(state$tests) == 0L) state$ran_outside <- union(state$ran_outside, keys)
  for (test in state$tests) test$ran <- union(test$ran, keys)
  keys
}

# Without them "it ran nothing" would be false. A package that covr itself loads has none.
has_known_counters <- function() {
  counters <- covr_counters()
  keys <- grep("(:[0-9]+){8}$", names(counters), value = TRUE)
  length(keys) > 0L && is.numeric(counters[[keys[[1]]]]$value)
}

# What an event tells of the changed files: `ran` by the failure itself, `around` before it.
watched_evidence <- function(ran, around = state$ran_outside) {
  if (has_known_counters()) {
    list(ran = I(as.character(ran)), around = I(as.character(around)))
  }
}

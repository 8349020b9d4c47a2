# The steps that every framework shares: enter a directory, choose its files, run one of them.

group_path <- function(dir) package_path(dir) %or% basename(dir)

is_wanted <- function(dir) {
  path <- group_path(dir)
  !path %in% job$skip && (is.null(job$only) || path %in% job$only)
}

in_shard <- function(names) {
  shard <- as.integer(job$shard %or% c(1L, 1L))
  sorted <- sort_bytes(names)
  # The offset spreads directories of one file each over the shards.
  offset <- sum(as.integer(charToRaw(c(sorted, "")[[1]])))
  (match(names, sorted) + offset) %% shard[[2]] == shard[[1]] - 1L
}

# A filter that has the runner script's path takes all that the script runs.
passes_filter <- function(dir, files) {
  paths <- file.path(group_path(dir), basename(files))
  matches_filter(job$filter, paths) | any(matches_path(job$filter, job$runner))
}

claim_path <- function(name) file.path(job$claims, paste0(state$calls, "-", basename(name)))

# Starts a framework's call on `dir`, and returns the files that are left to run, in order.
choose_files <- function(dir, files) {
  state$calls <- state$calls + 1L
  if (!is_wanted(dir)) {
    note_run(withheld = TRUE)
    emit("passed-over", dir = group_path(dir))
    return(files[0])
  }
  found <- length(files)
  if (!is.null(job$filter)) files <- files[passes_filter(dir, files)]
  matched <- length(files)
  files <- files[in_shard(basename(files))]
  paths <- file.path(package_path(dir) %or% "", basename(files))
  is_claimed <- file.exists(claim_path(files))[seq_along(files)]
  keep <- !is_claimed & (is.null(job$files) | paths %in% job$files)
  note_run(withheld = sum(keep) < found || !is.null(job$shared))
  emit("chose", dir = group_path(dir), found = found, matched = matched)
  if (is.null(job$shared)) {
    return(files[keep])
  }
  sizes <- file.size(file.path(dir, basename(files[keep])))
  files[keep][order(match(paths[keep], job$longest), -sizes)]
}

# Processes that share a group, and one that follows a crash, take each file once between them.
claim <- function(name) {
  is_ours <- dir.create(claim_path(name), showWarnings = FALSE)
  if (!is_ours && !dir.exists(claim_path(name))) give_up_recording()
  is_ours
}

in_group <- function(framework, dir, code) {
  if (!state$is_trial_fork) state$pid <- Sys.getpid()
  state$dir <- full_path(dir)
  state$framework <- framework
  flush(stdout())
  emit("enter", framework = framework, dir = group_path(dir), offset = file.size(job$output))
  forget_printed()
  on.exit({
    state$dir <- NULL
    state$printed_to <- NULL
    flush(stdout())
    emit("leave", offset = file.size(job$output))
  })
  code
}

in_file <- function(path, code) {
  state$file <- full_path(path)
  state$depth <- sys.nframe()
  state$checks <- 0L
  forget_printed()
  settle_watched()
  # What loading, helpers and set-up ran stays, and what an earlier file ran does not.
  if (is.null(state$ran_at_start)) state$ran_at_start <- as.character(state$ran_outside)
  state$ran_outside <- state$ran_at_start
  state$is_stopping <- FALSE
  emit("file", file = package_path(path), name = basename(path))
  is_finished <- FALSE
  on.exit({
    while (length(state$tests)) end_test()
    tell("file_ends")
    is_left <- !is_finished && !state$is_stopping
    emit("file-end", checks = state$checks, reached = newly_reached(), left = is_left)
    state$file <- NULL
  })
  tell("file_starts")
  force(code)
  is_finished <- TRUE
  code
}

is_nested <- function() !is.null(state$dir)

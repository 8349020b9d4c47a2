# What helps to read a failure: what its test printed, and the calls that led to an error.

printed_limit <- 4000
most_pieces <- 50L
most_calls <- 20L

# A framework's worker prints into a pipe of its own, which cannot be read back.
output_size <- function() {
  if (!is.null(job$worker)) {
    return(NULL)
  }
  flush(stdout())
  file.size(job$output)
}

# The framework prints too, so a hook calls this before the test's code goes on ...
skip_printed <- function() state$printed_to <- output_size()

# ... and this when that code pauses.
note_printed <- function() {
  from <- state$printed_to
  to <- skip_printed()
  if (isTRUE(to > from)) state$printed <- c(last_of(state$printed, most_pieces), list(c(from, to)))
}

forget_printed <- function() {
  state$printed <- NULL
  skip_printed()
}

last_of <- function(x, count) x[seq_along(x) > length(x) - count]

read_printed <- function(pieces) {
  connection <- file(job$output, "rb", raw = TRUE)
  on.exit(close.connection(connection))
  read <- function(piece) {
    from <- max(piece[[1]], piece[[2]] - printed_limit)
    seek(connection, from)
    readBin(connection, "raw", piece[[2]] - from)
  }
  bytes <- last_of(unlist(lapply(pieces, read)), printed_limit)
  # Half of a line could hold half of a secret, which would then not be masked.
  if (length(bytes) == printed_limit) bytes <- bytes[cumsum(bytes == as.raw(10L)) > 0L]
  rawToChar(bytes[bytes != as.raw(0L)])
}

# What the running test has printed since it began, or since its last failure.
take_printed <- function() {
  note_printed()
  pieces <- state$printed
  state$printed <- NULL
  if (length(pieces)) tryCatch(read_printed(pieces), error = function(error) NULL)
}

plumbing_calls <- paste0(
  "^(eval|force|try|tryCatch.*|doTryCatch|withVisible|withCallingHandlers|with(One)?Restarts?|",
  "doWithOneRestart|[.]handleSimpleError|[.]signalSimpleWarning)$"
)

# From the first call of the tests' or a package's own code to the last. Call it from a calling
# handler, while the stack still shows where the error arose.
backtrace <- function() {
  calls <- sys.calls()
  depths <- which(seq_along(calls) > runner_depth())
  # An endless recursion has thousands, and its start shows the loop.
  depths <- depths[seq_along(depths) <= 150L]
  homes <- vapply(depths, function(depth) {
    fun <- sys.function(depth)
    if (is.primitive(fun)) "base" else environmentName(topenv(environment(fun), NULL))
  }, "")
  is_machinery <- homes %in% c(framework_names(), "covr", "evaluate", "rlang", "withr")
  is_error_call <- vapply(calls[depths], call_name, "") == "cli_abort"
  own <- depths[!is_machinery & !is_error_call & homes != "base"]
  if (length(own) < 2L) {
    return(NULL)
  }
  shown <- calls[depths[!is_machinery & depths >= min(own) & depths <= max(own)]]
  shown <- shown[!grepl(plumbing_calls, vapply(shown, call_name, ""))]
  I(vapply(shown[seq_along(shown) <= most_calls], code_text, "", lines = 1L))
}

safe_backtrace <- function() tryCatch(backtrace(), error = function(error) NULL)

# testthat spends half of a short test on backtraces, places and warnings that no fork reports.
# A test that needs them all the same fails its control, and is then tried in a process of its own.

stand_ins <- list(
  trace_back = function(...) NULL,
  cnd_entrace = function(cnd, ...) cnd,
  find_expectation_srcref = function(...) NULL,
  testthat_state_condition = function(...) NULL
)
originals <- new.env(parent = emptyenv())

spare_backtraces <- function(file) {
  is_spared <- !any(grepl("trace", source_lines(file), fixed = TRUE))
  options(`rlang:::disable_trace_capture` = if (is_spared) TRUE)
  namespace <- asNamespace("testthat")
  # The second holds what testthat imports.
  for (home in c(namespace, parent.env(namespace))) {
    for (name in intersect(names(stand_ins), names(home))) {
      if (is.null(originals[[name]])) originals[[name]] <- home[[name]]
      replace_function(home, name, if (is_spared) stand_ins[[name]] else originals[[name]])
    }
  }
}

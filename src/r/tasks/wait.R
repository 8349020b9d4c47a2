# covr runs this in place of tests. It ends when Node says so, or has gone.
local({
  source(file.path(Sys.getenv("R_TEST_ACTION_HOME"), "shared", "waiting.R"), local = TRUE)
  signals <- Sys.getenv("R_TEST_ACTION_SIGNALS")
  file.create(file.path(signals, "ready"))
  wait_for_file(file.path(signals, "done"), signals, Sys.getenv("R_TEST_ACTION_NODE"))
})

# covr runs this in place of tests. It ends when Node says so, or when the run's directory has gone.
local({
  signals <- Sys.getenv("R_TEST_ACTION_SIGNALS")
  file.create(file.path(signals, "ready"))
  while (dir.exists(signals) && !file.exists(file.path(signals, "done"))) Sys.sleep(0.03)
})

# The runner script of every declared group. The probe knows the directory and the framework.
invisible(getHook("r-test-action")[[1]]())

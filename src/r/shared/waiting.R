# Node tells a waiting R to go on by making a file.

# FALSE if Node has been killed, or has removed `dir` with the rest of the run's temporary files.
wait_for_file <- function(paths, dir, node = job$node_pid) {
  # On Windows, any signal would end the process.
  is_alive <- function() .Platform$OS.type == "windows" || tools::pskill(as.integer(node), 0L)
  while (!any(file.exists(paths))) {
    if (!dir.exists(dir) || !is_alive()) {
      return(FALSE)
    }
    Sys.sleep(0.02)
  }
  TRUE
}

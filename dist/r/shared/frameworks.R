# A framework is one file in frameworks/, named after its package.

framework_names <- function() {
  sub("[.]R$", "", list.files(file.path(job$home, "frameworks"), "[.]R$"))
}

load_framework <- function(name) {
  scope <- new.env(parent = environment(load_framework))
  load_file(file.path("frameworks", paste0(name, ".R")), scope)
}

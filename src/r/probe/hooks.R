# How the probe gets into a framework.

# A copy of `fun` that sees the given functions in place of the usual ones. No other
# caller is affected.
shadowed <- function(fun, ...) {
  environment(fun) <- list2env(list(...), parent = environment(fun))
  fun
}

replace_function <- function(namespace, name, fun) {
  force(fun)
  unlockBinding(name, namespace)
  assign(name, fun, envir = namespace)
  lockBinding(name, namespace)
}

# `needs` gives, for each function, names that must be among its arguments or in its body.
missing_internals <- function(namespace, needs) {
  lacks <- function(name) {
    fun <- get0(name, namespace, mode = "function", inherits = FALSE)
    is.null(fun) || !all(needs[[name]] %in% c(names(formals(fun)), all.names(body(fun))))
  }
  Filter(lacks, names(needs))
}

watch_framework <- function(name) {
  force(name)
  setHook(packageEvent(name, "onLoad"), function(...) {
    namespace <- asNamespace(name)
    framework <- load_framework(name)
    absent <- missing_internals(namespace, framework$needs(namespace))
    if (length(absent) == 0L) {
      return(framework$hook(namespace))
    }
    version <- getNamespaceVersion(namespace)[[1]]
    emit("unhooked", framework = name, version = version, functions = I(absent))
  })
}

# Plants faults in the R files of `job$source`, writes the result to `job$overlay`, and lists them.
load_file("mutation/plant.R")

//! From a model and options to a class and a list of steps, as data.
